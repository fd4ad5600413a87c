import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { apacheRules } from '../../exporters/old-links/apache.js';
import { readTargets, sitePath } from '../../exporters/old-links/destinations.js';
import { LinkTable } from '../../exporters/old-links/link-table.js';
import { nginxRules } from '../../exporters/old-links/nginx.js';
import { exportRedirects } from '../../exporters/old-links/redirects.js';
import { linkResolver } from '../../exporters/old-links/resolver.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { catalogOf } from '../support/catalog.js';
import { codesOf, EFICTION, SAMPLE, scratchFolder, writeFiles } from '../support/files.js';
import { barePages } from '../support/made-up-site.js';
import { serveRules } from '../support/rule-servers.js';
import { migrated, newSite } from '../support/site.js';

/** An old address, and the host and path of a browser's request for it. */
const ODD_ADDRESSES = [
  ['viewstory.php?sid=10&amp;chapter=2', 'any.example.org', '/viewstory.php?sid=10&chapter=2'],
  ['http://a.example.org/my tale "one" it\'s.html', 'a.example.org', "/my%20tale%20%22one%22%20it's.html"],
  ['http://a.example.org/find?q=two words&t="x"', 'a.example.org', '/find?q=two%20words&t=%22x%22'],
  ['http://a.example.org/caf%C3%A9;{$x}%23.html', 'a.example.org', '/caf%c3%a9;%7B$x%7D%23.html'],
  ['http://a.example.org/cgi-bin/read.pl?id=7&part=2', 'a.example.org', '/cgi-bin/read.pl?part=2&skin=dark&id=7'],
  ['http://a.example.org/cgi-bin/read.pl?id=7', 'a.example.org', '/cgi-bin/read.pl?skin=dark;id=7'],
  ['http://a.example.org/show.cgi?tale12', 'a.example.org', '/show.cgi?tale12'],
  ['http://a.example.org/saved.php%40id%3D3.html', 'a.example.org', '/saved.php?id=3'],
  ['http://www.a.example.org/same.html', 'a.example.org', '/same.html'],
  ['http://b.example.org/same.html', 'www.b.example.org', '/same.html'],
  ['http://b.example.org/SAME.html', 'b.example.org', '/SAME.html'],
  [`http://a.example.org/${'long/'.repeat(60)}`, 'a.example.org', `/${'long/'.repeat(60)}`],
];

let site;
let efiction;
let targets;
beforeAll(async () => {
  [site, efiction] = await Promise.all([migrated(SAMPLE), migrated(EFICTION)]);
  const ids = await site.column(
    'SELECT chapter_id FROM chapters WHERE sort_order = 1 ORDER BY chapter_id LIMIT 14 OFFSET 15',
  );
  for (const [at, [url]] of [...ODD_ADDRESSES, ODD_ADDRESSES[0]].entries())
    await site.query('UPDATE legacy_urls SET url = ? WHERE chapter_id = ?', [url, ids[at]]);
  targets = await site.column('SELECT story_id FROM chapters WHERE chapter_id IN (?) ORDER BY chapter_id', [ids]);
});

test('the CSV has a row for each old address, and a lost chapter keeps its number', async () => {
  const out = join(scratchFolder(), 'map.csv');
  await site.run('export', 'redirects', '--out', out);
  const lines = readFileSync(out, 'utf8').trim().split('\r\n');
  expect(lines).toHaveLength(1 + (await site.column('SELECT COUNT(*) FROM legacy_urls'))[0]);
  expect(lines.slice(0, 3)).toEqual([
    'old,new',
    'http://www.astronomytower.org/authorLinks/Writer_1/Story_1/,/r/1/1',
    'http://www.astronomytower.org/authors/writer1/B01.html,/r/1/1',
  ]);
  expect(lines.find((line) => line.includes('DD03'))).toMatch(/,\/r\/\d+\/3$/);
  expect(await site.run('export', 'redirects', '--out', out, '--to', '/{title}')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('{story}'),
  });
});

async function rulesOf(from, format: string, options = {}) {
  const out = join(scratchFolder(), 'rules');
  const job = (connection) => ({ connection, out, signal: new AbortController().signal, onProgress() {} });
  const result = await withLedger(from, {}, ({ db }) =>
    db.snapshot((connection) =>
      exportRedirects(job(connection), { format: format === 'nginx' ? format : 'apache', ...options }),
    ),
  );
  return { ...result, rules: readFileSync(out) };
}

