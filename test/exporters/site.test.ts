import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { load } from 'cheerio';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { startDashboard } from '../../dashboard/server.js';
import { exportBooks } from '../../exporters/books/books.js';
import { exportSite } from '../../exporters/site/export-site.js';
import { sitemapFiles } from '../../exporters/site/sitemap.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { cleanHtml } from '../../text/html/clean-html.js';
import { generated, scratchFolder, writeFiles } from '../support/files.js';
import { png } from '../support/pictures.js';
import { FILLERS, filesIn, filesWith, publicSite } from '../support/public-site.js';
import { migrated } from '../support/site.js';
import { epubcheck } from '../support/tools.js';

let site;
let exclude: string;
beforeAll(async () => {
  site = await publicSite();
  exclude = join(writeFiles({ list: 'author: Quill\n' }), 'list');
});

function exported(kind, options = {}, { out = scratchFolder(), from = site, stop = new AbortController() } = {}) {
  return withLedger({ database: from.database }, {}, ({ db }) =>
    db.snapshot(async (connection) => {
      const job = { connection, out, signal: stop.signal, onProgress() {} };
      const result = await (kind === 'site' ? exportSite(job, options) : exportBooks(job, kind, options));
      return { ...result, out };
    }),
  );
}

function read(out: string, path: string) {
  const $ = load(readFileSync(join(out, path)));
  return {
    texts: (selector: string) =>
      $(selector)
        .toArray()
        .map((node) => $(node).text()),
    links: (selector: string) =>
      Object.fromEntries(
        $(`${selector} a`)
          .toArray()
          .map((node) => [$(node).text(), node.attribs.href]),
      ),
    $,
  };
}

