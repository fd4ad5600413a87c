import { GAP, type Line } from '../survey/line.js';
import { type Fields, noFields, readLabels, setField } from '../wording/fields.js';
import { trimMarks } from '../wording/numbering.js';
import { titleInSubject } from '../wording/subject.js';
import { type LabelName, labelNamed, startsWithLabel } from '../wording/words.js';

const SUBJECT = /^subject:\s*(.+)$/i;

/** "Title - The Stair" is labelled too. */
export function withColon(text: string): string {
  const [, label = '', value] = /^(\p{L}{4,12})\s?[–—=-]{1,2}\s(.*)$/u.exec(text) ?? [];
  return labelNamed(label) ? `${label}: ${value}` : text;
}

/** The values under labels such as `Title:` and `Rating:`. */
export function readHeader(lines: Line[], isText: boolean): Fields {
  const fields = noFields();
  let waiting: LabelName | undefined;
  let isInSummary = false;
  let subject: string | undefined;
  for (const [at, { text: typed, gap, size }] of lines.entries()) {
    // A label needs no colon in a cell of its own, nor as the heading of a summary.
    const isBare =
      labelNamed(typed) &&
      !/[:：]/.test(typed) &&
      (lines[at + 1]?.gap === GAP.cell || (size > 0 && labelNamed(typed) === 'summary'));
    const text = (isBare ? `${typed}:` : withColon(typed)).replace(/^(\p{sc=Han})\s+(?=\p{sc=Han}[:：])/u, '$1');
    const posted = SUBJECT.exec(text)?.[1];
    subject ??= posted;
    if (posted) continue;
    const isLabelled = startsWithLabel(text);
    if (waiting && !isLabelled) setField(fields, waiting, text);
    // In a text file a summary is wrapped over lines.
    else if (isInSummary && isText && gap === GAP.line && !isLabelled) fields.summary += ` ${text}`;
    else isInSummary = false;
    isInSummary ||= waiting === 'summary';
    waiting = undefined;
    if (!isLabelled || !labelNamed(trimMarks(text.split(/[:：]/)[0] ?? ''))) continue;
    const hadSummary = fields.summary !== undefined;
    const { last, isOpen } = readLabels(fields, text);
    if (isOpen) waiting = last;
    isInSummary = last === 'summary' && !isOpen && !hadSummary;
  }
  if (subject) fields.title ??= titleInSubject(subject);
  return fields;
}
