import { posix } from 'node:path';
import { commonest, shareOf } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { SiteMap } from '../links/site-map.js';
import { folded } from '../survey/line.js';
import type { FactReader } from '../templates/page-facts.js';
import { numberedFile, partName } from '../wording/numbering.js';
import { isTopic } from '../wording/words.js';
import { firstPath } from './works.js';

/** Page builders name every new page so, whatever is on it. */
const BUILDERS_NAME = /(?:^|\/)page_?\d+\.\w+$/i;

/** Tells a table of contents, whose entries are the chapters of one work, from a list of stories. */
export class ContentsJudge {
  constructor(
    private readonly site: SiteMap,
    private readonly facts: FactReader,
  ) {}

  /** The entries of one listing that are its chapters, if it is a table of contents. `parents` lead to the listing. */
  chaptersAmong(entries: Entry[], parents: Entry[]): Entry[] | undefined {
    // Beside its chapters, a table of contents may link to a shop or to another story.
    const folder = commonest(entries.map((entry) => posix.dirname(firstPath(entry))));
    const core = entries.filter(
      (entry) => entry.parts[0]?.target.kind !== 'external' && posix.dirname(firstPath(entry)) === folder,
    );
    const isContents =
      core.length >= Math.max(2, 0.75 * entries.length) && !this.standAlone(core) && this.areInSequence(core, parents);
    return isContents ? core : undefined;
  }

  /** Whether the entries, or their pages, credit or rate each one by itself. */
  private standAlone(entries: Entry[]): boolean {
    if (entries.some(({ parts, isSelected }) => parts.length > 1 || isSelected)) return true;
    if (shareOf(entries, ({ fields }) => fields.author || fields.rating) > 0.3) return true;
    const names = entries.flatMap((entry) => {
      const page = this.site.pages.get(firstPath(entry));
      const facts = page && this.facts.of(page);
      return folded(facts?.labelled.author ?? facts?.byline ?? '') || [];
    });
    const isRoundRobin = shareOf(entries, ({ fields }) => partName(fields.title ?? '')) > 0.5;
    const leader = commonest(names);
    return !isRoundRobin && names.length >= entries.length / 2 && shareOf(names, (name) => name === leader) < 0.6;
  }

  private areInSequence(entries: Entry[], parents: Entry[]): boolean {
    const paths = entries.map(firstPath);
    const files = paths.flatMap((path) => numberedFile(path) ?? []);
    const stem = commonest(files.map((file) => file.stem));
    const inStep = files.filter((file) => file.stem === stem);
    const isInStep =
      inStep.length >= 0.75 * paths.length && inStep.every(({ number }, at) => number > (inStep[at - 1]?.number ?? -1));
    const isMarked = inStep.some((file) => file.isMarked) && !paths.some((path) => BUILDERS_NAME.test(path));
    if (isInStep && isMarked) return true;
    if (shareOf(entries, ({ fields }) => fields.summary) > 0.5) return false;
    const leadsOn = paths.slice(1).map((path, at) => this.site.linksFrom(paths[at] ?? '').has(path));
    const isChained = shareOf(leadsOn, Boolean) > 0.7;
    const isNumbered =
      shareOf(entries, (entry) => entry.isNumbered || /^\S+ \d+\b/.test(entry.fields.title ?? '')) > 0.7;
    const home = (entries[0] as Entry).listing.page.path;
    const isOwnFolder = home.includes('/') && paths.every((path) => posix.dirname(path) === posix.dirname(home));
    const isListedAsWork = parents.some(({ fields }) => fields.author);
    const { heading, byline } = this.facts.of((entries[0] as Entry).listing.page);
    const isTitlePage =
      byline !== undefined && heading !== undefined && !isTopic(heading) && !folded(heading).includes(folded(byline));
    if (isTitlePage && isChained && isOwnFolder) return true;
    const signs = [isInStep, isChained, isNumbered, isOwnFolder && parents.length > 0].filter(Boolean).length;
    return isListedAsWork ? signs >= 1 : isNumbered && signs >= 3;
  }
}
