import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { catalogOf } from '../support/catalog.js';
import { loadScript } from '../support/clients.js';
import { checksums, query } from '../support/database.js';
import { copyOf, EFICTION, edit, SAMPLE, scratchFolder, writeFiles } from '../support/files.js';
import { serverTracker } from '../support/held-run.js';
import { canRunMysql57, startMysql57 } from '../support/mysql57.js';
import { png } from '../support/pictures.js';
import { migrated, newSite } from '../support/site.js';

const track = serverTracker();
let mysql;

const contentOf = (path: string) =>
  statSync(path).isFile()
    ? readFileSync(path, 'latin1')
    : Object.fromEntries(readdirSync(path).map((name) => [name, contentOf(join(path, name))]));

async function succeeded(running) {
  const ended = await running;
  expect([0, 2], ended.stderr).toContain(ended.status);
  return ended;
}

/** The archive migrated on MySQL, and on MariaDB to compare with. */
async function onBoth(archive: string, parameters = '') {
  const site = newSite(archive, { mariadb: mysql.url });
  const [twin] = await Promise.all([migrated(archive), site.migrate({ database: site.database + parameters })]);
  expect(await site.checksums()).toEqual(await twin.checksums());
  expect((await site.verify()).differences).toEqual([]);
  return [site, twin];
}

describe.runIf(canRunMysql57)('MySQL 5.7', () => {
  beforeAll(async () => {
    mysql = await track(startMysql57(scratchFolder()));
    expect((await query(mysql.url, 'SELECT VERSION() AS version'))[0].version).toMatch(/^5\.7\./);
  });

  test('a LINKS archive loads as on MariaDB, over TLS with the certificates that MySQL makes', async () => {
    const trusting = `?ssl-ca=${mysql.authority}`;
    await expect(newSite(SAMPLE).migrate({ database: `${mysql.url}/none${trusting}` })).rejects.toThrow(
      /ssl-mode=verify-ca/,
    );
    const [site, twin] = await onBoth(SAMPLE, `${trusting}&ssl-mode=verify-ca`);
    expect([await site.failures(), await site.warnings()]).toEqual([await twin.failures(), await twin.warnings()]);
    await site.query('UPDATE chapter_content SET chapter_body = ? WHERE chapter_id = 1; DELETE FROM story_genres', [
      '',
    ]);
    expect((await site.verify({ repair: true })).differences).toEqual([]);
    expect(await site.checksums()).toEqual(await twin.checksums());
  });

  test('corrections and every export are the same as on MariaDB, and the dump of one loads on the other', async () => {
    const archive = writeFiles({ 'map.png': png('map') }, copyOf(EFICTION));
    edit(join(archive, 'site.sql'), (dump) => dump.replace('<p>Write to', '<p><img src="map.png">Write to'));
    const [site, twin] = await onBoth(archive);
    const catalogs = await Promise.all([site, twin].map(({ database }) => catalogOf({ database })));
    // A check cell starts with a tag of its database.
    const [text, twinText] = catalogs.map(({ text }) => text.replace(/\bk\w{4}(?=\w{4}-\w+-\w+-)/g, 'k'));
    expect(text).toBe(twinText);
    Object.assign(catalogs[0].rows[0], { title: 'Salt, Retitled', author: 'Wren Anew', position: '9' });
    const corrected = catalogs[0].save();
    await Promise.all([site, twin].map(({ migrate }) => migrate(corrected)));
    expect(await site.column('SELECT title FROM story_versions')).toContain('Salt, Retitled');
    expect((await site.verify()).differences).toEqual([]);
    const exclude = ['--exclude', join(writeFiles({ list: 'author: ONLY A READER\nNo Chapters\n' }), 'list')];
    const exports = {
      sql: ['sql'],
      part: ['sql', ...exclude],
      redirects: ['redirects'],
      doors: ['open-doors', '--redact-emails', ...exclude],
      epub: ['epub', '--author', 'Wren', '--workers', '1'],
      site: ['site', '--forwarding-pages', '--workers', '1', ...exclude],
    };
    const [ours, theirs] = await Promise.all(
      [site, twin].map(async ({ run }) => {
        const out = scratchFolder();
        for (const [name, words] of Object.entries(exports))
          await succeeded(run('export', ...words, '--out', join(out, name)));
        return out;
      }),
    );
    expect(contentOf(ours)).toEqual(contentOf(theirs));
    expect(await checksums(await loadScript(readFileSync(join(ours, 'sql'))))).toEqual(await site.checksums());
    for (const name of ['sql', 'doors']) {
      await query(mysql.url, `CREATE DATABASE from_${name}`);
      await query(`${mysql.url}/from_${name}`, readFileSync(join(theirs, name), 'utf8'));
    }
    expect(await checksums(`${mysql.url}/from_sql`)).toEqual(await twin.checksums());

    const dashboard = site.start(['dashboard', '--port', '0']);
    const [url] = await dashboard.prints(/http:\S+\//);
    const pages = ['', 'stories', 'stories?q=wren', 'failures', 'warnings', 'r/1/1', 'metrics'];
    const statuses = await Promise.all(pages.map(async (page) => (await fetch(url + page)).status));
    dashboard.signalGroup('SIGINT');
    expect(statuses).toEqual(pages.map(() => 200));
    expect(await site.retry()).toMatchObject({ state: 'finished', processed: 1 });
  });
});
