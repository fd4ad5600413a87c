// A process that only reads and parses. Its parent talks to it through IsolatedParser.

import { hash } from 'node:crypto';
import type { ReadChapter } from '../model/chapter.js';
import { type Failure, isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { reopenSource } from '../sources/open-source.js';
import { type ChapterReader, chapterReader } from '../sources/read-chapter.js';
import { describeError } from '../support/errors.js';

/** A chapter with the SHA-256 of its body in place of the body. */
export type Digest = (ReadChapter<string> & { bodyBytes: number }) | Failure;

export interface ParseRequest {
  spec: SourceSpec;
  chapters: ChapterRecord[];
  hashesBodies: boolean;
}

export type ParseReply = { digests: Digest[] } | { error: string };

let reader: ChapterReader | undefined;

async function parse({ spec, chapters, hashesBodies }: ParseRequest): Promise<ParseReply> {
  reader ??= chapterReader(await reopenSource(spec));
  const digests: Digest[] = [];
  for (const chapter of chapters) {
    const read = await reader.read(chapter);
    digests.push(
      isFailure(read)
        ? read
        : { ...read, bodyBytes: read.body.length, body: hashesBodies ? hash('sha256', read.body) : '' },
    );
  }
  return { digests };
}

process.on('SIGINT', () => {}).on('disconnect', () => process.exit(0));
process.on('message', async (request: ParseRequest) => {
  process.send?.(await parse(request).catch((error: unknown) => ({ error: describeError(error) })));
});
