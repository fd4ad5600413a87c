import { randomUUID } from 'node:crypto';
import type { QueuedFile } from '../store/ledger/files.js';
import { ROW_STEP } from '../store/mysql/write-rows.js';

export const CHAPTERS_QUEUE = 'chapters';
export const AGGREGATION_QUEUE = 'aggregation';

/** Jobs carry ids, never text: runs of file ids, each as its first and last. */
export interface ChapterJob {
  ranges: [number, number][];
}

export interface NewJob {
  name: string;
  data: ChapterJob;
  opts: { jobId: string; lifo?: boolean };
}

const MOST_FILES = 256;
const MOST_BYTES = 8_000_000;
/** Under a rate limit, batches are small enough to spread the load over each second. */
const BATCHES_A_SECOND = 4;
const ASSUMED_SIZE = 50_000;

/** Never reused, because BullMQ silently drops a job whose id it still knows. Running a job twice does no harm. */
export const newJobId = (): string => `job-${randomUUID()}`;

export function fileIdsOf({ ranges }: ChapterJob): number[] {
  return ranges.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at));
}

function jobFor(files: QueuedFile[]): NewJob {
  const ranges: ChapterJob['ranges'] = [];
  for (const { id } of files) {
    const last = ranges.at(-1);
    if (last?.[1] === id - 1) last[1] = id;
    else ranges.push([id, id]);
  }
  const first = files[0]?.path.slice(-120);
  return {
    name: files.length > 1 ? `${first} and ${files.length - 1} more` : `${first}`,
    data: { ranges },
    opts: { jobId: newJobId() },
  };
}

/** Groups files into jobs bounded by count and by bytes. */
export class Batcher {
  private files: QueuedFile[] = [];
  private bytes = 0;
  private readonly mostBytes: number;

  constructor(maxRate: number | null) {
    this.mostBytes = Math.min(MOST_BYTES, ((maxRate ?? Number.POSITIVE_INFINITY) * 1e6) / BATCHES_A_SECOND);
  }

  /** The jobs that these files complete. */
  add(files: QueuedFile[]): NewJob[] {
    const jobs: NewJob[] = [];
    for (const file of files) {
      const count = this.files.push(file);
      this.bytes += file.size ?? ASSUMED_SIZE;
      // Round counts reuse prepared statements, so a batch may run a little over to reach one.
      const isRound = count % ROW_STEP === 0 || count < ROW_STEP;
      if (count >= MOST_FILES || this.bytes >= this.mostBytes * (isRound ? 1 : 1.5)) jobs.push(...this.flush());
    }
    return jobs;
  }

  flush(): NewJob[] {
    const { files } = this;
    this.files = [];
    this.bytes = 0;
    return files.length > 0 ? [jobFor(files)] : [];
  }
}
