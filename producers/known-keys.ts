import type { IndexRecord, StoryRecord } from '../model/records.js';
import { keyHash } from '../store/ledger/records.js';
import type { IdBook } from './id-book.js';

/** A story that the ledger knows by one of its other keys goes on under that key, and so keeps its id. */
export class KnownKeys {
  /** By the key that the source gives now. */
  readonly formerKeys = new Map<string, string>();

  constructor(private readonly book: IdBook) {}

  async rename(records: IndexRecord[]): Promise<IndexRecord[]> {
    const stories = records.filter(
      (record): record is StoryRecord => record.kind === 'story' && record.otherKeys !== undefined,
    );
    if (stories.length === 0 && this.formerKeys.size === 0) return records;
    const keysOf = ({ key, otherKeys = [] }: StoryRecord): string[] =>
      otherKeys.length > 0 ? [key, ...otherKeys] : [];
    const known = await this.book.find(stories.flatMap(keysOf).map((key) => keyHash('story', key)));
    for (const story of stories) {
      const former = keysOf(story).find((key) => known.has(keyHash('story', key)));
      if (former !== undefined && former !== story.key) this.formerKeys.set(story.key, former);
    }
    const current = (key: string): string => this.formerKeys.get(key) ?? key;
    return records.map((record) => {
      if (record.kind === 'story') return { ...record, key: current(record.key), otherKeys: undefined };
      if (record.kind === 'series') return { ...record, storyKeys: record.storyKeys.map(current) };
      return 'storyKey' in record && record.storyKey ? { ...record, storyKey: current(record.storyKey) } : record;
    });
  }
}
