import { commonest, shareOf, sum, tally } from '../../../support/collections.js';
import { pageFolder } from '../links/addresses.js';
import { isBlogsList } from '../links/index-rules.js';
import { nextLinksOf } from '../links/next-links.js';
import { type Verdict, weigh } from '../rules.js';
import { folded } from '../survey/line.js';
import { noFields } from '../wording/fields.js';
import type { PartName } from '../wording/numbering.js';
import { isTopic } from '../wording/words.js';
import { type Item, readAsContents } from './contents-items.js';
import { CONTENTS_SCORE, CONTENTS_WITNESSES, type Listed, SHARES, VETO } from './contents-rules.js';
import { factsAt, type JoinRule } from './joining.js';
import { inReadingOrder } from './reading-order.js';
import { firstPath, pathsOf } from './works.js';

/**
 * The items that are chapters, since a listing may have other stories too. Where most are numbered, one with no number
 * must stand between the numbered ones or be tied in by a Next link.
 */
function chaptersAmong({ items, joining, listings: [{ page }], paths, facts }: Listed, hasOwnFolder: boolean): Item[] {
  const partOf = ({ label, facts }: Item): PartName | undefined => label ?? facts?.part;
  const workOf = ({ label, facts }: Item): string => folded(label?.work || (facts?.part?.work ?? ''));
  const isOnFront = page !== undefined && page === joining.site.front;
  if (shareOf(items, partOf) < SHARES.most || (hasOwnFolder && !isOnFront) || facts?.byline) return items;
  const usual = commonest(items.filter(partOf).map(workOf));
  const chain = new Set(
    paths.flatMap((path) => nextLinksOf(path, joining.site).flatMap(({ target }) => [path, target.path])),
  );
  const [first, last] = [items.findIndex(partOf), items.findLastIndex(partOf)];
  return items.filter((item, at) => {
    if (partOf(item) || usual) return partOf(item) && [usual, ''].includes(workOf(item));
    return !item.facts?.marked.date && ((at > first && at < last) || chain.has(item.target.path));
  });
}

/**
 * Stories that an index credits as one work are a series. So are those with a name, and some signs of belonging
 * together.
 */
function isSeries({ parents, entries, facts, listings: [{ page }], joining }: Listed, { heard }: Verdict): boolean {
  if (parents.some(({ fields }) => fields.author)) return shareOf(entries, ({ fields }) => fields.author) < 0.5;
  const isNamed = facts?.heading !== undefined && page !== joining.site.front && !isTopic(facts.heading);
  return (
    isNamed && sum(heard, ({ weight }) => (weight === VETO ? weight : Math.max(0, weight))) >= CONTENTS_SCORE.series
  );
}

export const CONTENTS: JoinRule = {
  name: 'contents',
  reason: 'a table of contents lists them',
  join(joining, rule) {
    const { works, entriesByPath, workEntries, stories, site } = joining;
    const folderSizes = tally([...stories].map(pageFolder));
    const judged = readAsContents(joining).map((contents) => {
      const [{ page }] = contents.listings;
      const listed: Listed = {
        ...contents,
        joining,
        folderSizes,
        paths: contents.items.map(({ target }) => target.path),
        entries: contents.listings.flatMap((listing) => workEntries.get(listing) ?? []),
        parents:
          (page && entriesByPath.get(page.path)?.filter(({ listing }) => !contents.listings.includes(listing))) ?? [],
        facts: page && factsAt(joining, page.path),
      };
      return { listed, verdict: weigh(CONTENTS_WITNESSES, listed) };
    });
    // The longest table is joined first. A shorter one, such as a list of the newest chapters, then adds nothing.
    const size = ({ items, listings }: Listed): number => items.length + Number(listings[0].page !== undefined) / 2;
    for (const { listed, verdict } of judged.sort((a, b) => size(b.listed) - size(a.listed))) {
      const { listings, parents, entries, facts, paths } = listed;
      const [listing] = listings;
      joining.verdicts.set(listing, verdict);
      if (verdict.score < CONTENTS_SCORE.work) {
        if (isSeries(listed, verdict))
          joining.series.push({
            listing,
            parents,
            paths:
              listing.source === 'lines' && parents.some(({ fields }) => fields.author)
                ? entries.map(firstPath)
                : paths,
            verdict,
          });
        continue;
      }
      const isBlogs = isBlogsList(joining.listings.indexes.get(listing.path));
      const items = chaptersAmong(listed, !isBlogs && verdict.heard.some(({ name }) => name === 'own-folder'));
      // A blog's page for a tag, or a page that has other stories too, is not the serial's own.
      const isOwnPage = !isBlogs && listed.items.length - items.length <= 1;
      const rivals = new Set(items.map(({ target }) => works.of(target.path)).filter((work) => work?.contents));
      if (rivals.size > 1 || items.length < 2) continue;
      const summaries = new Map(
        entries.map((entry) => [firstPath(entry), entry.parts.length === 1 ? entry.fields.summary : undefined]),
      );
      const { ordered, doubt } = inReadingOrder(items, site);
      const work = works.join(
        ordered.map(({ target, title }) => ({ target, title, summary: summaries.get(target.path) })),
        rule,
      );
      // An entry that has all the chapters and a byline names the work. Any other is read from the page's own head.
      const own = entries.slice(0, 1).map((entry) => {
        const isOfWork = entries.length === 1 && (entry.fields.author !== undefined || !facts?.heading);
        return isOfWork ? entry : { ...entry, fields: { ...noFields(), author: entry.fields.author } };
      });
      if (!work.contents?.page && ((listing.page && isOwnPage) || !work.contents))
        Object.assign(work, { contents: isOwnPage ? listing : { ...listing, page: undefined }, verdict, doubt });
      if (!isOwnPage) continue;
      work.entries.push(...parents, ...own);
      const joined = new Set(pathsOf(work));
      for (const each of listings)
        workEntries.set(
          each,
          workEntries.get(each)?.filter((entry) => !pathsOf(entry).some((path) => joined.has(path))) ?? [],
        );
    }
  },
};
