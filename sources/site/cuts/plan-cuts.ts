import { sum } from '../../../support/collections.js';
import type { Links } from '../entries/links.js';
import type { SiteMap } from '../links/site-map.js';
import type { Rule } from '../rules.js';
import { folded, GAP, type Line } from '../survey/line.js';
import { DECLARED_MENU, FIXED_PART } from '../templates/furniture.js';
import type { Page } from '../templates/templates.js';
import type { Story } from '../values/describe.js';
import { isClosingWords } from '../wording/words.js';
import { END_RULES, type LineOfStory, OUTSIDE_RULES, REACH } from './cut-rules.js';
import { Navigation } from './navigation.js';
import { SharedLines, type StoryPage } from './shared-lines.js';

/**
 * Whether the page's template is the site's, and not one writer's habit: its markup names the slot or a menu, or it has
 * a fixed part outside the text.
 */
const hasSitesTemplate = ({ slot, furniture }: Page): boolean =>
  slot !== undefined &&
  (slot.rule.name !== 'usual-text' ||
    [...furniture.values()].some((rule) => rule === FIXED_PART || rule === DECLARED_MENU));

/** Stage 6: which lines of each story's page are not the writer's. */
export class CutPlanner {
  private readonly site: SiteMap;
  private readonly navigation: Navigation;
  private readonly shared: SharedLines;
  private readonly stored = new Map<Page, string[]>();

  constructor({ site, repeats }: Links, stories: Story[]) {
    this.site = site;
    const storyPages = stories.flatMap(({ parts, author, title, summary }) =>
      parts.flatMap(({ target, title: chapterTitle }): StoryPage[] => {
        const [page, name = ''] = [site.pages.get(target.path), author?.value];
        if (page) this.stored.set(page, [name, title.value, chapterTitle]);
        return page?.lines.length
          ? [{ page, author: name, said: [name, `by ${name}`, title.value, summary?.value ?? ''] }]
          : [];
      }),
    );
    const contents = new Set(stories.length > 1 ? stories.map((story) => story.contents?.page) : []);
    // A page that repeats stories, such as a blog's page for a tag, would make their lines look like the site's.
    const isSitePage = (page: Page): boolean =>
      !this.stored.has(page) && !contents.has(page) && !repeats.get(page)?.borrowed;
    this.navigation = new Navigation(site, new Set(storyPages.map(({ page }) => page.path)));
    this.shared = new SharedLines(site, [...site.pages.values()].filter(isSitePage), storyPages);
  }

  plan(page: Page): Map<Line, Rule> {
    const { site, navigation, shared } = this;
    const stored = new Set(this.stored.get(page)?.map(folded).filter(Boolean));
    const about = (line: Line): LineOfStory => ({
      line,
      page,
      place: site.places.of(page, line),
      site,
      navigation,
      shared,
      stored,
    });
    const slot = hasSitesTemplate(page) ? page.slot?.place : undefined;
    const cuts = new Map(page.furniture);
    const isInside = (line: Line): boolean => !slot || slot.holds(site.places.of(page, line));
    for (const line of page.own.filter((each) => !isInside(each))) {
      const on = about(line);
      const rule = OUTSIDE_RULES.find(({ holds }) => holds(on));
      if (rule) cuts.set(line, rule);
    }
    const text = page.own.filter(isInside);
    const isSlotDeclared = slot !== undefined && page.slot?.rule.name === 'declared-text';
    const rules = END_RULES.filter(({ isForSlots }) => isForSlots || !isSlotDeclared);
    const heading = folded(site.facts.of(page).heading ?? '');
    const titleAt = text.findIndex((line) => line.size > 1 || (heading !== '' && folded(line.text) === heading));
    const endAt = text.findLastIndex(
      (line, at) => isClosingWords(text[at - 1]?.text ?? '') || line.gap === GAP.section,
    );
    const isNearEnd = endAt > titleAt + 1 && sum(text.slice(endAt), ({ words }) => words) <= REACH.links;
    for (const places of [[...text.keys()], [...text.keys()].reverse()]) {
      let depth = 0;
      for (const at of places) {
        const line = text[at] as Line;
        if (line.signature === 0 || depth > REACH.links) break;
        const on = {
          ...about(line),
          depth,
          isBeyondText: at < titleAt || (isNearEnd && at >= endAt),
          next: page.lines[page.lines.indexOf(line) + 1],
        };
        const rule = rules.find(({ holds }) => holds(on));
        if (rule) cuts.set(line, rule);
        if (!rule || rule.isOfLinksOnly) depth += line.words;
      }
    }
    return cuts;
  }
}
