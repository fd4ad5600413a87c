import type { Entry } from '../entries/entry.js';
import type { SiteMap } from '../links/site-map.js';
import type { PageFacts } from '../templates/page-facts.js';
import type { Page } from '../templates/templates.js';
import type { Work } from '../works/works.js';
import type { Offer } from './decide.js';

/** A work, with all that the rules for its values may look at. */
export interface Subject {
  work: Work;
  site: SiteMap;
  /** The pages of all the works. */
  storyPaths: Set<string>;
  /** Its entries, from the most trusted listing first. Trust is from 0 to 1, or higher for the operator's selectors. */
  entries: Entry[];
  trustIn(entry: Entry): number;
  /** The entries that are of the whole work, and not of one chapter that they list by itself. */
  ofWhole: Set<Entry>;
  /** The page of its contents, if it has one, and then its first chapters. */
  pages: (PageFacts & { page: Page })[];
}

/** An offer from each of the work's pages. */
export const fromPages =
  (valueOn: (facts: Subject['pages'][number], subject: Subject) => string | undefined | false) =>
  (subject: Subject): Offer[] =>
    subject.pages.map((facts) => ({
      value: valueOn(facts, subject) || undefined,
      path: facts.page.path,
      email: facts.labelled.email ?? facts.email,
    }));
