import { best, tally } from '../../../support/collections.js';
import { folded, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { trimMarks } from '../wording/numbering.js';

export const MOST_TITLE_WORDS = 18;
/** A piece of a `<title>` is the site's name if it is on this many pages, and on one of these shares of them. */
const SITE_NAME = { pages: 3, share: 0.6, shareIfOnFrontPage: 0.02 };
const SEPARATOR = /\s+(?:[|/»>~·•–—-]+|::)\s+|:\s+|(?<=\p{L}{3})\.\s+|[|｜_](?=\P{ASCII})/u;
const NO_TITLE =
  /^(?:untitled|new page|neue seite|nouvelle page|nueva página|nova página|nuova pagina|новая страница|documento? sin título|無題|无标题|no title|document|page title|normal|microsoft word|title|[^\p{L}\p{N}]*$)|\.(?:docx?|rtf|html?|txt)$/iu;

export const unquoted = (title: string): string =>
  trimMarks(title.replace(/^[†►▶»›→✦★☆§]+\s/, '')).replace(/^["“«'《]([^"“”«»》]*)["”»'》]$/, '$1');

export const piecesOf = (title = ''): string[] => title.split(SEPARATOR).filter(Boolean);

/** The shallowest page with an index's name. A story may be called "Home", so `index` comes first. */
export const frontOf = <Page extends Outline>(pages: Page[]): Page | undefined =>
  best(
    pages.filter(({ path }) => /(?:^|\/)(?:index|default|home|main|welcome)\.\w+$/i.test(path)),
    ({ path }) => Number(/index\.\w+$/i.test(path)) - 2 * path.split('/').length,
  );

/** Takes the site's own name out of its pages' titles. */
export class PageTitles {
  /** What the site puts in the `<title>` of its pages: its name, its motto or its owner's name. */
  readonly siteNames: string[];

  constructor(pages: Outline[]) {
    const titled = pages.filter(({ declared }) => declared.title);
    const onFront = piecesOf(frontOf(pages)?.declared.title);
    const counts = tally(titled.flatMap(({ declared }) => [...new Set(piecesOf(declared.title))]));
    const recurring = [...counts].flatMap(([piece, count]) => {
      const share = onFront.includes(piece) ? SITE_NAME.shareIfOnFrontPage : SITE_NAME.share;
      return count >= Math.max(SITE_NAME.pages, share * titled.length) ? piece : [];
    });
    this.siteNames = [...new Set([...recurring, ...pages.flatMap(({ declared }) => declared.siteName ?? [])])];
  }

  isSiteName(text: string): boolean {
    return this.siteNames.some((name) => folded(name) === folded(text));
  }

  withoutSiteName(title = ''): string | undefined {
    const own = piecesOf(title).reduce(
      (rest, piece) => (this.siteNames.includes(piece) ? rest.replace(piece, '') : rest),
      title,
    );
    const trimmed = unquoted(own.replace(/^[\s/»>_｜]+|[\s/»>_｜]+$/g, ''));
    return NO_TITLE.test(trimmed) || wordsIn(trimmed) > MOST_TITLE_WORDS ? undefined : trimmed;
  }
}
