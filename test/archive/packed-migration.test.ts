import { readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cache, fileOf } from '../support/archives/backups.js';
import { SAMPLE } from '../support/files.js';
import { filesOf, zipOf } from '../support/packing.js';
import { migrated } from '../support/site.js';

test('a packed backup migrates as its folder does, is unpacked once, and nothing is written beside it', async () => {
  const file = fileOf(zipOf(filesOf(SAMPLE, 'old/')), 'backup.zip');
  const notices: string[] = [];
  const site = await migrated(file, { onNotice: (notice) => notices.push(notice) });
  expect(await site.checksums()).toEqual(await (await migrated(SAMPLE)).checksums());
  expect(notices.join()).toMatch(/Unpacking/);
  expect(await site.migrate({ onNotice: (notice) => expect.fail(notice) })).toMatchObject({ processed: 5 });
  expect(readdirSync(dirname(file))).toEqual(['backup.zip']);
  rmSync(join(cache, 'ficferry'), { recursive: true });
  expect((await site.verify()).differences).toEqual([]);
});
