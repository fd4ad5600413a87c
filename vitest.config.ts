import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Only a guard against a hang: no test passes or fails by its speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Much of the time goes in waiting for servers and locks.
    maxWorkers: 3,
    maxConcurrency: 2,
  },
});
