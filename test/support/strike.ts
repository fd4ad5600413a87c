import { existsSync, mkdtempSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { NamedPoint } from '../../support/named-points.js';

const HOOK = new URL('./strike-hook.mjs', import.meta.url);

/** Holds a process at a named point. Give `env` to the command; `reached` resolves with the pid of the one held. */
export function holdAt(scratch: string, point: NamedPoint, nth = 1) {
  const folder = mkdtempSync(join(scratch, 'strike'));
  const reached = new Promise<number>((resolve) => {
    const watcher = watch(folder, { persistent: false }, () => {
      if (!existsSync(join(folder, 'reached'))) return;
      watcher.close();
      resolve(Number(readFileSync(join(folder, 'reached'), 'utf8')));
    });
  });
  return {
    env: { NODE_OPTIONS: `--import=${HOOK}`, STRIKE: JSON.stringify({ point, nth, folder }) },
    reached,
    release: () => writeFileSync(join(folder, 'released'), ''),
  };
}

/** Resolves when the ledger or a process has reached a state that announces itself in no other way. */
export async function until(condition: () => unknown) {
  while (!(await condition())) await delay(25);
}

const procStat = (pid: number) =>
  existsSync(`/proc/${pid}/stat`) ? readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ') : undefined;
export const parentOf = (pid: number) => Number(procStat(pid)?.[1]);

export function isAlive(pid: number) {
  try {
    return (procStat(pid)?.[0] ?? 'Z') !== 'Z';
  } catch {
    return false;
  }
}

/** The supervisor, MariaDB and Redis of a state directory that a test made. */
export function privateServerPids(stateDir: string) {
  const [mariadb, redis] = ['mariadb.pid', 'redis.pid'].map((name) =>
    Number(readFileSync(join(stateDir, name), 'utf8')),
  );
  return [parentOf(mariadb), mariadb, redis];
}
