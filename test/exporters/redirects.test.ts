import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { send } from '../support/http.js';
import { freePort } from '../support/servers.js';
import { migrated, SAMPLE, scratchFolder, writeFiles } from '../support/site.js';
import { until } from '../support/strike.js';
import { tool } from '../support/tools.js';

/** An old address, and the host and path of a browser's request for it. */
const ODD_ADDRESSES = [
  ['viewstory.php?sid=10&amp;chapter=2', 'any.example.org', '/viewstory.php?sid=10&chapter=2'],
  ['http://a.example.org/my tale "one" it\'s.html', 'a.example.org', "/my%20tale%20%22one%22%20it's.html"],
  ['http://a.example.org/find?q=two words&t="x"', 'a.example.org', '/find?q=two%20words&t=%22x%22'],
  ['http://a.example.org/caf%C3%A9;{$x}%23.html', 'a.example.org', '/caf%c3%a9;%7B$x%7D%23.html'],
  ['http://www.a.example.org/same.html', 'a.example.org', '/same.html'],
  ['http://b.example.org/same.html', 'www.b.example.org', '/same.html'],
  ['http://b.example.org/SAME.html', 'b.example.org', '/SAME.html'],
  [`http://a.example.org/${'long/'.repeat(60)}`, 'a.example.org', `/${'long/'.repeat(60)}`],
];

let site;
let targets;
beforeAll(async () => {
  site = await migrated(SAMPLE);
  const ids = await site.column(
    'SELECT chapter_id FROM chapters WHERE sort_order = 1 ORDER BY chapter_id LIMIT 10 OFFSET 20',
  );
  for (const [at, [url]] of [...ODD_ADDRESSES, ODD_ADDRESSES[0]].entries())
    await site.query('UPDATE legacy_urls SET url = ? WHERE chapter_id = ?', [url, ids[at]]);
  targets = await site.column('SELECT story_id FROM chapters WHERE chapter_id IN (?) ORDER BY chapter_id', [ids]);
});

test('the CSV has a row for each old address, and a lost chapter keeps its number', async () => {
  const out = join(scratchFolder(), 'map.csv');
  await site.run('export', 'redirects', '--out', out);
  const lines = readFileSync(out, 'utf8').trim().split('\r\n');
  expect(lines).toHaveLength(1 + (await site.column('SELECT COUNT(*) FROM legacy_urls'))[0]);
  expect(lines.slice(0, 3)).toEqual([
    'old,new',
    'http://www.astronomytower.org/authorLinks/Writer_1/Story_1/,/r/1/1',
    'http://www.astronomytower.org/authors/writer1/B01.html,/r/1/1',
  ]);
  expect(lines.find((line) => line.includes('DD03'))).toMatch(/,\/r\/\d+\/3$/);
  expect(await site.run('export', 'redirects', '--out', out, '--to', '/{title}')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('{story}'),
  });
});

const SERVERS = {
  nginx: (folder, port) => ({
    config: `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${folder};`).join(' ')}
      include ${folder}/rules; server { listen 127.0.0.1:${port}; if ($ficferry_redirect) { return 301 $ficferry_redirect; } return 404; } }`,
    args: ['-e', 'stderr', '-c', `${folder}/config`],
  }),
  apache: (folder, port, root = '') => ({
    config: `${['mpm_event', 'authz_core', 'rewrite'].map((name) => `LoadModule ${name}_module ${root}/usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
      ServerName localhost\nListen 127.0.0.1:${port}\nPidFile ${folder}/pid\nErrorLog ${folder}/log\nDocumentRoot ${folder}\nInclude ${folder}/rules\n`,
    args: ['-X', '-d', folder, '-f', `${folder}/config`],
  }),
};

test.each(['nginx', 'apache'] as const)('a real %s sends every old address to its chapter', async (format) => {
  const [folder, port, program] = [
    scratchFolder(),
    await freePort(),
    await tool(format === 'nginx' ? 'nginx' : 'apache2'),
  ];
  const exported = await site.run(
    'export',
    'redirects',
    '--format',
    format,
    '--out',
    join(folder, 'rules'),
    '--to',
    'https://new.example.org/a b/{story}?c={chapter}',
    '--json',
  );
  expect(exported.json().notes).toMatchObject([{ code: 'repeated-address' }]);
  const { config, args } = SERVERS[format](folder, port, program.root);
  chmodSync(writeFiles({ config }, folder), 0o755);
  const server = spawn(program.path, args, { env: program.env, stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    await until(() => existsSync(join(folder, 'pid')) || server.exitCode !== null);
    const locationOf = async (host: string, path: string) =>
      (await send(`http://127.0.0.1:${port}`, path, { headers: { host } })).headers.location;
    const found = await Promise.all(ODD_ADDRESSES.map(([, host, path]) => locationOf(host, path)));
    expect(found).toEqual(ODD_ADDRESSES.map((_, at) => `https://new.example.org/a%20b/${targets[at]}?c=1`));
    expect(await locationOf('localhost', '/authors/writer1/B02.html')).toBe('https://new.example.org/a%20b/1?c=2');
    expect(await locationOf('localhost', '/viewstory.php?sid=10&chapter=22')).toBeUndefined();
  } finally {
    server.kill('SIGKILL');
    await exited;
  }
});
