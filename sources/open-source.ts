import { pathToFileURL } from 'node:url';
import { Backup } from '../archive/backup.js';
import type { UnpackOptions } from '../archive/packed/unpack.js';
import type { ArchiveView } from '../archive/view.js';
import { resolveSettings } from '../settings/default-settings.js';
import type { Settings } from '../settings/settings.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { describeError, FicferryError } from '../support/errors.js';
import { decode } from '../text/encoding/decode.js';
import { FORMATS, unknownFormat } from './registry.js';
import type { Source, SourceContext } from './source.js';

export interface OpenedSource extends SourceContext {
  spec: SourceSpec;
  source: Source;
  archive: ArchiveView;
  /** All that the operator gave, of which the archive may be one folder. */
  backup: Backup;
}

export type OpenOptions = Pick<UnpackOptions, 'signal' | 'onNotice'>;

async function loadFormat(name: string): Promise<Source> {
  const load = Object.hasOwn(FORMATS, name) ? FORMATS[name] : undefined;
  if (!load) throw unknownFormat(name);
  return (await load()).source;
}

async function loadAdapter(path: string): Promise<Source> {
  const module: { default?: Partial<Source> } = await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw new FicferryError(
      `The adapter ${path} cannot be loaded (${describeError(error)}); check "adapter" in the settings.`,
    );
  });
  const wanted = { name: 'string', looksFor: 'string', detect: 'function', records: 'function', parse: 'function' };
  for (const [key, type] of Object.entries(wanted)) {
    if (typeof module.default?.[key as keyof Source] !== type) {
      throw new FicferryError(
        `The adapter ${path} needs a default export with the ${type} "${key}"; see docs/adapters.md.`,
      );
    }
  }
  return module.default as Source;
}

/** The sources to try, in turn. */
export async function candidateSources(format: string | undefined, adapterPath: string | undefined): Promise<Source[]> {
  const adapter = adapterPath === undefined ? undefined : await loadAdapter(adapterPath);
  if (adapter && (format === undefined || format === adapter.name)) return [adapter];
  return format === undefined ? Promise.all(Object.keys(FORMATS).map(loadFormat)) : [await loadFormat(format)];
}

export const openBackup = (
  folder: string,
  earlier: Pick<SourceSpec, 'name' | 'place'> | undefined,
  { limits, ignore }: Settings,
  { signal, onNotice }: OpenOptions,
): Promise<Backup> =>
  Backup.open(folder, { name: earlier?.name, openedBefore: earlier?.place.packed, limits, ignore, signal, onNotice });

export function bindSource(
  spec: SourceSpec,
  source: Source,
  backup: Backup,
  settings: Settings,
  archive = backup.view(spec.place.root),
): OpenedSource {
  return {
    spec,
    source,
    backup,
    archive,
    settings,
    decode: (bytes, declared) => decode(bytes, settings, { declared }),
  };
}

async function reopenBackup({ folder, name, place, overrides }: SourceSpec, options: OpenOptions): Promise<Backup> {
  const backup = await openBackup(folder, { name, place }, resolveSettings(overrides), options);
  for (const path of place.packed) await backup.mount(path);
  return backup;
}

export const reopenArchive = async (spec: SourceSpec, options: OpenOptions = {}): Promise<ArchiveView> =>
  (await reopenBackup(spec, options)).view(spec.place.root);

/** Opens an archive that was found before, here or on another host. */
export async function reopenSource(spec: SourceSpec, options: OpenOptions = {}): Promise<OpenedSource> {
  const settings = resolveSettings(spec.overrides);
  const [source] = await candidateSources(spec.format, settings.adapter);
  return bindSource(spec, source as Source, await reopenBackup(spec, options), settings);
}
