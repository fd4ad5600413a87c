import type { SiteMap } from '../links/site-map.js';
import type { Test } from '../rules.js';
import { folded, GAP, isSentence, type Line, unlinkedWords } from '../survey/line.js';
import type { SitePlace } from '../templates/places.js';
import type { Page } from '../templates/templates.js';
import { bylineIn } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isClosingWords, isHostsNotice, labelOf } from '../wording/words.js';
import type { Navigation } from './navigation.js';
import type { SharedLines } from './shared-lines.js';

/** A line of a story's page that is not furniture by its markup. */
export interface LineOfStory {
  line: Line;
  page: Page;
  place: SitePlace;
  site: SiteMap;
  navigation: Navigation;
  shared: SharedLines;
  /** The title, the author and the like, folded. */
  stored: Set<string>;
}

export interface LineAtEnd extends LineOfStory {
  /** How many of the writer's words stand between it and its end of the text. */
  depth: number;
  /** It is above the title, or below "The End" or a break such as `<hr>`. */
  isBeyondText: boolean;
  /** The line after it on the page. */
  next: Line | undefined;
}

/** How far into the text the site's lines and its links are looked for, in the writer's words. */
export const REACH = { lines: 30, links: 200 };
const LIMITS = {
  /** Beside a link, so many words are its caption. */
  captionWords: 6,
  /** What recurs outside the text is a label up to this length. Beyond it, it may be a writer's standing note. */
  labelWords: 15,
  recurrence: 3,
  /** A line on this many stories by many writers is the site's: so many would not share a note of their own. */
  storiesForALongLine: 20,
};

/** Whether a line is the writer's however many pages have it: "Chapter 2", "The End" or "Rating: PG". */
const isWriters = ({ text, links }: Line): boolean =>
  partName(text) !== undefined ||
  isClosingWords(text) ||
  (links.length === 0 &&
    labelOf(text) !== undefined &&
    labelOf(text) !== 'date' &&
    !/updated/i.test(text) &&
    /[:：]/.test(text));

const isShown = ({ words, pictures, links }: Line): boolean => words > 0 || pictures > 0 || links.length > 0;
const isInNotes = ({ place, page }: LineOfStory): boolean =>
  place.lineage.some(
    (outer) => outer.region === 'notes' && !outer.holds(page.slot?.place ?? outer.lineage[0] ?? outer),
  );

/**
 * For the lines outside a template's text. What none of these explains is kept: it may be a note, or a stray end of the
 * story.
 */
