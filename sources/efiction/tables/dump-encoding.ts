import { isAscii } from 'node:buffer';
import { toldEncoding } from '../../../settings/told-encoding.js';
import { prevailingEncoding } from '../../../text/encoding/decode.js';
import type { SourceContext } from '../../source.js';
import { literalBytes } from '../sql/sql-literal.js';
import { dumpEvents } from './dump-file.js';
import { isRead, splitTableName } from './layouts.js';

const ENOUGH_BYTES = 16 * 1024;
const MOST_ROWS = 5000;

/** What a dump's first values are in, where that is not UTF-8 or Western. A short title alone would not show it. */
export async function dumpEncoding(context: SourceContext, paths: string[]): Promise<string | undefined> {
  const { forced, assumed } = toldEncoding(context.settings, paths[0] ?? '');
  if (forced ?? assumed) return forced ?? assumed;
  const values: Buffer[] = [];
  let [bytes, rows] = [0, 0];
  for await (const [, events] of dumpEvents(context, paths)) {
    for (const event of events) {
      if (
        !('row' in event) ||
        !isRead(splitTableName(event.row.table)?.name ?? '') ||
        bytes > ENOUGH_BYTES ||
        ++rows > MOST_ROWS
      )
        continue;
      for (const value of event.row.values) {
        const text =
          typeof value === 'object' && value && !value.pieces.every((piece) => isAscii(piece)) && literalBytes(value);
        if (!text) continue;
        values.push(text);
        bytes += Math.min(text.length, ENOUGH_BYTES / 8);
      }
    }
    if (bytes > ENOUGH_BYTES || rows > MOST_ROWS) break;
  }
  return prevailingEncoding(values, context.settings);
}
