import { posix } from 'node:path';
import { isPictureName } from '../archive/file-names.js';
import { foldName } from '../archive/locate.js';
import { percentDecoded, readAddress } from '../archive/typed-address.js';
import { UnlistedFiles } from '../archive/unlisted-files.js';
import { type Entries, ofKind } from '../model/entries.js';
import type { Mention, ShownPicture } from '../model/picture.js';
import type { Account } from '../model/records.js';
import type { OpenedSource } from '../sources/open-source.js';
import { PictureReader, storyMentions } from '../sources/read-pictures.js';
import type { Session } from '../store/mysql/connection.js';
import { chaptersWithPictures } from '../store/target/picture-rows.js';
import type { IndexChunk } from './read-index.js';

export const UNSHOWN_PICTURES = 'pictures that no chapter shows';

type Lack = Exclude<ShownPicture['state'], 'stored'>;

const LACKS: Record<Lack, string> = {
  missing: 'pictures that chapters show but the backup lacks',
  'other-host': 'pictures that chapters show from other hosts',
  'not-raster': 'pictures that are not PNG, JPEG, GIF, WebP or BMP',
  'too-large': 'pictures over the size limit (limits.pictureBytes)',
};

/** Counts the pictures that are not migrated, each once however many chapters show it. */
export class PictureAccount {
  private readonly shownPaths = new Set<string>();
  private readonly lacking = new Map<string, Set<string>>();

  constructor(private readonly opened: OpenedSource) {}

  note(chapterPath: string, pictures: ShownPicture[]): void {
    for (const { source, state, path } of pictures) {
      if (path !== null) this.shownPaths.add(path);
      if (state === 'stored') continue;
      const { kind, host, path: typed, query } = readAddress(source);
      const folder = kind === 'relative' ? posix.dirname(chapterPath) : host;
      const place = path ?? `${posix.join(folder, percentDecoded(typed))}?${query}`;
      this.lacking.set(state, (this.lacking.get(state) ?? new Set<string>()).add(foldName(place)));
    }
  }

  /** Corrects the producer's account, which counts every picture as unshown because the producer reads no chapter. */
  amend({ read, leftBehind }: Account): Account {
    const lacks = Object.entries(LACKS).map(([state, what]) => ({ what, count: this.lacking.get(state)?.size ?? 0 }));
    const others = leftBehind.map((item) =>
      item.what === UNSHOWN_PICTURES && this.shownPaths.size > 0 ? { ...item, count: this.countUnshown() } : item,
    );
    return { read, leftBehind: [...others, ...lacks].filter(({ count }) => count > 0) };
  }

  private countUnshown(): number {
    const files = new UnlistedFiles(this.opened.archive);
    for (const path of [...this.shownPaths].sort()) files.noteListed(path);
    let count = 0;
    for (const path of files.find()) if (isPictureName(path)) count++;
    return count;
  }
}

/** The account of a run whose files have all been tried. */
export async function withLoadedPictures(session: Session, opened: OpenedSource, account: Account): Promise<Account> {
  const pictures = new PictureAccount(opened);
  for await (const { path, pictures: shown } of chaptersWithPictures(session)) pictures.note(path, shown);
  return pictures.amend(account);
}

/** The account of a run that has only been queued, when it is too early to say which pictures are shown. */
export const withoutPictures = ({ read, leftBehind }: Account): Account => ({
  read,
  leftBehind: leftBehind.filter(({ what }) => what !== UNSHOWN_PICTURES),
});

/** Counts the pictures for a dry run, from the parsed chapters, since it has no rows to count. */
export class PicturePreview extends PictureAccount {
  private readonly reader: PictureReader;
  private readonly ofStories = new Map<number, Mention[]>();

  constructor(opened: OpenedSource) {
    super(opened);
    this.reader = new PictureReader(opened);
  }

  noteStories({ records }: IndexChunk): void {
    for (const { id, entry } of ofKind(records, 'story')) {
      const mentions = storyMentions(entry);
      if (mentions.length > 0) this.ofStories.set(id, mentions);
    }
  }

  noteChapter(chapter: Entries['chapter'], mentions: Mention[]): void {
    this.note(chapter.path, this.reader.find(chapter, mentions, this.ofStories.get(chapter.storyId)));
  }
}
