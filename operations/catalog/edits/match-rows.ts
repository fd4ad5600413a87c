import { posix } from 'node:path';
import { foldName } from '../../../archive/locate.js';
import { groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { shown, wantsSkip } from '../cells.js';
import { type Row, wrongRows } from '../columns.js';
import { garbled } from '../damage.js';
import { passedOver } from '../passed-over.js';
import type { ChapterRow, Edit } from './edit.js';
import type { KeptChapters } from './kept-chapters.js';

/**
 * Ways to compare a row's path with the archive's, tried in turn: exactly; with case and slashes forgiven, for a path
 * typed by hand; and with `?` for letters outside ASCII, for a catalog saved in an encoding that lacks them; and
 * garbled, for one that was opened in the wrong encoding.
 */
const SPELLINGS: ((path: string) => string)[] = [
  (path) => path,
  (path) => foldName(posix.normalize(path.replaceAll('\\', '/'))),
  (path) => path.replace(/[^\0-\x7f]/g, '?'),
  (path) => garbled(path, 'windows-1252'),
];

function pathFinder(paths: string[]): (row: Row) => string {
  const tables: Map<string, string[]>[] = [];
  return (row) => {
    for (const [at, spell] of SPELLINGS.entries()) {
      tables[at] ??= groupBy(paths, spell);
      // The last two spellings are not applied to the row's path: `caf?.html` may mean `café.html`, but `cafè.html` may not.
      const [found, another] = tables[at].get(at < 2 ? spell(row.path) : row.path) ?? [];
      if (another !== undefined)
        throw wrongRows(
          [row],
          `${quoted(row.path)} could be ${quoted(found as string)} or ${quoted(another)}; save the catalog as CSV UTF-8`,
        );
      if (found !== undefined) return found;
    }
    throw wrongRows(
      [row],
      `the archive has no chapter or page ${quoted(row.path)}; give the path as the catalog command writes it`,
    );
  };
}

/** Makes a chapter of a page that was passed over if its skip cell says no, and returns whether it did. */
function bringIn(edit: Edit, row: Row, path: string): boolean {
  if (wantsSkip(row) === false) {
    edit.correct({ scope: 'chapter', key: path, field: 'path' }, path, [row]);
    edit.say(row, 'skip', 'yes', 'no');
    return true;
  }
  if (Object.keys(row.cells).some((column) => !['path', 'skip', 'check'].includes(column)))
    edit.decline(row, 'The page is passed over, so its other cells do nothing; set skip to no to bring it in.');
  return false;
}

/** The rows that are, or now become, chapters. Every other row must be a page that was passed over. */
export async function matchRows(edit: Edit, given: Row[], kept: KeptChapters): Promise<ChapterRow[]> {
  const { nowView, now, own, opened } = edit;
  const indexes = own.rest.flatMap((record) => (record.kind === 'read' ? record.indexes : []));
  const fates = own.rest.filter((record) => record.kind === 'fate');
  const hasOthers = given.some(({ path }) => !nowView.byPath.has(path));
  const pages = new Map(
    (hasOthers ? [...passedOver(opened, now.chapters.values(), indexes, fates).keys()] : []).map((path) => [
      shown(path),
      path,
    ]),
  );
  const find = pathFinder([...new Set([...nowView.byPath.keys(), ...kept.paths(), ...pages.keys()])]);
  const rows: ChapterRow[] = [];
  for (const [path, same] of groupBy(given, find)) {
    const row: Row = { ...(same[0] as Row), path };
    const other = same.find(
      ({ cells }) => JSON.stringify({ ...cells, path }) !== JSON.stringify({ ...row.cells, path }),
    );
    if (other) throw wrongRows([row, other], `both are about ${quoted(path)}, and they differ`);
    const [chapter, page] = [nowView.byPath.get(path), pages.get(path) as string];
    const key =
      chapter?.key ?? (kept.has(path) ? await kept.takeUp(edit, row) : bringIn(edit, row, page) ? page : undefined);
    if (key !== undefined) rows.push({ ...row, key });
  }
  return rows;
}
