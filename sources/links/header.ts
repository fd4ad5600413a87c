import type { Label } from '../../settings/settings.js';
import { quoted } from '../../support/quoted.js';
import { visibleText } from '../../text/html/plain-text.js';
import { CUT, cut, find, type Page, type Range, textOf } from './page-view.js';
import { SPACE } from './patterns.js';

export type HeaderFields = Partial<Record<Label, string>>;

export interface Header {
  fields: HeaderFields;
  /** Whether it closes with a paragraph of tildes, as the upper-case template does. */
  hasTildes: boolean;
  end: number;
}

interface FoundLabel extends Range {
  /** Undefined for a bold label that the settings do not know. */
  label: Label | undefined;
  isBold: boolean;
  startsLine(): boolean;
}

const MOST_LABELS = 500;
/** With no end marker, how far the header may start from the top, and a label from the one before it. */
const LONGEST_PREAMBLE = 64 * 1024;
const LONGEST_GAP = 4000;
const TILDES = String.raw`(?:<(?:p|center|div)\b[^<>]{0,80}>\s{0,9}){1,2}~[~ ]{2,200}(?:\s{0,9}</(?:p|center|div)>){0,2}`;
const CLOSING_TILDES = new RegExp(`${TILDES}\\s*$`, 'i');
const TILDES_NEXT = new RegExp(`^\\s{0,80}${TILDES}`, 'i');
const LEADING_SPACE = new RegExp(`^${SPACE}{1,1000}`, 'i');
const LINE_START = new RegExp(
  `(?:^|\\n|-->|<(?:br|/?p|/?div|td|li|body)\\b[^<>]*>)(?:${SPACE}|<(?:font|span)\\b[^<>]*>)*$`,
  'i',
);

/** The index has these values, so the page's are passed over. */
const NOT_STORED: (Label | undefined)[] = ['title', 'authorName', 'authorEmail', 'keywords'];
const LINE_BREAKS = /<(?:br|\/?p|\/?div|hr)\b[^<>]*>/gi;

const HAS_LINE_BREAK = new RegExp(LINE_BREAKS, 'i');

const isProse = (label: Label | undefined): boolean =>
  label === 'summary' || label === 'disclaimer' || label === 'notes';

function findLabels(page: Page, { start, end }: Range): FoundLabel[] {
  const { label: pattern, labelOrder } = page.patterns;
  const header = page.view.slice(start, end);
  const found: FoundLabel[] = [];
  pattern.lastIndex = 0;
  for (
    let match = pattern.exec(header), tries = 0;
    match && tries < MOST_LABELS;
    match = pattern.exec(header), tries++
  ) {
    const groups = match;
    let group = 2;
    while (group < groups.length && groups[group] === undefined) group++;
    const label = labelOrder[group - 2];
    const isBold = match[1] === '<b>' || /<(?:b|strong)\b/i.test(match[1] ?? '');
    const hasColon = match[0].includes(':', match[1]?.length);
    const isSure = isBold && hasColon && label !== undefined;
    const isLikely = isBold ? hasColon || label !== undefined : hasColon && label !== undefined;
    const startsLine = (): boolean => LINE_START.test(header.slice(Math.max(0, groups.index - 120), groups.index));
    if (isSure || (isLikely && startsLine())) {
      found.push({ label, isBold: isSure, startsLine, start: start + match.index, end: start + pattern.lastIndex });
    }
  }
  return found;
}

/** Drops what only looks like a label: writers type "Summary:" and "Warning:" inside their notes too. */
function realLabels(found: FoundLabel[]): FoundLabel[] {
  const bold = new Set(found.filter(({ isBold }) => isBold).map(({ label }) => label));
  const kept: FoundLabel[] = [];
  for (const next of found) {
    const open = kept.at(-1);
    const isRepeat = kept.some(({ label }) => label === next.label);
    const isWeak = !next.isBold && (bold.has(next.label) || (open?.label === 'notes' && open.isBold));
    const wouldLoseText = (): boolean =>
      NOT_STORED.includes(next.label) && (!next.isBold || open?.label === 'notes' || !next.startsLine());
    if (!(isProse(open?.label) && (next.label === undefined || isRepeat || isWeak || wouldLoseText()))) kept.push(next);
  }
  return kept;
}

/** How many more times each tag is closed than opened. */
function strayClosers(html: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [, slash, name = ''] of html.matchAll(/<(\/?)([a-z]{1,12})\b/gi)) {
    counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + (slash ? 1 : -1));
  }
  return counts;
}

/** A value less the template's tags after it: line breaks, what opens the next line, and closers it never opened. */
function trimValue(written: string): string {
  let value = written.trimEnd();
  if (value.endsWith('<br>')) value = value.slice(0, -4).trimEnd();
  let strays: Map<string, number> | undefined;
  while (value.endsWith('>')) {
    const start = value.lastIndexOf('<');
    const [, slash, typedName = ''] = /^<(\/?)([a-z]+)\b[^>]*>$/i.exec(value.slice(Math.max(0, start))) ?? [];
    const name = typedName.toLowerCase();
    if (slash && name === 'a') break;
    if (slash && name !== 'br') {
      strays ??= strayClosers(value);
      if ((strays.get(name) ?? 0) <= 0) break;
      strays.set(name, (strays.get(name) ?? 0) - 1);
    } else if (!/^(?:br|p|div|font|span|tr|td|li|center)$/.test(name)) break;
    value = value.slice(0, start).trimEnd();
  }
  return value;
}

