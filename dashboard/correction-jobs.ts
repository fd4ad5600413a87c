import type { RunOptions } from '../operations/coordinator.js';
import type { ServerOptions } from '../servers/open-servers.js';
import { describeError, FicferryError } from '../support/errors.js';
import { redactAllEmails } from '../text/emails.js';
import type { CorrectionView } from './client/correction-view.d.js';
import { PATIENCE_SECONDS } from './retries.js';

const MOST_WAITING = 8;
const MOST_REMEMBERED = 50;

/** Corrections made from the page. They run in the background, one at a time, since each reads the index. */
export class CorrectionJobs {
  private readonly views = new Map<number, CorrectionView>();
  private readonly stopped = new AbortController();
  private last: Promise<unknown> = Promise.resolve();
  private lastId = 0;

  constructor(private readonly options: ServerOptions) {}

  /** `work` gives the message to show. */
  start(work: (options: RunOptions) => Promise<string>): number {
    if ([...this.views.values()].filter(({ isDone }) => !isDone).length >= MOST_WAITING)
      throw new FicferryError('Several corrections are under way; wait for them, or resume the run if it is paused.');
    const id = ++this.lastId;
    const options = {
      ...this.options,
      patience: this.options.patience ?? PATIENCE_SECONDS,
      signal: this.stopped.signal,
    };
    this.views.set(id, { isDone: false }).delete(id - MOST_REMEMBERED);
    this.last = this.last
      .then(() => work(options))
      .then(
        (message) => this.views.set(id, { isDone: true, message: redactAllEmails(message) }),
        (error: unknown) => this.views.set(id, { isDone: true, error: redactAllEmails(describeError(error)) }),
      );
    return id;
  }

  view(id: number): CorrectionView | undefined {
    return this.views.get(id);
  }

  async stop(): Promise<void> {
    this.stopped.abort();
    await this.last;
  }
}
