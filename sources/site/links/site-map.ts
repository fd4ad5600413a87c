import { posix } from 'node:path';
import { isAssetName, isPageName } from '../../../archive/file-names.js';
import { best, groupBy, sum, tally } from '../../../support/collections.js';
import type { Line, Link } from '../survey/line.js';
import { linkText } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { Survey } from '../survey/survey.js';
import type { Target } from './addresses.js';
import { Addresses } from './addresses.js';

/** A link with its words and where it leads. */
export interface Reference {
  link: Link;
  text: string;
  target: Target;
}

const MOST_WORDS_A_LINK = 12;
/** Stories from Usenet and FTP have no extension, or a part's number for one. */
const TEXT_NAME = /(?:^|\/)[^./]*$|\.(?:(?:p|pt|ch|part)?\d{1,3}|asc|text|fic|story)$/i;

/** The same list of chapters, or the same frameset, leads to other files from another folder. */
function identityOf({ content, lines, path }: Outline): string {
  const isAllLinks = sum(lines, ({ words }) => words) < MOST_WORDS_A_LINK * sum(lines, ({ links }) => links.length);
  return isAllLinks ? `${content} ${posix.dirname(path)}` : content;
}

/** The pages of a site, each once, with their links resolved and what they have in common counted. */
export class SiteMap {
  readonly pages = new Map<string, Outline>();
  /** For a page that is saved under several names, the one that it goes by. */
  readonly originals = new Map<string, string>();
  private readonly addresses: Addresses;
  private readonly targets = new Map<string, Target>();
  private readonly linked = new Map<string, Set<string>>();
  private readonly inbound: Map<string, number>;
  private readonly carriers: Map<number, number>;

  constructor(survey: Survey, siteUrl: string | undefined) {
    this.addresses = new Addresses(survey, siteUrl);
    const inbound = tally(survey.outlines.flatMap((page) => [...this.filesLinkedFrom(page)]));
    const isPage = ({ path, kind }: Outline): boolean =>
      isPageName(path) ||
      ((kind === 'html' || kind === 'text') &&
        (inbound.has(path) || TEXT_NAME.test(path) || (kind === 'html' && /[?@=]/.test(path))));
    for (const copies of groupBy(survey.outlines.filter(isPage), identityOf).values()) {
      const original = best(
        copies,
        ({ path, kind }) => Number(inbound.has(path)) + Number(kind === 'html') / 2 - path.length / 10_000,
      ) as Outline;
      this.pages.set(original.path, original);
      for (const { path } of copies) if (path !== original.path) this.originals.set(path, original.path);
    }
    this.targets.clear();
    for (const page of this.pages.values()) this.linked.set(page.path, this.filesLinkedFrom(page));
    this.inbound = tally([...this.linked.values()].flatMap((targets) => [...targets]));
    this.carriers = tally(
      [...this.pages.values()].flatMap(({ lines }) => [...new Set(lines.map(({ signature }) => signature))]),
    );
  }

  resolve(href: string, page: Outline): Target {
    const key = `${href.startsWith('?') ? page.path : posix.dirname(page.path)}\0${page.base}\0${href}`;
    let target = this.targets.get(key);
    if (!target) {
      target = this.addresses.resolve(href, page);
      const original = target.kind === 'file' && this.originals.get(target.path);
      if (original) target = { kind: 'file', path: original };
      this.targets.set(key, target);
    }
    return target;
  }

  references(page: Outline, line: Line): Reference[] {
    return line.links.map((link) => ({ link, text: linkText(line, link), target: this.resolve(link.href, page) }));
  }

  /** The other files that a page links to. */
  linksFrom(path: string): Set<string> {
    return this.linked.get(path) ?? new Set();
  }

  /** How many other pages link to a file. */
  timesLinked(path: string): number {
    return this.inbound.get(path) ?? 0;
  }

  /** How many pages have this line. */
  timesSeen({ signature }: Pick<Line, 'signature'>): number {
    return signature === 0 ? 1 : (this.carriers.get(signature) ?? 1);
  }

  /** Whether so many pages have the line that it can be nothing but the site's template. */
  isEverywhere(line: Line): boolean {
    return this.timesSeen(line) >= Math.max(Math.min(4, this.pages.size), 2, Math.min(this.pages.size * 0.4, 40));
  }

  /** Whether a link leads to a page, or to where one was. */
  leadsToPage({ kind, path }: Target): boolean {
    return kind === 'missing' ? !isAssetName(path) : kind === 'file' && this.pages.has(path);
  }

  private filesLinkedFrom(page: Outline): Set<string> {
    const targets = page.lines.flatMap(({ links }) => links.map(({ href }) => this.resolve(href, page)));
    return new Set(targets.flatMap(({ kind, path }) => (kind === 'file' && path !== page.path ? path : [])));
  }
}
