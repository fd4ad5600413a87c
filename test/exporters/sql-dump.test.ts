import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InsertWriter } from '../../exporters/sql/sql-inserts.js';
import { targetShapes } from '../../migrations/table-shapes.js';
import { databaseAddress } from '../../servers/addresses.js';
import { Connection } from '../../store/mysql/connection.js';
import { loadScript } from '../support/clients.js';
import { checksums, query } from '../support/database.js';
import { copyOf, EFICTION, edit, scratchFolder, writeFiles } from '../support/files.js';
import { png } from '../support/pictures.js';
import { migrated, shared } from '../support/site.js';

async function dumpOf(site, ...flags: string[]) {
  const out = join(scratchFolder(), 'out.sql');
  const { json, status, stderr } = await site.run('export', 'sql', '--out', out, '--json', ...flags);
  expect(status, stderr).toBe(0);
  return { ...json(), script: readFileSync(out, 'utf8') };
}

function loadWithForeignKeysOn(script: string) {
  expect(script).toContain('foreign_key_checks = 0');
  return loadScript(script.replace('foreign_key_checks = 0', 'foreign_key_checks = 1'));
}

const structureOf = (url: string) =>
  query(
    url,
    `SELECT table_name t, column_name c, column_type, is_nullable, collation_name FROM information_schema.columns
       WHERE table_schema = DATABASE() AND table_name NOT LIKE 'ficferry%' ORDER BY t, ordinal_position;
     SELECT table_name t, column_name c, constraint_name = 'PRIMARY' AS isKey, referenced_table_name parent
       FROM information_schema.key_column_usage WHERE table_schema = DATABASE() AND table_name NOT LIKE 'ficferry%'
       ORDER BY t, isKey, parent, ordinal_position, c`,
  );

test('the tables come from the migrations, whatever the server calls their keys or others have added', async () => {
  const site = await migrated(EFICTION);
  const [structure, tables, before] = [await structureOf(site.database), await site.checksums(), await dumpOf(site)];
  const [columns, keys] = structure;
  for (const { name, columns: own, primaryKey, foreignKeys } of targetShapes()) {
    const of = (rows) => rows.filter(({ t }) => t === name);
    expect(own.map((column) => column.name)).toEqual(of(columns).map(({ c }) => c));
    expect(primaryKey).toEqual(of(keys).flatMap(({ c, isKey }) => (isKey ? c : [])));
    expect(foreignKeys.flatMap((key) => key.columns.map((c) => c + key.parent)).sort()).toEqual(
      of(keys)
        .flatMap(({ c, parent }) => (parent ? c + parent : []))
        .sort(),
    );
  }
  // As MariaDB 12 names them.
  await site.query(`ALTER TABLE chapters DROP FOREIGN KEY chapters_ibfk_1, ADD COLUMN likes INT,
    ADD CONSTRAINT \`1\` FOREIGN KEY (story_id) REFERENCES stories (story_id)`);
  const { script, notes, gaps } = await dumpOf(site);
  expect(script).toBe(before.script);
  expect([gaps, notes]).toMatchObject([
    1,
    [{ code: 'unknown-column', message: expect.stringContaining('chapters.likes') }],
  ]);
  const loaded = await loadWithForeignKeysOn(script);
  expect(await structureOf(loaded)).toEqual(structure);
  expect(await checksums(loaded)).toEqual(tables);
  await expect(query(loaded, script)).rejects.toThrow(/already exists/);
});

test('any text and any bytes come back as they were', async () => {
  const piece = fc.constantFrom(...'\0\n\r\t\x1a\x1f\'"\\%_é🐢 ', 'x'.repeat(15), 'y'.repeat(33));
  const texts = fc
    .sample(fc.array(piece, { maxLength: 30 }), { seed: 1, numRuns: 400 })
    .map((pieces) => pieces.join(''));
  texts.push("'".repeat(2_500_000));
  const inserts = new InsertWriter();
  const columns = [
    ['id', 'number'],
    ['text', 'text'],
    ['bytes', 'bytes'],
  ].map(([name, holds]) => ({ name, holds }));
  inserts.beginTable({ name: 'kept', columns } as never);
  for (const [at, text] of texts.entries()) inserts.add([`${at}`, text, text].map((value) => Buffer.from(value)));
  inserts.endStatement();
  const url = await loadScript(
    `SET NAMES utf8mb4; CREATE TABLE kept (id INT, text LONGTEXT, bytes LONGBLOB);\n${inserts.take()}`,
  );
  const rows = await query(url, 'SELECT * FROM kept ORDER BY id');
  expect(rows.filter(({ id, text, bytes }) => text !== texts[id] || String(bytes) !== texts[id])).toEqual([]);
  expect(rows).toHaveLength(texts.length);
});

