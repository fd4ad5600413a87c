import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';

const FLUSH_BYTES = 32_000_000;

/**
 * Writes a large file through to the disk. Each piece is written before the next is asked for, so its memory may be
 * used again, and the disk works meanwhile, so that little is left to wait for at the end.
 */
export async function writePieces(
  path: string,
  pieces: AsyncIterable<string | Buffer>,
  signal: AbortSignal,
): Promise<void> {
  const file = await open(path, 'w');
  let flushing = Promise.resolve();
  let isFlushing = false;
  let unflushed = 0;
  try {
    for await (const piece of pieces) {
      signal.throwIfAborted();
      writeFileSync(file.fd, piece);
      unflushed += piece.length;
      if (unflushed < FLUSH_BYTES || isFlushing) continue;
      unflushed = 0;
      isFlushing = true;
      // A flush that fails is the last, and is reported below: the kernel tells of a failed write only once.
      flushing = file.datasync().then(() => {
        isFlushing = false;
      });
      flushing.catch(() => {});
    }
    await flushing;
    await file.sync();
  } finally {
    await file.close();
  }
}
