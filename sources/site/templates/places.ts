import { tally } from '../../../support/collections.js';
import { isContainer } from '../survey/element-stack.js';
import { type Line, unlinkedWords } from '../survey/line.js';
import type { Region } from '../survey/markup-roles.js';
import type { Outline } from '../survey/outline.js';

/** One path of elements, with what all the site's pages have there. */
export class SitePlace {
  readonly children = new Map<string, SitePlace>();
  /** From the page itself down to this place. */
  readonly lineage: SitePlace[];
  readonly isContainer: boolean;
  /** How many pages have a line in it or below it. */
  pages = 0;
  /** By a line's signature, how many pages have that line directly in this place. */
  readonly carriers = new Map<number, number>();

  constructor(
    readonly label: string,
    readonly region: Region | undefined,
    parent?: SitePlace,
  ) {
    this.lineage = [...(parent?.lineage ?? []), this];
    this.isContainer = isContainer(this);
  }

  get depth(): number {
    return this.lineage.length - 1;
  }

  /** Whether the site's maker gave it a name, as no writer does to a paragraph. */
  get isNamed(): boolean {
    return /[#.]/.test(this.label) && !/\.mso|\.(?:word)?section/i.test(this.label);
  }

  holds(inner: SitePlace): boolean {
    return inner.lineage[this.depth] === this;
  }

  toString(): string {
    return this.lineage.map(({ label }) => label.replace(/:\d+$/, '')).join(' > ');
  }
}

/** A line is fixed if it is on this many pages, and on this share of those that have its place. */
const FIXED = { pages: 3, share: 0.5 };
/** A line is everywhere if it is on this share of all pages, within these bounds. */
const EVERYWHERE = { share: 0.4, fewest: 4, most: 40, labelWords: 15 };

/** Puts the places of all pages into one tree, and counts how often each line recurs. */
export class Places {
  readonly root = new SitePlace('body', undefined);
  private readonly byPage = new Map<Outline['places'], SitePlace[]>();
  private readonly carriers: Map<number, number>;
  readonly pageCount: number;

  constructor(outlines: Outline[]) {
    const uses = tally(outlines.flatMap(({ places }) => [...new Set(places.map(({ label }) => label))]));
    // An id that only one page has is dropped, so that `div#post-salt.entry` matches the others' `div.entry`.
    const shared = (label: string): string =>
      (uses.get(label) ?? 0) > 1 || !label.includes('#') ? label : label.replace(/#[^.]*/, '');
    for (const { places } of outlines) {
      const found: SitePlace[] = [];
      for (const { label, parent, region } of places) {
        const [outer, key] = [found[parent], `${shared(label)} ${region}`];
        const place = outer ? (outer.children.get(key) ?? new SitePlace(shared(label), region, outer)) : this.root;
        outer?.children.set(key, place);
        found.push(place);
      }
      this.byPage.set(places, found);
    }
    const distinct = [...new Map(outlines.map((outline) => [outline.content, outline])).values()];
    for (const outline of distinct) this.count(outline);
    this.pageCount = distinct.length;
    this.carriers = tally(distinct.flatMap(({ lines }) => [...new Set(lines.map(({ signature }) => signature))]));
  }

  of({ places }: Outline, { place }: Line): SitePlace {
    return this.byPage.get(places)?.[place] ?? this.root;
  }

  /** How many pages have this line, in any place. */
  timesSeen({ signature }: Pick<Line, 'signature'>): number {
    return signature === 0 ? 1 : (this.carriers.get(signature) ?? 1);
  }

  /** How many pages have this line in this place. */
  timesHere(page: Outline, line: Line): number {
    return line.signature === 0 ? 1 : (this.of(page, line).carriers.get(line.signature) ?? 1);
  }

  isFixed(page: Outline, line: Line): boolean {
    const fewest = Math.max(2, Math.min(FIXED.pages, this.pageCount));
    return this.timesHere(page, line) >= Math.max(fewest, FIXED.share * this.of(page, line).pages);
  }

  isEverywhere(line: Line): boolean {
    const { share, fewest, most, labelWords } = EVERYWHERE;
    // On a site of two or three pages, a paragraph that all of them have is more likely a story that was saved twice.
    const least = line.words > labelWords ? fewest : Math.max(2, Math.min(fewest, this.pageCount));
    return this.timesSeen(line) >= Math.max(least, Math.min(this.pageCount * share, most));
  }

  /** The words of a line that are this page's own: in no link, and not fixed. */
  ownWords(page: Outline, line: Line): number {
    return this.isFixed(page, line) ? 0 : unlinkedWords(line);
  }

  private count(page: Outline): void {
    const signatures = new Map<SitePlace, Set<number>>();
    for (const line of page.lines) {
      const place = this.of(page, line);
      signatures.set(place, (signatures.get(place) ?? new Set<number>()).add(line.signature));
    }
    for (const [{ carriers }, here] of signatures)
      for (const signature of here) carriers.set(signature, (carriers.get(signature) ?? 0) + 1);
    for (const place of new Set([...signatures.keys()].flatMap(({ lineage }) => lineage))) place.pages++;
  }
}
