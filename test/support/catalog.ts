import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { writeCatalog } from '../../operations/catalog/write-catalog.js';
import { scratchFolder } from './files.js';

/** The catalog of a database, or of an archive, with ways to edit it as a person would. */
export async function catalogOf(options: { archive?: string; database?: string }) {
  const folder = scratchFolder();
  const file = join(folder, 'catalog.csv');
  await writeCatalog({ ...options, out: file, workers: 1 });
  const text = readFileSync(file, 'utf8');
  const rows: Record<string, string>[] = parse(text, { bom: true, columns: true });
  const row = (end: string) => rows.find(({ path }) => path.endsWith(end));
  const save = (content: string | Buffer = stringify(rows, { header: true })) => {
    writeFileSync(file, content);
    return { catalog: file };
  };
  return {
    folder,
    text,
    rows,
    row,
    save,
    /** Changes cells, by the ends of their rows' paths, and saves. */
    edit(changes: Record<string, Record<string, string>>) {
      for (const [end, cells] of Object.entries(changes)) Object.assign(row(end), cells);
      return save();
    },
  };
}

/** A line for each published story: its id, title, author and its chapters' files in order. */
export async function shelf(site) {
  return site.column(`SELECT CONCAT_WS(' | ', story_id, title, pen_name,
      (SELECT GROUP_CONCAT(CONCAT(sort_order, ':', SUBSTRING_INDEX(url, '/', -1)) ORDER BY sort_order SEPARATOR ' ')
       FROM chapters JOIN legacy_urls USING (chapter_id) WHERE chapters.story_id = stories.story_id))
    FROM stories JOIN story_versions USING (story_id) JOIN pen_name_versions USING (pen_name_id)
    WHERE is_published ORDER BY story_id`);
}
