import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { send } from './http.js';
import { freePort } from './servers.js';
import { tool } from './tools.js';

const nginx = (folder: string, port: number) => ({
  config: `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${folder};`).join(' ')}
    include ${folder}/rules; server { listen 127.0.0.1:${port}; if ($ficferry_redirect) { return 301 $ficferry_redirect; } return 404; } }`,
  args: ['-e', 'stderr', '-c', `${folder}/config`],
});

const apache = (folder: string, port: number, root: string, last: string) => ({
  config: [
    ...['mpm_event', 'authz_core', 'rewrite'].map(
      (name) => `LoadModule ${name}_module ${root}/usr/lib/apache2/modules/mod_${name}.so`,
    ),
    `ServerName localhost\nListen 127.0.0.1:${port}\nPidFile ${folder}/pid\nErrorLog ${folder}/log\nDocumentRoot ${folder}/www\n${last}\n`,
  ].join('\n'),
  args: ['-X', '-d', folder, '-f', `${folder}/config`],
});

/** A real server with exported rules: in nginx, in Apache's configuration, or as the .htaccess of `siteFolder`. */
export async function serveRules(kind: 'nginx' | 'apache' | 'htaccess', rules: Buffer, siteFolder = '') {
  const [port, program] = [await freePort(), await tool(kind === 'nginx' ? 'nginx' : 'apache2')];
  // Apache may give up root, and must still reach the folder.
  const folder = mkdtempSync(join(tmpdir(), 'ficferry-rules-'));
  chmodSync(folder, 0o755);
  mkdirSync(join(folder, 'www', siteFolder), { recursive: true });
  writeFileSync(kind === 'htaccess' ? join(folder, 'www', siteFolder, '.htaccess') : join(folder, 'rules'), rules);
  const last =
    kind === 'apache' ? `Include ${folder}/rules` : `<Directory ${folder}/www>\nAllowOverride FileInfo\n</Directory>`;
  const { config, args } = kind === 'nginx' ? nginx(folder, port) : apache(folder, port, program.root ?? '', last);
  writeFileSync(join(folder, 'config'), config);
  const server = spawn(program.path, args, { env: program.env, stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(server, 'exit');
  while (!existsSync(join(folder, 'pid')) && server.exitCode === null) await delay(10);
  return {
    pid: server.pid as number,
    /** Where a request is sent, without the server's own origin. */
    async locationOf(path: string, host = 'localhost') {
      const { status, headers } = await send(`http://127.0.0.1:${port}`, path, { headers: { host } });
      if (status !== 301 && status !== 404) throw new Error(`${path} was answered with ${status}.`);
      return headers.location?.toString().replace(/^http:\/\/localhost(?::\d+)?/, '');
    },
    async [Symbol.asyncDispose]() {
      server.kill('SIGKILL');
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}
