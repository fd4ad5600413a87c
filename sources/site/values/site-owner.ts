import { commonest, shareOf } from '../../../support/collections.js';
import { remembered } from '../../../support/remembered.js';
import { isIndexName, pageName } from '../links/addresses.js';
import type { SiteMap } from '../links/site-map.js';
import { folded, type Line, wordsIn } from '../survey/line.js';
import { copyrightHolder, introducedName, mailNameIn } from '../wording/bylines.js';
import { bylineIn, cleanName, looksPersonal, mayBeName } from '../wording/fields.js';
import { BY, isSitePageName, isTopic, labelNamed, namesPublication } from '../wording/words.js';
import type { ValueRule } from './decide.js';

const OWNED =
  /^(?:welcome to\s+)?(.+?)(?:['’]s|(?<=s)['’])\s+(?:\S+\s+){0,3}(?:stories|fiction|fan ?fics?|fics?|works?|writings?|tales|poems|poetry|page|corner|site|homepage|blog)\b|^(.{1,12})的(?:博客|小说|文集)/i;
const WORKS_OF = new RegExp(
  `(?:stories|fiction|fics?|works?|writings?|tales|poems|geschichten|histoires|relatos|contos|racconti|(?:blog|page|site) (?=de|von))\\s*(?:of|${BY})\\s+(.+)$`,
  'iu',
);
/** How many lines at the top of the front page, and at the foot of any page, may name the owner. */
const LINES = { banners: 2, taglines: 4, foot: 6, introduction: 8 };
const MOST_WORDS = { tagline: 8, person: 3 };

/** The name in "Wren's Stories", "Stories by Wren", "by Wren" or "Author: Wren". */
export const ownerIn = remembered((text): string | undefined => {
  const [label = '', value = ''] = text.split(':');
  const owned = OWNED.exec(text)?.slice(1).find(Boolean);
  const name =
    bylineIn(text) ?? cleanName(owned ?? WORKS_OF.exec(text)?.[1] ?? (labelNamed(label) === 'author' ? value : ''));
  // "Stories by title" says how they are sorted.
  const isOrder = labelNamed(name) !== undefined || /^(?:topic|theme|length|year|name)s?$/i.test(name);
  return mayBeName(name) && !isOrder && !/^the\s/i.test(name) ? name : undefined;
});

/** What the site calls itself: in its titles, and at the top of its front page. */
function namesOf({ front, facts, places }: SiteMap): string[] {
  const banners = front?.lines.filter(({ size }) => size > 1).slice(0, LINES.banners) ?? [];
  const taglines =
    front?.lines
      .slice(0, LINES.taglines)
      .filter((line) => line.words <= MOST_WORDS.tagline && places.isEverywhere(line)) ?? [];
  return [...facts.titles.siteNames, front?.declared.title ?? '', ...[...banners, ...taglines].map(({ text }) => text)];
}

function usualAtFoot(
  { pages, front, places }: SiteMap,
  nameIn: (line: Line) => string | undefined,
): string | undefined {
  const feet = [...pages.values()].flatMap((page) =>
    page.lines.slice(-LINES.foot).filter((line) => page === front || places.isEverywhere(line)),
  );
  return commonest(feet.flatMap((line) => nameIn(line) ?? []));
}

const isPerson = (name: string): boolean =>
  wordsIn(name) <= MOST_WORDS.person && !/^the\b/i.test(name) && !isTopic(name) && !namesPublication(name);
const isFullName = (name: string): boolean => isPerson(name) && name.includes(' ') && looksPersonal(name);

const holderOf = (site: SiteMap): string | undefined => usualAtFoot(site, ({ text }) => copyrightHolder(text));

function declaredBy({ pages }: SiteMap): string | undefined {
  const name = commonest(
    [...pages.values()].flatMap(({ kind, declared }) => (kind === 'html' ? (declared.author ?? '') : [])),
  );
  return name && mayBeName(name) ? name : undefined;
}

/** The one writer of a personal site. These come after all that a story's own page or its entry says. */
export const OWNER_RULES: ValueRule<SiteMap>[] = [
  {
    name: 'site-name',
    reason: 'the name of the site',
    weight: 5.02,
    offer: (site) => ({ value: namesOf(site).map(ownerIn).find(Boolean) }),
  },
  {
    name: 'named-twice',
    reason: 'the person whom most pages declare, and whom the site is named for or reserves its rights to',
    weight: 5.015,
    offer: (site) => {
      const name = declaredBy(site) ?? '';
      const isRepeated = name === holderOf(site) || namesOf(site).some((text) => folded(text).includes(folded(name)));
      return { value: isRepeated && isPerson(name) ? name : undefined };
    },
  },
  {
    name: 'introduction',
    reason: 'the writer’s introduction in %',
    weight: 5.01,
    offer: (site) =>
      [...site.pages.values()]
        .filter(
          (page) =>
            page === site.front ||
            [pageName(page.path), site.facts.of(page).heading ?? ''].some(isSitePageName) ||
            (isIndexName(page.path) && !page.path.includes('/')),
        )
        .map(({ own, path }) => ({
          value: own
            .slice(0, LINES.introduction)
            .map(({ text }) => introducedName(text))
            .find(Boolean),
          path,
        })),
  },
  {
    name: 'site-copyright',
    reason: 'the site’s copyright line',
    weight: 2,
    offer: (site) => {
      const value = holderOf(site) ?? '';
      // A magazine reserves its rights under its own name, and so does a blog that has a name of two words.
      const isSitesName =
        site.facts.titles.isSiteName(value) || folded(site.front?.declared.title ?? '') === folded(value);
      return { value, bonus: isFullName(value) ? (isSitesName ? 2.5 : 3) : 0 };
    },
  },
  {
    name: 'personal-site-name',
    reason: 'the name of the site, which may be a person’s',
    weight: 1.8,
    offer: ({ facts: { titles }, pages }) => ({
      value: titles.siteNames.find(
        (name) =>
          isFullName(name) && shareOf([...pages.values()], ({ own }) => own[0]?.text === name && own[0].size < 2) > 0.5,
      ),
    }),
  },
  {
    name: 'site-mail-link',
    reason: 'the site’s mail link',
    weight: 1.5,
    offer: (site) => ({ value: usualAtFoot(site, mailNameIn) }),
  },
];
