import { expect, test } from 'vitest';
import { writeFiles } from '../support/files.js';
import { barePages } from '../support/made-up-site.js';
import { migrated } from '../support/site.js';

test('ids stay when pages are added, even before a story’s first chapter', async () => {
  const files = barePages('stair_part1 stair_part2 owl');
  const site = await migrated(writeFiles(files));
  const ids = () => site.query('SELECT url, story_id, chapter_id FROM legacy_urls ORDER BY chapter_id');
  const before = await ids();
  writeFiles(barePages('stair_part0 auk'), site.archive);
  expect(await site.migrate()).toMatchObject({ processed: 2, stories: 3 });
  expect(await ids()).toEqual([
    ...before,
    { url: 'auk.html', story_id: 3, chapter_id: 4 },
    { url: 'stair_part0.html', story_id: 2, chapter_id: 5 },
  ]);
  expect((await site.verify()).differences).toEqual([]);
});
