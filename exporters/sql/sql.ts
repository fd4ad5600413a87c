import { targetShapes } from '../../migrations/table-shapes.js';
import { storiesWithGaps } from '../../store/reading/chapter-places.js';
import { countRows, foreignColumns, rowsOwnedBy, tablePages } from '../../store/reading/table-dump.js';
import { readOptOuts } from '../opt-outs.js';
import { type ExportJob, type ExportResult, writeWhole } from '../output.js';
import { InsertWriter } from './sql-inserts.js';
import { Omissions, OwnReferences } from './sql-rows.js';
import { SCRIPT_END, SCRIPT_START } from './sql-script.js';
import { writePieces } from './write-pieces.js';

/** A plain dump of the target tables. It drops nothing, so loading it over existing tables fails at once. */
export async function exportSql(
  { connection, out, signal, onProgress }: ExportJob,
  { exclude }: { exclude?: string } = {},
): Promise<ExportResult> {
  const shapes = targetShapes();
  const { storyIds, penNameIds, notes } = await readOptOuts(connection, exclude);
  const omissions = new Omissions(
    exclude === undefined ? {} : await rowsOwnedBy(connection, [...storyIds], [...penNameIds]),
  );
  const unknown = await foreignColumns(connection, shapes);
  const withGaps = await storiesWithGaps(connection);
  let total = 0;
  let read = 0;
  let count = 0;
  for (const { name } of shapes) total += await countRows(connection, name);

  async function* script(): AsyncGenerator<string | Buffer> {
    yield `-- An archive migrated by ficferry. Load it into an empty database.\n${SCRIPT_START}`;
    yield shapes.flatMap(({ statements }) => statements.map((statement) => `\n${statement};\n`)).join('');
    const inserts = new InsertWriter();
    for (const shape of shapes) {
      const stays = omissions.filterFor(shape);
      const ownReferences = new OwnReferences(shape);
      inserts.beginTable(shape);
      for await (const page of tablePages(connection, shape)) {
        for (const row of page.filter(stays)) {
          ownReferences.defer(row);
          inserts.add(row);
          count++;
        }
        read += page.length;
        onProgress(read, total);
        yield inserts.take();
      }
      inserts.endStatement();
      yield inserts.take();
      yield ownReferences.statements(omissions).join('');
    }
    yield SCRIPT_END;
  }

  await writeWhole(out, (partial) => writePieces(partial, script(), signal), signal);
  const unknownNotes = unknown.map((column) => ({
    code: 'unknown-column',
    message: `The column ${column} was not made by ficferry, and is not in the dump; mariadb-dump would copy it.`,
  }));
  return {
    count,
    gaps: withGaps.filter((id) => !omissions.has('stories', String(id))).length,
    notes: [...notes, ...unknownNotes],
  };
}
