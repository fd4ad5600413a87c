import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { damageTo } from '../../operations/catalog/damage.js';
import { dryRun } from '../../operations/dry-run.js';
import { catalogOf } from '../support/catalog.js';

import { archive } from '../support/three-stories.js';

/** What a sheet would change, with no database. */
const tried = async (folder: string, sheet) =>
  (await dryRun({ archive: folder, workers: 1, ...sheet }, () => {})).catalog;

describe('as spreadsheets save it', () => {
  const TITLES = { Tale: '1/2', Then: '007', Song: 'Café Łódź' };

  test('any encoding, separator, column order and case, with a title and blank rows', async () => {
    const folder = archive({ ...TITLES, Song: 'Café' });
    const sheet = await catalogOf({ archive: folder });
    sheet.row('a1.html').summary = 'Naïve; "quoted", too';
    const columns = Object.keys(sheet.rows[0]).reverse();
    for (const [delimiter, encoding] of [
      [';', 'windows-1252'],
      ['\t', 'utf-16'],
      [',', 'macintosh'],
      [';', 'cp850'],
    ]) {
      const records = [
        ['My archive'],
        [],
        columns.map((name) => name.toUpperCase().replace('_', ' ')),
        ...sheet.rows.flatMap((row) => [columns.map((name) => row[name]), columns.map(() => '')]),
      ];
      const text = stringify(records, { delimiter, record_delimiter: encoding === 'macintosh' ? '\r' : '\r\n' });
      expect(await tried(folder, sheet.save(iconv.encode(text, encoding))), encoding).toEqual({
        changes: [expect.objectContaining({ line: 4, column: 'summary', to: 'Naïve; "quoted", too' })],
        notApplied: [],
      });
    }
  });

  test('what the spreadsheet did by itself is reported and not applied', async () => {
    const folder = archive(TITLES);
    const sheet = await catalogOf({ archive: folder });
    const { changes, notApplied } = await tried(
      folder,
      sheet.edit({
        'a1.html': { title: '02-Jan', completed: 'TRUE' },
        'b1.html': { title: '7' },
        'c1.html': { title: 'Café ?ód?' },
      }),
    );
    expect(changes.map(({ column }) => column)).toEqual(['completed']);
    expect(notApplied.map(({ line }) => line)).toEqual([2, 5, 7]);
  });

  test.each([
    ['1/2', '1/2/2026'],
    ['1/2', '01. Feb'],
    ['1/2', '46024'],
    ['May 5', '5-May'],
    ['3:10', '3:10:00 AM'],
    ['1.50', '1,5'],
    ['1e5', '1.00E+05'],
    ['12345678901234567890', '1.23457E+19'],
    ['50%', '0.5'],
    ['true', 'TRUE'],
    ['-Ash-', '#NAME?'],
    ['Привет', '??????'],
    ['Łódź', 'Lódz'],
  ])('%s as %s is damage', (value, cell) => expect(damageTo(cell, value, 'windows-1252')).toBeDefined());

  test.each([
    ['1/2', '1/3'],
    ['1/2', 'Part 2'],
    ['007', '008'],
    ['Café', 'Cafe'],
    ['Café', 'Who?'],
    ['1984', '1985'],
    ['fianc‚', 'fiancé'],
  ])('%s as %s is an edit', (value, cell) => expect(damageTo(cell, value, 'windows-1252')).toBeUndefined());
});
