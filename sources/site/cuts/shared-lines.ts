import { addTo } from '../../../support/collections.js';
import type { SiteMap } from '../links/site-map.js';
import { type Line, signatureOf } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { bylineIn } from '../wording/fields.js';
import { frameOf } from './navigation.js';

/** A story's page, with its author and whatever else is stored of it. */
export interface StoryPage {
  page: Page;
  author: string;
  said: string[];
}

const LIMITS = {
  framedWords: 30,
  /**
   * A line is the site's if both stories and the site's own pages have it. Of the stories it needs `share`, or else
   * `stories` with a second writer or site page. Of the site's pages it needs `pages` or `shareOfPages`, if fewer.
   */
  onSite: { share: 0.5, stories: 3, pages: 3, shareOfPages: 0.1 },
  /** Fewer of the site's pages than this may have a story's line by chance: "May 2003", or "Huh?". */
  byChance: { pages: 3, share: 0.2 },
  /** A line is many writers' if three have it on this share of the stories, or two on nearly all. */
  ofMany: { writers: 3, share: 0.3, shareOfTwo: 0.9 },
};

/** What stays of a line that a template fills in: "Send feedback to …", with a link that differs. */
function frameSignature(line: Line): number {
  const frame = line.links.length > 0 && line.words <= LIMITS.framedWords && !bylineIn(line.text) ? frameOf(line) : '';
  return frame === '' ? 0 : signatureOf(`${frame} link`);
}

const signaturesOn = ({ lines }: Page): number[] =>
  [...new Set(lines.flatMap((line) => [line.signature, frameSignature(line)]))].filter(Boolean);

/** Knows which other pages have a story's line. Repetition alone proves nothing: writers repeat their disclaimers. */
export class SharedLines {
  private readonly onSite = new Set<number>();
  private readonly ofMany = new Map<number, number>();
  /** For lines that few pages have, the site's own pages among those. */
  private readonly rare = new Map<number, string[]>();

  constructor(
    private readonly site: SiteMap,
    sitePages: Page[],
    stories: StoryPage[],
  ) {
    const { onSite, byChance, ofMany } = LIMITS;
    const said = new Set(stories.flatMap((story) => story.said).map(signatureOf));
    const [authorsOf, sitePagesOf] = [new Map<number, string[]>(), new Map<number, string[]>()];
    for (const { page, author } of stories)
      for (const signature of signaturesOn(page)) addTo(authorsOf, signature, author);
    for (const page of sitePages) for (const signature of signaturesOn(page)) addTo(sitePagesOf, signature, page.path);
    for (const [signature, authors] of authorsOf) {
      const others = sitePagesOf.get(signature) ?? [];
      if (said.has(signature) || authors.length + others.length < 2) continue;
      const [writers, share] = [new Set(authors.filter(Boolean)).size, authors.length / stories.length];
      if ((writers >= ofMany.writers && share >= ofMany.share) || (writers === 2 && share >= ofMany.shareOfTwo))
        this.ofMany.set(signature, authors.length);
      if (
        others.length < Math.max(1, Math.min(onSite.pages, onSite.shareOfPages * sitePages.length)) ||
        !(share >= onSite.share || (authors.length >= onSite.stories && (writers > 1 || others.length > 1)))
      )
        continue;
      this.onSite.add(signature);
      if (share < onSite.share && others.length < Math.max(byChance.pages, byChance.share * sitePages.length))
        this.rare.set(signature, others);
    }
  }

  /** Whether the site's own pages have the line too, and not by chance. */
  isOnSitePages(page: Page, { signature, text, words, links }: Line): boolean {
    const others = this.rare.get(signature);
    const mayBeChance =
      others && words > 0 && !/last update/i.test(text) && links.every(({ href }) => /^mailto:/i.test(href));
    // A line that few of the site's pages have may match by chance, so the story must link to one of those pages.
    return (
      this.onSite.has(signature) && (!mayBeChance || others.some((path) => this.site.linksFrom(page.path).has(path)))
    );
  }

  /** How many stories have the line, if those are by many writers. */
  timesByMany({ signature }: Line): number {
    return this.ofMany.get(signature) ?? 0;
  }

  isFilledIn(line: Line): boolean {
    const signature = frameSignature(line);
    return this.onSite.has(signature) || this.ofMany.has(signature);
  }
}
