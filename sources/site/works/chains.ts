import type { Part } from '../entries/entry-parts.js';
import { pageFolder } from '../links/addresses.js';
import { nextLinksOf } from '../links/next-links.js';
import type { Reference } from '../links/site-map.js';
import { folded } from '../survey/line.js';
import { numberedFile, partName, stemOf } from '../wording/numbering.js';
import { factsAt, type Joining, type JoinRule, saysPart, writerOn } from './joining.js';
import { firstPath, isListed, pathsOf, type Work } from './works.js';

const INVITATION = /^\W*(?:on|go|continue|click|read|to)\b/i;

export function byFileNumber(a: string, b: string): number {
  const [one, other] = [stemOf(a), stemOf(b)];
  // `stair.html` comes after `stair0.html` and before `stair2.html`.
  const numberOf = (path: string): number => numberedFile(path)?.number ?? 0.5;
  return one === other ? numberOf(a) - numberOf(b) : one < other ? -1 : 1;
}

export function creditOtherWriters(joining: Joining, one: string, other: string): boolean {
  const [a, b] = [one, other].map((path) => writerOn(factsAt(joining, path)));
  return Boolean(a && b && a !== b);
}

/** Whether two pages say that they are different works. A page that is headed only "Chapter 2" does not. */
export function nameOtherWorks(joining: Joining, one: string, other: string): boolean {
  const [a = [], b = []] = [one, other].map((path) => {
    const facts = factsAt(joining, path);
    const titles = [facts?.labelled.title, facts?.heading, facts?.title].flatMap((text) => text ?? []);
    return titles.map((text) => folded(partName(text)?.work ?? text).replace(/\s*\d+$/, '')).filter(Boolean);
  });
  const isBarePart = factsAt(joining, other)?.part?.work === '';
  return (
    creditOtherWriters(joining, one, other) ||
    (a.length > 0 && b.length > 0 && !isBarePart && !a.some((name) => b.includes(name)))
  );
}

/**
 * Whether a page is a post with its own title and date. A blog's Next leads to such a post from any other, so the link
 * alone does not make it a chapter.
 */
function isPostOfItsOwn(joining: Joining, path: string): boolean {
  const facts = factsAt(joining, path);
  const isDated = facts?.marked.date ?? facts?.dateLine ?? joining.site.pages.get(path)?.declared.date;
  return Boolean(isDated && facts?.isHeadingSure && !facts.part);
}

function leadsOn(
  joining: Joining,
  work: Work,
  from: string,
  { text, target: { path, kind } }: Reference,
  isNext: boolean,
): boolean {
  const isSameStem = stemOf(from) === stemOf(path);
  const isBeside = pageFolder(from) === pageFolder(path);
  const named = partName(text);
  if (named && (isSameStem || named.work === '' || INVITATION.test(named.work)))
    return isSameStem || (isBeside && (kind === 'file' || /\p{L}/u.test(text)));
  const isSuccessor = isSameStem && byFileNumber(from, path) < 0;
  if (!(isNext && !/story/i.test(text)) && !isSuccessor) return false;
  if (kind === 'missing') return isNext && (isSuccessor || isBeside);
  // If an index lists this work and not the page that Next leads to, that page is taken for its next chapter.
  const isNextChapter = isNext && (saysPart(text) || (work.entries.length > 0 && !isPostOfItsOwn(joining, path)));
  return isNextChapter ? !creditOtherWriters(joining, from, path) : !nameOtherWorks(joining, from, path);
}

/**
 * A work's parts, with the unlisted or missing pages that they lead on to. A page that Next leads to comes right after
 * the page with that link.
 */
function followLinks(joining: Joining, work: Work): Part[] {
  const { site, works, stories } = joining;
  const taken = new Set(pathsOf(work));
  const [early, ordered, late]: [Part[], Part[], Part[]] = [[], [], []];
  const waiting = work.parts.toReversed();
  for (let part = waiting.pop(); part; part = waiting.pop() ?? late.shift()) {
    ordered.push(part);
    const from = part.target.path;
    const page = site.pages.get(from);
    const nextLinks = nextLinksOf(from, site);
    for (const reference of [...nextLinks, ...(page?.lines.flatMap((line) => site.pagesIn(page, line)) ?? [])]) {
      const { target, text } = reference;
      const other = works.of(target.path);
      const isFree = other
        ? stories.has(target.path) && !isListed(other) && firstPath(other) === target.path
        : target.kind === 'missing' && !work.contents?.page;
      const isNext = nextLinks.includes(reference);
      if (!isFree || taken.has(target.path) || !leadsOn(joining, work, from, reference, isNext)) continue;
      const found = other?.parts ?? [{ target, title: '' }];
      for (const each of found) taken.add(each.target.path);
      if (partName(text)?.number === 0) early.push(...found);
      else if (isNext) waiting.push(...found.toReversed());
      else late.push(...found);
    }
  }
  return [...early, ...ordered];
}

export const CHAINS: JoinRule = {
  name: 'chain',
  reason: 'each links to the next',
  join(joining, rule) {
    const { works } = joining;
    const listedFirst = (a: Work, b: Work): number =>
      Number(isListed(b)) - Number(isListed(a)) || byFileNumber(firstPath(a), firstPath(b));
    for (const work of works.all().sort(listedFirst)) {
      const parts = works.of(firstPath(work)) === work ? followLinks(joining, work) : work.parts;
      if (parts.length === work.parts.length) continue;
      const paths = pathsOf(work);
      const isAscending = paths.every((path, at) => at === 0 || byFileNumber(paths[at - 1] ?? '', path) < 0);
      const isOneStem = isAscending && new Set(parts.map(({ target }) => stemOf(target.path))).size === 1;
      works.join(isOneStem ? parts.sort((a, b) => byFileNumber(a.target.path, b.target.path)) : parts, rule);
    }
  },
};
