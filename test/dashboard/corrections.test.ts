import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LARGEST_UPLOAD } from '../../dashboard/pages/correction-controls.js';
import { startDashboard } from '../../dashboard/server.js';
import { shelf } from '../support/catalog.js';
import { writeFiles } from '../support/files.js';
import { page, storyFiles } from '../support/pages.js';
import { migrated } from '../support/site.js';
import { dashboardTabs } from '../support/web/dashboard-tab.js';

const open = dashboardTabs();

/** One story: a good chapter, one whose file is lost, and one in a doubtful encoding. */
function story() {
  const odd = Buffer.from(page({ body: '<p>Signed \xc4\xe0 and \xc3\xa9\xc3\xa9.</p>' }), 'latin1');
  const folder = writeFiles(storyFiles([page(), page(), odd]));
  rmSync(join(folder, 'schnoogle/authors/tale2.html'));
  return migrated(folder);
}

test('supply a lost chapter, choose an encoding, edit and reorder a story, and undo', async () => {
  const site = await story();
  const tab = await open(site);
  const saved = (text = /^Saved/) => tab.locator('#notice.good', { hasText: text }).waitFor();
  const bodies = () => site.column('SELECT chapter_body FROM chapter_content ORDER BY chapter_id');

  await tab.goto('/failures');
  expect(await tab.getByRole('link', { name: 'A Tale' }).getAttribute('href')).toBe('/r/1');
  const upload = (buffer: Buffer) =>
    tab.locator('input[type=file]').setInputFiles({ name: 'two.txt', mimeType: 'text/plain', buffer });
  await upload(Buffer.alloc(LARGEST_UPLOAD + 1, 'a'));
  await tab.locator('#notice.bad', { hasText: 'over the limit' }).waitFor();
  await upload(Buffer.from('Found <again>.'));
  await saved();
  await tab.getByText('No file has failed').waitFor();
  expect((await bodies())[1]).toBe('<p>Found &lt;again&gt;.</p>');

  await tab.goto('/warnings');
  await tab.getByText('Choose the encoding', { exact: true }).click();
  await tab.locator('.previews li', { hasText: 'Да' }).getByRole('button', { name: 'Use windows-1251' }).click();
  await saved();
  expect((await bodies())[2]).toContain('Signed Да');

  await tab.goto('/stories');
  await tab.getByRole('link', { name: 'Correct story 1' }).click();
  await tab.getByLabel('Language').fill('Elvish');
  await tab.getByRole('button', { name: 'Save' }).click();
  await tab.locator('#notice.bad', { hasText: 'There is no language' }).waitFor();
  await tab.getByLabel('Language').fill('en');
  await tab.getByLabel('Title', { exact: true }).fill('<img src=x onerror=alert(1)>');
  await tab.getByRole('button', { name: /tale3.html up/ }).press('Enter');
  await tab.keyboard.press('Enter');
  await tab.getByRole('button', { name: 'Save' }).click();
  await saved();
  expect(await shelf(site)).toEqual([
    '1 | <img src=x onerror=alert(1)> | Wren | 1:tale3.html 2:tale1.html 3:tale2.html',
  ]);

  await tab.goto('/corrections');
  await tab.getByText('4 corrections').waitFor();
  await tab.getByRole('button', { name: /^Undo the title/ }).click();
  await saved(/^Undone/);
  expect(await shelf(site)).toEqual(['1 | A Tale | Wren | 1:tale3.html 2:tale1.html 3:tale2.html']);
  expect((await site.verify()).differences).toEqual([]);

  await tab.goto('/queues');
  await tab.getByRole('link', { name: 'Back to the dashboard' }).click();
  await tab.locator('#state').waitFor();
});

test('the routes are guarded, limit uploads, and read no file of the host', async () => {
  const { database, redis, archive, column } = await story();
  const token = 'a made-up token';
  const dashboard = await startDashboard({ database, redis, port: 0, token });
  const call = (path: string, body?: object, headers = {}) =>
    fetch(dashboard.url + path, {
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
      headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json', ...headers },
    });
  const post = (body: object, headers = {}) => call('api/corrections', body, headers);
  try {
    const rows = [{ chapter: 2, cells: { replacement: join(archive, 'other.txt') } }];
    writeFileSync(rows[0].cells.replacement, 'Not for the page.');
    for (const path of ['corrections', 'stories/1/edit', 'problems/1/encodings', 'api/corrections/1'])
      expect((await call(path, undefined, { Authorization: '' })).status).toBe(401);
    expect((await post({ rows }, { Origin: 'http://elsewhere.example' })).status).toBe(403);
    expect((await post({ rows }, { 'Content-Type': 'text/plain' })).status).toBe(403);
    for (const size of [LARGEST_UPLOAD + 1, 2 * LARGEST_UPLOAD])
      expect((await post({ rows, upload: Buffer.alloc(size).toString('base64') })).status).toBe(413);
    expect((await post({ rows: [{ chapter: 1, cells: { colour: 'red' } }] })).status).toBe(400);
    expect((await post({ rows: [{ chapter: 99, cells: { title: 'x' } }] })).status).toBe(404);
    const { id } = await (await post({ rows })).json();
    await expect
      .poll(async () => (await (await call(`api/corrections/${id}`)).json()).error, { timeout: 120_000 })
      .toMatch(/nothing was uploaded/);
    expect(await column('SELECT COUNT(*) FROM ficferry_corrections')).toEqual([0]);
  } finally {
    await dashboard.close();
  }
});
