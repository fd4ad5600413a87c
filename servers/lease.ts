import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { builtFile } from '../support/built-file.js';
import { FicferryError } from '../support/errors.js';
import { makeSocketDir, type Places } from './places.js';
import { ConfinedServer } from './private-server.js';
import { tryConnect } from './sockets.js';
import type { LeaseReply, LeaseRequest } from './supervisor.js';

const POLL_MS = 10;
const RESPAWN_MS = 300;
/** Long enough for an earlier supervisor to finish a slow shutdown. */
const GIVE_UP_MS = 60_000;

/** The supervisor's answer, or undefined if it went away first, as it does when it was about to stop. */
function ask(socket: Socket, request: LeaseRequest, signal: AbortSignal | undefined): Promise<LeaseReply | undefined> {
  return new Promise((resolve) => {
    let reply = '';
    const abandon = (): void => void socket.destroy();
    signal?.addEventListener('abort', abandon);
    socket.on('close', () => resolve(undefined)).write(`${JSON.stringify(request)}\n`);
    socket.setEncoding('utf8').on('data', (text: string) => {
      reply += text;
      if (!reply.endsWith('\n')) return;
      signal?.removeEventListener('abort', abandon);
      resolve(JSON.parse(reply));
    });
  });
}

async function acquire(
  places: Places,
  request: LeaseRequest,
  signal: AbortSignal | undefined,
  onAsked?: () => void,
): Promise<Socket> {
  for (
    let spawnedAt = 0, started = Date.now();
    Date.now() - started < GIVE_UP_MS;
    await delay(POLL_MS, 0, { signal })
  ) {
    makeSocketDir(places);
    const socket = await tryConnect(places.supervisorSocket);
    const answer = socket && ask(socket, request, signal);
    if (answer) onAsked?.();
    const reply = await answer;
    if (reply?.error) {
      socket?.destroy();
      throw new (reply.isConfined ? ConfinedServer : FicferryError)(reply.error);
    }
    if (socket && reply) return socket;
    if (Date.now() - spawnedAt < RESPAWN_MS) continue;
    spawnedAt = Date.now();
    // Detached, so that Ctrl-C in one terminal does not stop the servers under a command in another.
    spawn(process.execPath, [builtFile('servers/supervisor.js'), places.stateDir], {
      detached: true,
      stdio: 'ignore',
      cwd: '/',
    }).unref();
  }
  throw new FicferryError(
    `The private servers in ${places.stateDir} did not start in time; see the logs there and try again.`,
  );
}

/** Starts or joins the private servers. The function returned ends the lease, and waits if that stops them. */
export async function leaseServers(
  places: Places,
  request: LeaseRequest,
  signal?: AbortSignal,
  onAsked?: () => void,
): Promise<(waitMs: number) => Promise<void>> {
  const released = new AbortController();
  let current: Socket;
  const hold = (socket: Socket): void => {
    current = socket.once('close', () => {
      // The supervisor was killed. Should a new one fail, the command reports the server's absence itself.
      if (!released.signal.aborted) acquire(places, request, released.signal).then(hold, () => {});
    });
  };
  hold(await acquire(places, request, signal, onAsked));
  return async (waitMs) => {
    released.abort();
    if (current.destroyed) return;
    await new Promise((resolve) =>
      current
        .once('close', resolve)
        .setTimeout(waitMs, () => current.destroy())
        .end(),
    );
  };
}
