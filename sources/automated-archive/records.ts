import { posix } from 'node:path';
import type { Archive } from '../../archive/archive.js';
import { findFolder } from '../../archive/find-folder.js';
import { LONGEST_KEY } from '../../model/check-record.js';
import type { Warning } from '../../model/problems.js';
import type { IndexRecord, Tag, Timestamp } from '../../model/records.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { calendarDate, fromUnixSeconds, parseDate } from '../../text/dates.js';
import { plainText } from '../../text/html/plain-text.js';
import { MAIN_HOUSE, siteAddress } from '../single-house.js';
import type { SourceContext } from '../source.js';
import { type PerlRecord, perlRecords } from './perl-hash.js';

type Work = Extract<PerlRecord, { id: string }>;

const LARGEST_INDEX = 64 * 1024 * 1024;
const TAG_KINDS = {
  category: 'category',
  catother: 'category',
  characters: 'character',
  pairing: 'ship',
  pairings: 'ship',
  warnings: 'warning',
  optionalwarnings: 'warning',
};
const OTHER_FIELDS =
  'title author email emailauthor summary notes rating location filetype locationurl storyurl printtime dateprint date'.split(
    ' ',
  );
const DATE_FIELDS = ['printtime', 'dateprint', 'date'];

export function findIndex(archive: Archive): string | undefined {
  return ['.', ...archive.list('.')]
    .map((folder) => posix.join(folder, 'ARCHIVE_DB.pl'))
    .find((path) => archive.kindOf(path) === 'file');
}

/** The first of these fields that has a value, whatever the case of its name. */
function field({ fields }: Work, ...names: string[]): string {
  const values = names.flatMap((name) =>
    [...fields].filter(([key]) => key.toLowerCase() === name).map(([, value]) => value.trim()),
  );
  return values.find(Boolean) ?? '';
}

const items = (list: string): string[] =>
  plainText(list)
    .split(',')
    .map((item) => item.trim());

/** The paths that a work's file may have inside the stories folder, likeliest first. */
function filePaths(work: Work): string[] {
  const location = field(work, 'location').replaceAll('\\', '/') || work.id;
  const type = field(work, 'filetype').replace(/^\.|^none$/i, '');
  const isComplete = /\.(?:s?html?|txt)$/i.test(location);
  const guesses = [`${location}.html`, `${location}.htm`, `${location}.txt`, location];
  return isComplete ? [location, ...guesses] : type ? [`${location}.${type}`, ...guesses] : guesses;
}

function readDate(typed: string): Timestamp {
  if (/^\d{9,10}$/.test(typed)) return fromUnixSeconds(Number(typed));
  const [, month, day = '', year = ''] = /^(\d\d?)\/(\d\d?)\/(\d{2,4})$/.exec(typed) ?? [];
  // Perl counts years from 1900, so scripts of the time wrote 2003 as 103.
  return month ? calendarDate(year.length === 3 ? 1900 + +year : +year, +month, +day) : parseDate(typed);
}

class WorkReader {
  private readonly authorKeys = new Set<string>();
  private readonly usesOfId = new Map<string, number>();
  private readonly tagKinds: Map<string, string>;
  private readonly knownFields: Set<string>;

  constructor(
    private readonly context: SourceContext,
    private readonly indexPath: string,
    private readonly folder: string,
  ) {
    const entries = Object.entries({ ...TAG_KINDS, ...context.settings.tagFields });
    this.tagKinds = new Map(entries.map(([name, kind]) => [name.toLowerCase(), kind]));
    this.knownFields = new Set([...OTHER_FIELDS, ...this.tagKinds.keys()]);
  }

