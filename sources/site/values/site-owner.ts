import { best, commonest } from '../../../support/collections.js';
import { isIndexName } from '../links/addresses.js';
import type { SiteMap } from '../links/site-map.js';
import type { Line } from '../survey/line.js';
import { folded, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { FactReader } from '../templates/page-facts.js';
import { copyrightHolder, mailNameIn } from '../wording/bylines.js';
import { bylineIn, cleanName, mayBeName } from '../wording/fields.js';
import { BY, isTopic, labelNamed, remembered } from '../wording/words.js';
import type { Evidence } from './evidence.js';

const OWNED =
  /^(?:welcome to\s+)?(.+?)(?:['’]s|(?<=s)['’])\s+(?:\S+\s+){0,3}(?:stories|fiction|fan ?fics?|fics?|works?|writings?|tales|poems|poetry|page|corner|site|homepage)\b/i;
const WORKS_OF = new RegExp(
  `(?:stories|fiction|fics?|works?|writings?|tales|poems|geschichten|histoires|relatos|racconti)\\s+(?:of|${BY})\\s+(.+)$`,
  'iu',
);

/** The name in "Wren's Stories", "Stories by Wren", "by Wren" or "Author: Wren". */
export const ownerIn = remembered((text): string | undefined => {
  const [label = '', value = ''] = text.split(':');
  const name =
    bylineIn(text) ??
    cleanName(OWNED.exec(text)?.[1] ?? WORKS_OF.exec(text)?.[1] ?? (labelNamed(label) === 'author' ? value : ''));
  // "Stories by title" says how they are sorted.
  return mayBeName(name) && !labelNamed(name) && !/^(?:topic|theme|length|year|name)s?$/i.test(name) ? name : undefined;
});

/** The shallowest page with an index's name. A story may be called "Home", so `index` comes first. */
const frontOf = (pages: Outline[]): Outline | undefined =>
  best(
    pages.filter(({ path }) => isIndexName(path)),
    ({ path }) => Number(/index\.\w+$/i.test(path)) - 2 * path.split('/').length,
  );

/** The one writer of a personal site: named in its title, its pages' heads, its copyright line or its mail link. */
export function findSiteOwner(site: SiteMap, facts: FactReader): Evidence | undefined {
  const pages = [...site.pages.values()].filter(({ kind }) => kind === 'html');
  const front = frontOf(pages);
  const banners = front?.lines.filter(({ size }) => size > 1).slice(0, 2) ?? [];
  const taglines = front?.lines.slice(0, 4).filter((line) => line.words <= 8 && site.isEverywhere(line)) ?? [];
  const names = [...facts.siteNames, front?.title ?? '', ...[...banners, ...taglines].map(({ text }) => text)];
  const owner = names.map(ownerIn).find(Boolean);
  if (owner) return { value: owner, weight: 5.2, basis: 'the name of the site' };
  const feet = pages.flatMap((page) =>
    page.lines.slice(-6).filter((line) => page === front || site.isEverywhere(line)),
  );
  const usual = (nameIn: (line: Line) => string | undefined): string | undefined =>
    commonest(feet.flatMap((line) => nameIn(line) ?? []));
  const holder = usual(({ text }) => copyrightHolder(text));
  const declared = commonest(pages.map(({ author }) => author));
  const name = declared && mayBeName(declared) ? declared : holder;
  if (!name) {
    const mailed = usual(mailNameIn);
    return mailed ? { value: mailed, weight: 1.5, basis: 'the site’s mail link' } : undefined;
  }
  const isRepeated = declared === holder || names.some((text) => folded(text).includes(folded(name)));
  const isPerson = wordsIn(name) <= 3 && !/^the\b/i.test(name) && !isTopic(name);
  return {
    value: name,
    weight: isRepeated && isPerson ? 5.1 : 2,
    basis: name === declared ? 'the author that most pages declare' : 'the site’s copyright line',
  };
}
