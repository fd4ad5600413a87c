// A process that only reads and parses. Its parent talks to it through IsolatedParser.

import { hash } from 'node:crypto';
import type { ReadChapter } from '../model/chapter.js';
import type { Mention } from '../model/picture.js';
import { type Failure, isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { reopenSource } from '../sources/open-source.js';
import { type ChapterReader, chapterReader } from '../sources/read-chapter.js';
import { chapterMentions } from '../sources/read-pictures.js';
import { describeError } from '../support/errors.js';
import type { Passage } from './unstored-text.js';
import { fromLiteral, unstoredPassages } from './unstored-text.js';

/** A chapter with the SHA-256 of its body in place of the body. */
export type Digest =
  (ReadChapter<string> & { bodyBytes: number; unstored: Passage[]; mentions: Mention[]; encoding?: string }) | Failure;

export interface ParseRequest {
  spec: SourceSpec;
  chapters: ChapterRecord[];
  hashesBodies: boolean;
}

export type ParseReply = { digests: Digest[] } | { error: string };

let reader: ChapterReader | undefined;

function unstoredIn(reader: ChapterReader, chapter: ChapterRecord, read: ReadChapter): Passage[] {
  const { body, summary, disclaimer, preNotes, postNotes, facts } = read;
  const file = reader.lastText(chapter.slice && fromLiteral);
  return unstoredPassages(file, body, [summary, disclaimer, preNotes, postNotes, ...Object.values(facts).map(String)]);
}

async function parse({ spec, chapters, hashesBodies }: ParseRequest): Promise<ParseReply> {
  reader ??= chapterReader(await reopenSource(spec));
  const digests: Digest[] = [];
  for (const chapter of chapters) {
    const read = await reader.read(chapter);
    digests.push(
      isFailure(read)
        ? read
        : {
            ...read,
            bodyBytes: read.body.length,
            mentions: chapterMentions(read),
            encoding: reader.lastEncoding(),

            body: hashesBodies ? hash('sha256', read.body) : '',
            unstored: hashesBodies ? unstoredIn(reader, chapter, read) : [],
          },
    );
  }
  return { digests };
}

process.on('SIGINT', () => {}).on('disconnect', () => process.exit(0));
process.on('message', async (request: ParseRequest) => {
  process.send?.(await parse(request).catch((error: unknown) => ({ error: describeError(error) })));
});
