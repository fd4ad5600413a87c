import { isFailure } from '../model/problems.js';
import { type CutSet, cutSetOf, saveCutSets } from '../store/ledger/cuts.js';
import type { Session } from '../store/mysql/connection.js';
import type { Outcome } from '../store/target/commit-batch.js';
import { readStoryTexts, unheldCuts } from './unheld-cuts.js';

export type ReadOutcome = Omit<Outcome, 'cutsHash'>;

const MOST_REMEMBERED = 10_000;

/** Records what was cut from a batch's pages, before the batch that names those records is committed. */
export class CutRecorder {
  private readonly saved = new Set<string>();

  constructor(private readonly session: Session) {}

  async record(read: ReadOutcome[]): Promise<Outcome[]> {
    const cutFrom = read.filter(({ result }) => !isFailure(result) && result.cuts?.length).map(({ file }) => file);
    const stories = await readStoryTexts(this.session, cutFrom);
    const unsaved = new Map<string, CutSet>();
    const outcomes = read.map((outcome) => {
      const { file, result } = outcome;
      if (isFailure(result)) return { ...outcome, cutsHash: null };
      const set = cutSetOf(unheldCuts(result, file.entry, stories.get(file.entry.storyId)));
      if (!this.saved.has(set.hash)) unsaved.set(set.hash, set);
      return { ...outcome, cutsHash: set.hash };
    });
    await saveCutSets(this.session, [...unsaved.values()]);
    if (this.saved.size > MOST_REMEMBERED) this.saved.clear();
    for (const hash of unsaved.keys()) this.saved.add(hash);
    return outcomes;
  }
}
