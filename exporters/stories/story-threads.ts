import { availableParallelism } from 'node:os';
import type { StoryDetails } from '../../store/reading/story-details.js';
import { ThreadPool } from '../../support/thread-pool.js';
import type { ExportJob } from '../output.js';
import type { Redaction } from '../selection.js';
import type { Found } from './story-links.js';
import { bytesIn, type StoryPart, storyParts } from './story-parts.js';

export interface ThreadOptions {
  /** By default, one a core. */
  workers?: number;
}

export interface ThreadSetup {
  out: string;
  redaction: Redaction;
}

export interface Batch<Story extends StoryDetails> {
  parts: StoryPart<Story>[];
  /** Holds their bytes, and comes back to be filled again: fresh memory costs more than the copying. */
  block?: ArrayBuffer;
  /** No more will come: a story that is still open is given up. */
  isLast?: true;
}

export interface BatchDone {
  stories: number;
  /** The hashes of the pictures that its pages point at. */
  pictures: string[];
  block?: ArrayBuffer;
}

export interface LinkQuestion {
  address: string;
  chapterId: number;
}

export interface StoryWriting<Story extends StoryDetails, Setup> extends ThreadOptions {
  /** The built script, which calls `serveStories`. */
  script: string;
  setup: Setup;
  /** A few stories at a time. */
  pages: AsyncIterable<Story[]>;
  total: number;
  needsPictureBytes: boolean;
  findLink(address: string, fromChapterId: number): Found | Promise<Found>;
}

/** A batch is sent when a story ends and it holds this much, or in the middle of a story at four times as much. */
const BATCH_BYTES = 1 << 20;
const BLOCK_BYTES = 4.5 * BATCH_BYTES;
const BATCH_PARTS = 100;

/** Moves the parts' bytes into one block, which can be handed to a thread. */
function pack(parts: StoryPart[], memory: ArrayBuffer): void {
  const block = Buffer.from(memory);
  let end = 0;
  const moved = (bytes: Buffer): Buffer => {
    end += bytes.copy(block, end);
    return block.subarray(end - bytes.length, end);
  };
  for (const part of parts) {
    if ('text' in part) part.text = { ...part.text, body: moved(part.text.body) };
    for (const picture of part.pictures) picture.bytes &&= moved(picture.bytes);
  }
}

/**
 * Reads stories over the job's one connection and has threads write them. A story's files depend on that story alone,
 * and one thread writes them all, so the number of threads changes nothing. Gives the pictures that pages point at.
 */
export async function writeInThreads<Story extends StoryDetails, Setup extends ThreadSetup>(
  { connection, signal, onProgress }: ExportJob,
  { script, setup, pages, total, needsPictureBytes, findLink, workers }: StoryWriting<Story, Setup>,
): Promise<Set<string>> {
  const shownPictures = new Set<string>();
  const spareBlocks: ArrayBuffer[] = [];
  let written = 0;
  const pool = new ThreadPool<Batch<Story>, LinkQuestion, BatchDone>({
    script,
    setup,
    size: workers ?? availableParallelism(),
    answer: ({ address, chapterId }) => findLink(address, chapterId),
    onResult({ stories, pictures, block }) {
      if (block?.byteLength === BLOCK_BYTES) spareBlocks.push(block);
      for (const hash of pictures) shownPictures.add(hash);
      written += stories;
      onProgress(written, total);
    },
  });
  let parts: StoryPart<Story>[] = [];
  let bytes = 0;
  async function send(): Promise<void> {
    signal.throwIfAborted();
    if (!parts[0]) return;
    const block = bytes > BLOCK_BYTES ? new ArrayBuffer(bytes) : (spareBlocks.pop() ?? new ArrayBuffer(BLOCK_BYTES));
    pack(parts, block);
    await pool.give({ parts, block }, 'story' in parts[0] ? 'any' : 'same');
    [parts, bytes] = [[], 0];
  }
  try {
    for await (const stories of pages) {
      for await (const part of storyParts(connection, stories, { needsPictureBytes })) {
        const fullness = Math.max(bytes / BATCH_BYTES, parts.length / BATCH_PARTS);
        if (fullness >= ('story' in part ? 1 : 4)) await send();
        parts.push(part);
        bytes += bytesIn(part);
      }
    }
    await send();
  } finally {
    await pool.end({ parts: [], isLast: true });
  }
  return shownPictures;
}
