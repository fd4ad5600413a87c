import { fileURLToPath } from 'node:url';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { damageTo } from '../../operations/catalog/damage.js';
import { dryRun } from '../../operations/dry-run.js';
import { catalogOf } from '../support/catalog.js';

const as1252 = (cell: string) => iconv.decode(Buffer.from(cell), 'windows-1252');

test.each([
  ['catalog-cut-at-255', (cell: string) => cell.slice(0, 255), /cut short/],
  ['catalog-mojibake', as1252, /garbled/],
])('in %s no cell that the spreadsheet spoilt is applied', async (name, spoil, reason) => {
  const archive = fileURLToPath(new URL(`../samples/private/${name}`, import.meta.url));
  const sheet = await catalogOf({ archive });
  for (const row of sheet.rows) for (const column of Object.keys(row)) row[column] = spoil(row[column]);
  const { changes, notApplied } = (await dryRun({ archive, workers: 1, ...sheet.save() }, () => {})).catalog;
  expect(changes).toEqual([]);
  expect(notApplied).not.toEqual([]);
  for (const { message } of notApplied) expect(message).toMatch(reason);
});

const LOCALES = 'en-US en-GB de fr es pt it nl pl cs hu fi sv tr ru uk el he ar-EG hi mr-IN th vi id ja zh ko'.split(
  ' ',
);

test.each(LOCALES)('1/2 as a date in %s is damage', (locale) => {
  const styles = [{ month: 'short', day: '2-digit' }, { dateStyle: 'short' }, { dateStyle: 'medium' }] as const;
  const cells = styles.map((style) => new Date(2026, 1, 1).toLocaleString(locale, style));
  expect(cells.filter((cell) => !damageTo(cell, '1/2', 'utf-8'))).toEqual([]);
});

test.each([
  ['Don’t Look', as1252('Don’t Look')],
  ['Café by night', `${as1252('Café')} by day`],
  ['Привет', iconv.decode(Buffer.from('Привет'), 'windows-1251')],
  ['Zoë', iconv.decode(Buffer.from('Zoë'), 'macintosh')],
  ['Zoë', as1252(as1252('Zoë'))],
  ['海岸の物語', iconv.decode(Buffer.from('海岸の物語'), 'shift_jis')],
])('%s as %s is damage', (value, cell) => expect(damageTo(cell, value, 'utf-8')).toMatch(/garbled|lost/));

const LONG = Array.from({ length: 80 }, (_, at) => `word${at}`).join(' ');

test.each([
  ['a mended word', as1252('Café'), 'Café'],
  ['another Russian title', 'Привет', 'Прощай'],
  ['a summary that was shortened', LONG, LONG.slice(0, 200)],
  ['a summary that lost its start', LONG, LONG.slice(-255)],
  ['another month', 'May 5', 'June 5'],
])('%s is an edit', (_, value, cell) => expect(damageTo(cell, value, 'utf-8')).toBeUndefined());
