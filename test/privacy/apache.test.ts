import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { apacheBarrierIn } from '../../producers/access/apache.js';
import { parseHtaccess } from '../../producers/access/htaccess.js';
import { writeFiles } from '../support/files.js';
import { send } from '../support/http.js';
import { freePort } from '../support/servers.js';
import { tool } from '../support/tools.js';

const MODULES =
  'mpm_event authz_core authz_host authz_user authn_core authn_file auth_basic access_compat rewrite alias'.split(' ');
const ELSEWHERE = '192.0.2.7';

const rule = fc.constantFrom(
  'Order allow,deny',
  'order Deny,Allow',
  'Deny from all',
  `deny from ${ELSEWHERE}`,
  'Allow from all',
  `Allow from ${ELSEWHERE}`,
  'Deny from env=!friend',
  'Satisfy any',
  'Satisfy all',
  'Require valid-user',
  'require user \\\n  member',
  'Require all denied',
  'Require all granted',
  `Require ip ${ELSEWHERE}`,
  `<RequireAll>\nRequire all granted\nRequire not ip ${ELSEWHERE}\n</RequireAll>`,
  `<RequireAll>\nRequire valid-user\nRequire ip ${ELSEWHERE}\n</RequireAll>`,
  `<RequireAny>\nRequire valid-user\nRequire ip ${ELSEWHERE}\n</RequireAny>`,
  `<RequireAll>\nRequire valid-user\n<RequireNone>\nRequire ip ${ELSEWHERE}\n</RequireNone>\n</RequireAll>`,
  '# Deny from all',
);
const rules = fc.array(rule, { minLength: 1, maxLength: 3 }).map((lines) => lines.join('\n'));
const section = fc
  .tuple(
    fc.constantFrom(
      'Files a.html',
      'Files "*.t?t"',
      'Files [a-b].html',
      'Files A.HTML',
      'Files ~ "^b"',
      'FilesMatch "(?i)\\.(HTML|htm)$"',
      'Limit GET POST',
      'Limit PUT DELETE',
      'LimitExcept GET',
      'LimitExcept PUT',
      'IfModule mod_authz_core.c',
      'IfModule !mod_authz_core.c',
      'IfVersion < 2.4',
      'IfVersion >= 2.3',
    ),
    rules,
  )
  .map(([head, body]) => `<${head}>\n${body}\n</${head.split(' ')[0]}>`);
const refusal = fc.constantFrom(
  'RewriteEngine On\nRewriteRule ^in/ - [F]',
  'RewriteEngine on\nRewriteRule \\.TXT$ - [NC,G]',
  'RewriteEngine On\nRewriteCond %{HTTP_USER_AGENT} Leech\nRewriteRule .* - [F]',
  'RedirectMatch 404 /in/.*\\.txt$',
);
const htaccess = fc
  .array(
    fc.oneof({ arbitrary: rules, weight: 4 }, { arbitrary: section, weight: 5 }, { arbitrary: refusal, weight: 1 }),
    {
      maxLength: 3,
    },
  )
  .map((parts) => parts.join('\n'));

async function serve(files: Record<string, string>) {
  const [port, program] = [await freePort(), await tool('apache2')];
  // Apache may give up root, and must still reach the folder.
  const folder = mkdtempSync(join(tmpdir(), 'ficferry-access-'));
  chmodSync(folder, 0o755);
  const config = `${MODULES.map((name) => `LoadModule ${name}_module ${program.root ?? ''}/usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    ServerName localhost\nListen 127.0.0.1:${port}\nPidFile ${folder}/pid\nErrorLog ${folder}/log\nDocumentRoot ${folder}/www
    <Directory ${folder}/www>\nAllowOverride All\nRequire all granted\nAuthType Basic\nAuthName Members\nAuthUserFile ${folder}/users\n</Directory>\n`;
  writeFiles({ config, users: `member:{SHA}${hash('sha1', 'made-up', 'base64')}\n` }, folder);
  writeFiles(files, join(folder, 'www'));
  const server = spawn(program.path, ['-X', '-d', folder, '-f', `${folder}/config`], {
    env: program.env,
    stdio: 'inherit',
  });
  const exited = once(server, 'exit');
  onTestFinished(async () => {
    server.kill('SIGKILL');
    await exited;
    rmSync(folder, { recursive: true });
  });
  while (!existsSync(join(folder, 'pid')) && server.exitCode === null) await delay(10);
  const isServed = async (path: string, headers = {}) => {
    const { status } = await send(`http://127.0.0.1:${port}`, `/${path}`, { headers });
    if (status === 500) throw new Error(readFileSync(join(folder, 'log'), 'utf8').slice(-400));
    return status === 200;
  };
  return async (path: string) => {
    if (await isServed(path)) return 'open';
    return (await isServed(path, { authorization: `Basic ${btoa('member:made-up')}` })) ? 'password' : 'denial';
  };
}

test('nested .htaccess files are read as a real Apache 2.4 reads them', async () => {
  const sites = fc.sample(fc.tuple(htaccess, htaccess), { seed: 23, numRuns: 200 });
  const pages = ['a.html', 'b.txt', 'in/a.html', 'in/b.txt'];
  const answerTo = await serve(
    Object.fromEntries(
      sites.flatMap(([outer, inner], site) => [
        [`${site}/.htaccess`, outer],
        [`${site}/in/.htaccess`, inner],
        ...pages.map((page) => [`${site}/${page}`, 'A page.']),
      ]),
    ),
  );
  const answers = new Set();
  for (const [site, [outer, inner]] of sites.entries())
    for (const page of pages) {
      const files = [
        { file: `${site}/.htaccess`, rules: parseHtaccess(outer), inner: page },
        { file: `${site}/in/.htaccess`, rules: parseHtaccess(inner), inner: page.slice(3) },
      ].slice(0, page.split('/').length);
      const answer = await answerTo(`${site}/${page}`);
      expect(apacheBarrierIn('2.4', files)?.kind ?? 'open', `${page} under\n${outer}\n--- in/\n${inner}\n`).toBe(
        answer,
      );
      answers.add(answer);
    }
  expect(answers.size).toBe(3);
});
