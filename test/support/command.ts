import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const running = new Set<number>();

function signalGroup(pid: number, signal: string) {
  try {
    process.kill(-pid, signal);
  } catch {
    // The whole group has ended.
  }
}

/** Ends whatever a failed test left running. */
export function killStragglers() {
  for (const pid of running) signalGroup(pid, 'SIGKILL');
}

/** Starts the built command in a process group of its own, as a shell would. */
export function start(args: string[], { env = {}, cwd = undefined }: { env?: object; cwd?: string } = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...process.env, ...env }, detached: true });
  const pid = child.pid as number;
  const output = { stdout: '', stderr: '' };
  const changes = new EventEmitter();
  running.add(pid);
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      changes.emit('change');
    });
  }
  const ended = once(child, 'close').then(([status]) => {
    running.delete(pid);
    changes.emit('change');
    return { status, ...output, json: () => JSON.parse(output.stdout) };
  });
  return {
    pid,
    ended,
    signalGroup: (signal: string) => signalGroup(pid, signal),
    /** Resolves when the command has printed this. */
    async prints(pattern: RegExp) {
      for (;;) {
        const match = pattern.exec(output.stdout + output.stderr);
        if (match) return match;
        if (!running.has(pid))
          throw new Error(`The command ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
        await once(changes, 'change');
      }
    },
  };
}

export const run = (args: string[], options = {}) => start(args, options).ended;
