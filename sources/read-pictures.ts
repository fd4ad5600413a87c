import { hash as hashOf } from 'node:crypto';
import { type Page, PicturePaths } from '../archive/picture-paths.js';
import { pictureType } from '../archive/picture-type.js';
import type { ReadChapter } from '../model/chapter.js';
import type { Mention, PictureContent, ShownPicture } from '../model/picture.js';
import { isFailure } from '../model/problems.js';
import type { StoryRecord } from '../model/records.js';
import { picturesIn } from '../text/html/picture-sources.js';
import type { OpenedSource } from './open-source.js';

type Verdict = Pick<ShownPicture, 'state' | 'hash'> & { size: number };

const MOST_REMEMBERED = 50_000;
/** What a statement needs beside a picture's bytes. */
const PACKET_SPARE = 1024;

export const chapterMentions = (read: ReadChapter): Mention[] =>
  picturesIn([read.summary, read.disclaimer, read.preNotes, read.body, read.postNotes]);

export const storyMentions = ({ summary, notes }: StoryRecord): Mention[] => picturesIn([summary, notes]);

function inlineBytes(address: string): Buffer {
  const [start] = /^data:[^,]{0,200};base64,/i.exec(address) ?? [];
  return start ? Buffer.from(address.slice(start.length), 'base64') : Buffer.alloc(0);
}

/** The one way from a chapter to its pictures, shared by the workers, the producer, the dry run and verify. */
export class PictureReader {
  private readonly paths: PicturePaths;
  private readonly limit: number;
  private readonly verdicts = new Map<string, Verdict & { stamp: string }>();

  constructor(
    private readonly opened: OpenedSource,
    packetLimit = Number.POSITIVE_INFINITY,
  ) {
    const { options, limits } = opened.settings;
    this.paths = new PicturePaths(opened.archive, options.siteUrl ? [String(options.siteUrl)] : []);
    this.limit = Math.min(limits.pictureBytes, packetLimit - PACKET_SPARE);
  }

  /** What becomes of each picture of a chapter and of its story. Their bytes are not kept. */
  find(page: Page, own: Mention[], ofStory: Mention[] = []): (ShownPicture & { size: number })[] {
    const onlyOfStory = ofStory.filter(({ source }) => !own.some((mention) => mention.source === source));
    return [
      ...own.map((mention) => ({ ...mention, shownIn: 'chapter' as const, ...this.look(mention, page) })),
      ...onlyOfStory.map((mention) => ({ ...mention, shownIn: 'story' as const, ...this.look(mention, page) })),
    ];
  }

  /** Reads a picture again. Undefined if it has changed or gone since it was found. */
  content({ inline, path, hash }: ShownPicture): PictureContent | undefined {
    const file = inline ? { bytes: inlineBytes(inline) } : this.opened.archive.readFile(path ?? '', this.limit);
    if (isFailure(file) || hashOf('sha256', file.bytes) !== hash) return undefined;
    const mediaType = pictureType(file.bytes);
    return mediaType && { hash, mediaType, bytes: file.bytes };
  }

  private look({ source, inline }: Mention, page: Page): Verdict & { path: string | null } {
    if (inline) return { path: null, ...this.judge(inlineBytes(inline)) };
    const place = this.paths.find(source, page);
    const verdict = 'path' in place ? this.judgeFile(place.path) : undefined;
    if ('path' in place && verdict)
      return { path: place.path, state: verdict.state, hash: verdict.hash, size: verdict.size };
    return { path: null, state: 'lack' in place ? place.lack : 'missing', hash: null, size: 0 };
  }

  private judgeFile(path: string): Verdict | undefined {
    const { archive } = this.opened;
    const state = archive.inspect(path);
    if (isFailure(state)) return undefined;
    if (state.size > this.limit) return { state: 'too-large', hash: null, size: 0 };
    const known = this.verdicts.get(path);
    if (known?.stamp === state.stamp) return known;
    const file = archive.readFile(path, this.limit);
    if (isFailure(file)) return undefined;
    const verdict = this.judge(file.bytes);
    if (this.verdicts.size >= MOST_REMEMBERED) this.verdicts.clear();
    this.verdicts.set(path, { ...verdict, stamp: file.stamp });
    return verdict;
  }

  private judge(bytes: Buffer): Verdict {
    if (bytes.length > this.limit) return { state: 'too-large', hash: null, size: 0 };
    if (!pictureType(bytes)) return { state: 'not-raster', hash: null, size: 0 };
    return { state: 'stored', hash: hashOf('sha256', bytes), size: bytes.length };
  }
}
