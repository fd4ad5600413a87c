import type { Addresses } from '../servers/open-servers.js';
import type { LoadReport, Mount } from './chapter-loader.js';

/** Sent over the IPC channel, so that no password is ever on a command line. */
export type PoolMessage = { type: 'start'; addresses: Addresses; mount: Mount } | { type: 'stop' };

export type WorkerEvent =
  | { event: 'ready' | 'alive' }
  | ({ event: 'batch' } & LoadReport)
  | { event: 'aggregated'; stories: number }
  | { event: 'notice' | 'fatal'; message: string };