export const OUTSIDE_RULES: Test<LineOfStory>[] = [
  {
    name: 'stored-value',
    reason: 'It is outside the text, and is stored as the title, the author or the date.',
    holds: ({ line, page, site, stored }) =>
      stored.has(folded(bylineIn(line.text) ?? line.text)) ||
      line === site.facts.of(page).dateLine ||
      (line.marks?.some(({ field }) => field === 'date' || field === 'tag') && line.words <= LIMITS.labelWords),
  },
  {
    name: 'outside-link',
    reason: 'It is a link outside the text.',
    holds: (on) =>
      on.line.links.length > 0 &&
      unlinkedWords(on.line) <= LIMITS.captionWords &&
      !on.line.links.some(({ href }) => isInNotes(on) && /#./.test(href)) &&
      !labelOf(on.line.text),
  },
  {
    name: 'recurring-label',
    reason: 'Other pages have it in the same place, outside the text.',
    holds: (on) => {
      const { line, page, site } = on;
      // A whole sentence that only some stories have is their writer's note.
      const isShort = line.words <= LIMITS.labelWords && (!isSentence(line) || site.places.isEverywhere(line));
      const isLabel = isShort || line.links.length > 0 || on.shared.isOnSitePages(page, line);
      return (
        (site.places.timesHere(page, line) >= LIMITS.recurrence || site.places.isEverywhere(line)) &&
        isLabel &&
        !isWriters(line) &&
        !isInNotes(on)
      );
    },
  },
];

/** For the lines at the two ends of the text. Where markup declares the slot, only rules with `isForSlots` apply. */
export const END_RULES: (Test<LineAtEnd> & { isOfLinksOnly?: boolean; isForSlots?: boolean })[] = [
  {
    name: 'navigation',
    reason: 'It is navigation.',
    isForSlots: true,
    holds: ({ navigation, page, line }) => navigation.isNavigation(page, line),
  },
  {
    name: 'closing-links',
    reason: 'It is a link to turn the page by.',
    isForSlots: true,
    isOfLinksOnly: true,
    holds: ({ navigation, page, line }) => navigation.endsInTurns(page, line),
  },
  {
    name: 'menu-heading',
    reason: 'It is the heading of a menu, or the menu’s item for this page.',
    isForSlots: true,
    holds: ({ line, next, page, site, navigation }) => {
      const isShort = line.words > 0 && line.words <= LIMITS.captionWords && !isClosingWords(line.text);
      if (!next || !isShort || site.places.timesSeen(line) < LIMITS.recurrence) return false;
      const isAbove = (line.size > 0 || line.text.endsWith(':')) && next.indent > line.indent;
      return (
        (isAbove || (line.gap === GAP.item && line.indent === next.indent)) &&
        (page.furniture.has(next) || navigation.isNavigation(page, next))
      );
    },
  },
  {
    name: 'posting-date',
    reason: 'It is the date of posting, which is stored as such.',
    isForSlots: true,
    holds: ({ line, page, site, depth }) =>
      page.slot &&
      depth <= REACH.lines &&
      line.words <= LIMITS.captionWords &&
      line.marks?.some(({ text }) => text === site.facts.of(page).marked.date?.[0]),
  },
  {
    name: 'fixed-box',
    reason: 'It is a fixed part of the template, in an element of its own.',
    isForSlots: true,
    holds: (on) => {
      const { line, page, place, site, stored, depth } = on;
      const isBox = page.slot && place !== page.slot.place && place.isNamed && place.isContainer && !isInNotes(on);
      const isFixed =
        site.places.isFixed(page, line) && site.places.isEverywhere(line) && line.words <= LIMITS.labelWords;
      return isBox && isFixed && depth <= REACH.lines && !isWriters(line) && !stored.has(folded(line.text));
    },
  },
  {
    name: 'on-site-pages',
    reason: 'The site’s own pages have it too.',
    holds: ({ line, page, shared, depth }) =>
      depth <= REACH.lines && isShown(line) && !isWriters(line) && shared.isOnSitePages(page, line),
  },
  {
    name: 'filled-in',
    reason: 'Many pages have this line, each with another link in it.',
    isForSlots: true,
    holds: ({ line, page, shared, navigation, depth }) =>
      depth <= REACH.lines &&
      shared.isFilledIn(line) &&
      !labelOf(line.text) &&
      !isWriters(line) &&
      !navigation.mentionsStory(page, line),
  },
  {
    name: 'hosts-notice',
    reason: 'It is a web host’s notice.',
    holds: ({ line, site, depth }) =>
      depth <= REACH.lines && isHostsNotice(line.text) && site.places.isEverywhere(line),
  },
  {
    name: 'of-many-writers',
    reason: 'The pages of many writers have it, outside their titles and last words.',
    // The writers of one challenge share its note, so repetition is not enough. A line of plain words must also be
    // short and beyond the text, or be one of the two and on very many stories.
    holds: ({ line, shared, depth, isBeyondText }) => {
      const times = depth <= REACH.lines && isShown(line) && !isWriters(line) ? shared.timesByMany(line) : 0;
      const isSitesOwn = line.links.length > 0 || line.words === 0 || (isBeyondText && line.words <= LIMITS.labelWords);
      return (
        times > 0 &&
        (isSitesOwn || ((isBeyondText || line.words <= LIMITS.labelWords) && times >= LIMITS.storiesForALongLine))
      );
    },
  },
];
