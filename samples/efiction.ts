import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LAYOUTS, type TableName } from '../sources/efiction/tables/layouts.js';
import { MadeUpText } from './made-up-text.js';
import type { SampleOptions } from './sample-files.js';
import { brokenOrWhole, writeSampleChapter } from './sample-files.js';

type Values = Record<string, string | number>;

const ESCAPES: Record<string, string> = { '\n': '\\n', "'": "\\'", '"': '\\"', '\\': '\\\\' };
const literal = (value: string | number = ''): string =>
  typeof value === 'number' ? String(value) : `'${value.replace(/[\n'"\\]/g, (found) => ESCAPES[found] ?? '')}'`;

const LOOKUPS: Partial<Record<TableName, Values[]>> = {
  categories: [
    { catid: 1, parentcatid: -1, category: 'Made-up Books' },
    { catid: 2, parentcatid: 1, category: 'The Lantern Saga' },
  ],
  characters: ['The Keeper', 'The Miller', 'Wren, the Younger'].map((charname, at) => ({
    charid: at + 1,
    catid: 2,
    charname,
  })),
  classtypes: [
    { classtype_id: 1, classtype_name: 'genres', classtype_title: 'Genres' },
    { classtype_id: 2, classtype_name: 'warnings' },
  ],
  classes: ['Drama', 'Adventure', 'Mild peril'].map((name, at) => ({
    class_id: at + 1,
    class_type: at < 2 ? 1 : 2,
    class_name: name,
  })),
  ratings: ['General', 'Teen', 'Mature'].map((rating, at) => ({ rid: at + 1, rating })),
};

/** A made-up eFiction 3.5 backup. Every other story has its text in files, unless `inline` puts it all in the dump. */
export async function writeSample(folder: string, options: SampleOptions, inline = false): Promise<void> {
  const text = new MadeUpText(options.seed);
  const dump = openSync(join(folder, 'backup.sql'), 'w');
  const insert = (table: TableName, values: Values): void => {
    const row = (LAYOUTS[table].orders[0] ?? []).map((column) => literal(values[column]));
    writeFileSync(dump, `INSERT INTO \`fanfiction_${table}\` VALUES (${row.join(',')});\n`);
  };
  writeFileSync(dump, '-- A made-up eFiction backup\n');
  for (const [table, rows] of Object.entries(LOOKUPS)) for (const row of rows) insert(table as TableName, row);
  for (let sid = 1, chapid = 0; chapid < options.files; sid++) {
    const uid = Math.ceil(sid / 3);
    const date = `${text.between(2004, 2009)}-0${text.between(1, 9)}-1${text.between(0, 9)} 12:00:00`;
    if (sid % 3 === 1) {
      insert('authors', {
        uid,
        penname: `Writer ${uid}`,
        email: `writer${uid}@example.org`,
        date,
        password: 'made-up',
      });
      insert('series', { seriesid: uid, title: `The Tales of Writer ${uid}`, summary: text.sentence(), uid });
    }
    const classes = text.pick(['1', '2', '1,3', '2,1']);
    const story = {
      title: text.title(),
      summary: text.sentence(),
      storynotes: text.sentence(),
      catid: '2',
      classes,
      charid: text.pick(['1', '1,3', '2']),
    };
    insert('stories', {
      sid,
      ...story,
      rid: String(text.between(1, 3)),
      date,
      updated: date,
      uid,
      validated: 1,
      completed: text.between(0, 1),
    });
    insert('inseries', { seriesid: uid, sid, subseriesid: 0, confirmed: 1, inorder: sid });
    if (sid % 4 === 0) insert('coauthors', { sid, uid: 1 });
    for (let inorder = 1, count = Math.min(text.between(1, 9), options.files - chapid); inorder <= count; inorder++) {
      chapid++;
      const body = text
        .paragraphs(options.kb)
        .map((paragraph) => `<p>${paragraph.replaceAll('’', "'")}</p>`)
        .join('\n');
      const isInline = inline || sid % 2 === 0;
      if (!isInline) writeSampleChapter(join(folder, 'stories', String(uid), `${chapid}.txt`), chapid, options, body);
      const storytext = isInline ? (brokenOrWhole(chapid, options, body) ?? '') : '';
      insert('chapters', {
        chapid,
        title: `Part ${inorder}`,
        inorder,
        notes: text.sentence(),
        storytext,
        validated: 1,
        sid,
        uid,
        count: text.between(0, 900),
      });
      if (inorder === 1)
        insert('reviews', {
          reviewid: sid,
          item: sid,
          chapid,
          reviewer: 'A made-up reader',
          uid: 0,
          review: text.sentence(),
          date,
          rating: 8,
          type: 'ST',
        });
    }
  }
  closeSync(dump);
}
