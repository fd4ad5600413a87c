import { crc32 } from 'node:zlib';
import type { Warning } from '../../../model/problems.js';
import type { Slice } from '../../../model/records.js';
import type { SourceContext } from '../../source.js';
import type { DumpRow } from '../sql/dump-parser.js';
import type { LiteralStyle } from '../sql/sql-literal.js';
import { encodingOf, literalBytes } from '../sql/sql-literal.js';
import type { DumpValue } from '../sql/sql-tokens.js';
import type { TableName } from './layouts.js';
import { LAYOUTS } from './layouts.js';
import { columnCut } from './site-text.js';

/** A row's decoded values by column; NULL is the empty string. A story's text stays in the dump. */
export interface Row {
  values: Record<string, string | undefined>;
  text?: LiteralStyle & { slice: Slice };
  warnings?: Warning[];
}

/** Why a row cannot be used. `isOfLayout` where its shape is wrong, and not just a value. */
export interface BadRow {
  reason: string;
  isOfLayout: boolean;
}

const NUMBER_COLUMNS = new Set(['uid', 'sid', 'chapid', 'inorder', 'validated']);

/** Each value is decoded by itself, since a site's rows differ in encoding as its files do. */
export function valueText(value: DumpValue, { decode }: SourceContext, warnings: Warning[] = []): string {
  if (value === null || typeof value === 'string') return value ?? '';
  if (value.length === 0) return '';
  const bytes = literalBytes(value);
  const decoded = decode(bytes, encodingOf(value));
  for (const warning of [...decoded.warnings, ...columnCut(bytes)])
    if (!warnings.some(({ code }) => code === warning.code)) warnings.push(warning);
  return decoded.utf8.toString();
}

function locateText(value: DumpValue, file: string): Row['text'] {
  if (typeof value !== 'object' || !value?.length) return undefined;
  const checksum = value.pieces.reduce((total, piece) => (piece.length > 0 ? crc32(piece, total) : total), 0);
  return {
    slice: { file, start: value.start, length: value.length, crc32: checksum },
    style: value.style,
    dialect: value.dialect,
  };
}

export function readRow(
  name: TableName,
  { columns: named, values }: DumpRow,
  file: string,
  context: SourceContext,
): Row | BadRow {
  const { needs, reads, orders } = LAYOUTS[name];
  const columns = named ?? orders.find((order) => order.length === values.length);
  if (columns?.length !== values.length) return { reason: `has ${values.length} values`, isOfLayout: true };
  const lacking = needs.find((column) => !columns.includes(column));
  if (lacking) return { reason: `has no column ${lacking}`, isOfLayout: true };
  const row: Row = { values: {} };
  const warnings: Warning[] = [];
  for (const [at, column] of columns.entries()) {
    const value = values[at] ?? null;
    if (!needs.includes(column) && !reads.includes(column)) continue;
    if (column === 'storytext') row.text = locateText(value, file);
    else if (typeof value === 'object' && value && value.length > context.settings.limits.recordBytes)
      return { reason: `has a ${column} over the record limit (limits.recordBytes)`, isOfLayout: false };
    else row.values[column] = valueText(value, context, warnings);
    const pattern = column === needs[0] ? /^\d+$/ : NUMBER_COLUMNS.has(column) ? /^-?\d*$/ : undefined;
    if (pattern && !pattern.test(row.values[column]?.trim() ?? ''))
      return { reason: `has no number for its ${column}`, isOfLayout: true };
  }
  // The upgrade from 1.1 left these two columns the other way round.
  if (/^S[TE]$/.test(row.values.respond ?? '')) row.values.type = row.values.respond;
  return warnings.length > 0 ? { ...row, warnings } : row;
}
