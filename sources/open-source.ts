import { pathToFileURL } from 'node:url';
import { type ArchiveFiles, openArchive } from '../archive/archive.js';
import { resolveSettings } from '../settings/default-settings.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { describeError, FicferryError } from '../support/errors.js';
import { decode } from '../text/encoding/decode.js';
import { FORMATS, unknownFormat } from './registry.js';
import type { Source, SourceContext } from './source.js';

export interface OpenedSource extends SourceContext {
  spec: SourceSpec;
  source: Source;
  archive: ArchiveFiles;
}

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

async function* candidates(format: string | undefined, adapterPath: string | undefined): AsyncGenerator<Source> {
  const adapter = adapterPath === undefined ? undefined : await loadAdapter(adapterPath);
  if (adapter && (format === undefined || format === adapter.name)) yield adapter;
  else for (const name of format === undefined ? Object.keys(FORMATS) : [format]) yield await loadFormat(name);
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
