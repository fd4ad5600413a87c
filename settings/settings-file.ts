import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { describeError, FicferryError } from '../support/errors.js';
import { isKnownCharset } from '../text/encoding/charsets.js';
import { loadHtml } from '../text/html/load-html.js';
import { languageTag } from '../text/languages.js';
import { DEFAULT_SETTINGS, resolveSettings } from './default-settings.js';
import { readOperatorFile } from './operator-file.js';
import { NOT_RATED, SELECTORS, type SettingsOverrides } from './settings.js';

const word = z.string().trim().min(1).max(255);
const code = z.string().trim().min(1).max(64);
const words = z.union([word.transform((one) => [one]), z.array(word)], 'expected a text or a list of texts');
const passage = z.string().trim().min(1);
const passages = z.union([passage.transform((one) => [one]), z.array(passage)], 'expected a text or a list of texts');
const selector = word.refine(isSelector, 'expected a CSS selector');
const template = z.strictObject({
  like: word,
  role: z.enum(['story', 'index', 'other']).optional(),
  ...Object.fromEntries(
    ['title', 'author', 'date', 'summary', 'body', 'comments'].map((name) => [name, selector.optional()]),
  ),
});
const listsFor = (defaults: object) =>
  z.strictObject(Object.fromEntries(Object.keys(defaults).map((key) => [key, words.optional()])));
const encoding = word.refine(isKnownCharset, 'expected an encoding such as "windows-1251" or "macintosh"');
const aliases = z.record(word, z.string().trim().max(255)).optional();
const bytesUpTo = (most: number) => z.int().min(1).max(most).optional();

function isSelector(selector: string): boolean {
  try {
    return loadHtml('<p></p>')('p').is(selector) !== undefined;
  } catch {
    return false;
  }
}

const schema = z
  .strictObject({
    adapter: z.string().min(1),
    houses: z.array(
      z.strictObject({
        folder: word,
        code,
        name: word,
        description: z.string().optional(),
        color: word.optional(),
        domain: word.optional(),
      }),
    ),
    labels: listsFor(DEFAULT_SETTINGS.labels),
    markers: listsFor(DEFAULT_SETTINGS.markers),
    ratings: z.array(code).min(1),
    spoilers: z.record(code, word),
    characters: z.record(code, word),
    genres: z.array(word),
    aliases: z.strictObject({ ratings: aliases, spoilers: aliases, genres: aliases, characters: aliases }),
    tagFields: z.record(word, code),
    site: z
      .strictObject({
        include: words,
        exclude: words,
        keep: passages,
        selectors: z
          .partialRecord(z.enum(SELECTORS), selector)
          .refine(
            ({ entry, body: _, ...fields }) => entry || Object.keys(fields).length === 0,
            'the fields of an entry need "entry" too',
          ),
        templates: z.array(template),
      })
      .partial(),
    fallbackEncoding: encoding,
    encodings: z.record(word, encoding),
    language: word.refine(languageTag, 'expected a language such as "de" or "pt-BR"').transform(languageTag),
    repairDoubleEncoding: z.boolean(),
    limits: z.strictObject({
      fileBytes: bytesUpTo(128 * 1024 * 1024),
      recordBytes: bytesUpTo(4 * 1024 * 1024),
      pictureBytes: bytesUpTo(128 * 1024 * 1024),
      unpackedBytes: z.int().min(1).optional(),
      unpackedEntries: z.int().min(1).optional(),
    }),
    ignore: words,
    options: z.record(word, z.union([z.string(), z.number(), z.boolean()])),
  })
  .partial();

function readJson(path: string): unknown {
  const text = readOperatorFile(path, '--config');
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(describeError(error))?.[1];
    const where = position ? ` on line ${text.slice(0, +position).split('\n').length}` : '';
    throw new FicferryError(
      `The settings file ${path} is not valid JSON${where} (${describeError(error)}); mend it and try again.`,
    );
  }
}

function aliasProblem(overrides: SettingsOverrides): string | undefined {
  const settings = resolveSettings(overrides);
  const codes = {
    ratings: [...settings.ratings, NOT_RATED],
    spoilers: Object.keys(settings.spoilers),
    characters: Object.keys(settings.characters),
  };
  for (const vocabulary of ['ratings', 'spoilers', 'characters'] as const) {
    for (const [typed, meant] of Object.entries(overrides.aliases?.[vocabulary] ?? {})) {
      if (meant !== '' && !codes[vocabulary].includes(meant)) {
        return `aliases.${vocabulary}.${typed} is "${meant}"; use one of ${codes[vocabulary].join(', ')}, or add it under "${vocabulary}"`;
      }
    }
  }
  return undefined;
}

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code === 'unrecognized_keys') {
    return `${[...issue.path, issue.keys[0]].join('.')} is not a setting; see docs/settings.md for the keys`;
  }
  return `${issue.path.join('.') || 'the top level'} is wrong: ${issue.message.replace(/^Invalid input: /, '')}`;
}

export function readSettingsFile(path: string): SettingsOverrides {
  const parsed = schema.safeParse(readJson(path));
  const overrides = (parsed.data ?? {}) as SettingsOverrides;
  const [issue] = parsed.error?.issues ?? [];
  const problem = issue ? describeIssue(issue) : aliasProblem(overrides);
  if (problem) throw new FicferryError(`In the settings file ${path}, ${problem}.`);
  return overrides.adapter ? { ...overrides, adapter: resolve(dirname(path), overrides.adapter) } : overrides;
}
