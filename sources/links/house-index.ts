import { crc32 } from 'node:zlib';
import type { Archive } from '../../archive/archive.js';
import type { Warning } from '../../model/problems.js';
import type { BadRecord, WarningRecord } from '../../model/records.js';
import type { Settings } from '../../settings/settings.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { plainText } from '../../text/html/plain-text.js';
import { type Fields, FlatFile, type Span } from './flat-file.js';
import type { FoundHouse } from './houses.js';
import { categoryName, LINK_FIELDS, type Link, readLink } from './link.js';
import { compareAge, compareText } from './reading-order.js';
import { SpanList } from './span-list.js';

const CATEGORY_FIELDS = 9;

export interface Category {
  description: string;
  displayName: string;
}

type Problem = BadRecord | WarningRecord;

/** A slice of a string keeps the whole alive; a name that is kept must not hold on to a piece of the file. */
export const detached = (text: string): string => Buffer.from(text).toString();

/**
 * One house's two index files. Their records come in no order, so `scan` notes where each one is, in a few numbers,
 * and the records are read again a story at a time.
 */
export class HouseIndex {
  private readonly links: FlatFile;
  private readonly categories: FlatFile | undefined;
  private readonly linkSpans = new SpanList();
  private readonly categorySpans = new SpanList();
  private readonly listed = new Map<string, number>();
  private readonly lastLinkOf = new Map<string, number>();
  private readonly repeated = new Set<number>();
  /** Links to a file whose name differs only in case from another linked file's. */
  private readonly twins = new Set<number>();

  constructor(
    private readonly archive: Archive,
    readonly house: FoundHouse,
    settings: Settings,
  ) {
    this.links = new FlatFile(archive, house.linksPath, LINK_FIELDS, settings);
    if (archive.kindOf(house.categoriesPath) === 'file') {
      this.categories = new FlatFile(archive, house.categoriesPath, CATEGORY_FIELDS, settings);
    }
  }

  close(): void {
    this.links.close();
    this.categories?.close();
  }

  *scan(onLink: (link: Link) => void): Generator<Problem> {
    if (this.categories) yield* this.scanCategories(this.categories);
    else
      yield this.warning(this.house.categoriesPath, {
        code: 'unlisted-category',
        message: 'The file is missing, so all names come from the links.',
      });
    let hasSurplus = false;
    for (const { span, fields } of this.links.records()) {
      const link = fields && readLink(fields, this.house.pagesFolder);
      if (typeof link !== 'object') {
        yield this.badRecord(this.links, span, fields, link);
        continue;
      }
      if (fields && fields.values.length < LINK_FIELDS && this.links.endsWith(span))
        yield this.badRecord(this.links, span, fields, 'the file stops in the middle of it, so it was cut short');
      if (link.surplus.length > 8)
        yield this.badRecord(this.links, span, fields, 'a second record seems to follow the first, on the same line');
      else if (link.surplus.length > 0 && !hasSurplus) {
        hasSurplus = true;
        yield this.warning(this.links.path, {
          code: 'unknown-field',
          message: `Line ${span.line} has fields after the keywords; they were left out, here and on any later line.`,
        });
      }
      const previous = this.lastLinkOf.get(link.category);
      const index = this.linkSpans.add(span, previous ?? -1, crc32(link.key));
      this.lastLinkOf.set(previous === undefined ? detached(link.category) : link.category, index);
      onLink(link);
    }
    yield* this.findRepeatedLinks();
  }

  /** Every category that is listed or that a link names, sorted. */
  categoryNames(): string[] {
    return [...new Set([...this.listed.keys(), ...this.lastLinkOf.keys()])].sort(compareText);
  }

  category(name: string): Category | undefined {
    const index = this.listed.get(name);
    if (index === undefined || !this.categories) return undefined;
    const { values } = this.categories.read(this.categorySpans.span(index));
    // Where a "|" was typed into the description, the display name is still the last field.
    const extra = values.at(-1) && !values[CATEGORY_FIELDS - 1] ? Math.max(0, values.length - CATEGORY_FIELDS) : 0;
    return {
      description: values.slice(2, 3 + extra).join(' | '),
      displayName: plainText(
        values
          .slice(CATEGORY_FIELDS - 1 + extra)
          .filter(Boolean)
          .join(' | '),
      ),
    };
  }

  linksIn(category: string): Link[] {
    const indexes = this.linkSpans.chain(this.lastLinkOf.get(category) ?? -1);
    return indexes.filter((index) => !this.repeated.has(index)).map((index) => this.link(index));
  }

  warning(path: string, warning: Warning, url?: string): WarningRecord {
    return { kind: 'warning', ...warning, path, url, houseCode: this.house.record.code };
  }

  private link(index: number): Link {
    const link = readLink(this.links.read(this.linkSpans.span(index)), this.house.pagesFolder);
    if (typeof link === 'string')
      throw new FicferryError(`${this.links.path} changed while it was being read; run the command again.`);
    return this.twins.has(index) ? { ...link, key: `twin ${link.path}` } : link;
  }

  private badRecord(
    { path }: FlatFile,
    { line }: Span,
    fields: Fields | undefined,
    reason = 'it is over the record limit (limits.recordBytes)',
  ): BadRecord {
    return {
      kind: 'bad-record',
      path,
      houseCode: this.house.record.code,
      message: `${path} line ${line} cannot be read: ${reason}.`,
      excerpt: fields?.values.join('|'),
    };
  }

  private *scanCategories(file: FlatFile): Generator<Problem> {
    for (const { span, fields } of file.records()) {
      const name = categoryName(fields?.values[1] ?? '');
      if (!fields || fields.values.length < 3 || name === '') {
        yield this.badRecord(file, span, fields, fields && 'it lacks a category name or a description');
        continue;
      }
      const { values, warnings } = fields;
      if (values.length < CATEGORY_FIELDS || values.slice(CATEGORY_FIELDS).some(Boolean)) {
        warnings.push({
          code: 'mended-record',
          message: `The line has ${values.length} fields, not ${CATEGORY_FIELDS}; check the title and summary.`,
        });
      }
      if (this.listed.has(name))
        warnings.push({
          code: 'duplicate-record',
          message: `${quoted(name)} is listed twice; its first line was used.`,
        });
      else this.listed.set(detached(name), this.categorySpans.add(span, -1, 0));
      for (const { code, message } of warnings)
        yield this.warning(file.path, { code, message: `Line ${span.line}: ${message}` });
    }
  }

  /** Of the links to one file, the one with the lowest id is kept. */
  private *findRepeatedLinks(): Generator<Problem> {
    const suspects = this.linkSpans.sharingAHash().map((index) => ({ index, link: this.link(index) }));
    suspects.sort((a, b) => a.link.id - b.link.id || compareAge(a.link, b.link));
    const [files, keys] = [new Set<string>(), new Set<string>()];
    for (const { index, link } of suspects) {
      const file = this.archive.resolve(link.path) ?? link.key;
      if (!files.has(file)) {
        if (keys.has(link.key)) this.twins.add(index);
        files.add(file);
        keys.add(link.key);
        continue;
      }
      this.repeated.add(index);
      const message = `${this.links.path} line ${this.linkSpans.span(index).line} lists this file again; it was loaded once.`;
      yield this.warning(link.path, { code: 'duplicate-url', message }, link.url);
    }
  }
}
