import { load } from 'cheerio';
import { beforeAll, describe, expect, test } from 'vitest';
import { startDashboard } from '../../dashboard/server.js';
import { explain } from '../../operations/account/explain.js';
import { a, index, lines, pages, story } from '../sources/site-rules/example.js';
import { run } from '../support/command.js';
import { SAMPLE, writeFiles } from '../support/files.js';
import { send } from '../support/http.js';
import { migrated } from '../support/site.js';

const LOOSE = 'b c d e f g h i';
const folder = writeFiles({
  'index.html': index(
    `${a('lamp', 'The Lamp')} by Wren Ashby`,
    `${a('gone', 'Gone')} by Odo Marsh`,
    ...LOOSE.split(' ').map((name) => a(name, `Tale of ${name}`)),
  ),
  'lamp.html': index(a('oak', 'Chapter 1'), a('ash', 'Chapter 2')),
  'oak.html': story(),
  'ash.html': story('', lines(a('index', 'Back to the index'))),
  ...pages(LOOSE),
});

describe('explain, with no server', () => {
  const explained = (path: string, archive = folder) => explain(path, { archive, workers: 1 });

  test('gives a page’s fate, its place, its values with their rivals, and its cuts', async () => {
    const { fate, chapters, steps, values, cuts } = await explained('./ash.html');
    expect(fate).toBe('chapter');
    expect(chapters).toMatchObject([{ story: 'The Lamp', author: 'Wren Ashby', position: 2 }]);
    expect(steps).toContain('It is part 2 of 2.');
    expect(steps).toContain('The table of contents is on lamp.html.');
    expect(values.author).toMatchObject({ value: 'Wren Ashby', source: 'its entry in index.html' });
    expect(values.title.rivals).toContainEqual(expect.objectContaining({ value: 'Oak', rule: 'file-name' }));
    expect(cuts).toEqual([{ text: 'Back to the index', reason: 'It is navigation.' }]);
  });

  test('knows a listed file that is absent, and refuses any other', async () => {
    expect((await explained('gone.html')).fate).toBe('failed');
    await expect(explained('nothing.html')).rejects.toThrow('The backup has no file "nothing.html"');
  });

  test('takes a path from the top of the backup too', async () => {
    const backup = writeFiles({ 'public_html/ash.html': story('<h1>Ash</h1>'), 'logs/x.dat': '\0' });
    expect(await explained('public_html/ash.html', backup)).toMatchObject({ path: 'ash.html', fate: 'chapter' });
  });

  test('answers for a format that guesses nothing', async () => {
    const { stdout } = await run(['inventory', SAMPLE, '--json', '--fate', 'chapter', '--workers', '1']);
    const { fate, chapters } = await explained(JSON.parse(stdout)[0].path, SAMPLE);
    expect([fate, chapters.length]).toEqual(['chapter', 1]);
  });
});

describe('once a site is migrated', () => {
  let site;
  let group;
  beforeAll(async () => {
    site = await migrated(folder);
    group = (await site.warnings()).find(({ code }) => code === 'missing-author').group;
  });

  test('explain needs no archive', async () => {
    const { stdout } = await site.run('explain', 'ash.html', '--workers', '1');
    expect(stdout).toContain('Chapter 2 of "The Lamp" by Wren Ashby');
    expect(stdout).toMatch(/author: "Wren Ashby", from its entry in index.html \[entry-byline/);
  });

  test('JSON has a row for each file of a group, as the dry run has', async () => {
    const rows = (await site.run('warnings', '--json', '--group', group)).json();
    expect(rows.map(({ path }) => path)).toEqual(LOOSE.split(' ').map((name) => `${name}.html`));
    const dry = (await run(['migrate', folder, '--dry-run', '--json', '--workers', '1'])).json();
    expect(dry.problems.warnings.filter((warning) => warning.group === group)).toHaveLength(8);
  });

  test('the terminal shows a group as one item', async () => {
    const { stdout } = await site.run('warnings', '--code', 'missing-author');
    expect(stdout.match(/Nothing names the author/g)).toHaveLength(1);
    expect(stdout).toContain(`And 7 more like it (--group ${group} shows each)`);
  });

  test('the dashboard does too, and links to the rest', async () => {
    const dashboard = await startDashboard({ database: site.database, redis: site.redis, port: 0 });
    try {
      const page = async (path: string) => load((await send(dashboard.url, path)).text);
      const $ = await page('/warnings?code=missing-author');
      expect($('.problem')).toHaveLength(1);
      expect((await page($('a:contains("more like it")').attr('href')))('.problem')).toHaveLength(8);
    } finally {
      await dashboard.close();
    }
  });
});
