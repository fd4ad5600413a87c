import { efictionAddresses } from '../../sources/efiction/site-addresses.js';
import { readPastPlaces } from '../../store/ledger/past-places.js';
import { allEntries, readEntries } from '../../store/ledger/records.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { type OldAddress, type Owners, publicAddresses, publicOwners } from '../../store/reading/old-addresses.js';
import { addTo, groupBy } from '../../support/collections.js';
import type { OptOuts } from '../opt-outs/opt-outs.js';
import type { Destination } from './destinations.js';

export interface OldPage {
  url: string;
  destination: Destination;
  /** For a chapter's own address. */
  chapterId?: number;
  /** Another way to reach the page. It gives way to any page whose own address it is. */
  isAlias?: boolean;
}

const at = (kind: Destination['kind'], id: number): Destination => ({ kind, id, ordinal: 1 });
const aliases = (urls: string[], destination: Destination, folder = ''): OldPage[] =>
  urls.map((url) => ({ url: folder + url, destination, isAlias: true }));

const INDEX_FILE = /(?<=\/)(?:index|default)\.(?:s?html?|php)$/i;
/** A mirroring tool saves `read.php?id=3` as `read.php@id=3.html`, or under its own name. */
const SAVED_QUERY = /^([^?]*\.(?:php\d?|cgi|pl|aspx?|cfm|jsp))(?:%3F|%40|@)([^/?]*?)(?:\.html?)?$/i;
const STORY_SCRIPT = /^(.*?)viewstory\.php\?sid=(\d+)/;
const AUTHOR_FOLDER = /^.*\/authorLinks\/[^/]+\/(?=.)/;

/** What a web server took for the same page. The site's front is left alone, since the new site has one. */
function spellings(url: string): string[] {
  const [, script, query = ''] = SAVED_QUERY.exec(url) ?? [];
  if (script && !/%(?![\da-f]{2})|%[89a-f]/i.test(query)) return [`${script}?${decodeURIComponent(query)}`];
  const folder = url.replace(INDEX_FILE, '');
  if (!/[^/]\/$/.test(folder) || /^(?:\w+:)?\/\/[^/]*\/$/.test(folder) || url.includes('?')) return [];
  return [folder, folder.slice(0, -1), `${folder}index.html`].filter((other) => other !== url);
}

export function pageOf({ url, storyId, chapterId, ordinal }: OldAddress): OldPage {
  if (chapterId === null) return { url, destination: at('story', storyId) };
  return { url, chapterId, destination: { kind: 'chapter', id: storyId, ordinal } };
}

/** By each chapter's address, so that a story which was joined to another still leads to its first chapter. */
async function efictionStoryPages(session: Session, pages: OldPage[]): Promise<OldPage[]> {
  const chapters = await readEntries(
    session,
    'chapter',
    pages.flatMap(({ chapterId }) => chapterId ?? []),
  );
  const keys = new Map(chapters.map(({ id, entry }) => [id, entry.key]));
  const met = new Set<string>();
  return pages.flatMap(({ url, destination, chapterId }) => {
    const [, folder, sid] = STORY_SCRIPT.exec(url) ?? [];
    if (sid === undefined) return [];
    const key = keys.get(chapterId ?? 0);
    const own = aliases(key ? efictionAddresses.chapter(key) : [], destination, folder);
    if (met.size === met.add(sid).size) return own;
    const reviews = aliases(efictionAddresses.reviews(sid), at('reviews', destination.id), folder);
    return [...own, ...aliases(key ? efictionAddresses.story(sid) : [], destination, folder), ...reviews];
  });
}

/** A pen name that a correction merged into another leads to that one, which remembers it by name. */
async function efictionOwnerPages(session: Session, owners: Owners, folder: string): Promise<OldPage[]> {
  const [authors, series] = [await allEntries(session, 'author'), await allEntries(session, 'series')];
  const shown = authors.filter(({ id }) => owners.author.has(id));
  const takers = new Map(shown.flatMap(({ id, entry }) => (entry.otherNames ?? []).map((name) => [name, id])));
  const pagesOf = (kind: 'author' | 'series', key: string, id: number | undefined): OldPage[] =>
    id && /^\d+$/.test(key) ? aliases(efictionAddresses[kind](key), at(kind, id), folder) : [];
  return [
    ...authors.flatMap(({ id, entry }) =>
      pagesOf('author', entry.key, owners.author.has(id) ? id : takers.get(entry.name)),
    ),
    ...series.flatMap(({ id, entry }) => pagesOf('series', entry.key, owners.series.has(id) ? id : undefined)),
  ];
}

/** Every address of a page that the public could see. Those of hidden and members-only works are not among them. */
export async function* oldPages(session: Session, optOuts?: OptOuts): AsyncGenerator<OldPage[]> {
  const isEfiction = (await readRun(session)).spec.format === 'efiction';
  const storyIds = new Set<number>();
  const storyFolders = new Map<string, number[]>();
  const pastOf = groupBy(await readPastPlaces(session), ({ chapterId }) => chapterId);
  let siteFolder: string | undefined;
  for await (const addresses of publicAddresses(session)) {
    const pages = addresses.filter(({ storyId }) => !optOuts?.storyIds.has(storyId)).map(pageOf);
    for (const { url, destination } of pages) {
      storyIds.add(destination.id);
      siteFolder ??= isEfiction ? STORY_SCRIPT.exec(url)?.[1] : undefined;
      const [folder] = (destination.kind === 'story' && AUTHOR_FOLDER.exec(url)) || [];
      if (folder) addTo(storyFolders, folder, destination.id);
    }
    yield pages;
    yield pages.flatMap(({ url, destination }) => aliases(spellings(url), destination));
    // The addresses that a chapter had before its file was renamed, and those of the stories that it began.
    yield pages.flatMap(({ chapterId = 0, destination }) =>
      (pastOf.get(chapterId) ?? []).flatMap(({ url, storyUrl, ordinal }) =>
        aliases([url, ordinal === 1 ? storyUrl : ''].filter(Boolean), destination),
      ),
    );
    if (isEfiction) yield await efictionStoryPages(session, pages);
  }
  if (siteFolder === undefined && storyFolders.size === 0) return;

  const owners = await publicOwners(session, storyIds);
  for (const id of optOuts?.penNameIds ?? []) owners.author.delete(id);
  yield [...storyFolders].flatMap(([folder, ids]) => {
    const [author, another] = new Set(ids.map((id) => owners.authorOf.get(id)));
    return author && !another ? aliases([folder, ...spellings(folder)], at('author', author)) : [];
  });
  if (siteFolder === undefined) return;
  yield await efictionOwnerPages(session, owners, siteFolder);
}
