import { posix } from 'node:path';
import type { Outline } from '../survey/outline.js';
import { isIndexName } from './addresses.js';
import type { SiteMap } from './site-map.js';

const PARAGRAPH_WORDS = 12;
const PARAGRAPHS_AN_END = 3;
/** A page with more is an index, which every story may link to: reading it for each would take quadratic time. */
const MOST_LINKS_A_POST = 200;

/** The pages that a page's headings lead to. The site's own name leads up, to the front page, and does not count. */
function headedBy(page: Outline, site: SiteMap): Outline[] {
  const isAbove = (path: string): boolean =>
    isIndexName(path) && (!path.includes('/') || page.path.startsWith(`${posix.dirname(path)}/`));
  return page.lines
    .flatMap((line) => (line.size > 1 ? site.references(page, line) : []))
    .flatMap(({ target: { path } }) => (path === page.path || isAbove(path) ? [] : (site.pages.get(path) ?? [])));
}

/** A blog's front page, or its page for a month: it begins and ends with the prose of the posts that it links to. */
export function isDigest(page: Outline, site: SiteMap): boolean {
  // Of two pages that repeat each other, both stay.
  const posts = headedBy(page, site).filter(
    (post) => site.linksFrom(post.path).size <= MOST_LINKS_A_POST && !headedBy(post, site).includes(page),
  );
  if (posts.length === 0) return false;
  const onPosts = new Set(posts.flatMap(({ lines }) => lines.map(({ signature }) => signature)));
  const prose = page.lines.filter(
    (line) => line.words > PARAGRAPH_WORDS && line.signature !== 0 && !site.isEverywhere(line),
  );
  const ends = [...prose.slice(0, PARAGRAPHS_AN_END), ...prose.slice(-PARAGRAPHS_AN_END)];
  return prose.length >= 2 * PARAGRAPHS_AN_END && ends.every(({ signature }) => onPosts.has(signature));
}
