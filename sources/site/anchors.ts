import { posix } from 'node:path';
import { isDocumentName } from '../../archive/file-names.js';
import { groupBy, tally } from '../../support/collections.js';
import type { Line } from './line.js';
import { folded, GAP, isInSentence } from './line.js';
import type { Listing } from './listings.js';
import { isArrow, isTurn } from './listings.js';
import { bareName, isLoneNumber, partName } from './numbering.js';
import type { Reference, SiteMap } from './site-map.js';
import { BY, isBareWord } from './wording.js';

/** A link in a listing that may lead to a story. */
export interface Anchor extends Reference {
  /** The index of its line. */
  at: number;
  /** `title` names a work, `part` one of its parts, `bare` says only "read" or "txt", and `mention` is in a sentence. */
  role: 'title' | 'part' | 'bare' | 'mention';
  number: number | undefined;
}

const AFTER_BY = new RegExp(`(?:^|[\\s(])(?:${BY}|and|&|author:?)\\s*$`, 'iu');
/** A link with the same words to this many pages, such as "[Artwork]" or "Reviews", is not a title. */
const REPEATS = 3;

function roleOf(
  line: Line,
  { link, text, target }: Reference,
  repeats: Map<string, number>,
): Pick<Anchor, 'role' | 'number'> {
  const lead = line.text.slice(0, link.start);
  const part =
    partName(text) ??
    (line.links[0] === link && !/#/.test(lead) && /\p{L}/u.test(lead) && !/,/.test(lead) ? partName(lead) : undefined);
  if (part?.work === '') return { role: 'part', number: part.number };
  const isAside = /^\[.*\]$/.test(text) && line.links[0] !== link;
  const isFileName = folded(text) === folded(posix.basename(target.path));
  if (
    !/[\p{L}\p{N}]/u.test(text) ||
    isBareWord(text) ||
    isFileName ||
    isAside ||
    (repeats.get(folded(text)) ?? 0) >= REPEATS
  )
    return { role: 'bare', number: undefined };
  // "Luku 2", in a language whose word for a chapter is not known.
  const [, word = '', number] = /^(\p{L}+)\.? (\d{1,3})\b/u.exec(text) ?? [];
  if (number && (repeats.get(`${folded(word)} 1`) ?? 0) >= 2) return { role: 'part', number: Number(number) };
  return { role: isInSentence(line, link) ? 'mention' : 'title', number: undefined };
}

/** How a link is set, which is the same for the links that begin a listing's entries. */
function styleOf(line: Line, { link }: Anchor): string {
  return `${line.gap === GAP.cell ? 'cell' : line.gap === GAP.line ? 'line' : 'block'} ${line.size} ${line.links[0] === link}`;
}

/** Where in its row and its line a link is. */
const placeOf = ({ column, links }: Line, { link }: Anchor): string => `${column} ${links[0] === link}`;

/** In one place of each row, a link may lead to the author's or the topic's page. Those recur, and titles do not. */
function withoutCrossReferences(anchors: Anchor[], lines: Line[]): Anchor[] {
  const titles = anchors.filter(({ role }) => role === 'title');
  const places = [...groupBy(titles, (anchor) => placeOf(lines[anchor.at] as Line, anchor)).values()];
  const distinctIn = (same: Anchor[]): number => new Set(same.map(({ target }) => target.path)).size;
  const most = Math.max(0, ...places.map(distinctIn));
  const recurs = (same: Anchor[]): boolean =>
    same.length >= Math.max(4, most / 2) && distinctIn(same) <= 0.75 * Math.min(same.length, most);
  const dropped = new Set(places.filter(recurs).flat());
  return anchors.filter((anchor) => !dropped.has(anchor));
}

export function findAnchors({ page, lines }: Listing, site: SiteMap, listings: Map<string, Listing>): Anchor[] {
  const references = lines.flatMap((line, at) =>
    site.references(page, line).flatMap((reference) => {
      const { target, text, link } = reference;
      const isWork =
        site.leadsToPage(target) ||
        target.kind === 'external' ||
        (target.kind !== 'mail' && isDocumentName(target.path));
      const isByline =
        AFTER_BY.test(line.text.slice(Math.max(0, link.start - 14), link.start)) &&
        (target.kind !== 'file' || listings.has(target.path));
      const isNavigation = isTurn(text) && (target.kind !== 'file' || listings.has(target.path) || isArrow(text));
      return isWork && target.path !== page.path && !isByline && !isNavigation ? [{ ...reference, at }] : [];
    }),
  );
  const repeats = tally(
    [...new Set(references.map(({ text, target }) => `${folded(text)}\0${target.path}`))].map(
      (key) => key.split('\0')[0] ?? '',
    ),
  );
  const anchors = withoutCrossReferences(
    references.map((reference) => ({
      ...reference,
      ...roleOf(lines[reference.at] as Line, reference, repeats),
    })),
    lines,
  );
  for (const [at, anchor] of anchors.entries()) {
    // "Three" and "24" are titles, unless they count on from a neighbour.
    const counts = (other: Anchor | undefined): boolean =>
      other?.number !== undefined && (other.at === anchor.at || Math.abs(other.number - (anchor.number ?? 0)) <= 1);
    if (anchor.role === 'part' && isLoneNumber(anchor.text) && !counts(anchors[at - 1]) && !counts(anchors[at + 1]))
      Object.assign(anchor, {
        role: isInSentence(lines[anchor.at] as Line, anchor.link) ? 'mention' : 'title',
        number: undefined,
      });
  }
  const leadsToStory = ({ target }: Anchor): boolean =>
    target.kind === 'file' && site.pages.has(target.path) && !listings.has(target.path);
  const styles = new Set(
    anchors
      .filter((anchor) => leadsToStory(anchor) && anchor.role !== 'mention')
      .map((anchor) => styleOf(lines[anchor.at] as Line, anchor)),
  );
  if (styles.has('line 0 true')) styles.add('block 0 true');
  // Any other link, to an author's page or home, begins an entry only if it is set as the stories' links are.
  return anchors.filter(
    (anchor) =>
      leadsToStory(anchor) ||
      (anchor.role === 'part' && anchor.target.kind !== 'external') ||
      styles.size === 0 ||
      styles.has(styleOf(lines[anchor.at] as Line, anchor)),
  );
}

function continues(group: Anchor[], anchor: Anchor, lines: Line[]): boolean {
  const last = group.at(-1) as Anchor;
  const isNear =
    anchor.at - last.at < 8 && lines.slice(last.at + 1, anchor.at + 1).every(({ gap }) => gap < GAP.paragraph);
  if (last.target.path === anchor.target.path || group[0]?.target.path === anchor.target.path) return true;
  if (anchor.role === 'bare')
    return (
      bareName(last.target.path) === bareName(anchor.target.path) ||
      anchor.at === last.at ||
      (isNear && group[0]?.role === 'title')
    );
  if (anchor.role !== 'part') return false;
  const before = group.findLast(({ number }) => number !== undefined)?.number;
  if (before === undefined) return anchor.at === last.at || (anchor.number === 2 && anchor.at - last.at < 8);
  // After "Part 3", a "Part 1" is another story's; an "Epilogue" is this one's.
  return (anchor.number ?? 0) > before || ((anchor.number ?? 0) > 1 && anchor.at - last.at <= 1);
}

/** The links of each entry: a title, or the parts of one work. */
export function groupAnchors(anchors: Anchor[], lines: Line[]): Anchor[][] {
  const groups: Anchor[][] = [];
  for (const anchor of anchors) {
    const group = groups.at(-1);
    if (group && continues(group, anchor, lines)) group.push(anchor);
    else groups.push([anchor]);
  }
  return groups;
}
