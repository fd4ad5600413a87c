import { groupBy } from '../../../support/collections.js';
import { lineage } from './element-stack.js';
import type { Line } from './line.js';
import { textWithout, wordsIn } from './line.js';
import type { PageText } from './page-text.js';
import { readLine } from './read-line.js';
import type { PlacedLine } from './split-lines.js';

/** What a reader wrote under a page, as plain text. */
export interface ReadersComment {
  name: string;
  date: string | undefined;
  paragraphs: string[];
}

const OF_THE_WRITER = /comment[-_]*(?:author|user|name)|\bfn\b|<cite/i;
const ABOUT_THE_COMMENT = /comment[-_]*(?:meta|head|foot|time|date|action)|\breply\b/i;
const MOST_NAME_WORDS = 5;

const isWithin = ({ first }: PlacedLine, pattern: RegExp): boolean =>
  lineage(first)
    .slice(first?.comment?.depth)
    .some(({ tag }) => pattern.test(tag));

function readComment(page: PageText, placed: PlacedLine[]): ReadersComment {
  const lines = placed.map((line) => ({ ...readLine(page.utf8, line, true), placed: line }));
  const marked = (field: string): string | undefined =>
    lines.flatMap(({ marks = [] }) => marks).find((mark) => mark.field === field)?.text;
  const worded = lines.filter(({ words }) => words > 0);
  const [opening, second] = worded;
  const signed =
    worded.find(
      (line) => isWithin(line.placed, OF_THE_WRITER) || line.marks?.some(({ field }) => field === 'author'),
    ) ?? (second && opening && opening.words <= MOST_NAME_WORDS ? opening : undefined);
  const isAbout = (line: Line & { placed: PlacedLine }): boolean =>
    isWithin(line.placed, ABOUT_THE_COMMENT) || wordsIn(textWithout(line, line.links)) === 0;
  const body = worded.filter((line) => line !== signed && !isAbout(line));
  return {
    name: (marked('author') ?? signed?.text ?? '').replace(
      /(?:\s(?:says|said|wrote|sagt|dit|dice|disse))?\s?(?:[:：]|\.\.\.|…).*$/i,
      '',
    ),
    date: marked('date') ?? worded.find((line) => isAbout(line) && /\d{4}/.test(line.text))?.text,
    // A one-line comment may be taken whole for its writer's name. With no body left, every line is kept.
    paragraphs: (body.length > 0 ? body : worded).map(({ text }) => text),
  };
}

/** Each element that the page's markup calls a comment, less the replies inside it, which are comments themselves. */
export function readComments(page: PageText): ReadersComment[] {
  const inComments = page.lines.filter(({ first }) => first?.comment && !first.isPreformatted);
  return [...groupBy(inComments, ({ first }) => first?.comment?.start).values()]
    .map((lines) => readComment(page, lines))
    .filter(({ paragraphs }) => paragraphs.length > 0);
}
