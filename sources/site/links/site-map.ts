import { posix } from 'node:path';
import { isAssetName } from '../../../archive/file-names.js';
import { best, groupBy, sum, tally } from '../../../support/collections.js';
import { type Line, type Link, linkText } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { Survey } from '../survey/survey.js';
import { FactReader } from '../templates/page-facts.js';
import { frontOf } from '../templates/page-titles.js';
import type { Places } from '../templates/places.js';
import type { Page, Templates } from '../templates/templates.js';
import { Addresses, type Target } from './addresses.js';

/** A link with its words and where it leads. */
export interface Reference {
  link: Link;
  text: string;
  target: Target;
}

/** A page with fewer words a link than this is a copy of another only if both are in one folder. */
const MOST_WORDS_A_LINK = 12;
const FROM_THE_TOP = /^(?:https?:)?\/\//i;

/**
 * What copies of a page have in common. A page that is nearly all links includes its folder, since the same list of
 * chapters, or the same frameset, leads to other files from another folder.
 */
function identityOf({ content, lines, path }: Outline): string {
  const isAllLinks = sum(lines, ({ words }) => words) < MOST_WORDS_A_LINK * sum(lines, ({ links }) => links.length);
  return isAllLinks ? `${content} ${posix.dirname(path)}` : content;
}

/** The pages of a site, each once, with their links resolved. */
export class SiteMap {
  readonly pages = new Map<string, Page>();
  /** For a page that is saved under several names, the one that it goes by. */
  readonly originals = new Map<string, string>();
  readonly front: Page | undefined;
  readonly places: Places;
  readonly facts: FactReader;
  private readonly addresses: Addresses;
  private readonly targets = new Map<string, Target>();
  private readonly resolved = new Map<Line, Reference[]>();
  private readonly linked = new Map<string, Set<string>>();
  private readonly inbound: Map<string, number>;

  constructor(
    readonly survey: Survey,
    templates: Templates,
    siteUrl: string | undefined,
    isIncluded: (path: string) => boolean,
  ) {
    this.places = templates.places;
    this.facts = new FactReader(templates);
    this.addresses = new Addresses(survey, siteUrl);
    const inbound = tally(templates.pages.flatMap((page) => [...this.filesLinkedFrom(page)]));
    const isPage = ({ path }: Page): boolean =>
      !survey.files.get(path)?.needsLink || inbound.has(path) || isIncluded(path);
    for (const copies of groupBy(templates.pages.filter(isPage), identityOf).values()) {
      const original = best(
        copies,
        ({ path, kind }) => Number(inbound.has(path)) + Number(kind === 'html') / 2 - path.length / 10_000,
      ) as Page;
      this.pages.set(original.path, original);
      for (const { path } of copies) if (path !== original.path) this.originals.set(path, original.path);
    }
    for (const page of this.pages.values()) this.linked.set(page.path, this.filesLinkedFrom(page));
    this.inbound = tally([...this.linked.values()].flatMap((targets) => [...targets]));
    this.front = frontOf([...this.pages.values()]);
  }

  resolve(href: string, { path, declared: { base = '' } }: Outline): Target {
    const from = FROM_THE_TOP.test(href) ? '' : href.startsWith('?') ? path : path.slice(0, path.lastIndexOf('/') + 1);
    const key = `${from}\0${base}\0${href}`;
    const target = this.targets.get(key) ?? this.addresses.resolve(href, path, base);
    this.targets.set(key, target);
    const original = target.kind === 'file' && this.originals.get(target.path);
    return original ? { kind: 'file', path: original } : target;
  }

  /** A script's addresses are from the page that runs it, which may be in any folder above the script's own. */
  resolveInScript(href: string, script: Outline): Target {
    const target = this.resolve(href, script);
    const fromTop = target.kind === 'missing' && this.resolve(`/${href.replace(/^(?:\.{0,2}\/)+/, '')}`, script);
    return fromTop && fromTop.kind === 'file' ? fromTop : target;
  }

  references(page: Outline, line: Line): Reference[] {
    if (line.links.length === 0) return [];
    const references =
      this.resolved.get(line) ??
      line.links.map((link) => ({ link, text: linkText(line, link), target: this.resolve(link.href, page) }));
    this.resolved.set(line, references);
    return references;
  }

  /** The links of a line that lead to a page, or to where one was. */
  pagesIn(page: Outline, line: Line): Reference[] {
    return this.references(page, line).filter(({ target }) => this.leadsToPage(target));
  }

  /** The other files that a page links to. */
  linksFrom(path: string): Set<string> {
    return this.linked.get(path) ?? new Set();
  }

  /** How many other pages link to a file. */
  timesLinked(path: string): number {
    return this.inbound.get(path) ?? 0;
  }

  leadsToPage({ kind, path }: Target): boolean {
    return kind === 'missing' ? !isAssetName(path) : kind === 'file' && this.pages.has(path);
  }

  private filesLinkedFrom(page: Outline): Set<string> {
    const found = new Set<string>();
    for (const { links } of page.lines) {
      for (const { href } of links) {
        const { kind, path } = this.resolve(href, page);
        if (kind === 'file' && path !== page.path) found.add(path);
      }
    }
    return found;
  }
}