describe('a site with an opt-out', () => {
  let out: string;
  let result;
  beforeAll(async () => {
    out = join(scratchFolder(), 'new/site');
    const flags = [
      '--exclude',
      exclude,
      '--title',
      'Harbour',
      '--base-url',
      'https://new.example.org/a',
      '--forwarding-pages',
    ];
    result = (await site.run('export', 'site', '--out', out, '--json', ...flags)).json();
  });

  test('says what it wrote, and what it left out', () => {
    expect(result).toMatchObject({
      kind: 'site',
      count: 3 + FILLERS,
      gaps: 1,
      notes: [{ code: 'members-only', storyId: 3 }],
    });
  });

  test('has nothing hidden, members-only or excluded, and no author’s address', () => {
    expect(filesWith(out, /secret|quill|(?:wren|other|zoe|guest)(?:@|&#64;)|sid=[345]\b/i)).toEqual([]);
    expect(filesWith(out, /fan@example.org/)).toEqual([
      'r/1/1-the-lantern.epub',
      'r/1/1-the-lantern.html',
      'r/1/1/index.html',
    ]);
  });

  test('a story has its contents with the gaps marked, its reviews and its downloads', () => {
    const { texts, links } = read(out, 'r/1/index.html');
    expect(texts('.contents div > a')).toEqual(['Part 1', 'Part 2 (missing)', 'Part 3', 'Chapter 4 (left out)']);
    expect(texts('.facts dd')).toContain('Complete, but chapter 2 is missing');
    expect(texts('#reviews li')).toEqual(['guest · on chapter 1 · 2005-03-04Lovely. I am at [e-mail removed]']);
    expect(links('.actions')['Download EPUB']).toBe('../../r/1/1-the-lantern.epub');
    expect(read(out, 'r/1/2/index.html').texts('.gap')).toEqual([expect.stringContaining('missing')]);
    expect(read(out, 'r/1/3/index.html').texts('.text')).toEqual(['The third part. ']);
  });

  test('lists are paged and in order, and authors and series have their own words', () => {
    const [first, second] = ['index', 'page-2'].map((page) => read(out, `by/title/${page}.html`).texts('.card h3'));
    const tides = Array.from({ length: FILLERS }, (_, at) => `Tide ${at + 1}`);
    expect([...first, ...second]).toEqual([
      'The Lantern',
      'Lantern Oil',
      expect.stringContaining('<script>'),
      ...tides,
    ]);
    expect(read(out, 'by/date/index.html').texts('h2')).toEqual(['2007', '2005']);
    expect(read(out, 'ratings/index.html').texts('.names li')).toEqual([`Everyone ${FILLERS + 2}`, 'Adult 1']);
    expect(read(out, 'authors/1/index.html').links('.prose')).toEqual({ 'My best': '../../r/2/index.html' });
    expect(read(out, 'series/1/index.html').texts('.prose, .card h3, #reviews li div')).toEqual([
      'In order.',
      'Lantern Oil',
      'The Lantern',
      'A fine series.',
    ]);
    expect(read(out, 'r/2/2/index.html').links('.onward')['Next in Lights: The Lantern']).toBe(
      '../../../r/1/index.html',
    );
  });

  test('links lead to new addresses, and pictures are there once each', () => {
    const { links, $, texts } = read(out, 'r/1/1/index.html');
    expect(links('.text')).toEqual({
      third: '../../../r/1/3/index.html',
      sequel: '../../../r/2/index.html',
      me: '../../../authors/1/index.html',
      away: 'http://elsewhere.example.org/',
      note: '#note-1-1',
      '': 'http://elsewhere.example.org/2',
    });
    expect(readFileSync(join(out, 'r/1/1', $('img[alt=Map]').attr('src')))).toEqual(png('map'));
    expect(texts('.text .image')).toEqual(['[Picture: http://elsewhere.example.org/x.png]']);
    expect([...filesIn(join(out, 'pictures')).values()]).toEqual(expect.arrayContaining([png('map'), png('cover')]));
    expect(filesIn(join(out, 'pictures')).size).toBe(2);
  });

  test('an EPUB holds its pictures, links to its own chapters and to the site, and is valid', async () => {
    const book = join(out, 'r/1/1-the-lantern.epub');
    const files = unzipSync(readFileSync(book));
    const $ = load(strFromU8(files['book/chapter-1.xhtml']), { xml: true });
    expect(Buffer.from(files[`book/${$('img').attr('src')}`])).toEqual(png('map'));
    expect(
      $('a')
        .toArray()
        .slice(0, 2)
        .map(({ attribs }) => attribs.href),
    ).toEqual(['chapter-3.xhtml', 'https://new.example.org/a/r/2/']);
    expect(await epubcheck(book)).toContain('No errors or warnings detected');
  });

  test('the sitemap has every page that is not a download, a search or a forward', () => {
    const pages = [...filesIn(out).keys()].filter(
      (path) => /(?:index|page-\d+)\.html$/.test(path) && !/^search|\.php/.test(path),
    );
    const listed = load(readFileSync(join(out, 'sitemap.xml')), { xml: true })('url loc').toArray();
    expect(listed.map(({ children }) => children[0].data).sort()).toEqual(
      pages.map((path) => `https://new.example.org/a/${path.replace(/index\.html$/, '')}`).sort(),
    );
  });
});

test('a large site’s sitemap is an index of several', () => {
  const files = sitemapFiles('https://example.org/', Array(50_001).fill('r/1/index.html'));
  expect(files.map(({ path }) => path)).toEqual(['sitemap-1.xml', 'sitemap-2.xml', 'sitemap.xml']);
  expect(String(files[2].content()[0])).toContain('<sitemap><loc>https://example.org/sitemap-2.xml</loc></sitemap>');
});

test('exporting again removes what is now excluded, and leaves the operator’s files', async () => {
  const { out } = await exported('site', { forwardingPages: true });
  expect(filesWith(out, /QUILL/)).toEqual(
    expect.arrayContaining(['r/5/1/index.html', 'r/5/5-quill-tale.epub', expect.stringMatching(/^pictures/)]),
  );
  const own = { CNAME: 'new.example.org', 'r/5/mine.txt': 'mine', '.git/HEAD': 'ref' };
  writeFiles({ ...own, 'r/5/1/.index.html.html.99.partial': 'QUILL, left by a killed export' }, out);
  const outside = join(writeFiles({ precious: 'kept' }), 'precious');
  symlinkSync(dirname(outside), join(out, 'link'));
  writeFileSync(join(out, '.ficferry-files'), `link/precious\n${outside}\n`, { flag: 'a' });

  const options = { exclude, books: false, redactAllEmails: true };
  await exported('site', options, { out });
  const fresh = await exported('site', options, { out: writeFiles(own) });
  expect(readFileSync(outside, 'utf8')).toBe('kept');
  expect(new Map([...filesIn(out)].filter(([path]) => !path.startsWith('link/')))).toEqual(filesIn(fresh.out));
  expect([existsSync(join(out, 'r/5/1')), filesWith(out, /quill|@example|\.epub/i)]).toEqual([false, []]);
});

test('a file in the site’s way stops the export before anything is written', async () => {
  for (const path of ['index.html', 'r', 'r/1/1/index.html/inside', '.ficferry-files']) {
    const out = writeFiles({ [path]: 'mine' });
    await expect(exported('site', {}, { out })).rejects.toThrow(/is in the site’s way|cannot be read as the list/);
    expect([...filesIn(out)]).toEqual([[path, Buffer.from('mine')]]);
  }
  await expect(exported('site', {}, { out: dirname(site.archive) })).rejects.toThrow(/holds the archive/);
  await expect(exported('site', { baseUrl: 'example.org' })).rejects.toThrow(/--base-url must be/);
  expect((await site.run('export', 'epub', '--no-books', '--out', scratchFolder())).stderr).toContain(
    'does not take --no-books',
  );
});

test('an HTML book holds its pictures, and links only to books beside it', async () => {
  const { out } = await exported('html', { exclude });
  const { links, $ } = read(out, '1-the-lantern.html');
  expect($('img[alt=Cover]').attr('src')).toBe(`data:image/png;base64,${png('cover').toString('base64')}`);
  expect(links('.text')).toMatchObject({ third: '#chapter-3', sequel: '2-lantern-oil.html#top' });
  expect(read(out, '2-lantern-oil.html').texts('.byline + .restriction')).toEqual(['This story is for adults.']);
  expect(filesWith(out, /secret|quill|sid=[345]/i)).toEqual(['3-secret-members.html']);
});

test('the dashboard’s reader shows pictures and follows links', async () => {
  const { url, close } = await startDashboard({ database: site.database, redis: site.redis, port: 0 });
  const get = async (path: string) => Buffer.from(await (await fetch(new URL(path, url))).arrayBuffer());
  try {
    const $ = load(await get('/r/1/1'));
    expect(await get($('.text img').attr('src'))).toEqual(png('map'));
    expect($('.text a').attr('href')).toBe('/r/1/3');
    expect(String(await get('/download/1.html'))).toContain(png('map').toString('base64'));
  } finally {
    await close();
  }
});

describe('stories that fill several batches', () => {
  let from;
  beforeAll(async () => {
    from = await migrated(await generated(40, { kb: 150 }));
    // One story is then longer than a batch.
    await from.query('UPDATE chapters SET story_id = 1 WHERE chapter_id <= 34');
  });

  test('give the same files with any number of workers', async () => {
    const [one, three] = [
      await exported('site', { workers: 1 }, { from }),
      await exported('site', { workers: 3 }, { from }),
    ];
    const [files, others] = [filesIn(one.out), filesIn(three.out)];
    expect([...others.keys()]).toEqual([...files.keys()]);
    expect([...files].flatMap(([path, bytes]) => (bytes.equals(others.get(path)) ? [] : path))).toEqual([]);
    const book = unzipSync(files.get([...files.keys()].find((path) => /^r\/1\/.*epub$/.test(path))));
    const [body] = await from.column('SELECT chapter_body FROM chapter_content WHERE chapter_id = 34');
    expect(Object.keys(book).filter((name) => name.includes('chapter-'))).toHaveLength(34);
    expect(Object.values(book).some((part) => strFromU8(part).includes(cleanHtml(body)))).toBe(true);
  });

  test('leave no half-written book when a write fails', async () => {
    const { out } = await exported('html', { story: [1] }, { from });
    const [name] = filesIn(out).keys();
    const blocked = scratchFolder();
    mkdirSync(join(blocked, name));
    await expect(exported('html', {}, { from, out: blocked })).rejects.toThrow(`${name} cannot be written`);
    expect([...filesIn(blocked).keys()].filter((path) => !path.endsWith('.html'))).toEqual([]);
  });

  test('or when the export is interrupted in the middle of one', async () => {
    const [out, stop] = [scratchFolder(), new AbortController()];
    let checks = 0;
    stop.signal.throwIfAborted = () => {
      if (++checks === 2) throw new Error('Interrupted');
    };
    await expect(exported('epub', { story: [1] }, { from, out, stop })).rejects.toThrow('Interrupted');
    expect(filesIn(out).size).toBe(0);
  });
});
