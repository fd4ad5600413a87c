import { targetShapes } from '../../migrations/table-shapes.js';
import type { Session } from '../../store/mysql/connection.js';
import { storiesWithGaps } from '../../store/reading/chapter-places.js';
import { reviewsByGuests, reviewsOfAbsentChapters } from '../../store/reading/comments.js';
import { countRows, foreignColumns, rowsOwnedBy, tablePages } from '../../store/reading/table-dump.js';
import { type OptOuts, readOptOuts } from '../opt-outs/opt-outs.js';
import { ownReviewTest } from '../opt-outs/own-reviews.js';
import { type ExportJob, type ExportResult, writeWhole } from '../output.js';
import type { SelectionOptions } from '../selection.js';
import { InsertWriter } from './sql-inserts.js';
import { Omissions, OwnReferences } from './sql-rows.js';
import { SCRIPT_END, SCRIPT_START } from './sql-script.js';
import { writePieces } from './write-pieces.js';

/** The reviews that the site leaves out and no foreign key would: those signed by name alone, and those of skipped chapters. */
async function withdrawnReviews(session: Session, optOuts: OptOuts): Promise<number[]> {
  const isOwn = await ownReviewTest(session, optOuts);
  const unsigned = optOuts.penNameIds.size > 0 ? await reviewsByGuests(session) : [];
  return [
    ...unsigned.filter(isOwn).map(({ id }) => id),
    ...(await reviewsOfAbsentChapters(session, optOuts.penNameIds)),
  ];
}

/** A plain dump of the target tables. It drops nothing, so loading it over existing tables fails at once. */
export async function exportSql(
  { connection, out, signal, onProgress }: ExportJob,
  { exclude }: Pick<SelectionOptions, 'exclude'> = {},
): Promise<ExportResult> {
  const shapes = targetShapes();
  const optOuts = await readOptOuts(connection, exclude);
  const omissions = new Omissions({
    ...(optOuts.lines.length > 0 && (await rowsOwnedBy(connection, [...optOuts.storyIds], [...optOuts.penNameIds]))),
    comments: (await withdrawnReviews(connection, optOuts)).map(String),
  });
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
    notes: unknownNotes,
    optOuts,
  };
}
