import type { Entries, Kind } from '../model/entries.js';
import type { KeyedRecord } from '../model/records.js';

export function references(record: KeyedRecord): [Kind, string | undefined][] {
  switch (record.kind) {
    case 'author':
      return [];
    case 'story':
      return [record.authorKey, ...(record.coauthorKeys ?? [])].map((key) => ['author', key]);
    case 'chapter':
      return [
        ['story', record.storyKey],
        ['author', record.authorKey],
      ];
    case 'series':
      return [
        ['author', record.authorKey],
        ['series', record.parentKey],
        ...record.storyKeys.map((key): [Kind, string] => ['story', key]),
      ];
    case 'comment':
      return [
        ['author', record.authorKey],
        ['story', record.storyKey],
        ['chapter', record.chapterKey],
        ['series', record.seriesKey],
      ];
  }
}

export function toEntry(record: KeyedRecord, idOf: (kind: Kind, key: string) => number): Entries[Kind] {
  const optional = (kind: Kind, key: string | undefined): number | null => (key === undefined ? null : idOf(kind, key));
  const all = (kind: Kind, keys: string[] = []): number[] => [...new Set(keys.map((key) => idOf(kind, key)))];
  switch (record.kind) {
    case 'author':
      return record;
    case 'story': {
      const authorId = idOf('author', record.authorKey);
      const coauthorIds = all('author', record.coauthorKeys).filter((id) => id !== authorId);
      const guestIds = record.guestKeys && all('author', record.guestKeys);
      return { ...record, otherKeys: undefined, authorId, coauthorIds, guestIds };
    }
    case 'chapter':
      // Not a spread, which is many times slower with a property after it.
      return Object.assign({}, record, {
        storyId: idOf('story', record.storyKey),
        authorId: optional('author', record.authorKey) ?? undefined,
      });
    case 'series':
      return {
        ...record,
        authorId: optional('author', record.authorKey),
        parentId: optional('series', record.parentKey),
        storyIds: all('story', record.storyKeys),
      };
    case 'comment':
      return {
        ...record,
        storyId: optional('story', record.storyKey),
        chapterId: optional('chapter', record.chapterKey),
        seriesId: optional('series', record.seriesKey),
        authorId: optional('author', record.authorKey),
      };
  }
}
