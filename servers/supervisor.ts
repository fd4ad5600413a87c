// The process that owns a state directory's servers. Each command holds a connection to it as a lease; the kernel
// closes that however the command ends, and with the last lease the servers stop.
import { constants, openSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { describeError } from '../support/errors.js';
import { makeSocketDir, placesFor } from './places.js';
import { ConfinedServer, PrivateServer } from './private-server.js';
import type { Program, ServerKind } from './programs.js';

export type LeaseRequest = Partial<Record<ServerKind, Program>>;
export interface LeaseReply {
  error?: string;
  isConfined?: boolean;
}

/** For a command that dies between starting the supervisor and connecting to it. */
const FIRST_LEASE_MS = 3000;
const BSD_O_EXLOCK = 0x20;

const places = placesFor(process.argv[2] ?? '');
const servers = new Map<ServerKind, PrivateServer>();
const leases = new Set<Socket>();
let isStopping = false;

/** Takes a lock that the kernel drops with the process, so that a crash leaves nothing to clear. */
function becomeSoleSupervisor(): Promise<boolean> {
  return new Promise((resolve) => {
    if (process.platform === 'linux') {
      const lock = createServer((socket) => socket.destroy()).on('error', () => resolve(false));
      lock.listen(`\0${basename(places.socketDir)}`, () => resolve(true));
      return;
    }
    try {
      openSync(
        join(places.stateDir, 'lock'),
        constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | BSD_O_EXLOCK,
      );
      resolve(true);
    } catch {
      resolve(false);
    }
  });
}

async function stop(): Promise<void> {
  if (isStopping) return;
  isStopping = true;
  listener.close();
  await Promise.all([...servers.values()].map((server) => server.stop()));
  rmSync(places.socketDir, { recursive: true, force: true });
  process.exit(0);
}

async function grant(request: LeaseRequest): Promise<LeaseReply> {
  const wanted = Object.entries(request) as [ServerKind, Program][];
  for (const [kind] of wanted) {
    if (!servers.has(kind)) servers.set(kind, new PrivateServer(kind, places));
  }
  return Promise.all(wanted.map(([kind, program]) => servers.get(kind)?.ready(program))).then(
    () => ({}),
    (error: unknown) => ({ error: describeError(error), isConfined: error instanceof ConfinedServer }),
  );
}

// Half-open, so that the last command can end its lease and still see the moment when the servers are gone.
const listener = createServer({ allowHalfOpen: true }, (socket) => {
  leases.add(socket);
  const release = (): void => {
    leases.delete(socket);
    if (leases.size === 0) void stop();
    else socket.destroy();
  };
  socket.on('end', release).on('error', release);
  createInterface({ input: socket })
    .on('error', () => {})
    .once('line', async (line) => socket.write(`${JSON.stringify(await grant(JSON.parse(line)))}\n`));
});

if (!(await becomeSoleSupervisor())) process.exit(0);
makeSocketDir(places);
rmSync(places.supervisorSocket, { force: true });
listener.listen(places.supervisorSocket);
process.on('SIGTERM', stop);
setTimeout(() => leases.size === 0 && stop(), FIRST_LEASE_MS);
