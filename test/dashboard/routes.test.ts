import { load } from 'cheerio';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startDashboard } from '../../dashboard/server.js';
import { EFICTION, generated, SAMPLE } from '../support/files.js';
import { send } from '../support/http.js';
import { freePort } from '../support/servers.js';
import { migrated, newSite } from '../support/site.js';
import { until } from '../support/strike.js';

const JSON_POST = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' };
const dashboards = [];
afterAll(() => Promise.all(dashboards.map((dashboard) => dashboard.close())));

async function serve({ database, redis }, options = {}) {
  const dashboard = await startDashboard({ database, redis, port: 0, ...options });
  dashboards.push(dashboard);
  return (path: string, request = {}) => send(dashboard.url, path, request);
}

let site;
let get;
beforeAll(async () => {
  site = await migrated(SAMPLE);
  get = await serve(site);
});

test.each([
  ['', 1],
  ['/2', 2],
  ['/3', 3],
  ['/two', 1],
  ['/0', 1],
  ['/99999999999999999999', 3],
])('the reader takes "%s" as chapter %i, and the lost second keeps its number', async (chapter, ordinal) => {
  const [storyId] = await site.column(`SELECT story_id FROM legacy_urls WHERE url LIKE '%DD02%' OR url LIKE '%DD03%'`);
  const $ = load((await get(`/r/${storyId}${chapter}`)).text);
  expect($('.chapter :is(.note, .gap)').first().text()).toContain(
    ordinal === 2 ? 'This chapter is missing' : `Part ${ordinal} of tale 33`,
  );
  expect($('[rel=next]').attr('href')).toBe(ordinal < 3 ? `/r/${storyId}/${ordinal + 1}` : undefined);
});

test('unknown stories and pages are 404, and a broken address is 400', async () => {
  const replies = await Promise.all(
    ['/r/999', '/r/x', '/download/999.epub', '/nope', '/r/%E0'].map((path) => get(path)),
  );
  expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404, 400]);
});

test('the reader shows tags, co-authors and comments', async () => {
  const $ = load((await (await serve(await migrated(EFICTION)))('/r/1')).text);
  expect($('header.card').text()).toMatch(/by Wren, Zoë.*Adventure.*The Small Cycle.*Mild peril/s);
  expect(
    $('.comments li')
      .toArray()
      .map((node) => $(node).text().trim()),
  ).toEqual([
    expect.stringMatching(/^A guest on the chapter.*Lovely$/),
    expect.stringContaining('score 9'),
    expect.stringContaining('On the series.'),
  ]);
});

test('lists are filtered and paged, and so is their CSV', async () => {
  const many = await serve(await migrated(await generated(130, { broken: 120 })));
  const count = async (query: string) => load((await many(`/failures?${query}`)).text)('.problem').length;
  expect(
    await Promise.all(
      ['', 'page=3', 'page=99', 'code=empty-file', 'search=IS+EMPTY', 'search=%25', 'house=none'].map(count),
    ),
  ).toEqual([50, 20, 20, 40, 40, 0, 0]);
  expect((await many('/failures.csv?code=empty-file')).text.trim().split('\r\n')).toHaveLength(41);
});

test('no reply carries an author’s address, not even a file’s excerpt', async () => {
  const excerpts = (await site.column('SELECT problem_id FROM ficferry_problems')).map(
    (id) => `/problems/${id}/excerpt`,
  );
  await site.query(
    `UPDATE chapter_content SET chapter_pre_notes = 'Mail writer1.2001@example.org' WHERE chapter_id = 1`,
  );
  const replies = await Promise.all(
    ['/', '/failures', '/warnings.csv', '/stories', '/r/1', '/download/1.html', '/metrics', ...excerpts].map((path) =>
      get(path),
    ),
  );
  const all = replies.map(({ text }) => text).join();
  expect(all).toContain('Author email');
  expect(all).not.toContain('@example.org');
});

test('metrics', async () => {
  const lines = (await get('/metrics')).text.split('\n');
  const [bytes] = await site.column('SELECT SUM(size) FROM ficferry_loads');
  expect(lines).toEqual(
    expect.arrayContaining([
      'ficferry_files{state="failed"} 5',
      `ficferry_loaded_bytes ${bytes}`,
      'ficferry_queue_jobs{queue="chapters",state="waiting"} 0',
    ]),
  );
});

test('other sites and other host names can change nothing', async () => {
  const post = (headers: object) => get('/api/pause', { ...JSON_POST, headers: { ...JSON_POST.headers, ...headers } });
  const refused = [
    post({ origin: 'http://other.example.org' }),
    post({ origin: 'null' }),
    post({ 'sec-fetch-site': 'same-site' }),
    post({ 'content-type': 'text/plain' }),
    post({ host: 'other.example.org' }),
    get('/', { headers: { host: 'localhost.example.org' } }),
    get('/queues/api/queues/chapters/empty', { ...JSON_POST, method: 'PUT' }),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual(Array(7).fill(403));
  expect([(await post({})).status, (await get('/api/pause')).status]).toEqual([200, 404]);
  expect((await get('/r/1')).headers['content-security-policy']).toContain(`default-src 'none'; script-src 'self'`);
});

test('any other address needs a token, which guards every route', async () => {
  await expect(serve(site, { host: '0.0.0.0' })).rejects.toThrow(/needs a token/);
  const guarded = await serve(site, { token: 'made-up-token', allowHost: ['ferry.example.org'] });
  const paths = ['/', '/r/1', '/metrics', '/queues', '/queues/api/queues', '/assets/dashboard.js', '/failures.csv'];
  const statuses = (headers: object) =>
    Promise.all(paths.map(async (path) => (await guarded(path, { headers })).status));
  expect(await statuses({ authorization: 'Bearer wrong' })).toEqual(paths.map(() => 401));
  expect((await guarded('/api/pause', JSON_POST)).status).toBe(401);
  expect(await statuses({ authorization: 'Bearer made-up-token', host: 'ferry.example.org' })).toEqual(
    paths.map(() => 200),
  );
  const { headers } = await guarded('/stories?token=made-up-token&search=x');
  expect(headers.location).toBe('/stories?search=x');
  expect(await statuses({ cookie: headers['set-cookie'][0].split(';')[0] })).toEqual(paths.map(() => 200));
});

test('with Redis down the pages work, and what needs Redis says so', async () => {
  const down = await serve({ ...site, redis: `redis://127.0.0.1:${await freePort()}` });
  const replies = await Promise.all(['/', '/failures', '/stories', '/metrics', '/queues'].map((path) => down(path)));
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 200, 503]);
  expect(replies[3].text).toContain('ficferry_redis_up 0');
  const { id } = JSON.parse((await down('/api/retries', { ...JSON_POST, body: '{"code":"empty-file"}' })).text);
  const outcome = async () => JSON.parse((await down(`/api/retries/${id}`)).text);
  await until(async () => (await outcome()).isDone);
  expect((await outcome()).error).toMatch(/Redis .* not answering/);
  expect(await site.status()).toMatchObject({ state: 'finished', files: { failed: 5 } });
});

test('migrate --dashboard serves during the run and, in a pipe, ends with it', async () => {
  const paused = newSite(SAMPLE);
  await paused.migrate({ detach: true });
  await paused.run('pause');
  const command = paused.start(['migrate', SAMPLE, '--workers', '1', '--dashboard', '--port', '0', '--json']);
  const [, url] = await command.prints(/dashboard is at (\S+)\n/);
  expect((await send(url, '/api/resume', JSON_POST)).status).toBe(200);
  expect((await command.ended).json()).toMatchObject({ state: 'finished', stories: 37 });
});