/** In the made-up eFiction site, story 10 is 1, 11 is hidden, and 13 is 4 and has lost its second chapter. */
const EFICTION_REQUESTS = {
  'viewstory.php?sid=10': '/r/1/1',
  'viewstory.php?sid=10&index=1': '/r/1/1',
  'viewstory.php?sid=10&ageconsent=ok&warning=2': '/r/1/1',
  'viewstory.php?action=printable&textsize=0&sid=10&chapter=all': '/r/1/1',
  'viewstory.php?sid=10&textsize=-1&chapter=2': '/r/1/2',
  'viewstory.php?chapter=2&PHPSESSID=5&sid=10': '/r/1/2',
  'viewstory.php?sid=13&sid=010&amp;chapter=2': '/r/1/2',
  'viewstory.php?sid=13&chapid=100': '/r/1/2',
  'viewstory.php?sid=13&chapter=2': '/r/4/2',
  'viewuser.php?action=storiesby&uid=2': '/authors/2/',
  'viewseries.php?seriesid=1&offset=0': '/series/2/',
  'series.php?seriesid=2': '/series/1/',
  'reviews.php?item=10&chapid=101&type=ST': '/r/1/#reviews',
  'reviews.php?type=SE&item=1': '/series/2/',
  'viewstory.php?sid=11': undefined,
  'viewstory.php?sid=11&chapter=1': undefined,
  'viewstory.php?chapid=102': undefined,
  'viewstory.php?sid=100': undefined,
  'viewstory.php?psid=10': undefined,
  'viewstory.php?sid=10&chapter=22': undefined,
  'viewstory.php': undefined,
  'reviews.php?type=ST&item=11': undefined,
  'viewuser.php?uid=3': undefined,
  'xviewstory.php?sid=10': undefined,
};

describe.each(['nginx', 'apache', 'htaccess'] as const)('a real server with %s rules', (format) => {
  test('sends every old address to its chapter', async () => {
    const { rules, notes } = await rulesOf(site, format, {
      to: 'https://new.example.org/a b/{story}?c={chapter}',
      authorTo: '/by/{author}',
    });
    expect(notes).toMatchObject([{ code: 'repeated-address' }]);
    await using server = await serveRules(format, rules);
    const found = await Promise.all(ODD_ADDRESSES.map(([, host, path]) => server.locationOf(path, host)));
    expect(found).toEqual(ODD_ADDRESSES.map((_, at) => `https://new.example.org/a%20b/${targets[at]}?c=1`));
    for (const path of ['/authors/writer1/B02.html', '/Authors/writer1/b02.html?from=feed'])
      expect(await server.locationOf(path)).toBe('https://new.example.org/a%20b/1?c=2');
    expect(await server.locationOf('/authorLinks/Writer_1/Story_1/index.html')).toBe(
      'https://new.example.org/a%20b/1?c=1',
    );
    expect(await server.locationOf('/authorLinks/Writer_1')).toBe('/by/1');
    expect(await server.locationOf('/cgi-bin/read.pl?part=3&id=7')).toBeUndefined();
  });

  test('matches as eFiction did, and not what it hid', async () => {
    await using server = await serveRules(format, (await rulesOf(efiction, format)).rules, 'fic');
    for (const [path, target] of Object.entries(EFICTION_REQUESTS))
      expect([path, await server.locationOf(`/fic/${path}`)]).toEqual([path, target]);
  });

  test('keeps to the old site’s folder, and leaves out those who opted out', async () => {
    const exclude = join(writeFiles({ list: 'author: Kestrel' }), 'list');
    const options = {
      from: 'http://old.example.org/fic',
      to: 'https://new.example.org/a/r/{story}/{chapter}/',
      exclude,
    };
    await using server = await serveRules(format, (await rulesOf(efiction, format, options)).rules, 'fic');
    expect(await server.locationOf('/fic/viewuser.php?uid=1')).toBe('https://new.example.org/a/authors/1/');
    for (const path of ['/fic/other/viewuser.php?uid=1', '/fic/viewuser.php?uid=77', '/fic/viewstory.php?sid=13'])
      expect(await server.locationOf(path)).toBeUndefined();
  });

  test('finds each of thousands of addresses', async () => {
    const urlOf = (id: number) => (id % 2 ? `viewstory.php?sid=${id}&chapter=2` : `tale%20%25$${id}.html`);
    const pages = Array.from({ length: 5000 }, (_, at) => ({
      url: urlOf(at + 1),
      destination: { kind: 'chapter', id: at + 1, ordinal: 2 } as const,
    }));
    const table = await LinkTable.of([pages]);
    const lines = (format === 'nginx' ? nginxRules : apacheRules)(
      [...table.rules()],
      [...table.scripts.values()],
      readTargets({}),
      table,
    );
    await using server = await serveRules(format, Buffer.from([...lines].join(''), 'latin1'));
    for (let id = 1; id <= 5000; id += 101) expect(await server.locationOf(`/${urlOf(id)}`)).toBe(`/r/${id}/2`);
    expect(await server.locationOf(`/${urlOf(5001)}`)).toBeUndefined();
  });
});

