import type { Html } from '../../text/html/template.js';
import { html } from '../../text/html/template.js';
import type { Piece } from '../stories/story-markup.js';
import { bytesOf, NOINDEX } from '../stories/story-markup.js';
import { absoluteAddress, rootFrom } from './addresses.js';

/** What every page needs to know of the site. */
export interface Site {
  title: string;
  baseUrl: string | undefined;
  hasBooks: boolean;
  menu: { folder: string; label: string }[];
}

export interface PageHead {
  path: string;
  /** None on the front page. */
  title?: string;
  description?: string;
  isForAdults?: boolean;
  isNoindex?: boolean;
}

/** A file that is made only when it is written. */
export interface SiteFile {
  path: string;
  content(): Buffer[];
}

export const SEARCH_PAGE = 'search/index.html';

/** A second guard behind the cleaner, for hosts that cannot send headers. Not every browser counts a disk as 'self'. */
const POLICY = html`default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src 'self' file:; base-uri 'none'`;

export const searchForm = (root: string, place: 'header' | 'page'): Html =>
  html`<form class="search in-${place}" role="search" action="${root}${SEARCH_PAGE}"><input type="search" name="q" aria-label="Search by title, author, summary or tag" placeholder="${place === 'page' ? 'Title, author, tag…' : 'Search'}"><button>Search</button></form>`;

export function framed(
  site: Site,
  { path, title, description, isForAdults, isNoindex }: PageHead,
  body: Piece[],
): Buffer[] {
  const root = rootFrom(path);
  const hasOwnSearch = path === SEARCH_PAGE || title === undefined;
  const menu = site.menu.map(
    ({ folder, label }) =>
      html`<a href="${root}${folder}index.html"${path.startsWith(folder) && html` aria-current="true"`}${folder === 'search/' && html` class="to-search"`}>${label}</a>`,
  );
  const top = html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title !== undefined && html`${title} · `}${site.title}</title>
${description && html`<meta name="description" content="${description}">`}${isForAdults && html`<meta name="rating" content="adult">`}${isNoindex && NOINDEX}${site.baseUrl && html`<link rel="canonical" href="${absoluteAddress(site.baseUrl, path)}">`}
<link rel="icon" href="${root}assets/icon.svg">
<link rel="stylesheet" href="${root}assets/site.css">
<script src="${root}assets/reading.js"></script>
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
<header class="top"><a class="brand" href="${root}index.html">${site.title}</a>
<nav aria-label="Main">${menu}</nav>${!hasOwnSearch && searchForm(root, 'header')}</header>
<main id="main">
`;
  const bottom = html`
</main>
<footer><a href="${root}index.html">${site.title}</a><span>Each story belongs to its author.</span></footer>
</body>
</html>
`;
  return bytesOf([top, ...body, bottom]);
}
