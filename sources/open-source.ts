import { pathToFileURL } from 'node:url';
import { describeError, FicferryError } from '../errors.js';
import { decode } from '../text/decode.js';
import { type ArchiveFiles, openArchive } from './archive.js';
import { resolveSettings } from './default-settings.js';
import { FORMATS, type Format } from './registry.js';
import type { SettingsOverrides } from './settings.js';
import type { Source, SourceContext } from './source.js';

/** All that another process needs to read the archive the same way. */
export interface SourceSpec {
  folder: string;
  /** The folder's name when it was first migrated. */
  name: string;
  format: string;
  overrides: SettingsOverrides;
}

export interface OpenedSource extends SourceContext {
  spec: SourceSpec;
  source: Source;
  archive: ArchiveFiles;
}

export function loadFormat(name: string): Promise<Format> {
  const load = Object.hasOwn(FORMATS, name) ? FORMATS[name] : undefined;
  if (!load) throw new FicferryError(`There is no format "${name}"; use one of ${Object.keys(FORMATS).join(', ')}.`);
  return load();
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

async function* candidates(format: string | undefined, adapterPath: string | undefined): AsyncGenerator<Source> {
  const adapter = adapterPath === undefined ? undefined : await loadAdapter(adapterPath);
  if (adapter && (format === undefined || format === adapter.name)) yield adapter;
  else for (const name of format === undefined ? Object.keys(FORMATS) : [format]) yield (await loadFormat(name)).source;
}

/** Opens an archive, detecting its format unless one is given. */
export async function openSource(
  spec: Omit<SourceSpec, 'format' | 'name'> & Partial<SourceSpec>,
): Promise<OpenedSource> {
  const archive = openArchive(spec.folder, spec.name);
  const settings = resolveSettings(spec.overrides);
  const lookedFor: string[] = [];
  for await (const source of candidates(spec.format, settings.adapter)) {
    if (await source.detect(archive)) {
      const unknown =
        source.optionNames && Object.keys(settings.options).find((name) => !source.optionNames?.includes(name));
      if (unknown)
        throw new FicferryError(
          `options.${unknown} is not a setting of the ${source.name} format; see docs/settings.md for the keys.`,
        );
      return {
        spec: { folder: archive.root, name: archive.name, format: source.name, overrides: spec.overrides },
        source,
        archive,
        settings,
        decode: (bytes) => decode(bytes, settings),
      };
    }
    lookedFor.push(`${source.looksFor} (${source.name})`);
  }
  throw new FicferryError(
    `No archive was found in ${archive.root}; give a folder that holds ${lookedFor.join(', or ')}.`,
  );
}