test('pages with nowhere to go and members-only works have no rules, and the export says so', async () => {
  await efiction.query(`INSERT INTO story_tags VALUES (4, 'restriction', 'members-only', 99)`);
  const { notes, rules } = await rulesOf(efiction, 'nginx', { to: '/works/{story}' }).finally(() =>
    efiction.query('DELETE FROM story_tags WHERE sort_order = 99'),
  );
  expect(codesOf(notes)).toEqual(['members-only', 'no-target', 'no-target']);
  expect(new Set(rules.toString().match(/\/works\/\d+/g))).toEqual(new Set(['/works/1']));
  await expect(rulesOf(efiction, 'nginx', { from: 'old site' })).rejects.toThrow('--from must be');
  await expect(rulesOf(efiction, 'nginx', { authorTo: '/{story}' })).rejects.toThrow('{author}');
});

const pathsIn = (from, hrefs: string[]) =>
  withLedger(from, {}, async ({ db }) => {
    const resolve = await linkResolver(db);
    return hrefs.map((href) => resolve(href, 1)).map((found) => found && sitePath(found));
  });

test('links in chapters are read from the chapter’s old address, and never lead off another site', async () => {
  const own = [
    'b02.html#end',
    '..\\writer1\\B02.html',
    '/authors/writer1/B02.html',
    'https://astronomytower.org/authors/writer1/B02.html',
  ];
  const others = [
    'http://elsewhere.example.com/authors/writer1/B02.html',
    'B99.html',
    '#top',
    'mailto:B02.html',
    'http://[',
  ];
  expect(await pathsIn(site, [...own, ...others])).toEqual([
    ...own.map(() => 'r/1/2/'),
    ...others.map(() => undefined),
  ]);
  expect(
    await pathsIn(efiction, [
      '?chapter=2&sid=13',
      '/fic/viewuser.php?uid=1',
      'viewstory.php?sid=11',
      'http://other.example.com/fic/viewstory.php?sid=10',
    ]),
  ).toEqual(['r/4/2/', 'authors/1/', null, undefined]);
});

test('old addresses follow the corrections: a merged pen name, and a story joined to another', async () => {
  const corrected = newSite(EFICTION);
  const pathsAfter = async (column: string, value: string, hrefs: string[]) => {
    const rows = ['site.sql#chapter-104', 'old_stories/77/105.txt'].map((path) => `${path},"${value}"\n`);
    await corrected.migrate({ catalog: join(writeFiles({ 'c.csv': `path,${column}\n${rows.join('')}` }), 'c.csv') });
    return pathsIn(corrected, hrefs);
  };
  expect(await pathsAfter('author', 'Wren', ['viewuser.php?uid=77'])).toEqual(['authors/1/']);
  const hrefs = ['viewstory.php?sid=13', 'viewstory.php?sid=13&chapter=1', 'reviews.php?type=ST&item=13'];
  expect(
    await pathsAfter('story', (await catalogOf({ database: corrected.database })).row('#chapter-100').story, hrefs),
  ).toEqual(['r/1/', 'r/1/3/', 'r/1/#reviews']);
  const { json } = await corrected.run('export', 'open-doors', '--out', join(scratchFolder(), 'doors.sql'), '--json');
  expect(json()).toMatchObject({ count: 1, gaps: 1 });
});

test('where the old host is not known, only a telling path is taken for the site’s own', async () => {
  const files = { ...barePages('the-lantern chapter01'), ...barePages('2', 'stories/') };
  const hrefs = ['the-lantern.html', 'chapter01.html', 'stories/2.html'];
  const mirror = await migrated(writeFiles(files), { format: 'site' });
  expect(
    (
      await pathsIn(
        mirror,
        hrefs.map((href) => `/${href}`),
      )
    ).map(Boolean),
  ).toEqual([true, true, true]);
  expect(
    (
      await pathsIn(
        mirror,
        hrefs.map((href) => `http://any.example.com/${href}`),
      )
    ).map(Boolean),
  ).toEqual([true, false, false]);
});
