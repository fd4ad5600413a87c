import type { Backup } from '../archive/backup.js';
import { readableFiles } from '../archive/kinds/file-kinds.js';
import type { PackedFile } from '../archive/packed/find-packed.js';
import { findPacked } from '../archive/packed/find-packed.js';
import { unsupportedKind } from '../archive/packed/packed-kind.js';
import type { ArchiveView } from '../archive/view.js';
import { otherFiles } from '../archive/walk.js';
import { resolveSettings } from '../settings/default-settings.js';
import type { Settings, SettingsOverrides } from '../settings/settings.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { FicferryError } from '../support/errors.js';
import type { OpenedSource, OpenOptions } from './open-source.js';
import { bindSource, candidateSources, openBackup } from './open-source.js';
import { enclosingArchive, signOfAnotherFormat, signOfUnreadKind } from './other-signs.js';
import type { Source } from './source.js';

export interface SourceRequest {
  folder: string;
  /** How it was found before, where a database has been begun with it. */
  earlier?: SourceSpec | undefined;
  format?: string | undefined;
  overrides: SettingsOverrides;
}

interface Found {
  source: Source;
  archive: ArchiveView;
}

async function detect(sources: Source[], archive: ArchiveView): Promise<Found | undefined> {
  for (const source of sources) if (await source.detect(archive)) return { source, archive };
  return undefined;
}

/** Opens the packed files of one kind, and those that are inside them. */
async function mountAll(
  backup: Backup,
  view: ArchiveView,
  isWanted: (file: PackedFile) => boolean,
): Promise<ArchiveView> {
  const wanted = (await findPacked(backup, view)).filter(isWanted);
  for (const { path } of wanted) await backup.mount(path);
  return wanted.length > 0 ? mountAll(backup, backup.view(), isWanted) : view;
}

/** A "read me" beside a packed backup does not make the folder a site. */
function hasLoosePages(archive: ArchiveView, { isStoryFile, isLastResort }: Source): boolean {
  if (!isStoryFile) return true;
  for (const { path, kind } of readableFiles(archive))
    if (
      (isStoryFile(path) || (isLastResort && kind.role === 'page')) &&
      !/(?:^|\/)(?:read ?me|notes?|index)\.\w+$/i.test(path)
    )
      return true;
  return false;
}

/**
 * Looks among the plain files first, since a site's downloads and old backups are packed too. Packed files are opened
 * if they are dumps, or if the archive or its story files are nowhere else.
 */
async function search(backup: Backup, sources: Source[]): Promise<Found | undefined> {
  const detectIn = async (archive: ArchiveView): Promise<Found | undefined> =>
    detect(
      sources.length > 1 && signOfAnotherFormat(archive)
        ? sources.filter(({ isLastResort }) => !isLastResort)
        : sources,
      archive,
    );
  const withDumps = await mountAll(backup, backup.view(), ({ holds }) => holds === 'dump');
  const found = await detectIn(withDumps);
  if (found && hasLoosePages(withDumps, found.source)) return found;
  const withAll = await mountAll(backup, withDumps, ({ holds }) => holds !== 'other');
  return withAll === withDumps ? found : detectIn(withAll);
}

function notFound(backup: Backup, sources: Source[]): FicferryError {
  const archive = backup.view();
  const unsupported = otherFiles(archive).find((path) => unsupportedKind(archive.head(path)));
  const cause =
    signOfAnotherFormat(archive) ??
    (unsupported &&
      `${unsupported} is a ${unsupportedKind(archive.head(unsupported))} file, which ficferry cannot unpack; unpack it, and give the folder`) ??
    signOfUnreadKind(archive);
  const lookedFor = sources.map(({ looksFor, name }) => `${looksFor} (${name})`).join(', or ');
  return new FicferryError(
    cause
      ? `In ${backup.path}, ${cause}.`
      : `No archive was found in ${backup.path}; give a folder or file that holds ${lookedFor}.`,
  );
}

function refuseUnknownOptions({ name, optionNames }: Source, { options }: Settings): void {
  const unknown = optionNames && Object.keys(options).find((option) => !optionNames.includes(option));
  if (unknown)
    throw new FicferryError(
      `options.${unknown} is not a setting of the ${name} format; see docs/settings.md for the keys.`,
    );
}

/** Finds the archive in a backup, detecting its format unless one is given. */
export async function findSource(
  { folder, earlier, format, overrides }: SourceRequest,
  options: OpenOptions = {},
): Promise<OpenedSource> {
  const settings = resolveSettings(overrides);
  const sources = await candidateSources(format, settings.adapter);
  const backup = await openBackup(folder, earlier, settings, options);
  const found = await search(backup, sources);
  const outer = sources.length > 1 && (!found || found.source.isLastResort) ? enclosingArchive(backup) : undefined;
  if (outer)
    throw new FicferryError(
      `${backup.path} is only a part of an archive; give the folder ${outer}, which has its index too.`,
    );
  if (!found) throw notFound(backup, sources);
  const { source } = found;
  refuseUnknownOptions(source, settings);
  const root = source.findRoot?.(found.archive, settings) ?? '.';
  const spec = {
    folder: backup.path,
    name: found.archive.name,
    format: source.name,
    place: { root, packed: backup.mounted },
    overrides,
  };
  return bindSource(spec, source, backup, settings, root === '.' ? found.archive : undefined);
}