test('--exclude leaves no trace of an author, and leaves everyone else whole', async () => {
  const archive = writeFiles({ 'own.png': png('own'), 'both.png': png('both') }, copyOf(EFICTION));
  edit(join(archive, 'site.sql'), (dump) =>
    dump
      .replace("'reader@example.org','',''", "'reader@example.org','','A private life.'")
      .replace(
        '(103,',
        `(106,'A guest turn',3,'','<p>Guest words <img src="own.png"><img src="both.png"></p>','',1,0,0,0,10,3,0),
         (107,'Last',4,'','<p>Host words <img src="both.png"></p>','',1,0,0,0,10,1,0),(103,`,
      )
      .replace(
        '(2,10,999,',
        `(5,10,106,'A guest',0,'On the guest turn.',NULL,-1,0,'ST'),(6,10,101,'',3,'Their own review.',NULL,-1,0,'ST'),(2,10,999,`,
      ),
  );
  const site = await migrated(archive);
  await site.query(`UPDATE pen_names SET user_id = (SELECT pen_name_id + 1 FROM pen_name_versions WHERE pen_name = 'Only A Reader')
    WHERE pen_name_id = (SELECT pen_name_id FROM pen_name_versions WHERE pen_name = 'Kestrel');
    DELETE FROM users WHERE username = 'Kestrel'`);
  const traces = [
    ...['Only A Reader', 'reader@example.org', 'A private life.', 'A guest turn', 'Guest words', 'On the guest turn.'],
    ...[
      'Their own review.',
      'The Great Cycle',
      png('own').toString('hex'),
      'Kestrel',
      'Orphan',
      'sid=13',
      'On a lost chapter.',
    ],
  ];
  const whole = await dumpOf(site);
  expect(traces.filter((trace) => !whole.script.includes(trace))).toEqual([]);

  const list = join(writeFiles({ list: 'reader@example.org\r\n' }), 'list');
  const { script, notes, gaps, count } = await dumpOf(site, '--exclude', list);
  expect(traces.filter((trace) => script.includes(trace))).toEqual([]);
  expect([gaps, notes]).toMatchObject([0, [{ code: 'other-pen-name' }]]);
  const loaded = await loadWithForeignKeysOn(script);
  expect(
    await query(
      loaded,
      'SELECT chapter_title t FROM chapter_content ORDER BY t; SELECT content FROM pictures; SELECT title, parent_series_id FROM series',
    ),
  ).toEqual([
    ['First', 'Last', 'Only', 'Second', 'Unapproved'].map((t) => ({ t })),
    [{ content: png('both') }],
    [{ title: 'The Small Cycle', parent_series_id: null }],
  ]);
  expect(Object.values(await checksums(loaded)).reduce((sum, rows) => sum + Number.parseInt(rows, 10), 0)).toBe(count);
});

test('a large result comes in pages, and a lost connection is an error, never a short table', async () => {
  const connection = await Connection.open(databaseAddress(`${shared.mariadb}/mysql`, 1000));
  const [{ id }] = await connection.query<{ id: number }>('SELECT CONNECTION_ID() AS id');
  const sql = `SELECT seq, REPEAT('x', 100000) FROM seq_1_to_400`;
  const sizes = [];
  for await (const page of connection.rawPages(sql)) sizes.push(page.length);
  expect([sizes.reduce((sum, size) => sum + size), Math.max(...sizes) < 20]).toEqual([400, true]);
  const readAll = async () => {
    for await (const _ of connection.rawPages(sql)) await query(shared.mariadb, `KILL ${id}`).catch(() => {});
  };
  await expect(readAll()).rejects.toThrow(/is not answering/);
});
