import { type Progress, readProgress } from '../store/ledger/status.js';
import type { Database } from '../store/mysql/database.js';
import { type Pace, PaceMeter } from '../support/pace.js';

export interface Reading {
  progress: Progress;
  pace: Pace;
  /** Bytes a second, oldest first, from the last time that files were being loaded. */
  history: { at: number; rate: number }[];
}

const FRESH_MS = 700;
const SAMPLE_MS = 2000;
const MOST_POINTS = 150;

/** Reads the progress for all viewers at once, and now and then with none, so that the chart has a past. */
export class Monitor {
  private readonly meter = new PaceMeter();
  private history: Reading['history'] = [];
  private last: { at: number; done: number; isLoading: boolean } | undefined;
  private latest: Promise<Reading> | undefined;
  private staleAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(private readonly db: Database) {
    this.sampleLater(0);
  }

  read(): Promise<Reading> {
    if (!this.latest || Date.now() >= this.staleAt) {
      this.staleAt = Number.POSITIVE_INFINITY;
      const reading: Promise<Reading> = this.measure().finally(() => {
        if (this.latest === reading) this.staleAt = Date.now() + FRESH_MS;
      });
      this.latest = reading;
    }
    return this.latest;
  }

  /** After a change, so that the next page shows it. */
  forget(): void {
    this.latest = undefined;
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private sampleLater(delayMs: number): void {
    if (this.isStopped) return;
    this.timer = setTimeout(async () => {
      const started = Date.now();
      // Pages report a database that is down or still empty.
      await this.read().catch(() => {});
      this.sampleLater(Math.min(30_000, Math.max(SAMPLE_MS, 20 * (Date.now() - started))));
    }, delayMs);
  }

  private async measure(): Promise<Reading> {
    const progress = await readProgress(this.db);
    const now = {
      at: Date.now(),
      done: progress.bytes.done,
      isLoading: progress.files.pending > 0 && progress.state !== 'interrupted',
    };
    const { last } = this;
    if (!last || now.at - last.at >= FRESH_MS) {
      if (last && (last.isLoading || now.done > last.done)) {
        const rate = (Math.max(0, now.done - last.done) * 1000) / (now.at - last.at);
        this.history = [...this.history.slice(1 - MOST_POINTS), { at: now.at, rate }];
      }
      this.last = now;
    }
    return { progress, pace: this.meter.measure(progress.bytes), history: this.history };
  }
}
