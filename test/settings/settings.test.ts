import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FAILURE_HINTS, WARNING_HINTS } from '../../model/hints.js';
import { readSettingsFile } from '../../settings/settings-file.js';
import { settingsFile, writeFiles } from '../support/files.js';
import { page, readArchive, storyFiles } from '../support/pages.js';

const doc = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');

test.each([
  [{ alias: {} }, /alias is not a setting/],
  [{ labels: { raiting: ['x'] } }, /labels\.raiting is not a setting/],
  [{ limits: { fileBytes: '1 MB' } }, /limits\.fileBytes is wrong/],
  [{ houses: [{ folder: 'x', name: 'X' }] }, /houses\.0\.code is wrong/],
  [{ fallbackEncoding: 'klingon' }, /fallbackEncoding is wrong/],
  [{ aliases: { ratings: { Teen: 'T' } } }, /aliases\.ratings\.Teen is "T"; use one of G, PG/],
])('an error in %j names the key', (settings, message) => {
  expect(() => readSettingsFile(settingsFile(settings))).toThrow(message);
});

test('a file saved by Notepad is read, and broken JSON is placed', () => {
  const folder = writeFiles({
    good: Buffer.from('\ufeff{"genres": ["Café"]}\r\n', 'utf16le'),
    bad: '{\n"genres": [],\n}',
  });
  expect(readSettingsFile(join(folder, 'good'))).toEqual({ genres: ['Café'] });
  expect(() => readSettingsFile(join(folder, 'bad'))).toThrow(/not valid JSON on line 3/);
});

test('houses, markers and limits come from the settings', async () => {
  const folder = writeFiles(storyFiles([page().replace('footerstart', 'the end'), page({ body: 'x'.repeat(5000) })]));
  const overrides = {
    houses: [{ folder: 'schnoo', code: 'S', name: 'Mine' }],
    markers: { footerStart: '<!-- the end -->' },
    limits: { fileBytes: 4000 },
  };
  const read = await readArchive(folder, readSettingsFile(settingsFile(overrides)));
  expect(read.story[0].houseCode).toBe('S');
  expect(read.chapter.map((chapter) => chapter.read)).toMatchObject([
    { postNotes: 'More soon.', warnings: [] },
    { failure: 'too-large' },
  ]);
});

test('the manual’s example settings are valid, and it lists every code', () => {
  const example = JSON.parse(/```json\n(.*?)```/s.exec(doc('settings.md'))?.[1] ?? '');
  expect(Object.keys(readSettingsFile(settingsFile(example))).sort()).toEqual(Object.keys(example).sort());
  const missing = Object.keys({ ...FAILURE_HINTS, ...WARNING_HINTS }).filter(
    (code) => !doc('codes-and-limits.md').includes(`\`${code}\``),
  );
  expect(missing).toEqual([]);
});
