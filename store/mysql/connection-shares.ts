// How an account's limit on connections is divided. Besides its share, each process holds one to show that it is alive.

/** Left for status, pause and the dashboard. */
const SPARE = 1;
const FULL_WORKER_SHARE = 4;
/** With fewer, a worker cannot read one batch's entries while it writes another. */
const USEFUL_WORKER_SHARE = 2;

export const commandShare = (limit: number): number => Math.max(1, Math.floor(limit / 5));

/** How many of the wanted workers fit beside their command and other hosts' processes, and the share of each. */
export function fitWorkers(limit: number, wanted: number, otherProcesses: number): { workers: number; share: number } {
  const room = limit - SPARE - (1 + otherProcesses) * (1 + Math.min(USEFUL_WORKER_SHARE, commandShare(limit)));
  const workers = Math.min(wanted, Math.max(1, Math.floor(room / (1 + USEFUL_WORKER_SHARE))));
  return { workers, share: Math.min(FULL_WORKER_SHARE, Math.max(1, Math.floor(room / Math.max(1, workers)) - 1)) };
}
