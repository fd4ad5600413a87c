// How values look in the catalog's cells, and what typed cells mean.

import { decodeHTML } from 'entities/decode';
import { isMade, withoutMade } from '../../model/corrections.js';
import type { Tag } from '../../model/records.js';
import { isLastingTag } from '../../producers/corrections/correct-stories.js';
import { hasMarkup } from '../../sources/replacement.js';
import { quoted } from '../../support/quoted.js';
import { escapeText } from '../../text/html/from-plain-text.js';
import { printable } from '../../text/terminal.js';
import { type Row, wrongRows } from './columns.js';

/**
 * A value as a cell shows it: on one line, so that a spreadsheet's rows are the file's lines. Cells are compared in
 * this form.
 */
export const shown = (value = ''): string =>
  printable(
    value
      .replace(/\s*[\t\n\r]\s*/g, ' ')
      .trim()
      .toWellFormed(),
  );

/** A summary with no markup is shown as its text, and any other as its HTML. */
export function summaryCell(html = ''): string {
  const text = html.includes('&') ? decodeHTML(html) : html;
  return shown(html.includes('<') || hasMarkup(text) ? html : text);
}

export const summaryOf = (cell: string): string =>
  hasMarkup(cell) ? cell : escapeText(cell).replaceAll('\n', '<br>\n');

/** A story's key as its cell shows it. An old site's number would be taken for the story's id, so it gets a word in front. */
export function storyCell(key: string): string {
  const name = shown(withoutMade(key));
  return /^\d+$/.test(name) ? `${isMade(key) ? 'new' : 'old'}-${name}` : name;
}

const tagText = ({ kind, name }: Tag): string => shown(`${kind}: ${name}`);

export const tagsCell = (tags: Tag[] = []): string =>
  tags
    .filter((tag) => !isLastingTag(tag))
    .map((tag) => tagText(tag).replaceAll(';', '\\;'))
    .join('; ');

export const itemsOf = (cell: string): string[] => cell.split(/(?<!\\);|\n/).flatMap((item) => item.trim() || []);

/**
 * The tags in a cell, which reads `kind: name; kind: name`. Text before a colon is a kind only if it starts with a
 * small letter or the archive has that kind, so `Star Voyage: Two` is all a name.
 */
export function tagsOf(cell: string, known: Tag[], kinds: Set<string>): Tag[] {
  return itemsOf(cell)
    .map((item) => item.replaceAll('\\;', ';'))
    .map((item) => {
      const [, kind = '', name = ''] = /^([^:]{1,60}):\s*(.+)$/.exec(item) ?? [];
      const isKind = /^\p{Ll}/u.test(kind) || kinds.has(kind.toLowerCase());
      return (
        known.find((tag) => tagText(tag) === item) ??
        (isKind ? { kind: kind.trim().toLowerCase(), name } : { kind: 'tag', name: item })
      );
    });
}

/** Reads a yes or a no, and the words into which spreadsheets in other languages turn TRUE and FALSE. */
export function yesOrNo(cell: string): 'yes' | 'no' | undefined {
  if (/^(?:y|yes|true|1|wahr|vrai|verdadero|vero|waar|истина)$/i.test(cell)) return 'yes';
  return /^(?:n|no|false|0|falsch|faux|falso|onwaar|ложь)$/i.test(cell) ? 'no' : undefined;
}

/** One name for the many that an encoding goes by. */
export function encodingName(label: string): string {
  const typed = label
    .toLowerCase()
    .replace(/\s+/g, '-')
    .replace(/^win-?(?=125\d$)/, 'windows-')
    .replace(/^mac-?roman$/, 'macintosh');
  try {
    return new TextDecoder(typed).encoding;
  } catch {
    return typed;
  }
}

export function wantsSkip(row: Row): boolean | undefined {
  const { skip } = row.cells;
  const answer = skip === undefined ? undefined : yesOrNo(skip);
  if (skip !== undefined && !answer) throw wrongRows([row], `skip must be yes or no, not ${quoted(skip)}`);
  return answer && answer === 'yes';
}
