import { posix } from 'node:path';
import { type BackupFile, everyFile, wholeView } from '../../archive/every-file.js';
import { isAssetName, isDocumentName, isPackedName, isPageName, isPictureName } from '../../archive/file-names.js';
import { type FileKinds, fileKinds } from '../../archive/kinds/file-kinds.js';
import type { FileKind } from '../../archive/kinds/kind.js';
import { ignoredBy } from '../../archive/view.js';
import { isLitter, isWorthless } from '../../archive/walk.js';
import type { Fate } from '../../model/fates.js';
import type { Claim } from './claim-table.js';
import type { Claims } from './claims.js';

/** One file of the backup, and what became of it. */
export interface InventoryEntry extends Pick<BackupFile, 'path' | 'bytes'>, Omit<Claim, 'rank'> {
  /** Its path from the archive's root, if it is a file that a source could have read. */
  inArchive?: string | undefined;
  /** Only where the fate was judged from the file itself, since no reading named it. */
  kind?: FileKind;
  /** It is no file, or is inside a packed file that was not opened. */
  isOutOfReach?: boolean;
}

type Verdict = Pick<InventoryEntry, 'fate' | 'reason' | 'kind'>;

/** Judges the files that no reading named. */
class Judge {
  private readonly isIgnored: (path: string) => boolean;
  private readonly root: string;
  private kinds: FileKinds | undefined;

  constructor(private readonly claims: Claims) {
    const { ignore, root } = claims.opened.archive.layout;
    this.isIgnored = ignoredBy(ignore);
    this.root = root === '.' ? '' : `${root}/`;
  }

  inArchive(path: string): string | undefined {
    const inner = path.startsWith(this.root) ? path.slice(this.root.length) : undefined;
    return inner === undefined || inner.split('/').some(isLitter) || this.isIgnored(path) ? undefined : inner;
  }

  verdictOn({ path, isLink, isOpened, fault }: BackupFile): Verdict {
    if (fault) return { fate: 'unread', reason: fault };
    if (isOpened) return { fate: 'packed', reason: 'It was unpacked, and its files are listed by themselves.' };
    if (this.isIgnored(path)) return { fate: 'skipped', reason: 'The ignore setting names it.' };
    if (isLink) return { fate: 'copy', reason: 'It is a link to another file of the backup.' };
    if (isWorthless(path))
      return { fate: 'asset', reason: 'An operating system, an editor or a mirroring tool left it.' };
    if (path.startsWith('../'))
      return { fate: 'unread', reason: 'It lies beside the backup’s folder, under a name that starts with a dot.' };
    const kind = this.kindOf(path);
    return { kind, ...this.byKind(kind, path) };
  }

  private byKind({ role, name }: FileKind, path: string): Verdict {
    const say = (fate: Fate, more = ''): Verdict => ({ fate, reason: `It is ${name}${more}.` });
    if (role === 'private') return say('private', ', so it is not stored');
    if (role === 'foreign') return say('unread', ', which ficferry does not read');
    if (role === 'picture') return say('picture', ' that no chapter shows, so it is not stored');
    if (role === 'packed') return say('packed', ' that was not opened, since the archive was found without it');
    if (role === 'asset') return say('asset');
    if (!path.startsWith(this.root)) return say('unread', ` outside the archive’s folder, ${this.root}`);
    if (this.inArchive(path) === undefined) return say('unread', ', hidden by a name that starts with a dot');
    return say(
      'unread',
      this.claims.opened.source.isLastResort ? ' that the site’s reader did not take up' : ' that no index names',
    );
  }

  private kindOf(path: string): FileKind {
    const { archive, backup } = this.claims.opened;
    this.kinds ??= fileKinds(this.root === '' && archive.layout.ignore.length === 0 ? archive : wholeView(backup));
    return this.kinds.of(path);
  }
}

/** Every file that can be listed without looking into a packed file that was not opened. */
export function* looseInventory(claims: Claims): Generator<InventoryEntry> {
  const judge = new Judge(claims);
  for (const file of everyFile(claims.opened.backup)) {
    const { path, bytes, fault, isOpened, isLink } = file;
    const { fate, reason, storyId, copyOf, kind }: Partial<Claim> & Verdict =
      (!fault && !isOpened && claims.on(file)) || judge.verdictOn(file);
    const inArchive = fault || isOpened || isLink ? undefined : judge.inArchive(path);
    yield { path, bytes, fate, reason, storyId, copyOf, kind, inArchive, isOutOfReach: Boolean(fault) };
  }
}

/** Judges a file by its name alone, since it is inside a packed file that was not opened. */
function fateByName(name: string): Fate {
  if (isWorthless(name)) return 'asset';
  if (isPictureName(name)) return 'picture';
  if (isPackedName(name)) return 'packed';
  return isAssetName(name) && !isDocumentName(name) && !/\.(?:sql|xml|json|md|db)$/i.test(name) ? 'asset' : 'unread';
}

/** Every file of the backup, each once. */
export async function* inventoryOf(claims: Claims): AsyncGenerator<InventoryEntry> {
  for (const entry of looseInventory(claims)) {
    if (entry.kind?.role !== 'packed') {
      yield entry;
      continue;
    }
    const { files, fault } = await claims.opened.backup.list(entry.path);
    yield fault ? { ...entry, reason: `${entry.reason} Not all of its files can be listed (${fault}).` } : entry;
    const reason = `It is inside ${posix.basename(entry.path)}, which was not opened.`;
    for (const [name, bytes] of files)
      yield { path: `${entry.path}/${name}`, bytes: () => bytes, fate: fateByName(name), reason, isOutOfReach: true };
  }
}

/** Whether it is a page or a text that is no chapter, and that a correction could make one. */
export function isPassedOverPage({ fate, inArchive, storyId, kind }: InventoryEntry, isSite: boolean): boolean {
  if (inArchive === undefined || storyId !== undefined || /^(?:chapter|held-back|failed|picture)$/.test(fate))
    return false;
  // An index may be a page too. One that is not, such as a dump, may hold passwords.
  if (!kind)
    return (
      (fate !== 'index' || isSite || /\.s?html?$/i.test(inArchive)) && !/\.(?:js|json|xml|rss|csv)$/i.test(inArchive)
    );
  return (
    (isPageName(inArchive) && fate !== 'asset') ||
    (!kind.needsLink && (kind.role === 'page' || (isSite && kind.role === 'text')))
  );
}