  *records(work: Work): Generator<IndexRecord> {
    const warnings: Warning[] = work.mends.map((mend) => ({
      code: 'mended-record',
      message: `It was mended: ${mend}.`,
    }));
    const uses = (this.usesOfId.get(work.id) ?? 0) + 1;
    this.usesOfId.set(work.id, uses);
    if (uses > 1)
      warnings.push({ code: 'duplicate-record', message: 'An earlier record has the same number; both were kept.' });
    const key = uses > 1 ? `${work.id} (${uses})` : work.id;
    const [authorKey = '', ...coauthorKeys] = yield* this.authors(work, warnings);

    const paths = filePaths(work).map((path) => posix.join(this.folder, path));
    const found = paths.find((path) => this.context.archive.kindOf(path) === 'file');
    const path = found ?? paths[0] ?? '';
    const address = field(work, 'locationurl', 'storyurl');
    const isElsewhere =
      found === undefined && /^https?:/i.test(field(work, 'locationurl') || (field(work, 'location') ? '' : address));
    const title = plainText(field(work, 'title')) || `Story ${work.id}`;
    const published = this.date(work, warnings);
    yield {
      kind: 'story',
      key,
      houseCode: MAIN_HOUSE.code,
      authorKey,
      coauthorKeys,
      title,
      summary: field(work, 'summary'),
      notes: field(work, 'notes'),
      published,
      isCompleted: true,
      rating: plainText(field(work, 'rating')).slice(0, LONGEST_KEY),
      tags: [...this.tags(work, warnings), ...(isElsewhere ? [{ kind: 'link', name: address }] : [])],
    };
    if (isElsewhere)
      warnings.push({
        code: 'external-link',
        message: `It is a link to ${quoted(address)}; its details were kept, unpublished.`,
      });
    else {
      const url = address || siteAddress(this.context.settings, path);
      yield {
        kind: 'chapter',
        key,
        storyKey: key,
        position: 1,
        path,
        url,
        title,
        published,
        hints: { extension: posix.extname(path).toLowerCase() },
      };
    }
    for (const { code, message } of warnings) {
      yield {
        kind: 'warning',
        code,
        message: `Record ${work.id} on line ${work.line}: ${message}`,
        path: this.indexPath,
        url: address,
        houseCode: MAIN_HOUSE.code,
      };
    }
  }

  /** An author is a name and an e-mail address together. */
  private *authors(work: Work, warnings: Warning[]): Generator<IndexRecord, string[]> {
    const emails = items(field(work, 'email', 'emailauthor'));
    const named = plainText(field(work, 'author'))
      .split(/,(?!\s?(?:Jr|Sr|Esq|II|III)\b)/)
      .map((name) => name.trim())
      .map((name, at) => ({ name, email: emails[at] ?? '' }))
      .filter(({ name }) => name !== '');
    if (named.length === 0)
      warnings.push({ code: 'missing-author', message: 'It names no author; it has a placeholder.' });
    const keys: string[] = [];
    for (const { name, email } of named.length > 0 ? named : [{ name: 'Unknown author', email: emails[0] ?? '' }]) {
      const key = `${name}\n${email.toLowerCase()}`;
      if (!this.authorKeys.has(key)) yield { kind: 'author', key, name, email };
      this.authorKeys.add(key);
      keys.push(key);
    }
    return keys;
  }

  private date(work: Work, warnings: Warning[]): Timestamp {
    const typed = field(work, ...DATE_FIELDS);
    const date = readDate(typed);
    if (typed && !date)
      warnings.push({ code: 'bad-date', message: `The date ${quoted(typed)} cannot be read; none was stored.` });
    return date;
  }

  private tags({ fields }: Work, warnings: Warning[]): Tag[] {
    const tags = new Map<string, Tag>();
    for (const [key, value] of fields) {
      const kind = this.tagKinds.get(key.toLowerCase());
      for (const name of kind ? items(value).filter(Boolean) : [])
        tags.set(`${kind}\n${name}`, { kind: kind ?? '', name });
      if (this.knownFields.has(key.toLowerCase())) continue;
      this.knownFields.add(key.toLowerCase());
      warnings.push({
        code: 'unknown-field',
        message: `The field ${quoted(key)} is not known and was left out, here and in any later record.`,
      });
    }
    return [...tags.values()];
  }
}

function readIndex({ archive, decode }: SourceContext, path: string): { text: string; warnings: Warning[] } {
  const file = archive.open(path);
  file.close();
  if (file.size > LARGEST_INDEX)
    throw new FicferryError(`${path} is over the limit of ${LARGEST_INDEX} bytes; check that it is the real index.`);
  const { utf8, warnings } = decode(archive.read(path));
  return { text: utf8.toString(), warnings };
}

export function* automatedArchiveRecords(context: SourceContext): Generator<IndexRecord> {
  const { archive, settings } = context;
  const path = findIndex(archive) ?? '';
  const { text, warnings } = readIndex(context, path);
  const expected: string[][] = [];
  for (const record of perlRecords(text, settings.limits.recordBytes))
    if ('id' in record) expected.push(filePaths(record));
  const folder =
    settings.options.storiesFolder ?? findFolder(archive, expected, posix.join(posix.dirname(path), 'archive'));
  const reader = new WorkReader(context, path, String(folder));
  const place = { path, houseCode: MAIN_HOUSE.code };
  yield MAIN_HOUSE;
  for (const warning of warnings) yield { kind: 'warning', ...warning, ...place };
  for (const record of perlRecords(text, settings.limits.recordBytes)) {
    if ('id' in record) yield* reader.records(record);
    else
      yield {
        kind: 'bad-record',
        ...place,
        message: `${path} line ${record.line} cannot be read: ${record.error}.`,
        excerpt: record.source,
      };
  }
}
