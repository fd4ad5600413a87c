import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { load } from 'cheerio';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { ATTACK, FILLERS, filesIn, publicSite } from '../support/public-site.js';
import { launchBrowser } from '../support/web/browser.js';
import { serveFolder } from '../support/web/serve-folder.js';

const PHONE = { viewport: { width: 340, height: 640 } };
let [browser, host, out, oddAuthorId] = [];
beforeAll(async () => {
  out = scratchFolder();
  const exporting = publicSite().then((site) => site.run('export', 'site', '--out', out, '--forwarding-pages'));
  [browser, host] = await Promise.all([launchBrowser(), serveFolder(out, scratchFolder())]);
  expect(await exporting).toMatchObject({ status: 0 });
  [, oddAuthorId] = /authors\/(\d+)/.exec(readFileSync(join(out, 'r/6/index.html'), 'utf8'));
});
afterAll(() => Promise.all([browser?.close(), host?.stop()]));

/** The test fails on any script error, policy violation, failed request or request that leaves the site. */
async function open(options = {}, baseURL = host.url) {
  const context = await browser.newContext({ baseURL, ...options });
  const tab = await context.newPage();
  const complaints = [];
  tab.setDefaultTimeout(90_000);
  tab.on('pageerror', (error) => complaints.push(error.message));
  tab.on(
    'console',
    (message) =>
      message.type() === 'error' && !message.location().url.endsWith('favicon.ico') && complaints.push(message.text()),
  );
  await context.route(
    (url) => !url.href.startsWith(baseURL),
    (route) => {
      complaints.push(route.request().url());
      return route.abort();
    },
  );
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  return tab;
}

test('every internal link leads somewhere, and every page can be reached from the front', async () => {
  const pages = new Map();
  const [found, anchors] = [new Set([`${host.url}index.html`]), new Set<string>()];
  for (const address of found) {
    const reply = await fetch(address, { redirect: 'error' });
    expect(reply.status, address).toBe(200);
    const $ = load(address.endsWith('.html') ? await reply.text() : '');
    pages.set(address, $);
    for (const { attribs } of $('[href], [src], [action]')) {
      const url = new URL(attribs.href ?? attribs.src ?? attribs.action, address).href;
      if (attribs.rel === 'nofollow noreferrer' || url.startsWith('data:')) continue;
      expect(url.startsWith(host.url), url).toBe(true);
      found.add(url.split('#')[0]);
      if (url.includes('#')) anchors.add(url);
    }
  }
  expect([...anchors].filter((url) => pages.get(url.split('#')[0])(new URL(url).hash).length !== 1)).toEqual([]);
  const unreached = [...filesIn(out).keys()].filter((path) => !found.has(host.url + path));
  expect(unreached.filter((path) => !/^search\/.*js$|\.php\/|^\.ficferry/.test(path))).toEqual([]);
});

test.each([
  [
    'light and wide',
    {},
    ['', 'by/title/page-2.html', 'authors/', 'authors/1/', 'r/1/', 'r/2/1/', 'r/6/1/', 'series/4/'],
  ],
  [
    'dark on a phone',
    { ...PHONE, colorScheme: 'dark' },
    ['', 'by/date/', 'tags/', 'authors/ID/', 'r/6/', 'r/1/1/', 'r/1/2/', 'search/?q=script'],
  ],
])(
  '%s: axe finds nothing, pages fit, and the archive’s text never runs, even with the policy off',
  async (_, options, paths) => {
    const tab = await open({ ...options, bypassCSP: true });
    for (const path of paths) {
      await tab.goto(`./${path.replace('ID', oddAuthorId)}`);
      if (path.startsWith('search')) expect(await tab.locator('.card h2').textContent()).toBe(ATTACK);
      if (path === 'r/6/1/') await tab.locator('.text').getByText('Click me').click();
      await tab.evaluate(`for (const about of document.querySelectorAll('.about')) about.open = true; ${axe.source}`);
      const { violations, passes } = await tab.evaluate('axe.run({ preload: false })');
      expect(passes.length).toBeGreaterThan(10);
      expect(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        path,
      ).toEqual([]);
      expect(await tab.evaluate('[window.ran, document.documentElement.scrollWidth <= innerWidth]'), path).toEqual([
        undefined,
        true,
      ]);
    }
  },
);

