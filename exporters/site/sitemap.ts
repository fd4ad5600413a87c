import { inPieces } from '../../support/collections.js';
import type { Html } from '../../text/html/template.js';
import { html } from '../../text/html/template.js';
import { bytesOf } from '../stories/story-markup.js';
import { absoluteAddress } from './addresses.js';
import type { SiteFile } from './frame.js';

/** The protocol allows 50,000 in a file. */
const PAGES_A_FILE = 40_000;

const document = (name: string, entries: Html[]): Buffer[] =>
  bytesOf([
    html`<?xml version="1.0" encoding="UTF-8"?>\n<${name} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${entries}</${name}>\n`,
  ]);

/** `sitemap.xml`: the pages, or for a large site the list of the files that have them. */
export function sitemapFiles(baseUrl: string, pages: string[]): SiteFile[] {
  const located = (name: string, paths: string[]): Html[] =>
    paths.map((path) => html`<${name}><loc>${absoluteAddress(baseUrl, path)}</loc></${name}>\n`);
  const parts = inPieces(pages, PAGES_A_FILE).map((paths, at) => ({
    path: pages.length > PAGES_A_FILE ? `sitemap-${at + 1}.xml` : 'sitemap.xml',
    content: () => document('urlset', located('url', paths)),
  }));
  const index = (): Buffer[] =>
    document(
      'sitemapindex',
      located(
        'sitemap',
        parts.map(({ path }) => path),
      ),
    );
  return parts.length > 1 ? [...parts, { path: 'sitemap.xml', content: index }] : parts;
}
