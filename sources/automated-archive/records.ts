import { posix } from 'node:path';
import type { Archive } from '../../archive/archive.js';
import { CHOOSE_STORIES_FOLDER, findFolder } from '../../archive/find-folder.js';
import { filesNamed, isWebRoot } from '../../archive/walk.js';
import { LONGEST_KEY } from '../../model/check-record.js';
import type { Warning } from '../../model/problems.js';
import type { IndexRecord, Tag, Timestamp } from '../../model/records.js';
import { toldEncoding } from '../../settings/told-encoding.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { calendarDate, fromUnixSeconds, parseDate } from '../../text/dates.js';
import { addressesIn } from '../../text/emails.js';
import { decodeText } from '../../text/encoding/decode.js';
import { plainText } from '../../text/html/plain-text.js';
import { refusePartOfArchive } from '../other-signs.js';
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

export const findIndexes = (archive: Archive): string[] => filesNamed(archive, 'ARCHIVE_DB.pl');

function chooseIndex({ archive, settings }: SourceContext): string {
  const [first = '', ...others] = settings.options.index ? [String(settings.options.index)] : findIndexes(archive);
  if (others.length === 0) return first;
  throw new FicferryError(
    `There are several indexes here (${[first, ...others].join(', ')}); name the right one as options.index in a settings file.`,
  );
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
      isRatingTyped: true,
      tags: [...this.tags(work, warnings), ...(isElsewhere ? [{ kind: 'link', name: address }] : [])],
    };
    if (isElsewhere)
      warnings.push({
        code: 'external-link',
        message: `It is a link to ${quoted(address)}; its details were kept, unpublished.`,
      });
    else {
      const url =
        address ||
        siteAddress(
          this.context.settings,
          path
            .split('/')
            .slice(path.split('/').findIndex(isWebRoot) + 1)
            .join('/'),
        );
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
    const typed = field(work, 'email', 'emailauthor');
    // An empty place in a comma list is an author with no address.
    const emails = items(typed).flatMap((item) => (item ? addressesIn(item) : ''));
    const byCommas = plainText(field(work, 'author'))
      .replace(/^(?:by:?|author:)\s+(?=\S)/i, '')
      .split(/;|,(?!\s?(?:Jr|Sr|Esq|II|III)\b)/);
    const byWords = byCommas.flatMap((names) => names.split(/(?:^|\s)(?:and|&)\s|\s?\/\s?/i));
    // "Salt and Pepper" is one pen name, unless each has an address.
    const names =
      byCommas.length > 1 || emails.filter(Boolean).length >= byWords.length
        ? byWords.filter((name, at) => name.trim() || byCommas[at] === name)
        : byCommas;
    const named = names
      .map((name, at) => ({ name: name.trim(), email: emails[at] ?? '' }))
      .filter(({ name }) => name !== '');
    const otherEmails = emails.slice(names.length).filter(Boolean);
    if (named.length === 0)
      warnings.push({ code: 'missing-author', message: 'It names no author; it has a placeholder.' });
    const keys: string[] = [];
    for (const { name, email } of named.length > 0 ? named : [{ name: 'Unknown author', email: emails[0] ?? '' }]) {
      const key = `${name}\n${email.toLowerCase()}`;
      if (!this.authorKeys.has(key))
        yield { kind: 'author', key, name, email, ...(otherEmails.length > 0 && { otherEmails }) };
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

function readIndex({ archive, settings }: SourceContext, path: string): { text: string; warnings: Warning[] } {
  const file = archive.open(path);
  file.close();
  if (file.size > LARGEST_INDEX)
    throw new FicferryError(`${path} is over the limit of ${LARGEST_INDEX} bytes; check that it is the real index.`);
  return decodeText(archive.read(path), settings, toldEncoding(settings, path));
}

export function* automatedArchiveRecords(context: SourceContext): Generator<IndexRecord> {
  const { archive, settings } = context;
  const path = chooseIndex(context);
  const { text, warnings } = readIndex(context, path);
  const expected: string[][] = [];
  for (const record of perlRecords(text, settings.limits.recordBytes))
    if ('id' in record) expected.push(filePaths(record));
  const found = settings.options.storiesFolder?.toString() ?? findFolder(archive, expected, CHOOSE_STORIES_FOLDER);
  if (found === undefined) refusePartOfArchive(archive, expected.flat(), ['archive']);
  const folder = found ?? posix.join(posix.dirname(path), 'archive');
  const reader = new WorkReader(context, path, folder);
  const place = { path, houseCode: MAIN_HOUSE.code };
  yield MAIN_HOUSE;
  yield { kind: 'read', indexes: [path], storiesFolder: found };
  if (
    /^\s*%\w+\s*=\s*\(/m.test(text.slice(0, 10_000)) &&
    !/(?:^|[},])\s*\)\s*(?:;|$)|\(\s*\);/m.test(text.slice(text.lastIndexOf('=>') + 1))
  )
    yield {
      kind: 'bad-record',
      ...place,
      message: `${path} was cut short: its list of records has no closing bracket.`,
    };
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
