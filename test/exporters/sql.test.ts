import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScript } from '../support/clients.js';
import { checksums, query } from '../support/database.js';
import { copyOf, EFICTION, SAMPLE, scratchFolder } from '../support/files.js';
import { migrated, newSite } from '../support/site.js';

async function exportedAndLoaded(site, ...args: string[]) {
  const out = join(scratchFolder(), 'out.sql');
  const { json } = await site.run('export', ...args, '--out', out, '--json');
  const url = await loadScript(readFileSync(out), [
    `--init-command=SET sql_mode = 'STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES'`,
  ]);
  return { ...json(), url, rows: (sql: string) => query(url, sql) };
}

test.each([SAMPLE, EFICTION])('the plain dump loads as the very same tables', async (archive) => {
  const site = await migrated(archive);
  await site.query('UPDATE chapter_content SET chapter_body = ? WHERE chapter_id = 1', [
    '\0\r\n\x1a\\\'";\ndelimiter x\n\\q 🐢',
  ]);
  const { url, rows } = await exportedAndLoaded(site, 'sql');
  expect(await checksums(url)).toEqual(await site.checksums());
  expect(await rows(`SHOW TABLES LIKE 'ficferry%'`)).toEqual([]);
});

test('an unfinished migration, a place in the archive and a flag that would be ignored are refused', async () => {
  const site = newSite(copyOf(EFICTION));
  await site.migrate({ detach: true });
  const out = join(scratchFolder(), 'out');
  expect((await site.run('export', 'sql', '--out', join(site.archive, 'site.sql'))).stderr).toContain(
    'inside the archive',
  );
  expect((await site.verify()).differences).toMatchObject([{ code: 'not-loaded' }]);
  expect((await site.run('export', 'sql', '--out', out)).stderr).toContain('not finished');
  expect((await site.run('export', 'sql', '--out', out, '--redact-emails')).stderr).toContain(
    'does not take --redact-emails',
  );
});
