import type { Entry } from '../entries/entry.js';
import type { Links } from '../entries/links.js';
import type { Listing } from '../links/listings.js';
import type { Rule, Verdict } from '../rules.js';
import { folded } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import { PART } from '../wording/words.js';
import type { Series, Works } from './works.js';

const SAYS_PART = new RegExp(`(?<!\\p{L})(?:${PART})(?!\\p{L})|章`, 'iu');

/** What the rules that join chapters have to go by, and what they add to. */
export interface Joining extends Links {
  /** The pages that may be chapters. */
  stories: Set<string>;
  /** For each listing, the entries that are of works. */
  workEntries: Map<Listing, Entry[]>;
  works: Works;
  series: Series[];
  /** Whether each listing is one work's table of contents. */
  verdicts: Map<Listing, Verdict>;
}

/** Its reason completes "These pages are one story, since …". */
export interface JoinRule extends Rule {
  join(joining: Joining, rule: Rule): void;
}

export const saysPart = (text: string): boolean => SAYS_PART.test(text);

export function factsAt({ site }: Links, path: string): PageFacts | undefined {
  const page = site.pages.get(path);
  return page && site.facts.of(page);
}

/** The writer that a page credits in so many words, folded. Empty if there is none. */
export const writerOn = (facts: PageFacts | undefined): string =>
  folded(facts?.labelled.author ?? facts?.byline ?? facts?.marked.author?.[0] ?? facts?.slotName ?? '');
