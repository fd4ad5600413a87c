import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { codesOf, scratchFolder } from '../support/files.js';
import { newSite } from '../support/site.js';

// Each is a made-up archive with the trait of a public bug report, and its right result in case.json.
const CASES = fileURLToPath(new URL('../samples/cases', import.meta.url));

function textIn(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files
    .map(({ parentPath, name }) => {
      const bytes = readFileSync(join(parentPath, name));
      return name.endsWith('.epub')
        ? Object.values(unzipSync(bytes))
            .map((part) => strFromU8(part))
            .join()
        : String(bytes);
    })
    .join();
}

test.concurrent.each(readdirSync(CASES))('%s', async (name) => {
  const folder = join(CASES, name);
  const right = JSON.parse(readFileSync(join(folder, 'case.json'), 'utf8'));
  const site = newSite(join(folder, 'archive'));
  const config = existsSync(join(folder, 'settings.json')) ? join(folder, 'settings.json') : undefined;
  if (right.exit === 1) return expect(site.migrate({ config })).rejects.toThrow(right.error ?? 'options.database');
  const { leftBehind } = await site.migrate({ config });
  for (const word of right.left_behind ?? []) expect(JSON.stringify(leftBehind).toLowerCase()).toContain(word);
  expect(codesOf(await site.failures())).toEqual(right.failure ? [right.failure] : []);
  if (right.sql) expect((await site.query(right.sql)).map((row) => Object.values(row).join('\t'))).toEqual(right.rows);
  if (!right.export) return;
  const out = scratchFolder();
  const args = right.export.args.map((arg) => (arg.endsWith('.txt') ? join(folder, arg) : arg));
  expect(await site.run('export', ...args, '--out', out)).toMatchObject({ status: 0 });
  const text = textIn(out);
  expect(text).not.toBe('');
  for (const part of right.export.has) expect(text).toContain(part);
  for (const part of right.export.lacks) expect(text).not.toContain(part);
});
