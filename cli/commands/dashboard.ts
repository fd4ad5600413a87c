import { once } from 'node:events';
import { type DashboardOptions, startDashboard } from '../../dashboard/server.js';
import { EXIT, type Invocation } from '../invocation.js';

const untilStopped = async ({ signal }: Invocation): Promise<unknown> => signal.aborted || once(signal, 'abort');

export async function dashboardCommand(invocation: Invocation, flags: DashboardOptions): Promise<number> {
  const { url, close } = await startDashboard({ ...flags, ...invocation.serverOptions });
  invocation.answer({ url }, () => [`The dashboard is at ${url}`, 'Press Ctrl-C to stop it.']);
  await untilStopped(invocation);
  await close();
  return EXIT.interrupted;
}

/** Serves the dashboard during a migration. At a terminal it stays up afterwards; a script gets its exit status. */
export async function withDashboard(
  invocation: Invocation,
  flags: DashboardOptions,
  migrate: () => Promise<number>,
): Promise<number> {
  const { url, close } = await startDashboard({ ...flags, ...invocation.serverOptions, expectsRun: true });
  try {
    invocation.progressStream.write(`The dashboard is at ${url}\n`);
    const exitStatus = await migrate();
    if (process.stdout.isTTY && !invocation.flags.json) {
      invocation.say('', `The dashboard is still at ${url}; press Ctrl-C to stop it.`);
      invocation.whenInterrupted = [];
      await untilStopped(invocation);
    }
    return exitStatus;
  } finally {
    await close();
  }
}
