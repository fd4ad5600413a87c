import { flawIn } from '../model/check-record.js';
import type { ChapterRecord, IndexRecord } from '../model/records.js';
import type { OpenedSource } from '../sources/open-source.js';
import { addTo } from '../support/collections.js';
import { type Ruling, ServerRules, underRulings } from './access/server-rules.js';

export type Records = AsyncIterable<IndexRecord> | Iterable<IndexRecord>;

/** An index with more text than this is read a second time, not kept. A site's is always kept: it was worked out whole. */
const MOST_KEPT_CHARACTERS = 8_000_000;
const CHARACTERS_A_RECORD = 200;

export function textLength(record: IndexRecord): number {
  let length = 0;
  for (const name in record) {
    const value: unknown = record[name as keyof IndexRecord];
    if (typeof value === 'string') length += value.length;
  }
  return length;
}

/** The path of a story's own page, where its address and a chapter's are both a file's path under one folder. */
function pathOfPage(storyUrl: string | undefined, { path, url = '' }: ChapterRecord): string | undefined {
  const encoded = path.split('/').map(encodeURIComponent).join('/');
  const folder = url.endsWith(encoded) ? url.slice(0, -encoded.length) : undefined;
  if (folder === undefined || !storyUrl?.startsWith(folder)) return undefined;
  try {
    return decodeURIComponent(storyUrl.slice(folder.length));
  } catch {
    return undefined;
  }
}

/** A source's records, with what the old server kept from the public marked on them. Everything reads an index through it. */
export class SourceIndex {
  private kept: IndexRecord[] | undefined;
  private foundRules: ServerRules | undefined;
  private rulings: Map<string, Ruling[]> | undefined;

  constructor(
    readonly opened: OpenedSource,
    readonly signal: AbortSignal | undefined,
  ) {}

  get rules(): ServerRules {
    this.foundRules ??= new ServerRules(this.opened);
    return this.foundRules;
  }

  records(): Records {
    return this.rules.texts.size === 0 ? this.unmarked() : this.marked();
  }

  /** The source's own records, for a look ahead. They are kept if they are few enough, since reading a site is slow. */
  async *preview(): AsyncGenerator<IndexRecord> {
    if (this.kept) return yield* this.kept;
    let kept: IndexRecord[] | undefined = [];
    let characters = 0;
    for await (const record of this.unmarked()) {
      this.signal?.throwIfAborted();
      characters += textLength(record) + CHARACTERS_A_RECORD;
      if (characters > MOST_KEPT_CHARACTERS && !this.opened.source.isLastResort) kept = undefined;
      kept?.push(record);
      yield record;
    }
    this.kept = kept;
  }

  private unmarked(): Records {
    return this.kept ?? this.opened.source.records({ ...this.opened, signal: this.signal });
  }

  /**
   * The records, with the server's rulings on each story. A story's ruling depends on its chapters, which come after
   * it, so the whole index is looked through first.
   */
  private async *marked(): AsyncGenerator<IndexRecord> {
    this.rulings ??= await this.rulingsByStory();
    for await (const record of this.unmarked()) {
      const rulings = record.kind === 'story' && this.rulings.get(record.key);
      yield rulings ? underRulings(record, rulings) : record;
    }
  }

  private async rulingsByStory(): Promise<Map<string, Ruling[]>> {
    const pages: Pick<ChapterRecord, 'storyKey' | 'path' | 'url' | 'slice'>[] = [];
    const storyUrls = new Map<string, string | undefined>();
    let storiesFolder: string | undefined;
    for await (const record of this.preview()) {
      if (record.kind === 'read') storiesFolder = record.storiesFolder;
      if (record.kind === 'story') storyUrls.set(record.key, record.url);
      if (record.kind !== 'chapter' || flawIn(record)) continue;
      const { storyKey, path, url, slice } = record;
      const ownPage = pathOfPage(storyUrls.get(storyKey), record);
      storyUrls.delete(storyKey);
      pages.push({ storyKey, path, url, slice });
      // The story's contents page is checked too, since the story's summary and notes may have come from it.
      if (ownPage && this.opened.archive.kindOf(ownPage) === 'file') pages.push({ storyKey, path: ownPage });
    }
    const rulings = new Map<string, Ruling[]>();
    for (const page of pages) {
      const ruling = this.rules.about(page, storiesFolder);
      if (ruling) addTo(rulings, page.storyKey, ruling);
    }
    return rulings;
  }
}