/** A one-line value, and any further lines with words in them. */
function splitFirstLine(value: string): [string, string] {
  const hasWords = (html: string): boolean => /[\p{L}\p{N}]/u.test(visibleText(html));
  let start = 0;
  for (const { index, 0: lineBreak } of HAS_LINE_BREAK.test(value) ? value.matchAll(LINE_BREAKS) : []) {
    const end = index + lineBreak.length;
    if (hasWords(value.slice(start, index)))
      return [
        value.slice(0, index),
        hasWords(value.slice(end)) ? value.slice(/^<[pd]/i.test(lineBreak) ? index : end).trim() : '',
      ];
    if (end > LONGEST_GAP) break;
    start = end;
  }
  return [value, ''];
}

function afterSpace(page: Page, start: number, end: number): number {
  const isOneSpace = page.view[start] === ' ' && start + 1 < end && /^[\w<]/.test(page.view.charAt(start + 1));
  return isOneSpace ? start + 1 : (find(page, LEADING_SPACE, start, end)?.end ?? start);
}

function readFields(page: Page, labels: FoundLabel[], end: number): HeaderFields {
  const fields: HeaderFields = {};
  const unknown: string[] = [];
  for (const [at, found] of labels.entries()) {
    const valueEnd = labels[at + 1]?.start ?? end;
    const start = found.label ? afterSpace(page, found.end, valueEnd) : found.start;
    const written = trimValue(textOf(page, start, valueEnd));
    const [value, stray] = !found.label
      ? ['', written]
      : isProse(found.label) || found.label === 'spoilers'
        ? [written, '']
        : splitFirstLine(written);
    if (stray) {
      unknown.push(stray);
      page.warnings.push({
        code: 'unknown-label',
        message: `The header's ${quoted(visibleText(stray))} has no known label, and was kept with the author's notes.`,
      });
    }
    if (!found.label) continue;
    cut(page, found, CUT.label);
    if (NOT_STORED.includes(found.label)) cut(page, value, CUT.indexValue);
    const earlier = fields[found.label];
    if (earlier && earlier !== value) {
      page.warnings.push({
        code: 'repeated-label',
        message: `The header gives the ${found.label} twice; both were kept.`,
      });
      fields[found.label] = earlier + (isProse(found.label) ? '<br>' : ', ') + value;
    } else fields[found.label] = value;
  }
  if (unknown.length > 0) fields.notes = [...unknown, fields.notes].filter(Boolean).join('<br>');
  return fields;
}

/** `isMarked` says that the range starts at the header's own marker, and not with the site's banner. */
export function readHeader(page: Page, range: Range, isMarked: boolean): Header {
  const tail = Math.max(range.start, range.end - 400);
  const tildes = page.view.slice(tail, range.end).includes('~')
    ? find(page, CLOSING_TILDES, tail, range.end)
    : undefined;
  const end = tildes?.start ?? range.end;
  const labels = realLabels(findLabels(page, { start: range.start, end }));
  if (labels.length === 0) {
    page.warnings.push({ code: 'no-header-fields', message: 'The header has no label that the settings know.' });
  }
  const unlabelled = isMarked && labels[0] ? visibleText(textOf(page, range.start, labels[0].start)) : '';
  if (/[\p{L}\p{N}]/u.test(unlabelled)) {
    page.warnings.push({
      code: 'unknown-label',
      message: `The header starts with ${quoted(unlabelled)}, which has no label and was left out.`,
    });
  }
  cut(page, { start: 0, end: range.start }, CUT.banner);
  cut(page, { start: range.start, end: labels[0]?.start ?? end }, isMarked ? CUT.unlabelled : CUT.banner);
  return { fields: readFields(page, labels, end), hasTildes: tildes !== undefined, end: range.end };
}

/**
 * The header of a page with no end marker: the labels that follow one another closely. The last one's value ends with
 * its line, so that in doubt text goes to the story.
 */
export function readOpenHeader(page: Page, start: number): Header | undefined {
  const labels: FoundLabel[] = [];
  for (const next of realLabels(findLabels(page, { start, end: start + LONGEST_PREAMBLE }))) {
    const last = labels.at(-1);
    if (last) {
      const gap = page.view.slice(last.end, next.start);
      const isFar = gap.length > LONGEST_GAP || gap.split(/<br\b/i).length > 6 || /<p\b[^<>]*>[^<]*\w/i.test(gap);
      if (isFar || labels.some(({ label }) => label === next.label)) break;
    }
    if (last || next.label) labels.push(next);
  }
  while (labels.length > 0 && labels.at(-1)?.label === undefined) labels.pop();
  const last = labels.at(-1);
  if (!last || (labels.length === 1 && !last.isBold)) return undefined;
  const lineEnd =
    find(page, /<br\b[^<>]{0,40}>|<\/p\s{0,9}>|(?=<(?:p|div|hr)\b)|\n\n/i, last.end) ?? find(page, /\n|$/, last.end);
  const end = lineEnd?.end ?? last.end;
  const tildes = find(page, TILDES_NEXT, end, end + 500);
  cut(page, { start: 0, end: labels[0]?.start ?? 0 }, CUT.banner);
  return { fields: readFields(page, labels, end), hasTildes: tildes !== undefined, end: tildes?.end ?? end };
}
