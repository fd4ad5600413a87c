import { TARGET_TABLES } from '../migrations/index.js';
import { countRows, createStatementOf, streamTable } from '../store/reading/table-dump.js';
import { type ExportJob, type ExportResult, writeWhole } from './output.js';
import { InsertWriter, SCRIPT_END, SCRIPT_START } from './sql-script.js';

/** A plain dump of the target tables. It drops nothing, so loading it over existing tables fails at once. */
export async function exportSql({ connection, out, signal, onProgress }: ExportJob): Promise<ExportResult> {
  let total = 0;
  let count = 0;
  for (const table of TARGET_TABLES) total += await countRows(connection, table);

  async function* script(): AsyncGenerator<string> {
    yield `-- An archive migrated by ficferry. Load it into an empty database.\n${SCRIPT_START}`;
    for (const table of TARGET_TABLES) yield `\n${await createStatementOf(connection, table)};\n`;
    const inserts = new InsertWriter();
    for (const table of TARGET_TABLES) {
      for await (const row of streamTable(connection, table)) {
        const statements = inserts.add(table, row);
        if (statements) yield statements;
        onProgress(++count, total);
      }
      yield inserts.flush();
    }
    yield SCRIPT_END;
  }

  await writeWhole(out, script(), signal);
  return { count, notes: [] };
}
