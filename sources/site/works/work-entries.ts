import { posix } from 'node:path';
import { shareOf } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Part } from '../entries/entry-parts.js';
import { isIndexName, pageName } from '../links/addresses.js';
import type { SiteMap } from '../links/site-map.js';
import { isSitePageName } from '../wording/words.js';
import { firstPath } from './works.js';

/**
 * A listing is one of works if the share `ofWorks` of its files are stories. If more than `described` of those have an
 * author, a summary or a rating, a story that is absent or elsewhere is expected to have one too.
 */
const SHARES = { ofWorks: 0.25, described: 0.8 };

const isDescribed = ({ fields }: Entry): boolean => Boolean(fields.author || fields.summary || fields.rating);

/**
 * The entries of a listing that are works: stories that are here, and those among them that are absent or elsewhere.
 */
export function entriesOfWorks(
  entries: Entry[],
  stories: Set<string>,
  site: SiteMap,
  isExcluded: (path: string) => boolean,
): Entry[] {
  const isHere = ({ parts }: Entry): boolean => parts.some(({ target }) => stories.has(target.path));
  const here = entries.filter(isHere);
  const needsDescription = shareOf(here, isDescribed) > SHARES.described;
  const folders = new Set(here.map((entry) => posix.dirname(firstPath(entry))));
  const files = entries.filter((entry) => entry.parts[0]?.target.kind === 'file');
  const isOfWorks = here.length > 0 && here.length >= SHARES.ofWorks * files.length;
  const isAbsentWork = (entry: Entry): boolean => {
    const { target } = entry.parts[0] as Part;
    const { title = '', author, summary } = entry.fields;
    if (site.pages.has(target.path)) return false;
    if (entry.listing.source === 'selectors') return true;
    if (!author && [title, pageName(target.path), ...entry.headings.map(({ text }) => text)].some(isSitePageName))
      return false;
    if (target.kind === 'external') {
      const isLikeTheOthers = isOfWorks
        ? !needsDescription || isDescribed(entry)
        : author !== undefined && summary !== undefined;
      return title !== '' && isLikeTheOthers && (author !== undefined || /\/\/[^/]+\/./.test(target.path));
    }
    if (!isOfWorks) return author !== undefined || entry.parts.length > 1;
    const isAmongFewAbsent = !needsDescription && 2 * here.length >= entries.length - 2 && !isIndexName(target.path);
    return (
      isDescribed(entry) || isAmongFewAbsent || (folders.has(posix.dirname(target.path)) && target.path.includes('/'))
    );
  };
  const isPart = ({ target: { path } }: Part): boolean =>
    stories.has(path) || !(site.pages.has(path) || isExcluded(path));
  return entries
    .filter((entry) => isHere(entry) || isAbsentWork(entry))
    .map((entry) => ({ ...entry, parts: entry.parts.filter(isPart) }))
    .filter(({ parts }) => parts.length > 0);
}
