import { type Chosen, retryWatched } from '../operations/retry.js';
import type { ServerOptions } from '../servers/open-servers.js';
import { countStates } from '../store/ledger/files.js';
import { countProblems, type ProblemFilter } from '../store/ledger/problems.js';
import type { Session } from '../store/mysql/connection.js';
import { describeError, FicferryError } from '../support/errors.js';
import { redactAllEmails } from '../text/emails.js';
import type { RetryView } from './client/retry-view.d.js';

interface Attempt {
  chosen?: Chosen;
  error?: string;
  ended?: Promise<unknown>;
  isOver: boolean;
}

const MOST_AT_ONCE = 4;
const MOST_REMEMBERED = 50;
/** Someone is watching the page, and should not wait out a long outage. */
export const PATIENCE_SECONDS = 10;

/** Retries started from the page. Each goes on in the background, since it may have joined a long run. */
export class Retries {
  private readonly attempts = new Map<number, Attempt>();
  private readonly stopped = new AbortController();
  private lastId = 0;

  constructor(private readonly options: ServerOptions) {}

  start(filter: ProblemFilter): number {
    if ([...this.attempts.values()].filter(({ isOver }) => !isOver).length >= MOST_AT_ONCE) {
      throw new FicferryError('Several retries are under way; wait for them, or resume the run if it is paused.');
    }
    const attempt: Attempt = { isOver: false };
    const options = {
      ...this.options,
      ...filter,
      patience: this.options.patience ?? PATIENCE_SECONDS,
      signal: this.stopped.signal,
    };
    attempt.ended = retryWatched(options, (chosen) => Object.assign(attempt, { chosen })).then(
      () => Object.assign(attempt, { isOver: true }),
      (error: unknown) => Object.assign(attempt, { isOver: true, error: redactAllEmails(describeError(error)) }),
    );
    this.attempts.set(++this.lastId, attempt);
    this.attempts.delete(this.lastId - MOST_REMEMBERED);
    return this.lastId;
  }

  async view(session: Session, id: number): Promise<RetryView | undefined> {
    const attempt = this.attempts.get(id);
    if (!attempt) return undefined;
    const { chosen, error, isOver } = attempt;
    const counts = await countStates(session, chosen?.fileIds ?? []);
    const [bad] = chosen?.hasBadRecords ? await countProblems(session, 'failure', { code: 'bad-record' }) : [];
    return {
      isDone: error !== undefined || (isOver && counts.pending === 0),
      ...counts,
      badRecords: chosen?.hasBadRecords ? (bad?.count ?? 0) : undefined,
      error,
    };
  }

  async stop(): Promise<void> {
    this.stopped.abort();
    await Promise.all([...this.attempts.values()].map(({ ended }) => ended));
  }
}
