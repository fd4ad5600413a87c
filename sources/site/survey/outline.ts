import { createHash } from 'node:crypto';
import type { ArchiveFiles } from '../../../archive/archive.js';
import { isFailure } from '../../../model/problems.js';
import type { Settings } from '../../../settings/settings.js';
import { toldEncoding } from '../../../settings/told-encoding.js';
import { sum } from '../../../support/collections.js';
import { decode } from '../../../text/encoding/decode.js';
import { nonTextKind } from '../../../text/encoding/file-kind.js';
import { isErrorPage } from '../../../text/html/error-page.js';
import { startsWithLabel } from '../wording/words.js';
import type { Line } from './line.js';
import { GAP } from './line.js';
import type { PageText } from './page-text.js';
import { readPageText } from './page-text.js';
import { readLine } from './read-line.js';
import type { Head, SelectedEntry } from './select.js';
import { readHead, selectEntries } from './select.js';
import type { PlacedLine } from './split-lines.js';
import { textBytes } from './split-lines.js';
import { isCopyOf, type SurveyedFile } from './text-copies.js';
import { withNamesAsLinks } from './text-index.js';

/** All that is kept of a page while the site is being understood: its edges, and the lines around its links. */
export interface Outline extends Head {
  path: string;
  /** `broken` is empty, unreadable or an error page. `other` is not text. */
  kind: 'html' | 'text' | 'broken' | 'other';
  lines: Line[];
  /** The same for copies of one page. */
  content: string;
  selected: SelectedEntry[];
}

/** How far from an edge the site's furniture is looked for, in words outside links and in lines. */
const EDGE = { words: 450, lines: 400, linesOfText: 40 };
const AROUND_A_LINK = { before: 6, after: 12 };
const BYTES_A_WORD = 6;
/** A page with more words a link is no index, so its paragraphs are not summaries and need not be kept. */
const MOST_WORDS_A_LINK = 400;
const KEPT_CHARACTERS = { summary: 6000, short: 140 };
const NO_HEAD: Head = { title: '', author: '', language: '', base: '' };

/** Stands for lines that are not kept. Its signature, 0, matches nothing. */
const passage = (words: number): Line => ({
  text: '',
  words,
  signature: 0,
  links: [],
  gap: GAP.paragraph,
  size: 0,
  indent: 0,
  column: 0,
  isNumbered: false,
  isLandmark: false,
  pictures: 0,
});

function linesToKeep({ lines, isHtml }: PageText, mayBeIndex: boolean): Set<PlacedLine> {
  const kept = new Set<PlacedLine>();
  for (const inwards of [lines, lines.toReversed()]) {
    let words = 0;
    for (const line of inwards.slice(0, isHtml ? EDGE.lines : EDGE.linesOfText)) {
      if (words > EDGE.words) break;
      kept.add(line);
      if (line.links.length === 0) words += textBytes(line) / BYTES_A_WORD;
    }
  }
  for (const [at, line] of lines.entries()) {
    if (!line.links.some(({ href }) => !href.startsWith('#'))) continue;
    for (const near of mayBeIndex
      ? lines.slice(Math.max(0, at - AROUND_A_LINK.before), at + AROUND_A_LINK.after)
      : [line])
      kept.add(near);
  }
  return kept;
}

function outlineLines(page: PageText): Line[] {
  const links = sum(page.lines, (line) => line.links.filter(({ href }) => !href.startsWith('#')).length);
  const mayBeIndex = sum(page.lines, textBytes) / BYTES_A_WORD < links * MOST_WORDS_A_LINK;
  const kept = linesToKeep(page, mayBeIndex);
  const lines: Line[] = [];
  for (const placed of page.lines) {
    if (kept.has(placed)) {
      const line = readLine(page.utf8, placed, page.isHtml);
      const isWanted =
        mayBeIndex ||
        line.links.length > 0 ||
        line.text.length <= KEPT_CHARACTERS.short ||
        startsWithLabel(line.text) ||
        /:$/.test(lines.at(-1)?.text ?? '');
      // A whole index may be one line.
      const wanted = KEPT_CHARACTERS.summary + (mayBeIndex ? (line.links.at(-1)?.end ?? 0) : 0);
      lines.push({ ...line, text: isWanted ? line.text.slice(0, wanted) : '' });
      continue;
    }
    if (lines.at(-1)?.signature !== 0) lines.push(passage(0));
    (lines.at(-1) as Line).words += Math.ceil(textBytes(placed) / BYTES_A_WORD);
  }
  return lines;
}

/** Of the visible text alone, since mirroring tools stamp each copy. A short page is known by its links as well. */
function contentOf({ utf8, lines }: PageText): string {
  const hash = createHash('sha1');
  const isShort = sum(lines, textBytes) < 300;
  for (const { pieces, picture, links } of lines) {
    for (let at = 0; at < pieces.length; at += 2) hash.update(utf8.subarray(pieces[at], pieces[at + 1]));
    if (picture || isShort) hash.update(picture + (isShort ? links.map(({ href }) => href).join() : ''));
  }
  return hash.digest('base64');
}

function readPage(path: string, archive: ArchiveFiles, settings: Settings): PageText | 'broken' | 'other' {
  const file = archive.readFile(path, settings.limits.fileBytes);
  if (isFailure(file)) return 'broken';
  if (nonTextKind(file.bytes)) return 'other';
  const { utf8 } = decode(file.bytes, settings, toldEncoding(settings, path));
  const page = readPageText(utf8, path);
  return page.lines.length === 0 || isErrorPage(utf8) ? 'broken' : page;
}

export function outlinePage({ path, twin }: SurveyedFile, archive: ArchiveFiles, settings: Settings): Outline {
  const bare = (kind: Outline['kind']): Outline => ({ path, kind, lines: [], content: path, selected: [], ...NO_HEAD });
  const page = readPage(path, archive, settings);
  if (typeof page === 'string') return bare(page);
  const original = twin && readPage(twin, archive, settings);
  const outline = {
    ...bare(page.isHtml ? 'html' : 'text'),
    lines: outlineLines(withNamesAsLinks(page)),
    content: contentOf(typeof original === 'object' && isCopyOf(page, original) ? original : page),
  };
  return page.isHtml
    ? { ...outline, ...readHead(page.utf8), selected: selectEntries(page.utf8, settings.site.selectors) }
    : outline;
}
