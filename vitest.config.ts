import { relative } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { isQuick, testFiles } from './test/support/setup/needs.js';

const quickFiles = () =>
  testFiles()
    .filter(isQuick)
    .map((file) => relative(import.meta.dirname, file));

/** Vitest starts with the longest source, but the slowest files here are short. Quick ones come last, to fill the gaps. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const turn = ({ moduleId }: TestSpecification) =>
      isQuick(moduleId) ? 2 : /\/(?:faults\/|cases\.)/.test(moduleId) ? 0 : 1;
    return (await super.sort(files)).sort((a, b) => turn(a) - turn(b));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'quick' ? quickFiles() : ['test/**/*.test.ts'],
    // Loading the source afresh for each file would be a third of the quick run.
    isolate: mode !== 'quick',
    globalSetup: 'test/support/setup/global-setup.ts',
    // Only a guard against a hang: no test passes or fails by its speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Much of the time goes in waiting for servers and locks.
    maxWorkers: 3,
    maxConcurrency: 2,
    sequence: { sequencer: SlowestFirst },
  },
}));
