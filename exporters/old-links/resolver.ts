import { readAddress } from '../../archive/typed-address.js';
import type { Session } from '../../store/mysql/connection.js';
import { houseDomains, oldAddresses } from '../../store/reading/old-addresses.js';
import type { Destination } from './destinations.js';
import { LinkTable } from './link-table.js';
import { type OldPage, oldPages, pageOf } from './old-pages.js';
import { type Request, requestFor } from './requests.js';

/**
 * The migrated page that a link leads to: null if it is kept from the public, and undefined if it is none of ours.
 * A relative link is read from the chapter's old address.
 */
export type ResolveLink = (href: string, fromChapterId?: number) => Destination | null | undefined;

/** Stands for the old site's root where its addresses do not name it. */
const NOWHERE = 'http://old-site.invalid/';
const SHORTEST_TELLING_NAME = 10;
const COMMONPLACE =
  /^(?:(?:fan)?fics?|(?:fan)?fiction|stor(?:y|ies)|archives?|ch(?:ap(?:ter)?)?|part|page|prologue|epilogue|contents)?[\d_-]*(?:\.\w+)?$/i;

function absolute(href: string, from: string): Request | undefined {
  const { kind, host, path, query } = readAddress(href);
  if (kind === 'other' || kind === 'disk' || path + query === '') return undefined;
  const typed = `${host && `//${host}`}${path}${query && `?${query}`}`;
  if (!URL.canParse(from, NOWHERE) || !URL.canParse(typed, new URL(from, NOWHERE).href)) return undefined;
  const request = requestFor(new URL(typed, new URL(from, NOWHERE)).href);
  return NOWHERE.includes(`//${request.host}/`) ? { ...request, host: '' } : request;
}

/** Where the site's folder is not known, a link from the root has folders in front that the addresses lack. */
function byEnding(
  table: LinkTable,
  request: Request,
  isEnough: (ending: string[]) => boolean,
): Destination | undefined {
  const names = request.path.split('/').slice(1);
  for (let start = 0; start < names.length; start++) {
    const ending = names.slice(start);
    const found = isEnough(ending) ? table.find({ ...request, path: `/${ending.join('/')}` }) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** Every site that ran the same software has the same scripts and the same `index.html`. */
function isTelling(ending: string[], { path, query }: Request): boolean {
  const name = ending.at(-1) ?? '';
  const isWholePath = ending.length === path.split('/').length - 1;
  const isLong = ending.length > 1 || (isWholePath && name.length >= SHORTEST_TELLING_NAME);
  return (
    query === '' && isLong && !/^(?:index\.|default\.|$)/i.test(name) && !ending.every((each) => COMMONPLACE.test(each))
  );
}

function resolverOf(table: LinkTable, chapterUrls: Map<number, string>, domains: string[]): ResolveLink {
  const ownHosts = new Set(domains.map((domain) => readAddress(`//${domain}`).host));
  const [anyUrl = ''] = chapterUrls.values();
  return (href, fromChapterId = 0) => {
    const request = absolute(href, chapterUrls.get(fromChapterId) ?? anyUrl);
    if (!request) return undefined;
    if (request.host && !ownHosts.has(request.host))
      return ownHosts.size === 0 ? byEnding(table, request, (ending) => isTelling(ending, request)) : undefined;
    const isFromRoot = readAddress(href).kind !== 'relative';
    return table.isRelative && isFromRoot ? byEnding(table, request, () => true) : table.find(request);
  };
}

export async function linkResolver(session: Session): Promise<ResolveLink> {
  const chapterUrls = new Map<number, string>();
  const publicStoryIds = new Set<number>();
  async function* shownPages(): AsyncGenerator<OldPage[]> {
    for await (const pages of oldPages(session)) {
      for (const { url, chapterId, destination } of pages) {
        if (chapterId) chapterUrls.set(chapterId, url);
        if (destination.kind === 'story') publicStoryIds.add(destination.id);
      }
      yield pages;
    }
  }
  async function* withheldPages(): AsyncGenerator<OldPage[]> {
    for await (const addresses of oldAddresses(session)) {
      const rest = addresses.filter(
        ({ storyId, chapterId }) => !(chapterId ? chapterUrls.has(chapterId) : publicStoryIds.has(storyId)),
      );
      for (const { url, chapterId } of rest) if (chapterId) chapterUrls.set(chapterId, url);
      yield rest.map(pageOf);
    }
  }
  const [shown, withheld] = [await LinkTable.of(shownPages()), await LinkTable.of(withheldPages())];
  const domains = [...shown.hosts, ...withheld.hosts, ...(await houseDomains(session))];
  const [findShown, findWithheld] = [
    resolverOf(shown, chapterUrls, domains),
    resolverOf(withheld, chapterUrls, domains),
  ];
  return (href, fromChapterId) => findShown(href, fromChapterId) ?? (findWithheld(href, fromChapterId) && null);
}
