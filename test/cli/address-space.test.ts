import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { builtFile } from '../../support/built-file.js';
import { EFICTION } from '../support/files.js';

const dryRunIn4Gb = (env = {}) =>
  spawnSync(
    'sh',
    [
      '-c',
      'ulimit -v 4000000 && exec "$@"',
      'sh',
      process.execPath,
      builtFile('cli/main.js'),
      'migrate',
      EFICTION,
      '--dry-run',
      '--workers',
      '1',
    ],
    { env: { ...process.env, ...env }, encoding: 'utf8' },
  );

// Other systems do not enforce the limit, or may set fewer addresses aside.
test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'a limit on address space gets one sentence, whose cure works',
  () => {
    const { status, stderr } = dryRunIn4Gb();
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^ficferry: .*ulimit -v.*\n$/)]);
    const [, cure] = /NODE_OPTIONS=(\S+)/.exec(stderr);
    expect(dryRunIn4Gb({ NODE_OPTIONS: cure }).stdout).toContain('missing-file: 1 failure');
  },
);
