import { relative } from 'node:path';
import { defineConfig } from 'vitest/config';
import { isQuick, testFiles } from './test/support/needs.js';

const quickFiles = () =>
  testFiles()
    .filter(isQuick)
    .map((file) => relative(import.meta.dirname, file));

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'quick' ? quickFiles() : ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Only a guard against a hang: no test passes or fails by its speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Much of the time goes in waiting for servers and locks.
    maxWorkers: 3,
    maxConcurrency: 2,
  },
}));
