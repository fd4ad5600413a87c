import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../settings/default-settings.js';
import { DumpParser } from '../../sources/efiction/sql/dump-parser.js';
import { valueText } from '../../sources/efiction/tables/read-row.js';
import { decode } from '../../text/encoding/decode.js';
import { client, loadScript } from '../support/clients.js';
import { query } from '../support/database.js';

const PIECES = [
  'word ',
  "'",
  '"',
  '\\',
  '\n',
  '\r\n',
  '\t',
  '),(',
  ';\n',
  '-- ',
  '/*',
  '*/',
  '#',
  '`',
  '%',
  '\x1a',
  'NULL',
  '\nINSERT INTO t VALUES (1);\n',
  'DELIMITER ;;',
];
const WESTERN = ['café', '“said”', '—'];
const TRIGGER = `DELIMITER ;;
CREATE TRIGGER count_them AFTER INSERT ON a_log FOR EACH ROW BEGIN SET @n = 'it''s; */'; INSERT INTO fanfiction_t VALUES (0, 'trigger', NULL); END;;
CREATE PROCEDURE add_one() BEGIN INSERT INTO fanfiction_t VALUES (0, 'routine', NULL); END;;
DELIMITER ;`;
const sources = new Map<string, string>();

async function filled(letters: string[], seed: number) {
  const url = await loadScript(
    `CREATE TABLE a_log (n INT); CREATE TABLE fanfiction_t (id INT PRIMARY KEY, words MEDIUMTEXT, other TEXT);\n${TRIGGER}`,
  );
  const text = fc
    .array(fc.constantFrom(...PIECES, ...letters), { maxLength: 25, size: 'max' })
    .map((parts) => parts.join(''));
  const rows = fc.sample(fc.tuple(text, fc.option(text)), { seed, numRuns: 150 }).map((row, at) => [at + 1, ...row]);
  await query(url, 'INSERT INTO fanfiction_t VALUES ?', [rows]);
  return new URL(url).pathname.slice(1);
}

beforeAll(async () => {
  sources.set('any', await filled([...WESTERN, 'Привет', '予定表', '🐢'], 1));
  sources.set('western', await filled(WESTERN, 2));
  sources.set('japanese', await filled(['予定表', '能力', 'ソ'], 3));
  sources.set('russian', await filled([' Привет ', ' Её '], 4));
});

test.each([
  ['any', '--opt --routines --default-character-set=utf8mb4'],
  ['any', '--skip-extended-insert --complete-insert --default-character-set=utf8mb4'],
  ['any', '--hex-blob --replace --net-buffer-length=4096 --default-character-set=utf8mb4'],
  ['any', '--insert-ignore --skip-quote-names --skip-comments --no-autocommit --default-character-set=utf8mb4'],
  ['western', '--compatible=ansi --skip-triggers --default-character-set=utf8mb4'],
  ['western', '--single-transaction --order-by-primary'],
  ['western', '--default-character-set=latin1 --routines'],
  ['japanese', '--default-character-set=sjis'],
  ['japanese', '--default-character-set=ujis'],
  ['russian', '--default-character-set=cp1251'],
  ['russian', '--default-character-set=koi8r --skip-extended-insert'],
])('%s text, dumped with %s, is read as the server reads it', async (kind, options) => {
  const dump = await client('mariadb-dump', [...options.split(' '), sources.get(kind) as string]);
  const charset = /--default-character-set=\w+/.exec(options)?.[0] ?? '--default-character-set=utf8mb4';
  const held = await query(
    await loadScript(dump, [charset, '--binary-mode']),
    'SELECT * FROM fanfiction_t ORDER BY id',
  );
  const parser = new DumpParser(100_000);
  const events = [...parser.push(dump), ...parser.end({ isLast: true })];
  const context = { decode: (bytes, declared) => decode(bytes, DEFAULT_SETTINGS, { declared }) } as never;
  expect(events.filter((event) => 'damage' in event)).toEqual([]);
  expect(held).toHaveLength(150);
  // In Shift_JIS the server has one character for both backslashes.
  expect(
    events.flatMap((event) =>
      'row' in event ? [event.row.values.map((value) => valueText(value, context).replaceAll('＼', '\\'))] : [],
    ),
  ).toEqual(held.map((row) => Object.values(row).map((value) => String(value ?? '').replace(/\r\n?/g, '\n'))));
});
