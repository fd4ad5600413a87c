import { setImmediate as nextTurn } from 'node:timers/promises';
import { flawIn } from '../model/check-record.js';
import { KINDS, type Kind } from '../model/entries.js';
import type {
  FateRecord,
  HouseRecord,
  IndexRecord,
  KeyedRecord,
  LeftBehindRecord,
  RatingRecord,
  ReadRecord,
  StoryRecord,
} from '../model/records.js';
import type { OpenedSource } from '../sources/open-source.js';
import type { NewProblem } from '../store/ledger/problems.js';
import { keyHash, type StoredRecord } from '../store/ledger/records.js';
import { IdSet } from '../support/id-set.js';
import { quoted } from '../support/quoted.js';
import { references, toEntry } from './entry-of.js';
import type { IdBook, IndexedRecord } from './id-book.js';
import { ProblemOwners } from './problem-owners.js';
import { type Records, SourceIndex, textLength } from './source-index.js';
import { heldBackWarning } from './unlisted.js';

export interface IndexChunk {
  houses: HouseRecord[];
  ratings: RatingRecord[];
  records: IndexedRecord[];
  problems: NewProblem[];
  notes: (ReadRecord | FateRecord | LeftBehindRecord)[];
}

interface KeyState {
  keyHash: string;
  /** 0 until the key has been given an id. */
  id: number;
  stored: StoredRecord | undefined;
  houseCode: string | undefined;
}

/** The first chunk is small, so that workers have something to do at once. */
const FIRST_CHUNK = 384;
const CHUNK = 1024;
const CHUNK_CHARACTERS = 2_000_000;
/** With its escapes, an entry must fit a MEDIUMTEXT and a stock server's packet. */
const LONGEST_ENTRY = 5_000_000;

const isKeyed = (record: IndexRecord): record is KeyedRecord => (KINDS as string[]).includes(record.kind);

/** Reads a source's records in chunks, checks them and gives them ids. Planning, the dry run and verify share it. */
export class IndexReader {
  readonly seen = Object.fromEntries(KINDS.map((kind) => [kind, new IdSet()])) as Record<Kind, IdSet>;
  /** Held-back stories that wait for a chapter, whose path their warning needs. */
  private readonly heldBack = new Map<string, StoryRecord>();
  private readonly owners = new ProblemOwners();
  private readonly houseCodes = new Set<string>();

