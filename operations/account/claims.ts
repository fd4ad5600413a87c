import { posix } from 'node:path';
import type { ArchiveFiles } from '../../archive/archive.js';
import type { Backup } from '../../archive/backup.js';
import { type BackupFile, everyFile, wholeView } from '../../archive/every-file.js';
import type { Fate } from '../../model/fates.js';
import type { ChapterRecord, FateRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { type Claim, ClaimTable } from './claim-table.js';

/** `failure` is the sentence that says why it failed. */
export interface ChapterOutcome {
  storyId?: number;
  heldBack?: string | undefined;
  failure?: string | undefined;
  isPending?: boolean;
  /** The sentence that says why its rows are those of an earlier load. */
  kept?: string | undefined;
}

const RANK = { loaded: 0, notLoaded: 1, picture: 2, told: 3, index: 4, kept: 5 };
const INDEX: Claim = { fate: 'index', reason: 'It is the archive’s index, or a part of it.', rank: RANK.index };
const PICTURE: Claim = { fate: 'picture', reason: 'A chapter shows it, and it is stored.', rank: RANK.picture };

function chapterClaim(chapter: ChapterRecord, { storyId, heldBack, failure, isPending, kept }: ChapterOutcome): Claim {
  const claim = (fate: Fate, reason: string, rank: number): Claim => ({ fate, reason, storyId, rank });
  if (chapter.isSkipped) return claim('skipped', 'A correction skips it.', RANK.notLoaded);
  if (chapter.replacement) return claim('skipped', 'A correction gives another text in its place.', RANK.notLoaded);
  if (failure) return claim('failed', failure, RANK.notLoaded);
  if (heldBack) return claim('held-back', heldBack, RANK.loaded);
  if (kept) return claim('chapter', kept, RANK.kept);
  if (isPending) return claim('chapter', 'It is a chapter that has yet to be loaded.', RANK.loaded);
  return claim(
    'chapter',
    chapter.isBroughtIn ? 'A correction brings it in as a chapter.' : 'It is a chapter of a story.',
    RANK.loaded,
  );
}

function* plainPaths(backup: Backup): Generator<string> {
  for (const { path, isLink, isOpened, fault } of everyFile(backup)) if (!isLink && !isOpened && !fault) yield path;
}

/** The files that a reading named, by their paths from the archive's root, as it spelt them. */
export class Claims {
  /** By path from the backup's top. */
  private readonly table: ClaimTable;
  /**
   * Claims by the file's real location, for names that an index spells in another case or encoding, or reaches by a
   * link.
   */
  private readonly byPlace = new Map<string, Claim>();
  private readonly view: ArchiveFiles;

  constructor(readonly opened: OpenedSource) {
    this.view = wholeView(opened.backup);
    this.table = new ClaimTable(plainPaths(opened.backup));
    this.noteIndexes(opened.source.indexFiles?.(opened.archive) ?? []);
  }

  noteChapter(chapter: ChapterRecord, outcome: ChapterOutcome = {}): void {
    if (chapter.slice) this.add(chapter.slice.file, INDEX);
    else this.add(chapter.path, chapterClaim(chapter, outcome));
  }

  noteIndexes(paths: string[]): void {
    for (const path of paths) this.add(path, INDEX);
  }

  noteFates(fates: FateRecord[]): void {
    for (const { path, fate, reason, copyOf } of fates) this.add(path, { fate, reason, copyOf, rank: RANK.told });
  }

  /** `lack` is the sentence that says why it is not stored. */
  notePicture(path: string, lack?: string): void {
    this.add(path, lack ? { ...PICTURE, reason: lack } : PICTURE);
  }

  on({ path, isLink }: BackupFile): Claim | undefined {
    if (isLink) return undefined;
    const own = this.table.get(path);
    const other =
      this.byPlace.size > 0 && own?.rank !== RANK.loaded ? this.byPlace.get(this.view.resolve(path) ?? '') : undefined;
    return other && (!own || other.rank < own.rank) ? other : own;
  }

  private add(inArchive: string, claim: Claim): void {
    const { root } = this.opened.archive.layout;
    const path = root === '.' ? inArchive : posix.join(root, inArchive);
    const place = !this.table.add(path, claim) && this.view.kindOf(path) === 'file' && this.view.resolve(path);
    if (place && claim.rank < (this.byPlace.get(place)?.rank ?? Number.POSITIVE_INFINITY))
      this.byPlace.set(place, claim);
  }
}
