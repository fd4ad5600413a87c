import type { Addresses } from '../servers/open-servers.js';
import type { LoadReport, Mount } from './chapter-loader.js';

export interface Assignment {
  addresses: Addresses;
  mount: Mount;
  /** How many connections to keep to, where the database's account has a limit. */
  share?: number;
}

/** Sent over the IPC channel, so that no password is ever on a command line. */
export type PoolMessage = ({ type: 'start' } & Assignment) | { type: 'stop' };

export type WorkerEvent =
  | { event: 'ready' | 'alive' }
  | ({ event: 'batch' } & LoadReport)
  | { event: 'aggregated'; stories: number }
  | { event: 'notice' | 'fatal'; message: string }
  /** What BullMQ last complained of. It matters only if the run then stalls. */
  | { event: 'trouble'; message: string };
