import type { ChapterRecord, IndexRecord, StoryRecord } from '../../model/records.js';
import type { Settings } from '../../settings/settings.js';
import { quoted } from '../../support/quoted.js';
import { addressesIn } from '../../text/emails.js';
import { plainText } from '../../text/html/plain-text.js';
import { escapePattern } from '../../text/patterns.js';
import type { SourceContext } from '../source.js';
import { detached, HouseIndex } from './house-index.js';
import { skippedFolders } from './houses.js';
import type { Link } from './link.js';
import { placeHouses } from './place-houses.js';
import { compareAge, inReadingOrder } from './reading-order.js';

type NewestLink = Pick<Link, 'date' | 'id' | 'path' | 'email' | 'contactName'>;

const authorOf = (category: string): string => category.split('/', 1)[0] ?? '';
/** A link filed nowhere still has a contact. The slash keeps such a key apart from every category's. */
const authorKeyOf = (link: Link): string => authorOf(link.category) || `/${link.contactName}`;
const nameFromCategory = (category: string): string =>
  plainText(category.slice(category.lastIndexOf('/') + 1).replaceAll('_', ' '));
const keywordsOf = (links: Link[]): string[] =>
  [...new Set(links.flatMap((link) => link.keywords.split(/[\s,;]+/)))].filter(Boolean);
