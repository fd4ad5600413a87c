import { posix } from 'node:path';
import { isDocumentName } from '../../../archive/file-names.js';
import { groupBy } from '../../../support/collections.js';
import { isGateway } from '../links/gateways.js';
import type { Reference, SiteMap } from '../links/site-map.js';
import type { Rule } from '../rules.js';
import type { Line } from '../survey/line.js';
import { GAP, wordsIn } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { bareName, LAST_PART, numberedFile, partName, stemOf, trimMarks } from '../wording/numbering.js';
import { BY, isArrow, isTurn } from '../wording/words.js';
import type { Anchor } from './link-roles.js';
import { styleOf, withRoles } from './link-roles.js';
import { withNamedChapters } from './named-chapters.js';

const AFTER_BY = new RegExp(`(?:^|[\\s(])(?:${BY}|and|&|author:?)\\s*$`, 'iu');

/** Where in its row and its line a link is. */
const placeOf = ({ column, links }: Line, { link }: Anchor): string => `${column} ${links[0] === link}`;

/** Drops a column of links to authors' or topics' pages. Such links repeat from row to row, and titles do not. */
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

function mayLeadToWork(
  line: Line,
  { target, text, link }: Reference,
  site: SiteMap,
  indexes: Map<string, Rule>,
): boolean {
  const isDocument = target.kind !== 'mail' && isDocumentName(target.path);
  if (isArrow(text) || !(site.leadsToPage(target) || target.kind === 'external' || isDocument)) return false;
  if (target.kind === 'file' && !indexes.has(target.path)) return true;
  return !isTurn(text) && !AFTER_BY.test(line.text.slice(Math.max(0, link.start - 14), link.start));
}

export function findAnchors(page: Page, lines: Line[], site: SiteMap, indexes: Map<string, Rule>): Anchor[] {
  const references = lines.flatMap((line, at) =>
    site
      .references(page, line)
      .filter((reference) => reference.target.path !== page.path && mayLeadToWork(line, reference, site, indexes))
      .map((reference) => ({ ...reference, at })),
  );
  const anchors = withNamedChapters(withoutCrossReferences(withRoles(references, lines), lines), lines).map(
    (anchor): Anchor =>
      anchor.role !== 'part' && isGateway(page, lines[anchor.at] as Line, site)
        ? { ...anchor, role: 'bare', isGateway: true }
        : anchor,
  );
  const leadsToStory = ({ target }: Anchor): boolean =>
    target.kind === 'file' && site.pages.has(target.path) && !indexes.has(target.path);
  const styles = new Set(
    anchors
      .filter((anchor) => leadsToStory(anchor) && anchor.role !== 'mention')
      .map((anchor) => styleOf(anchor, lines)),
  );
  if (styles.has('line 0 true')) styles.add('block 0 true');
  // Any other link, to an author's page or home, begins an entry only if it is set as the stories' links are.
  return anchors.filter(
    (anchor) =>
      leadsToStory(anchor) ||
      (anchor.role === 'part' && anchor.target.kind !== 'external') ||
      styles.size === 0 ||
      styles.has(styleOf(anchor, lines)),
  );
}

/** A page of news links to the latest chapter of one story after another. */
function isOfAnotherWork(part: Anchor, last: Anchor, lines: Line[]): boolean {
  const [path, lastPath] = [part.target.path, last.target.path];
  if (stemOf(path) === stemOf(lastPath)) return false;
  const lead = trimMarks(lines[part.at]?.text.slice(0, Math.min(part.link.start, 200)) ?? '');
  const isNamed = wordsIn(lead) >= 2 && !partName(lead);
  const isNext = part.number === LAST_PART || Math.floor(part.number ?? 0) - Math.floor(last.number ?? 1) <= 1;
  const isNumberedApart = numberedFile(path)?.number === part.number && numberedFile(lastPath) !== undefined;
  return isNamed ? numberedFile(path)?.number === part.number || !isNext : isNumberedApart && !isNext;
}

const startAlike = (one: Anchor, other: Anchor): boolean =>
  !/^(?:epi|story|fic|page)/i.test(posix.basename(one.target.path)) &&
  other.target.path.startsWith(one.target.path.slice(0, one.target.path.lastIndexOf('/') + 5));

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
  if (anchor.at !== last.at && isOfAnotherWork(anchor, last, lines)) return false;
  if (before === undefined) {
    // "The Stair, Part 2", and in the next entry just "Part 3" or "Epilogue".
    const named = partName(last.text)?.number;
    const isNext =
      anchor.number === (named ?? 1) + 1 ||
      (anchor.number === LAST_PART && (named !== undefined || startAlike(last, anchor)));
    return anchor.at === last.at || (isNext && anchor.at - last.at < 8);
  }
  if (stemOf(anchor.target.path) === stemOf(last.target.path) && anchor.number === before - 1) return true;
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
