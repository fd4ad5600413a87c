import { join } from 'node:path';
import type { StoryDetails } from '../../store/reading/story-details.js';
import { serveThread } from '../../support/thread-pool.js';
import { BOOKS, type BookKind, bookFileName } from '../books/book-kinds.js';
import { bytesRedactor } from '../selection.js';
import type { FindLink, Found } from './story-links.js';
import type { ChapterPart, Opening, StoryPart } from './story-parts.js';
import type { Batch, BatchDone, LinkQuestion, ThreadSetup } from './story-threads.js';
import { WholeFile } from './whole-file.js';

/** Writes one story's files. */
export interface StoryWriter {
  add(part: ChapterPart): void;
  /** Later stories do not wait for what it returns. */
  finish(): Promise<void> | void;
  abandon(): void;
}

export interface Services {
  findLink: FindLink;
  onPicture(hash: string): void;
}

const MOST_LINKS_KEPT = 5000;

/** A Buffer arrives from another thread as a plain array of bytes. */
const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);

/** A story's book, written into a folder as its chapters come. */
export function bookFile(
  folder: string,
  kind: BookKind,
  opening: Opening,
  findLink: FindLink,
): StoryWriter & { finishOnDisk(): Promise<void> } {
  const book = BOOKS[kind].open(opening, findLink);
  const start = book.start();
  const file = new WholeFile(join(folder, bookFileName(opening.story, kind))).write(start);
  return {
    add: (part) => void file.write(book.add(part)),
    finish: () => file.write(book.finish()).finish(),
    finishOnDisk: () => file.write(book.finish()).finishOnDisk(),
    abandon: () => file.abandon(),
  };
}

/** Asking means waiting for the main thread, and a chapter's links are met again in each of its books. */
function rememberedLinks(ask: (question: LinkQuestion) => Found): FindLink {
  const known = new Map<string, Found>();
  return (address, chapterId) => {
    if (known.size > MOST_LINKS_KEPT) known.clear();
    const key = `${/^(?:https?:\/\/|mailto:)/i.test(address) ? 0 : chapterId} ${address}`;
    if (!known.has(key)) known.set(key, ask({ address, chapterId }));
    return known.get(key);
  };
}

/** The other end of `writeInThreads`. */
export function serveStories<Story extends StoryDetails, Setup extends ThreadSetup>(
  open: (opening: Opening<Story>, setup: Setup, services: Services) => StoryWriter,
): void {
  serveThread<Setup, Batch<Story>, LinkQuestion, Found, BatchDone>((setup, ask) => {
    const redact = bytesRedactor(setup.redaction);
    const pictures = new Set<string>();
    const services: Services = {
      findLink: rememberedLinks(ask),
      onPicture: (hash) => pictures.add(hash),
    };
    let current: { writer: StoryWriter; chaptersLeft: number } | undefined;
    let finishing: Promise<unknown>[] = [];

    function take(part: StoryPart<Story>): void {
      for (const picture of part.pictures) picture.bytes &&= asBuffer(picture.bytes);
      if ('story' in part) {
        current = { writer: open(part, setup, services), chaptersLeft: part.story.chapters.length };
      } else if (current) {
        current.writer.add({ ...part, text: redact({ ...part.text, body: asBuffer(part.text.body) }) });
        if (--current.chaptersLeft > 0) return;
        finishing.push(Promise.resolve(current.writer.finish()).catch((error: unknown) => error));
        current = undefined;
      }
    }

    function giveUp(): void {
      current?.writer.abandon();
      current = undefined;
    }

    return async ({ parts, block, isLast }) => {
      const earlier = finishing;
      finishing = [];
      pictures.clear();
      try {
        parts.forEach(take);
      } catch (error) {
        giveUp();
        finishing.push(...earlier);
        throw error;
      }
      if (isLast) giveUp();
      // The disk has had this batch's time to finish the one before.
      const failure = (await Promise.all(earlier)).find(Boolean);
      if (failure) throw failure;
      return { stories: earlier.length, pictures: [...pictures], block };
    };
  });
}
