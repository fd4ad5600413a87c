import { posix } from 'node:path';
import { groupBy } from '../../../support/collections.js';
import { folded } from './line.js';
import type { PageText } from './page-text.js';
import { readLine } from './read-line.js';

/** A file to outline. A text file comes with the page that it may be a copy of. */
export interface SurveyedFile {
  path: string;
  twin?: string | undefined;
  /** A script, a sitemap or a feed: no page, though it may name some. */
  isData?: boolean;
}

const RUN = 4;
/** A copy may have a line or two of its own at the top, but no paragraph. */
const MOST_OWN = { words: 20, share: 0.05 };

const nameOf = (path: string): string => posix.parse(path).name.toLowerCase();

/** Pairs each text file with the page of its name: the one beside it, or else the only one. */
export function withTwins(paths: string[]): SurveyedFile[] {
  const pages = paths.filter((path) => /\.s?html?$/i.test(path));
  const byName = groupBy(pages, nameOf);
  const byPlace = new Map(pages.map((path) => [`${posix.dirname(path)}/${nameOf(path)}`, path]));
  return paths.map((path) => {
    if (!/\.txt$/i.test(path)) return { path };
    const [only, other] = byName.get(nameOf(path)) ?? [];
    return { path, twin: byPlace.get(`${posix.dirname(path)}/${nameOf(path)}`) ?? (other ? undefined : only) };
  });
}

const wordsOf = ({ utf8, lines, isHtml }: PageText): string[] =>
  folded(lines.map((line) => readLine(utf8, line, isHtml).text).join(' ')).split(' ');

/** Whether the page has what the text file says. */
export function isCopyOf(text: PageText, page: PageText): boolean {
  const [own, theirs] = [wordsOf(text), wordsOf(page)];
  const runAt = (words: string[], at: number): string => words.slice(at, at + RUN).join(' ');
  const runs = new Set(theirs.map((_, at) => runAt(theirs, at)));
  let [lacking, coveredUpTo] = [0, 0];
  for (let at = 0; at < own.length; at++) {
    if (at + RUN <= own.length && runs.has(runAt(own, at))) coveredUpTo = at + RUN;
    if (at >= coveredUpTo) lacking++;
  }
  // A page with far more in it is a collection, not the same story.
  return lacking <= Math.min(MOST_OWN.words, MOST_OWN.share * own.length) && theirs.length < 1.2 * own.length + 200;
}
