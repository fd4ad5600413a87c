import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeWhole } from '../../exporters/output.js';
import { writeFiles } from '../support/files.js';

test('a failed export leaves the earlier file, and no other', async () => {
  const folder = writeFiles({ out: 'earlier' });
  async function* failing() {
    yield 'half';
    throw new Error('lost the database');
  }
  await expect(writeWhole(join(folder, 'out'), failing(), new AbortController().signal)).rejects.toThrow(
    'lost the database',
  );
  expect([readdirSync(folder), readFileSync(join(folder, 'out'), 'utf8')]).toEqual([['out'], 'earlier']);
});
