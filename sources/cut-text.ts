import type { Cut } from '../model/chapter.js';
import { keptPassages } from '../settings/kept-passages.js';
import type { Settings } from '../settings/settings.js';
import { escapeText } from '../text/html/from-plain-text.js';
import { shownLines } from '../text/html/shown-lines.js';

const MOST_REMEMBERED = 2000;
const LONGEST_REMEMBERED = 4000;
/** Most of what is cut is a template's, and the same on every page. */
const remembered = new Map<string, string[]>();

/** The cuts that a parser makes by leaving out a stretch of HTML: one for each line. */
export function cutsIn(html: string, why: Omit<Cut, 'text'>): Cut[] {
  let lines = remembered.get(html);
  if (!lines) {
    lines = shownLines(html);
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    // A copy, since a slice of a page would keep the whole page in memory.
    if (html.length <= LONGEST_REMEMBERED) remembered.set(Buffer.from(html).toString(), lines);
  }
  return lines.map((text) => ({ text, reason: why.reason, isAbove: why.isAbove }));
}

/** Puts the cuts that `site.keep` names back above or below the text, for parsers that do not look at the setting. */
export function withKeptPassages(
  body: Buffer,
  cuts: Cut[] | undefined,
  settings: Settings,
): { body: Buffer; cuts?: Cut[] } {
  const isKept = keptPassages(settings);
  const kept = cuts?.filter(({ text }) => isKept(text)) ?? [];
  if (kept.length === 0) return { body, cuts };
  const paragraphs = (isAbove: boolean): string[] =>
    kept.filter((cut) => Boolean(cut.isAbove) === isAbove).map(({ text }) => `<p>${escapeText(text)}</p>`);
  return {
    body: Buffer.from([...paragraphs(true), body.toString(), ...paragraphs(false)].join('\n')),
    cuts: cuts?.filter((cut) => !kept.includes(cut)),
  };
}
