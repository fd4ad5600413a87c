import { shareOf } from '../../support/collections.js';

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const WRAP_WIDTHS = { least: 45, most: 135 };
/** Editors wrapped by the width of letters, not their number, so a full line may be this much short of the longest. */
const RAGGEDNESS = 0.85;
/** What begins a line of its own: a speaker, a label, a list item or a rule. */
const FRESH_LINE = /^(?:\p{Lu}[\p{L}.' -]{0,24}(?: \([^)]{0,40}\))?\s?:\s|[*•–—-]\s|\d{1,3}[.)]\s|[^\p{L}\p{N}]{3,}$)/u;
const ENDS_A_SENTENCE = /[.!?…:"”'’)\]*]$/;

interface TextLine {
  indent: number;
  text: string;
}

export const escapeText = (text: string): string => text.replace(/[&<>]/g, (found) => ESCAPES[found] ?? '');
const widthOf = ({ indent, text }: TextLine): number => indent + text.length;

function toLine(raw: string): TextLine {
  const text = raw.trim();
  return { text, indent: text ? raw.slice(0, raw.indexOf(text)).replaceAll('\t', '    ').length : 0 };
}

/** The width at which prose was hard-wrapped: many lines are nearly that long, and stop in mid-sentence. */
function wrapWidth(lines: TextLine[]): number | undefined {
  const widths = Uint32Array.from(lines, widthOf).sort();
  const width = widths[Math.floor(widths.length * 0.95)] ?? 0;
  if (width < WRAP_WIDTHS.least || width > WRAP_WIDTHS.most) return undefined;
  const runOn = lines.filter(
    (line, at) => widthOf(line) >= width * RAGGEDNESS - 8 && /^\p{Ll}|^\p{Lo}/u.test(lines[at + 1]?.text ?? ''),
  );
  // Verse has lines of even length too, but most of them end in punctuation.
  return runOn.length > lines.length * 0.08 && shareOf(runOn, ({ text }) => /[\p{L}\p{N}]$/u.test(text)) > 0.5
    ? width
    : undefined;
}

function isWrapped(line: TextLine, next: TextLine, width: number): boolean {
  const nextWord = next.text.split(' ', 1)[0]?.length ?? 0;
  if (widthOf(line) + 1 + nextWord < width * RAGGEDNESS || !/[\p{L}\p{N}]/u.test(line.text)) return false;
  if (/^\p{Ll}/u.test(next.text) && !FRESH_LINE.test(next.text)) return true;
  const isNewTurn =
    ENDS_A_SENTENCE.test(line.text) &&
    (next.indent > line.indent || (/["”]$/.test(line.text) && /^["“]/.test(next.text)));
  return !FRESH_LINE.test(next.text) && !isNewTurn;
}

/** Indents, and gaps that set columns apart, are kept as no-break spaces. */
const shown = ({ indent, text }: TextLine, margin: number): string =>
  '\u00a0'.repeat(Math.min(80, Math.max(0, indent - margin))) +
  escapeText(text).replace(/[ \t]{3,}|\t/g, (gap) => `${'\u00a0'.repeat(Math.min(80, gap.length))} `);

/** Some mailers put a blank line after every line. */
function singleSpaced(lines: TextLine[]): TextLine[] {
  const written = lines.flatMap((line, at) => (line.text ? [at] : []));
  const isDoubled =
    shareOf(written, (at) => lines[at + 1]?.text) < 0.02 && wrapWidth(lines.filter(({ text }) => text)) !== undefined;
  return isDoubled ? lines.filter((line, at) => line.text || !lines[at - 1]?.text) : lines;
}

/** Plain text as HTML. Hard-wrapped prose is joined again; every other line end and indent is kept. */
export function fromPlainText(text: string): string {
  const lines = singleSpaced(
    text
      .replace(/\cZ\s*$/, '')
      .split('\n')
      .map(toLine),
  );
  const written = lines.filter((line) => line.text);
  const width = wrapWidth(written);
  const margin = written.reduce((least, { indent }) => Math.min(least, indent), 80);
  const parts: string[] = [];
  let previous: TextLine | undefined;
  for (const line of lines) {
    if (!line.text) {
      if (previous) parts.push('</p>\n');
    } else if (!previous) parts.push('<p>', shown(line, margin));
    else if (width && isWrapped(previous, line, width)) parts.push('\n', shown(line, line.indent));
    else {
      const isParagraph = width
        ? line.indent > previous.indent && line.indent - margin <= 8 && widthOf(line) > width * RAGGEDNESS - 8
        : widthOf(previous) > WRAP_WIDTHS.most || widthOf(line) > WRAP_WIDTHS.most;
      parts.push(isParagraph ? '</p>\n<p>' : '<br>\n', shown(line, margin));
    }
    previous = line.text ? line : undefined;
  }
  return (parts.join('') + (previous ? '</p>' : '')).trimEnd();
}
