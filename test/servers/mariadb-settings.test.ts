import { afterEach, expect, test, vi } from 'vitest';
import { sizesFor } from '../../servers/mariadb-settings.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  [1, 1, { pool: 128, redoLog: 51 }],
  [32, 100, { pool: 512, redoLog: 512 }],
  [1024, 0.1, { pool: 2048, redoLog: 48 }],
])('with %d GB of memory and %d GB of disk, the server gets %o MB', (memory, disk, sizes) => {
  expect(sizesFor({ memoryBytes: memory * 2 ** 30, freeDiskBytes: disk * 2 ** 30 })).toEqual(sizes);
});
