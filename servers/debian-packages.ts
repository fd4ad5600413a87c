import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cacheFolder } from '../support/cache-folder.js';

const APT_TIMEOUT_MS = 10 * 60_000;
const run = promisify(execFile);

export const canUnpackPackages = (): boolean => existsSync('/usr/bin/apt-get') && existsSync('/usr/bin/dpkg-deb');

/** Where a named set of packages is, or will be, unpacked. */
export function unpackedRoot(name: string): string {
  return join(cacheFolder(), `${name}-${process.arch}`);
}

/** The environment in which unpacked programs find their unpacked libraries. */
export function libraryEnvironment(root: string): Record<string, string> {
  const folders = ['usr/lib', 'lib']
    .map((folder) => join(root, folder))
    .filter(existsSync)
    .flatMap((folder) => [
      folder,
      ...readdirSync(folder)
        .filter((name) => name.includes('-linux-'))
        .map((name) => join(folder, name)),
    ]);
  return { LD_LIBRARY_PATH: [...folders, process.env.LD_LIBRARY_PATH].filter(Boolean).join(':') };
}

/** apt with package lists and a cache of its own, and none of the system's hooks: it needs no root and changes nothing. */
function privateApt(work: string): (program: string, ...args: string[]) => Promise<string> {
  for (const folder of ['lists/partial', 'cache/archives/partial', 'debs'])
    mkdirSync(join(work, folder), { recursive: true });
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success', 'Post-Invoke-Stats'];
  const config = [
    ...hooks.map((hook) => `#clear APT::Update::${hook};`),
    `Dir::State::Lists "${work}/lists";`,
    `Dir::Cache "${work}/cache";`,
    'Dir::Cache::pkgcache "pkgcache.bin"; Dir::Log::Planner ""; Debug::NoLocking "true";',
    'Acquire::Languages "none"; Acquire::Retries "3";',
  ];
  writeFileSync(join(work, 'apt.conf'), config.join('\n'));
  const options = { cwd: join(work, 'debs'), env: { ...process.env, LC_ALL: 'C' }, timeout: APT_TIMEOUT_MS };
  return async (program, ...args) => (await run(program, ['-c', join(work, 'apt.conf'), ...args], options)).stdout;
}

/** Unpacks the distribution's packages, and the dependencies that this machine lacks, into the user's cache. */
export async function unpackPackages(name: string, packages: string[]): Promise<string> {
  const root = unpackedRoot(name);
  if (existsSync(root)) return root;
  mkdirSync(join(root, '..'), { recursive: true });
  const work = mkdtempSync(`${root}-partial-`);
  try {
    const apt = privateApt(work);
    // One unreachable third-party source fails the update; the steps below fail if it was one that matters.
    await apt('apt-get', 'update').catch(() => {});
    const names: string[] = [];
    for (const wanted of packages) {
      // Some releases have only a versioned name, such as mariadb-server-core-10.6.
      const known = (await apt('apt-cache', 'pkgnames', wanted)).split('\n').sort();
      names.push(known.find((found) => /^(?:-[\d.]+)?$/.test(found.slice(wanted.length)) && found !== '') ?? wanted);
    }
    const plan = await apt('apt-get', 'install', '--simulate', '--no-install-recommends', ...names);
    const missing = [...plan.matchAll(/^Inst (\S+) \(/gm)].map(([, found = '']) => found);
    await apt('apt-get', 'download', ...new Set([...names, ...missing]));
    for (const deb of readdirSync(join(work, 'debs')))
      await run('dpkg-deb', ['-x', join(work, 'debs', deb), join(work, 'root')]);
    renameSync(join(work, 'root'), root);
  } catch (error) {
    // Another process may have finished the same work first.
    if (!existsSync(root)) throw error;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return root;
}
