import { expect, test } from 'vitest';
import { copyOf, generated, SAMPLE, scratch, writeFiles } from '../support/files.js';
import { page as chapterPage, HEADER, linkLine, storyFiles } from '../support/pages.js';
import { migrated, newSite } from '../support/site.js';
import { holdAt } from '../support/strike.js';
import { dashboardTabs } from '../support/web/dashboard-tab.js';

const open = dashboardTabs();

test('watch a run from before it starts, pause it by keyboard, resume it, and see its jobs', async () => {
  const site = newSite(await generated(900));
  const tab = await open(site);
  await tab.goto('/');
  await tab.getByText('No migration yet').waitFor();
  const hold = holdAt(scratch, 'after-commit');
  const command = site.start(['migrate', site.archive, '--workers', '1'], hold.env);
  await hold.reached;
  await tab.locator('#loaded', { hasText: /^[1-8]\d\d$/ }).waitFor();
  await tab.getByRole('button', { name: 'Pause' }).press('Enter');
  await tab.locator('#state', { hasText: 'paused' }).waitFor();
  expect((await site.status()).state).toBe('paused');
  await tab.locator('.chart svg').waitFor();
  await tab.locator('#pause:not([aria-disabled])').waitFor();
  hold.release();
  await tab.keyboard.press('Enter');
  await tab.locator('#state', { hasText: 'finished' }).waitFor();
  expect(await tab.locator('#loaded').textContent()).toBe('900');

  expect((await command.ended).status).toBe(0);
  await tab.goto('/queues/queue/chapters?status=completed');
  await tab
    .getByText(/\.html and \d+ more/)
    .first()
    .waitFor();
});

test('mend a file, retry it from the page, and read it', async () => {
  const site = await migrated(copyOf(SAMPLE));
  const path = 'astronomytower.org/authors/writer34/DF02.html';
  const tab = await open(site);
  await tab.goto('/');
  await tab.getByRole('link', { name: 'no-story-text' }).click();
  await tab.getByText('Show the source').click();
  await tab.getByText('<h1>Not Found</h1>').waitFor();
  await tab.evaluate('window.sameDocument = true');
  await tab.getByRole('button', { name: `Retry ${path}` }).click();
  await tab.getByText('0 loaded, 1 still failing').waitFor();
  writeFiles(
    { [path]: chapterPage({ body: '<p>Mended at last.</p>', header: HEADER.replace('PG-13', 'NC-17') }) },
    site.archive,
  );
  await tab.getByLabel('Select this page').check();
  await tab.getByRole('button', { name: 'Retry the selected' }).click();
  await tab.getByText('1 loaded, 0 still failing').waitFor();
  await tab.getByText('Nothing matches').waitFor();
  expect(await tab.evaluate('window.sameDocument')).toBe(true);

  await tab.goto('/failures?house=TDA');
  await tab.getByRole('button', { name: 'Retry all 2' }).click();
  await tab.getByText('0 loaded, 2 still failing').waitFor();

  await tab.goto('/stories');
  await tab.getByLabel('Title or author').fill('writer 34');
  await tab.keyboard.press('Enter');
  await tab.getByText('1 story', { exact: true }).waitFor();
  await tab.locator('dd', { hasText: 'NC-17 from chapter 2' }).getByRole('link').click();
  await tab.getByText('Mended at last.').waitFor();
  const [download] = await Promise.all([
    tab.waitForEvent('download'),
    tab.getByRole('link', { name: 'Download EPUB' }).click(),
  ]);
  expect([download.suggestedFilename(), await download.failure()]).toEqual([
    expect.stringMatching(/-the-stair-and-the-kettle\.epub$/),
    null,
  ]);
});

test('a story full of scripts runs none, even with the policy off; and every page fits a phone', async () => {
  const run = 'window.ran=1';
  const attack = `<script>${run}</script><img src=x onerror="${run}"><svg onload="${run}"></svg><iframe srcdoc="<script>parent.ran=1</script>"></iframe><details open ontoggle="${run}"><a href="javascript:${run}">Click me</a></details><noscript><p title="</noscript><img src=x onerror=${run}>"></noscript>`;
  const header = HEADER.replace('A summary.', attack).replace('PG-13', attack.replaceAll('<', '&lt;'));
  const lines = [
    linkLine({ title: attack, category: 'Wren', description: attack }),
    linkLine({ id: 2, file: `<img src=x onerror=${run}>.html` }),
  ];
  const site = await migrated(
    writeFiles(
      storyFiles([chapterPage({ header, body: `<p><i>Kept.</i></p>${attack}<pre>${'wide'.repeat(99)}</pre>` })], lines),
    ),
  );
  const tab = await open(site, { bypassCSP: true, viewport: { width: 360, height: 700 } });
  for (const path of ['/', '/failures', '/warnings', '/stories', '/r/1']) {
    await tab.goto(path);
    if (path === '/warnings')
      await tab
        .getByText('Show the source')
        .first()
        .click()
        .then(() => tab.locator('pre').waitFor());
    if (path === '/r/1') await tab.locator('.text').getByText('Click me').click();
    expect(
      await tab.locator('main :is(script, img, iframe, [onload], [ontoggle], [href^=javascript])').count(),
      path,
    ).toBe(0);
    expect(await tab.evaluate('[window.ran, document.documentElement.scrollWidth <= innerWidth]'), path).toEqual([
      undefined,
      true,
    ]);
  }
  expect(await tab.locator('.text i').textContent()).toBe('Kept.');
  expect(await tab.locator('h1').textContent()).toBe(attack);
});