  constructor(
    private readonly opened: OpenedSource,
    private readonly book: IdBook,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** `corrected` is read in place of the source's own records, if it is given. */
  async *chunks(corrected?: Records): AsyncGenerator<IndexChunk> {
    let held: IndexRecord[] = [];
    let characters = 0;
    let size = FIRST_CHUNK;
    let hasChapters = false;
    for await (const record of corrected ?? new SourceIndex(this.opened, this.signal).records()) {
      held.push(record);
      hasChapters ||= record.kind === 'chapter';
      characters += textLength(record);
      if (held.length < size && characters < CHUNK_CHARACTERS) continue;
      yield await this.identify(held, { isLast: false });
      [held, characters, size] = [[], 0, CHUNK];
    }
    if (!hasChapters)
      held.push({
        kind: 'warning',
        path: '',
        code: 'no-chapters',
        message: 'The index lists no chapter at all; it may be an empty copy.',
      });
    yield await this.identify(held, { isLast: true });
  }

  private async identify(records: IndexRecord[], place: { isLast: boolean }): Promise<IndexChunk> {
    await nextTurn();
    this.signal?.throwIfAborted();
    const chunk: IndexChunk = { houses: [], ratings: [], records: [], problems: [], notes: [] };
    const flaws = records.map(flawIn);
    const keys = await this.lookUp(
      records.filter((record, at): record is KeyedRecord => !flaws[at] && isKeyed(record)),
    );
    const idOf = (kind: Kind, key: string): number => keys[kind].get(key)?.id ?? 0;
    const houseOfStory = (key: string): string => {
      const story = keys.story.get(key) as KeyState;
      story.houseCode ??= JSON.parse(story.stored?.entry ?? '{}').houseCode as string;
      return story.houseCode;
    };

    for (const [at, record] of records.entries()) {
      const report = (severity: NewProblem['severity'], code: string, message: string, group?: string): void => {
        const {
          path = '',
          url = '',
          houseCode = '',
          excerpt = '',
        } = record as Partial<Record<'path' | 'url' | 'houseCode' | 'excerpt', unknown>>;
        chunk.problems.push({
          severity,
          stage: 'index',
          ownerId: 0,
          code,
          message,
          group,
          path: String(path),
          url: String(url),
          excerpt: String(excerpt),
          houseCode: String(houseCode).slice(0, 64),
        });
      };
      const name = (): string => `The ${record.kind} ${quoted(String(isKeyed(record) ? record.key : ''))}`;
      const flaw = flaws[at] ?? (isKeyed(record) ? this.brokenReference(record, idOf) : undefined);
      if (flaw) report('failure', 'bad-record', `${name()} cannot be used: ${flaw}.`);
      else if (record.kind === 'bad-record') report('failure', 'bad-record', record.message);
      else if (record.kind === 'warning') report('warning', record.code, record.message, record.group);
      else if (record.kind === 'read' || record.kind === 'fate' || record.kind === 'left-behind')
        chunk.notes.push(record);
      else if (record.kind === 'rating') chunk.ratings.push(record);
      else if (record.kind === 'house') {
        if (!this.houseCodes.has(record.code)) chunk.houses.push(record);
        this.houseCodes.add(record.code);
      } else if (this.seen[record.kind].has(idOf(record.kind, record.key))) {
        report('warning', 'duplicate-record', `${name()} is listed twice; the first was used.`);
      } else {
        const entry = toEntry(record, idOf);
        const json = JSON.stringify(entry);
        if (json.length > LONGEST_ENTRY) {
          report('failure', 'bad-record', `${name()} cannot be used: it has more than ${LONGEST_ENTRY} characters.`);
          continue;
        }
        const state = keys[record.kind].get(record.key) as KeyState;
        state.id ||= ++this.book.highest[record.kind];
        state.houseCode =
          record.kind === 'story' ? record.houseCode : record.kind === 'chapter' ? houseOfStory(record.storyKey) : '';
        this.seen[record.kind].add(state.id);
        chunk.problems.push(...this.heldBackWarnings(record));
        chunk.records.push({
          id: state.id,
          entry,
          json,
          keyHash: state.keyHash,
          stored: state.stored,
          houseCode: state.houseCode,
        });
      }
    }
    return { ...chunk, problems: this.owners.assign(chunk.records, chunk.problems, place) };
  }

  private heldBackWarnings(record: KeyedRecord): NewProblem[] {
    if (record.kind === 'story' && record.heldBack) this.heldBack.set(record.key, record);
    const story = record.kind === 'chapter' && !record.isSkipped && this.heldBack.get(record.storyKey);
    if (!story) return [];
    this.heldBack.delete(story.key);
    return [{ ...heldBackWarning(story), ownerId: 0, path: record.path, url: record.url ?? '' }];
  }

  /** Asks the book about every key that the records have or name. */
  private async lookUp(records: KeyedRecord[]): Promise<Record<Kind, Map<string, KeyState>>> {
    const keys = Object.fromEntries(KINDS.map((kind) => [kind, new Map()])) as Record<Kind, Map<string, KeyState>>;
    const states: KeyState[] = [];
    const note = (kind: Kind, key: string | undefined): void => {
      if (key === undefined || keys[kind].has(key)) return;
      const state: KeyState = { keyHash: keyHash(kind, key), id: 0, stored: undefined, houseCode: undefined };
      keys[kind].set(key, state);
      states.push(state);
    };
    for (const record of records) {
      note(record.kind, record.key);
      for (const [kind, key] of references(record)) note(kind, key);
    }
    const found = await this.book.find(states.map((state) => state.keyHash));
    for (const state of states) {
      state.stored = found.get(state.keyHash);
      state.id = state.stored?.id ?? 0;
    }
    return keys;
  }

  private brokenReference(record: KeyedRecord, idOf: (kind: Kind, key: string) => number): string | undefined {
    if (record.kind === 'story' && !this.houseCodes.has(record.houseCode))
      return `its house ${quoted(record.houseCode)} was not listed before it`;
    const [kind, key] =
      references(record).find(([kind, key]) => key !== undefined && !this.seen[kind].has(idOf(kind, key))) ?? [];
    return kind && `its ${kind} ${quoted(String(key))} was not listed before it`;
  }
}
