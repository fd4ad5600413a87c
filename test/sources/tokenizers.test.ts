import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { perlRecords } from '../../sources/automated-archive/perl-hash.js';
import { DumpParser } from '../../sources/efiction/sql/dump-parser.js';
import { literalBytes } from '../../sources/efiction/sql/sql-literal.js';

function readDump(text: string | Buffer, chunkBytes = 1000, longestKept = 1000) {
  const bytes = Buffer.from(text);
  const parser = new DumpParser(longestKept);
  const events = [];
  for (let at = 0; at < bytes.length; at += chunkBytes)
    events.push(...parser.push(bytes.subarray(at, at + chunkBytes)));
  return [...events, ...parser.end()].flatMap((event) => {
    if ('created' in event || 'emptied' in event) return [];
    if ('commentedOut' in event) return `comment on line ${event.commentedOut}`;
    if ('damage' in event) return `damage on line ${event.line}`;
    return [
      event.row.values.map((value) => (typeof value === 'object' && value ? literalBytes(value).toString() : value)),
    ];
  });
}

describe('the SQL tokenizer', () => {
  test('reads any values in any style, however the dump is cut into chunks', () => {
    const text = fc
      .array(fc.constantFrom('a', 'é', "'", '"', '\\', '\n', '\0', '),(', ';', '-- ', '/*', '#', '`', '%'), {
        maxLength: 12,
      })
      .map((parts) => parts.join(''));
    const slashed = (value: string) =>
      value
        .replace(/['"\\]/g, '\\$&')
        .replaceAll('\n', '\\n')
        .replaceAll('\0', '\\0');
    const styles = [
      (value) => `'${slashed(value)}'`,
      (value) => `"${slashed(value)}"`,
      (value) => `_utf8mb4 '${value.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`,
      (value) => (value ? `0x${Buffer.from(value).toString('hex')}` : `''`),
      (value) => `X'${Buffer.from(value).toString('hex')}'`,
    ];
    const rows = fc.array(fc.array(fc.option(text), { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(rows, fc.constantFrom(...styles), fc.integer({ min: 1, max: 40 }), (values, style, chunkBytes) => {
        const tuples = values.map((row) => `(${row.map((value) => (value === null ? 'NULL' : style(value)))})`);
        const dump = `\ufeff# it's\r\n/*!40101 SET x='(' */;\n-- INSERT INTO t VALUES (9);\nLOCK TABLES t WRITE;\nINSERT INTO \`t\` VALUES\n${tuples.join(',\n')};\nUNLOCK TABLES;`;
        expect(readDump(dump, chunkBytes)).toEqual(values);
      }),
      { seed: 8, numRuns: 1000 },
    );
  });

  test('gives the same for any bytes whether they come whole or one at a time', () => {
    const piece = fc.oneof(
      fc
        .constantFrom(
          'INSERT INTO t VALUES ',
          '\nINSERT INTO fanfiction_t VALUES ',
          '(',
          ')',
          ',',
          ';',
          "'",
          '\\',
          '1',
          '\n',
          '/*',
          '*/',
          '0x',
        )
        .map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 2 }),
    );
    fc.assert(
      fc.property(
        fc.array(piece, { maxLength: 60, size: 'max' }),
        (pieces) => void expect(readDump(Buffer.concat(pieces), 1)).toEqual(readDump(Buffer.concat(pieces), 10_000)),
      ),
      { seed: 9, numRuns: 1000 },
    );
  });

  test('reports damage by line and carries on after it', () => {
    const dump =
      "INSERT INTO t VALUES (1,'it's');\nINSERT INTO t VALUES (2,LOAD_FILE('x'));\nINSERT INTO t VALUES (-3.5,'ok');\nINSERT INTO t VALUES (4,'cut";
    expect(readDump(dump)).toEqual(['damage on line 1', 'damage on line 2', ['-3.5', 'ok'], 'damage on line 4']);
  });

  test.each([
    ['a quote left open in another table', `INSERT INTO other VALUES ('C:\\');`, ['damage on line 1', ['1']]],
    ['a warning from PHP', `Warning: can't connect`, [['1']]],
    ['a lone delimiter', 'DELIMITER ;', [['1']]],
    ['a missing semicolon', 'SET x = 1', [['1']]],
    ['a comment left open', '/* oops', ['comment on line 2', 'damage on line 2']],
  ])('%s swallows no INSERT in silence', (_, before, expected) => {
    expect(readDump(`${before}\nINSERT IGNORE INTO fanfiction_chapters VALUES ('1');`, 7)).toEqual(expected);
  });

  test('passes over routines, and bounds nesting, width and length', () => {
    const good = '\nINSERT INTO t VALUES (1);';
    expect(
      readDump(`DELIMITER ;;\nCREATE PROCEDURE p() BEGIN DO 1; INSERT INTO t VALUES (9); END;;\nDELIMITER ;${good}`),
    ).toEqual([['1']]);
    expect(readDump(`CREATE TABLE t ${'('.repeat(100_000)}${good}`)).toEqual(['damage on line 1', ['1']]);
    expect(readDump(`INSERT INTO t VALUES (${'1,'.repeat(5000)}1);${good}`)).toEqual(['damage on line 1', ['1']]);
    expect(readDump(`INSERT INTO t VALUES ('${'x'.repeat(5000)}');${good}`)).toEqual([[''], ['1']]);
  });
});

const readPerl = (text: string, longest = 10_000) =>
  [...perlRecords(text, longest)].map((record) =>
    'error' in record ? `error on line ${record.line}` : Object.fromEntries(record.fields),
  );

describe('the Perl tokenizer', () => {
  test('reads any values, with apostrophes escaped or not', () => {
    const text = fc
      .array(fc.constantFrom('word', "it's", "the boys' own", ';', '\n', ' # no', ', ', '"q"', '$x', 'é'), {
        maxLength: 8,
      })
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(
        fc.array(fc.record({ Title: text, Summary: text }), { maxLength: 4 }),
        fc.boolean(),
        fc.constantFrom('\n', '\n\t  ', ' ', '\n# a note\n'),
        (records, escapes, gap) => {
          const quote = (value: string) => `'${escapes ? value.replaceAll("'", "\\'") : value}'`;
          const body = records.map(
            ({ Title, Summary }, id) =>
              `\n${id} => {${gap}Title => ${quote(Title)},${gap}Summary => ${quote(Summary)},${gap}},`,
          );
          expect(readPerl(`%FILES = (${body.join('')}\n);\n1;\n`)).toEqual(records);
        },
      ),
      { seed: 10, numRuns: 1000 },
    );
  });

  test('any text before a good record leaves that record whole', () => {
    const junk = fc.array(
      fc.oneof(
        fc.constantFrom('\n1 => {', 'A => ', "'", '"', '}', '{', '[', ',', '\n', '\\', '#'),
        fc.string({ maxLength: 3 }),
      ),
      { maxLength: 40, size: 'max' },
    );
    fc.assert(
      fc.property(
        junk,
        (pieces) =>
          void expect(readPerl(`${pieces.join('')}\n7 => {\nTitle => 'Good',\n},\n);`).at(-1)).toEqual({
            Title: 'Good',
          }),
      ),
      { seed: 11, numRuns: 1000 },
    );
  });

  test('mends what it can, evaluates nothing, and bounds nesting and size', () => {
    const records = [
      `Title => 'Open,\n'Author' => "@{[ die ]}";\nTags => ['a', 'b'], Date => 1043625600, Notes => undef`,
      `Title => ${'{'.repeat(5000)}`,
      `Title => '${'x'.repeat(20_000)}'`,
    ];
    expect(
      readPerl(
        `%FILES = (\n# 9 => { Title => 'Off' },\n${records.map((fields, id) => `${id} => {\n${fields}\n},\n`).join('')});`,
      ),
    ).toEqual([
      { Title: 'Open', Author: '@{[ die ]}', Tags: 'a, b', Date: '1043625600', Notes: '' },
      'error on line 8',
      'error on line 11',
    ]);
  });
});
