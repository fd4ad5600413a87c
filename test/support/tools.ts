import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { libraryEnvironment, unpackPackages } from '../../servers/debian-packages.js';
import { findOnPath } from '../../servers/programs.js';

const MARIADB = ['mariadb-server-core', 'mariadb-client-core', 'mariadb-client'];
const TOOLS = {
  mariadbd: ['mariadb', MARIADB, 'usr/sbin/mariadbd'],
  'mariadb-install-db': ['mariadb', MARIADB, 'usr/bin/mariadb-install-db'],
  'mariadb-dump': ['mariadb', MARIADB, 'usr/bin/mariadb-dump'],
  mariadb: ['mariadb', MARIADB, 'usr/bin/mariadb'],
  nginx: ['nginx', ['nginx'], 'usr/sbin/nginx'],
  apache2: ['apache', ['apache2-bin'], 'usr/sbin/apache2'],
  epubcheck: ['epubcheck', ['epubcheck'], 'usr/share/java/epubcheck.jar'],
  zip: ['zip', ['zip'], 'usr/bin/zip'],
  openssl: ['openssl', ['openssl'], 'usr/bin/openssl'],
  'docker-compose': ['compose', ['docker-compose'], 'usr/bin/docker-compose'],
  chromium: ['chromium', ['chromium', 'chromium-common', 'fonts-dejavu-core'], 'usr/lib/chromium/chromium'],
} as const;

export const TOOL_NAMES = Object.keys(TOOLS) as (keyof typeof TOOLS)[];

/** An installed program, or one unpacked from the distribution's packages into the user's cache. */
export async function tool(name: keyof typeof TOOLS) {
  const installed = findOnPath(name);
  if (installed) return { path: installed, env: process.env, root: undefined };
  const [set, packages, path] = TOOLS[name];
  const root = await unpackPackages(`test-${set}`, [...packages]);
  return { path: join(root, path), env: { ...process.env, ...libraryEnvironment(root) }, root };
}

/** An unpacked Java looks for its settings through absolute links, which must be turned to the unpacked copies. */
function unpackedJava(root: string) {
  const homes = join(root, 'usr/lib/jvm');
  const links = readdirSync(homes, { recursive: true, withFileTypes: true }).filter((entry) => entry.isSymbolicLink());
  for (const link of links.map(({ parentPath, name }) => join(parentPath, name))) {
    const target = readlinkSync(link);
    if (!target.startsWith('/') || !existsSync(join(root, target))) continue;
    rmSync(link);
    symlinkSync(join(root, target), link);
  }
  return readdirSync(homes)
    .map((home) => join(homes, home, 'bin/java'))
    .find(existsSync) as string;
}

/** Throws, with the checker's report, unless the book has no error and no warning. */
export async function epubcheck(book: string) {
  const { path, root, env } = await tool('epubcheck');
  const classPath = `${root}/usr/share/java/*:/usr/share/java/*`;
  const program = root
    ? [
        findOnPath('java') ?? unpackedJava(root),
        '-XX:TieredStopAtLevel=1',
        '-cp',
        classPath,
        'com.adobe.epubcheck.tool.Checker',
      ]
    : ['java', '-jar', path];
  return execFileSync(program[0], [...program.slice(1), '--failonwarnings', book], {
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}
