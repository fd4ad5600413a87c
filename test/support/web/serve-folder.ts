import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { freePort } from '../servers.js';
import { tool } from '../tools.js';

/** A real nginx that serves a folder under /some/where/, as a plain host would. Its own files go in `folder`. */
export async function serveFolder(site: string, folder: string) {
  const [port, { path, env }] = [await freePort(), await tool('nginx')];
  const config = `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${folder};`).join(' ')}
    types { text/html html; text/css css; text/javascript js; image/png png; image/svg+xml svg; application/epub+zip epub; }
    server { listen 127.0.0.1:${port}; root ${folder}/nothing; location /some/where/ { alias ${site}/; } } }`;
  writeFileSync(join(folder, 'config'), config);
  const server = spawn(path, ['-e', 'stderr', '-c', `${folder}/config`], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(server, 'exit');
  while (!existsSync(join(folder, 'pid')) && server.exitCode === null) await delay(10);
  return { url: `http://127.0.0.1:${port}/some/where/`, stop: () => server.kill('SIGKILL') && exited };
}
