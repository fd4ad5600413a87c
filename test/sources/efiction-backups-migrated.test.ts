import { expect, test } from 'vitest';
import { backup, DISPLAYED } from '../support/archives/efiction-backups.js';
import { codesOf } from '../support/files.js';
import { migrated } from '../support/site.js';

test('the tables have the other hands, the restrictions and the series, and the summary what was left', async () => {
  const site = await migrated(backup('admin'));
  expect(
    await site.column(
      'SELECT pen_name FROM story_coauthors JOIN pen_name_versions USING (pen_name_id) WHERE story_id = 4 ORDER BY 1',
    ),
  ).toEqual(['Carol', 'Dave']);
  expect(await site.column(`SELECT story_id FROM story_tags WHERE name = 'members-only'`)).toEqual([7]);
  expect(
    await site.column(`SELECT title FROM (SELECT title, sort_order FROM series_stories JOIN story_versions USING (story_id) WHERE series_id = 1
    UNION SELECT title, parent_sort_order FROM series WHERE parent_series_id = 1) members ORDER BY sort_order`),
  ).toEqual(DISPLAYED.series[1].members);
  expect(
    await site.column(
      `SELECT pen_name FROM series JOIN pen_name_versions USING (pen_name_id) WHERE title = 'Reader Recs'`,
    ),
  ).toEqual(['Reader']);
  expect(site.result).toMatchObject({
    read: { format: 'efiction', indexes: ['backup.sql'], storiesFolder: 'stories' },
    leftBehind: expect.arrayContaining([
      { what: expect.stringContaining('favourites'), count: 3 },
      { what: expect.stringContaining('news posts'), count: 1 },
    ]),
  });
  expect(codesOf(await site.warnings())).toEqual(['missing-author']);
  expect(await site.verify()).toMatchObject({ differences: [], unstored: { words: 0 } });
});
