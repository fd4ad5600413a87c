import { type Identified, ofKind } from '../../model/entries.js';
import type { Mention } from '../../model/picture.js';
import { isFailure } from '../../model/problems.js';
import type { Account, IndexRecord } from '../../model/records.js';
import { Accountant } from '../../producers/accountant.js';
import { scratchBook } from '../../producers/id-book.js';
import { type IndexChunk, IndexReader } from '../../producers/read-index.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { PictureReader, storyMentions } from '../../sources/read-pictures.js';
import { withParsers } from '../../workers/parser-pool.js';
import type { Digest } from '../../workers/parser-process.js';
import { authorText, type StoryText, storyText, unheldCuts } from '../../workers/unheld-cuts.js';
import { type RunOptions, workerCount } from '../coordinator.js';
import { Books } from './books.js';

export type ParsedFile = Identified<'chapter'> & { digest: Digest };

export interface FreshReading extends Pick<RunOptions, 'workers' | 'signal'> {
  /** What to read in place of the source's own records. */
  records?: AsyncIterable<IndexRecord> | undefined;
  /** Claims and cuts both take memory for every file, so a caller that needs only one says which. */
  only?: 'claims' | 'cuts';
  onChunk(chunk: IndexChunk, files: ParsedFile[]): void;
}

/** Keeps the books from the records and the parsed files themselves, where there is no ledger. */
class Bookkeeper {
  private readonly pictures: PictureReader;
  private readonly storyPictures = new Map<number, Mention[]>();
  private readonly heldBack = new Map<number, string>();
  private readonly authorTexts = new Map<number, string>();
  private readonly storyTexts = new Map<number, StoryText>();
  private readonly comments: string[] = [];

  constructor(private readonly books: Books) {
    this.pictures = new PictureReader(books.opened);
  }

  noteClaims({ records }: IndexChunk, files: ParsedFile[]): void {
    for (const { id, entry } of ofKind(records, 'story')) {
      const mentions = storyMentions(entry);
      if (mentions.length > 0) this.storyPictures.set(id, mentions);
      if (entry.heldBack) this.heldBack.set(id, entry.heldBack);
    }
    for (const { entry } of ofKind(records, 'chapter'))
      if (entry.isSkipped) this.books.claims.noteChapter(entry, { storyId: entry.storyId });
    for (const { entry, digest } of files) {
      const { storyId, path } = entry;
      const failure = isFailure(digest) ? digest.message : undefined;
      this.books.claims.noteChapter(entry, { storyId, failure, heldBack: this.heldBack.get(storyId) });
      if (!isFailure(digest))
        this.books.pictures.note(path, this.pictures.find(entry, digest.mentions, this.storyPictures.get(storyId)));
    }
  }

  noteCuts({ records }: IndexChunk, files: ParsedFile[]): void {
    for (const { id, entry } of records) {
      if (entry.kind === 'author') this.authorTexts.set(id, authorText(entry));
      if (entry.kind === 'story')
        this.storyTexts.set(
          id,
          storyText(entry, (author) => this.authorTexts.get(author)),
        );
    }
    for (const { entry, digest } of files)
      if (!isFailure(digest))
        this.books.cuts.add(unheldCuts(digest, entry, this.storyTexts.get(entry.storyId)), entry.path);
    // A comment comes after its chapter, so with no cuts so far it is on no page.
    if (!this.books.cuts.isEmpty) for (const { entry } of ofKind(records, 'comment')) this.comments.push(entry.body);
  }

  close(): void {
    for (const body of this.comments) this.books.cuts.dropStored(body);
  }
}

/** Reads and parses a whole archive, with no server. `told` is the source's own part of the account. */
export async function freshBooks(
  opened: OpenedSource,
  reading: FreshReading,
): Promise<{ books: Books; told: Account }> {
  const { records, only, signal } = reading;
  const books = new Books(opened);
  const keeper = new Bookkeeper(books);
  const accountant = new Accountant(opened);
  const ids = scratchBook();
  await withParsers(
    opened.spec,
    { workers: workerCount(reading.workers), hashesBodies: false, signal },
    async (parseAll) => {
      for await (const chunk of new IndexReader(opened, ids, signal).chunks(records)) {
        ids.remember(chunk.records);
        accountant.note(chunk);
        const files = await parseAll(ofKind(chunk.records, 'chapter').filter(({ entry }) => !entry.isSkipped));
        if (only !== 'cuts') keeper.noteClaims(chunk, files);
        if (only !== 'claims') keeper.noteCuts(chunk, files);
        reading.onChunk(chunk, files);
      }
    },
  );
  keeper.close();
  const told = accountant.account();
  books.claims.noteIndexes(told.read.indexes);
  books.claims.noteFates(accountant.fates);
  return { books, told };
}
