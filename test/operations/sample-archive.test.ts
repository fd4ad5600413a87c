import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Batcher } from '../../queue/jobs.js';
import { Queues } from '../../queue/queues.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { readRun } from '../../store/ledger/run.js';
import { copyOf, edit, generated, SAMPLE } from '../support/files.js';
import { DATA } from '../support/pages.js';
import { migrated, newSite } from '../support/site.js';

const expected = JSON.parse(readFileSync(join(SAMPLE, '../expected.json'), 'utf8'));
let site;
let failures;
beforeAll(async () => {
  site = await migrated(SAMPLE);
  failures = await site.failures();
});

async function storedChapter(url: string) {
  const failure = failures.find((found) => found.url === url);
  if (failure) return { url, fails: failure.code };
  const [row] = await site.query(
    `SELECT *, SHA2(chapter_body, 256) AS body_sha256, DATE(published_date) AS published_date, DATE(modified_date) AS modified_date
     FROM legacy_urls JOIN chapters USING (chapter_id, story_id) JOIN chapter_versions USING (chapter_id) JOIN chapter_content USING (chapter_id) WHERE url = ?`,
    [url],
  );
  expect(row.character_count).toBe([...row.chapter_body].length);
  return row;
}

test.each(expected.stories)('$case: $title', async ({ case: _, ...story }) => {
  const chapters = await Promise.all(story.chapters.map(({ url }) => storedChapter(url)));
  const id =
    chapters.find((chapter) => chapter.story_id)?.story_id ??
    (await site.column(`SELECT story_id FROM legacy_urls WHERE url LIKE '%/authorLinks/Writer_36/Story_37/'`))[0];
  const [row] = await site.query(
    `SELECT * FROM stories JOIN story_versions USING (story_id) JOIN pen_names USING (pen_name_id)
     JOIN pen_name_versions USING (pen_name_id) JOIN users USING (user_id) WHERE story_id = ?`,
    [id],
  );
  const list = (column, table, order = column) =>
    site.column(`SELECT ${column} FROM ${table} WHERE story_id = ? ORDER BY ${order}`, [id]);
  const lists = {
    spoilers: await list('spoiler_code', 'story_spoilers'),
    characters: await list('character_code', 'story_characters'),
    genres: await list('genre_name', 'story_genres', 'rank_order'),
  };
  expect({ ...row, ...lists, chapters }).toMatchObject(story);
});

test('the totals, the users and the sequence', async () => {
  expect(site.result).toEqual({
    state: 'finished',
    read: {
      format: 'links',
      root: SAMPLE,
      indexes: expect.arrayContaining(['schnoogle.com/cgi-bin/links/admin/data/links.db']),
      storiesFolder: null,
    },
    leftBehind: [],
    inventory: { total: 112, fates: expect.objectContaining({ chapter: 102, failed: 2, index: 8, unread: 0 }) },
    cuts: { passages: expect.any(Number), prose: expect.any(Number) },
    files: { total: 107, loaded: 102, failed: 5, pending: 0 },
    stories: 37,
    warnings: 3,
    processed: 107,
  });
  expect(failures.filter(({ code }) => code === 'bad-record')).toHaveLength(expected.bad_records);
  expect(await site.column('SELECT user_id - MIN(pen_name_id) FROM pen_names GROUP BY user_id')).toEqual(
    Array(36).fill(1),
  );
  expect(
    await site.column(
      'SELECT COUNT(*) FROM pen_names JOIN users USING (user_id) WHERE forum_user_id = 77 GROUP BY user_id',
    ),
  ).toEqual([2]);
  expect(await site.column('SELECT next_id FROM stories_seq')).toEqual([39]);
});

test('a shuffled index gives the same tables', async () => {
  const shuffled = copyOf(SAMPLE);
  for (const house of ['schnoogle.com', 'riddikulus.org', 'astronomytower.org', 'thedarkarts.org']) {
    for (const name of ['links.db', 'categories.db'])
      edit(join(shuffled, house, DATA, name), (text) => text.split('\n').reverse().join('\n'));
  }
  expect(await (await migrated(shuffled)).checksums()).toEqual(await site.checksums());
});

test('one worker, four workers and jobs delivered twice give the same tables', async () => {
  const archive = await generated(1200);
  const reference = await (await migrated(archive)).checksums();
  expect(reference.chapters).toMatch(/^1200 /);
  expect(await (await migrated(archive, { workers: 4 })).checksums()).toEqual(reference);

  const twice = newSite(archive);
  await twice.migrate({ detach: true });
  const delivered = await withLedger(twice, { redis: true }, async ({ db, servers }) => {
    const queues = new Queues(servers, (await readRun(db)).queueId);
    const batcher = new Batcher(null);
    const files = Array.from({ length: 1200 }, (_, at) => ({ id: at + 1, path: '', size: 0 }));
    const jobs = [...batcher.add(files), ...batcher.flush()];
    await queues.dropWaitingJobs();
    await queues.addChapterJobs(jobs.flatMap((job) => [job, { ...job, opts: { jobId: `${job.opts.jobId}-again` } }]));
    queues.close();
    return jobs.length * 2;
  });
  const { stdout } = await twice.run('worker', '--archive', archive, '--workers', '2', '--until-done', '--json');
  const batches = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ event }) => event === 'batch');
  expect(batches).toHaveLength(delivered);
  expect(batches.reduce((sum, { loaded }) => sum + loaded, 0)).toBe(1200);
  expect(await twice.checksums()).toEqual(reference);
});
