import { afterAll, expect } from 'vitest';
import { generated, scratch } from './files.js';
import { migrated, newSite } from './site.js';
import { holdAt } from './strike.js';

const NTH = { 'mid-schema-migration': 12, 'mid-enumeration': 2 };

/** Keeps servers, to kill them when the test file ends. */
export function serverTracker() {
  const started = [];
  afterAll(() => Promise.all(started.map((server) => server.kill())));
  return async <Server>(starting: Promise<Server>): Promise<Server> => started[started.push(await starting) - 1];
}

/** A made-up archive of several batches, with the tables of an undisturbed run. */
export async function referenceRun(files = 700) {
  const archive = await generated(files);
  const reference = await (await migrated(archive)).checksums();

  /** Starts a migration, and holds it at a point. */
  async function heldRun(servers, point, ...flags: string[]) {
    const site = newSite(archive, servers);
    const hold = holdAt(scratch, point, NTH[point] ?? 1);
    const command = site.start(['migrate', archive, '--workers', '1', '--json', ...flags], hold.env);
    await Promise.race([hold.reached, command.ended.then(({ stderr }) => Promise.reject(new Error(stderr)))]);
    const finishesRight = async () => {
      hold.release();
      const { status, json, stderr } = await command.ended;
      expect(status, stderr).toBe(0);
      expect(json()).toMatchObject({ state: 'finished', files: { loaded: files, failed: 0 } });
      expect(await site.checksums()).toEqual(reference);
    };
    return { site, hold, command, finishesRight };
  }
  return { archive, reference, heldRun };
}