const CLOSING_NUMBER = /^[\s,:#([-]*(?:(?:chapter|part|ch)\.?\s*)?\d+[)\]]?$/i;

/** Text as it looks: case, the kind of space and the way that accents are written make no difference. */
const look = (text: string): string =>
  (/[^ -~]| {2}/.test(text) ? text.normalize('NFC').replace(/\s+/g, ' ') : text).toLowerCase();

/** The title in "Title by Name", where the title may itself have a "by". Undefined if it ends in none of the names. */
function withoutByline(displayName: string, names: string[]): string | undefined {
  const looks = names.map(look);
  const bylines = [...displayName.matchAll(/\sby(?=\s)/gi)].slice(-20);
  const byline = bylines.find(({ index }) => looks.includes(look(displayName.slice(index + 4).trim())));
  return byline && displayName.slice(0, byline.index).trim();
}

function isTitleAndNumber(linkTitle: string, storyTitle: string): boolean {
  const [whole, start] = [look(linkTitle), look(storyTitle)];
  return whole.startsWith(start) && CLOSING_NUMBER.test(whole.slice(start.length, start.length + 40));
}

function chapterRecord(link: Link, storyKey: string, position: number, title: string): ChapterRecord {
  const { key, path, url, hits, date } = link;
  return { kind: 'chapter', key, storyKey, position, path, url, title, hits, published: date, modified: date };
}

/** Turns the houses' indexes into records, sorted, so that ids do not depend on the order of the lines. */
class RecordMaker {
  private readonly newestLinks = new Map<string, NewestLink>();
  private readonly earlierEmails = new Map<string, Set<string>>();
  private readonly penNames = new Map<string, string>();
  private readonly authorsByName = new Map<string, string>();
  private readonly completionFlags: RegExp;

  constructor(
    private readonly indexes: HouseIndex[],
    settings: Settings,
  ) {
    const flags = settings.markers.completed.map((flag) => [...flag].map(escapePattern).join(' ?'));
    this.completionFlags = new RegExp(flags.join('|'), 'gi');
  }

  *records(): Generator<IndexRecord> {
    for (const index of this.indexes) yield* index.scan((link) => this.noteLink(link));
    for (const index of this.indexes) {
      yield index.house.record;
      for (const category of index.categoryNames()) {
        const links = index.linksIn(category);
        if (category !== '') yield* this.author(authorOf(category), index);
        if (category.includes('/')) yield* this.chapteredStory(category, inReadingOrder(links), index);
        else for (const link of links.sort(compareAge)) yield* this.oneShot(link, index);
        for (const link of links)
          for (const warning of link.warnings) yield index.warning(link.path, warning, link.url);
      }
    }
  }

  private noteLink(link: Link): void {
    const key = authorKeyOf(link);
    const newest = this.newestLinks.get(key);
    if (newest && newest.email !== link.email) {
      this.earlierEmails.set(
        detached(key),
        (this.earlierEmails.get(key) ?? new Set()).add(newest.email).add(detached(link.email)),
      );
    }
    // A link with no address does not wipe out the one before it.
    if (newest && (Number(link.email !== '') - Number(newest.email !== '') || compareAge(link, newest)) <= 0) return;
    const [path = '', email = '', contactName = ''] = [link.path, link.email, link.contactName].map(detached);
    this.newestLinks.set(newest ? key : detached(key), { date: link.date, id: link.id, path, email, contactName });
  }

  private *author(key: string, index: HouseIndex): Generator<IndexRecord> {
    if (this.penNames.has(key)) return;
    const newest = this.newestLinks.get(key);
    const listed = this.indexes.flatMap((house) => house.category(key) ?? []);
    const displayName = listed.find((category) => category.displayName)?.displayName;
    const name = detached(displayName || newest?.contactName || nameFromCategory(key) || 'Unknown author');
    const warn = (code: string, message: string): IndexRecord =>
      index.warning(index.house.categoriesPath, { code, message });
    if (listed.length === 0)
      yield warn(
        'unlisted-category',
        `The author ${quoted(key)} is not listed; the pen name ${quoted(name)} comes from the links.`,
      );
    const namesake = this.authorsByName.get(name);
    if (namesake === undefined) this.authorsByName.set(name, key);
    else
      yield warn(
        'duplicate-pen-name',
        `${quoted(namesake)} and ${quoted(key)} are both called ${quoted(name)}; they stay two pen names.`,
      );
    this.penNames.set(key, name);
    const [email = '', ...more] = addressesIn(newest?.email ?? '');
    const otherEmails = [...new Set([...more, ...[...(this.earlierEmails.get(key) ?? [])].flatMap(addressesIn)])]
      .filter((other) => other && other !== email)
      .sort();
    yield { kind: 'author', key, name, email, otherEmails };
  }

  private describe(description: string): Pick<StoryRecord, 'summary' | 'isCompleted'> {
    const summary = description.replace(this.completionFlags, '');
    return { summary: summary.trim(), isCompleted: summary !== description };
  }

  private *oneShot(link: Link, index: HouseIndex): Generator<IndexRecord> {
    const authorKey = authorKeyOf(link);
    yield* this.author(authorKey, index);
    const key = `one-shot ${link.key}`;
    yield {
      kind: 'story',
      key,
      houseCode: index.house.record.code,
      authorKey,
      title: link.title,
      summary: link.description,
      published: link.date,
      isCompleted: true,
      keywords: keywordsOf([link]),
    };
    yield chapterRecord(link, key, 1, link.title);
  }

  private *chapteredStory(category: string, links: Link[], index: HouseIndex): Generator<IndexRecord> {
    const { folder, categoriesPath, record: house } = index.house;
    const [first] = links;
    const listed = index.category(category);
    const authorKey = authorOf(category);
    const names = [this.penNames.get(authorKey) ?? '', first?.contactName ?? ''];
    const titleFromLink = first?.title.replace(/\s\(?\d{1,9}\)?$/, '').trim();
    const displayName = listed?.displayName ?? '';
    const bare = withoutByline(displayName, names);
    if (bare === undefined && /\sby\s/i.test(displayName)) {
      yield index.warning(categoriesPath, {
        code: 'doubtful-title',
        message: `${quoted(displayName)} does not end in its author's pen name, so all of it is the title.`,
      });
    }
    const title = (bare ?? displayName) || titleFromLink || nameFromCategory(category);
    const key = `${folder}/${category}`;
    yield {
      kind: 'story',
      key,
      houseCode: house.code,
      authorKey,
      title,
      ...this.describe(listed?.description ?? first?.description ?? ''),
      url: first && `${/^[a-z]+:\/\/[^/]*/i.exec(first.url)?.[0] ?? ''}/authorLinks/${category}/`,
      published: links.flatMap((link) => link.date ?? []).sort()[0] ?? null,
      keywords: keywordsOf(links),
    };
    if (!first)
      yield index.warning(categoriesPath, {
        code: 'no-chapters',
        message: `No link is filed under ${quoted(category)}, so it stays unpublished.`,
      });
    for (const [at, link] of links.entries()) {
      yield chapterRecord(link, key, at + 1, isTitleAndNumber(link.title, title) ? '' : link.title);
      if (!listed)
        link.warnings.push({
          code: 'unlisted-category',
          message: `The category ${quoted(category)} is not listed; the title comes from the links.`,
        });
    }
  }
}

export function* linksRecords({ archive, settings }: SourceContext): Generator<IndexRecord> {
  const indexes: HouseIndex[] = [];
  try {
    const houses = placeHouses(archive, settings);
    yield { kind: 'read', indexes: houses.map(({ linksPath }) => linksPath) };
    yield* skippedFolders(archive, houses, settings.houses);
    for (const house of houses) indexes.push(new HouseIndex(archive, house, settings));
    yield* new RecordMaker(indexes, settings).records();
  } finally {
    for (const index of indexes) index.close();
  }
}
