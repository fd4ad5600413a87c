import { posix } from 'node:path';
import { groupBy } from '../../../support/collections.js';
import type { Target } from '../links/addresses.js';
import type { SiteMap } from '../links/site-map.js';
import type { StoryPages } from '../links/story-pages.js';
import { folded, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { FactReader } from '../templates/page-facts.js';
import { bareName, numberedFile, partName, stemOf } from '../wording/numbering.js';
import { isNextWord, PART } from '../wording/words.js';
import type { Work, Works } from './works.js';
import { firstPath } from './works.js';

/** Whether an index gives it as a work, and not only as the newest chapters of one. */
const isListed = ({ entries }: Work): boolean => entries.some(({ isOfLaterParts }) => !isOfLaterParts);

/** Joins the chapters that no index lists as such: by the links between them, and then by their names. */
export class PartJoiner {
  constructor(
    private readonly works: Works,
    private readonly site: SiteMap,
    private readonly stories: StoryPages,
    private readonly facts: FactReader,
  ) {}

  joinAll(): void {
    const paths = [...this.stories.paths].sort(byNumber);
    const listedFirst = (a: Work, b: Work): number =>
      Number(isListed(b)) - Number(isListed(a)) || byNumber(firstPath(a), firstPath(b));
    for (const work of this.works.all().sort(listedFirst))
      if (this.works.of(firstPath(work)) === work) this.followLinks(work);
    for (const same of groupBy(paths, stemOf).values()) this.joinByName(same);
  }

  /** Whether a file is the first of a work that nothing else has a claim on. */
  private isFree(path: string): boolean {
    const work = this.works.of(path);
    return work === undefined || (!isListed(work) && firstPath(work) === path);
  }

  private followLinks(work: Work): void {
    const order = work.parts.map((part) => ({ part, number: undefined as number | undefined }));
    const taken = new Set(work.parts.map(({ target }) => target.path));
    for (const { part } of order) {
      const page = this.site.pages.get(part.target.path);
      for (const { text, target } of page?.lines.flatMap((line) => this.site.references(page, line)) ?? []) {
        const isPart = target.kind === 'missing' ? this.site.leadsToPage(target) : this.stories.paths.has(target.path);
        if (
          !isPart ||
          taken.has(target.path) ||
          !this.isFree(target.path) ||
          !this.isContinuation(part.target.path, text, target, work)
        )
          continue;
        for (const next of this.works.of(target.path)?.parts ?? [{ target, title: '' }]) {
          taken.add(next.target.path);
          order.push({ part: next, number: next.target.path === target.path ? partName(text)?.number : undefined });
        }
      }
    }
    if (order.length === work.parts.length) return;
    // A page that links to a prologue or to part 1 comes after it.
    const early = order.filter(({ number }) => number !== undefined && number < 1);
    const parts = [...early, ...order.filter((item) => !early.includes(item))].map(({ part }) => part);
    const isAscending = work.parts.every(
      ({ target }, at) => at === 0 || byNumber(work.parts[at - 1]?.target.path ?? '', target.path) < 0,
    );
    const isOneStem = isAscending && new Set(parts.map(({ target }) => stemOf(target.path))).size === 1;
    this.works.join(isOneStem ? parts.sort((a, b) => byNumber(a.target.path, b.target.path)) : parts);
  }

  private isContinuation(from: string, text: string, { path, kind }: Target, work: Work): boolean {
    const isSameStem = stemOf(from) === stemOf(path);
    const named = partName(text);
    if (
      named &&
      (isSameStem || wordsIn(named.work) === 0 || /^\W*(?:on|go|continue|click|read|to)\b/i.test(named.work))
    )
      return isSameStem || (posix.dirname(from) === posix.dirname(path) && (kind === 'file' || /\p{L}/u.test(text)));
    const isNext = (isNextWord(text) && !/story/i.test(text)) || /^[\s>»→›-]+$/.test(text);
    const isSuccessor = isSameStem && byNumber(from, path) < 0;
    if (!isNext && !isSuccessor) return false;
    if (kind === 'missing') return isNext && (isSuccessor || posix.dirname(from) === posix.dirname(path));
    // Where the index has the one and not the other, Next can only mean the next chapter.
    return (
      (isNext &&
        (work.entries.length > 0 || new RegExp(PART, 'iu').test(text)) &&
        !this.differ(from, path, 'author')) ||
      !this.differ(from, path, 'title')
    );
  }

  /** Whether two pages say that they are different works. */
  private differ(one: string, other: string, strictness: 'author' | 'title'): boolean {
    const [a, b] = [one, other].map((path) => {
      const { labelled, byline, heading, title } = this.facts.of(this.site.pages.get(path) as Outline);
      const titles = [labelled.title, heading, title].flatMap((text) => text ?? []);
      const names = titles.map((text) => folded(partName(text)?.work ?? text).replace(/\s*\d+$/, '')).filter(Boolean);
      return {
        author: folded(labelled.author ?? byline ?? ''),
        names,
        isPart: titles.some((text) => partName(text)?.work === ''),
      };
    });
    if (!a || !b || (a.author && b.author && a.author !== b.author)) return true;
    return (
      strictness === 'title' &&
      a.names.length > 0 &&
      b.names.length > 0 &&
      !b.isPart &&
      !a.names.some((name) => b.names.includes(name))
    );
  }

  private joinByName(paths: string[]): void {
    const runs: Work[][] = [];
    const seen = new Set<Work>();
    for (const path of paths) {
      const work = this.works.of(path) as Work;
      if (seen.has(work)) continue;
      seen.add(work);
      const run = runs.at(-1);
      if (run && firstPath(work) === path && this.followsByName(run, work)) run.push(work);
      else runs.push([work]);
    }
    for (const run of runs.filter(({ length }) => length > 1)) {
      const last = firstPath(run.at(-1) as Work);
      const joined = this.works.join(run.flatMap(({ parts }) => parts));
      joined.isJoinedByName = !numberedFile(last)?.isMarked && !this.namesAPart(last);
    }
  }

  private followsByName(run: Work[], next: Work): boolean {
    const path = firstPath(next);
    const before = run.at(-1) as Work;
    const last = before.parts.findLast(({ target }) => this.site.pages.has(target.path))?.target.path ?? '';
    const [file, lastNumber] = [numberedFile(path), numberedFile(last)?.number];
    const isAfterPrologue = !isListed(before) && lastNumber === 0;
    if (!file || (isListed(next) && !isAfterPrologue) || bareName(last) === bareName(path)) return false;
    if (file.isMarked) return !this.differ(last, path, 'author');
    return file.number - (lastNumber ?? 1) <= 3 && !this.differ(last, path, 'title') && this.agree(last, path);
  }

  private namesAPart(path: string): boolean {
    const { labelled, heading, title } = this.facts.of(this.site.pages.get(path) as Outline);
    return [labelled.title, heading, title].some((text) => partName(text ?? ''));
  }

  /** `story1.txt` and `story2.txt` are two stories, unless they say otherwise. `lantern1.txt` and `lantern2.txt` are one. */
  private agree(last: string, path: string): boolean {
    const isGeneric = /\/(?:story|fic|tale|text|file|doc|page|poem|post)?$/.test(stemOf(path));
    const isTitled = (at: string): boolean => {
      const { labelled, heading, title } = this.facts.of(this.site.pages.get(at) as Outline);
      return Boolean(labelled.title ?? heading ?? title);
    };
    return !isGeneric || (isTitled(last) && isTitled(path));
  }
}

function byNumber(a: string, b: string): number {
  const [one, other] = [stemOf(a), stemOf(b)];
  return one === other ? (numberedFile(a)?.number ?? 0.5) - (numberedFile(b)?.number ?? 0.5) : one < other ? -1 : 1;
}