test('with no script, a reader browses, meets the age check first, and turns pages', async () => {
  const tab = await open({ ...PHONE, javaScriptEnabled: false });
  await tab.goto('./');
  await tab.getByRole('link', { name: 'Titles' }).click();
  await tab.getByRole('link', { name: 'The Lantern', exact: true }).click();
  await tab.getByRole('link', { name: 'Start reading' }).click();
  expect((await tab.locator('.text').boundingBox()).y).toBeLessThan((PHONE.viewport.height * 2) / 3);
  await tab.getByRole('link', { name: 'sequel' }).click();
  expect(await tab.getByRole('link', { name: 'Download EPUB' }).isVisible()).toBe(false);
  // Where the default redirects lead.
  await tab.goto('r/2/2');
  expect(await tab.locator('main').innerText()).toMatch(
    /for adults.*Storms and worse.*I am old enough: show the story$/s,
  );
  await tab.getByText('I am old enough').click();
  await tab.getByText('Rougher still.').waitFor();
  await tab.getByRole('link', { name: 'Previous' }).first().click();
  expect(await tab.title()).toBe('Lantern Oil: Part 1, by zoe · Story archive');
});

test('an old address is forwarded, and the reader’s choices and place are kept', async () => {
  const tab = await open();
  const style = (property: string) => tab.evaluate(`getComputedStyle(document.querySelector('.text')).${property}`);
  await tab.goto('viewstory.php?chapter=1&sid=2', { waitUntil: 'commit' });
  await tab.getByText('I am old enough').click();
  const before = [await style('color'), await style('fontSize')];
  await tab.getByRole('button', { name: 'larger text' }).click();
  await tab.getByRole('button', { name: 'Light or dark' }).click();
  await tab.getByRole('link', { name: 'Next →' }).first().click();
  await tab.getByText('Rougher still.').waitFor();
  expect(await style('color')).not.toBe(before[0]);
  expect(Number.parseFloat(await style('fontSize'))).toBeGreaterThan(Number.parseFloat(before[1]));
  await tab.goto('r/2/');
  await tab.getByRole('link', { name: 'Go on with chapter 2' }).waitFor();
});

test('from a disk, search finds titles, authors, summaries and tags, and pictures show', async () => {
  const tab = await open({}, `${pathToFileURL(out).href}/`);
  await tab.goto('index.html');
  await tab.getByRole('searchbox').fill('the lantern');
  await tab.keyboard.press('Enter');
  await tab.getByText('2 stories').waitFor();
  expect(await tab.locator('.card h2').allTextContents()).toEqual(['The Lantern', 'Lantern Oil']);
  for (const [typed, said, first] of [
    ['ZOË', '1 story', 'Lantern Oil'],
    ['secret', 'No story has all of those words.', undefined],
    ['cafe 海岸', '1 story', 'The Lantern'],
    ['harb wren', `${FILLERS + 1} stories`, 'The Lantern'],
    ['constructor', 'No story has all of those words.', undefined],
    ['tide 3', '1 story', 'Tide 3'],
    ['salt', `${FILLERS} stories`, 'Tide 1'],
  ]) {
    await tab.getByRole('searchbox').fill(typed);
    await tab.getByText(said, { exact: true }).waitFor();
    expect((await tab.locator('.card h2').allTextContents())[0], typed).toBe(first);
  }
  await tab.getByRole('button', { name: 'Show more' }).click();
  await tab.getByRole('link', { name: `Tide ${FILLERS}` }).click();
  await tab.getByText(`Water ${99 + FILLERS}.`).waitFor();
  await tab.goto('r/1/3/index.html');
  expect(await tab.evaluate('document.images[0].naturalWidth')).toBe(1);
});
