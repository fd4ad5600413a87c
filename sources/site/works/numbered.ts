import { groupBy } from '../../../support/collections.js';
import type { Part } from '../entries/entry-parts.js';
import { pageFolder } from '../links/addresses.js';
import { isBlogsList } from '../links/index-rules.js';
import type { Rule } from '../rules.js';
import { folded } from '../survey/line.js';
import { dateIn } from '../wording/dates.js';
import { type Fields, looksPersonal } from '../wording/fields.js';
import { bareName, numberedFile, numberedTitle, type PartName, partName, stemOf } from '../wording/numbering.js';
import { byFileNumber, creditOtherWriters, nameOtherWorks } from './chains.js';
import { factsAt, type Joining, type JoinRule, writerOn } from './joining.js';
import { firstPath, isListed, type Work } from './works.js';

/** The largest step between the numbers of two files that are joined. It allows for lost files. */
const WIDEST_GAP = 3;
/**
 * `story1.txt` and `story2.txt` are two stories, unless they say otherwise. `lantern1.txt` and `lantern2.txt` are one.
 */
const GENERIC_STEM = /\/(?:story|fic|tale|text|file|doc|page|poem|post|#)?$/;

interface Numbered {
  work: Work;
  key: string;
  number: number;
  /** What an entry says of this part alone. */
  said?: Partial<Part>;
}

/** Joins each set of works that have one key and no number twice. */
function joinInOrder(numbered: Numbered[], { works }: Joining, rule: Rule): Work[] {
  return [...groupBy(numbered, ({ key }) => key).values()].flatMap((same) => {
    if (same.length < 2 || new Set(same.map(({ number }) => number)).size < same.length) return [];
    same.sort((a, b) => a.number - b.number);
    const parts = same.flatMap(({ work: { parts }, said }, at) => {
      const part = parts[0] as Part;
      return parts.with(0, {
        ...part,
        title: part.title || (said?.title ?? ''),
        summary: part.summary ?? (at > 0 ? said?.summary : undefined),
      });
    });
    return works.join(parts, rule);
  });
}

const writerOf = (work: Work, joining: Joining): string =>
  folded(work.entries.find(({ fields }) => fields.author)?.fields.author ?? '') ||
  writerOn(factsAt(joining, firstPath(work)));

/** The part that a work's first page says it is. An episode is a story by itself, so its number is ignored. */
function partOnPage(work: Work, joining: Joining): PartName | undefined {
  const facts = factsAt(joining, firstPath(work));
  return /episode/i.test(facts?.labelled.title ?? facts?.heading ?? '') ? undefined : facts?.part;
}

/**
 * Whether an index gives the page a title of its own and a summary or a rating, and so calls it a whole work. Dated
 * posts do not count: a blog lists every post that way, even a chapter.
 */
function standsAlone(work: Work, joining: Joining): boolean {
  const path = firstPath(work);
  const isPost = joining.site.pages.get(path)?.declared.date ?? factsAt(joining, path)?.marked.date ?? dateIn(path);
  return (
    !isPost &&
    work.entries.some(({ fields }) => (fields.summary ?? fields.rating) && !partName(fields.title ?? 'Part 1'))
  );
}

/** Joins the works that `partOf` finds to be parts of one name and by one writer. One with no number is part 1. */
const joinTitled =
  (partOf: (title: string, work: Work, joining: Joining) => PartName | undefined): JoinRule['join'] =>
  (joining, rule) => {
    const numbered = joining.works.all().flatMap((work): Numbered[] => {
      const facts = factsAt(joining, firstPath(work));
      const own = { title: facts?.labelled.title ?? facts?.heading, summary: undefined };
      const isTrusted = ({ title = '' }: Partial<Fields>): boolean =>
        !facts?.isHeadingSure || partName(title) !== undefined || folded(title) === folded(own.title ?? '');
      const titles = [...work.entries.map(({ fields }) => fields).filter(isTrusted), own];
      const said = titles.find(({ title }) => title && partOf(title, work, joining)?.work) ?? titles[0];
      const part = said?.title ? partOf(said.title, work, joining) : undefined;
      const name = part?.work || (work.entries.length > 0 ? said?.title : undefined);
      if (!name || work.parts[0]?.target.kind === 'external' || work.contents?.page) return [];
      // Writers whom nothing names are told apart by their headings in the index.
      const writer =
        writerOf(work, joining) ||
        (work.entries
          .find(({ listing }) => !isBlogsList(joining.listings.indexes.get(listing.path)))
          ?.headings.find(({ text }) => looksPersonal(text) && !/\d/.test(text))?.text ??
          '');
      const title = said === own ? part?.name : said?.title;
      return [
        {
          work,
          key: `${folded(name)}\0${writer}`,
          number: part?.work ? part.number : 1,
          said: part?.work ? { title, summary: said?.summary } : undefined,
        },
      ];
    });
    joinInOrder(numbered, joining, rule);
  };

export const NAMED_PARTS: JoinRule = {
  name: 'named-parts',
  reason: 'they are titled as numbered parts of one work',
  // An episode is a story by itself, unless an index lists it by its number.
  join: joinTitled((title, work, joining) =>
    work.entries.some(({ fields }) => fields.title === title) || !(/episode/i.test(title) || standsAlone(work, joining))
      ? partName(title)
      : undefined,
  ),
};

export const NUMBERED_TITLES: JoinRule = {
  name: 'numbered-titles',
  reason: 'they have one title and one writer, and are numbered',
  join: joinTitled((title, work, joining) =>
    standsAlone(work, joining) || partName(title)?.work === '' ? undefined : numberedTitle(title),
  ),
};

function followsByName(joining: Joining, before: Work, next: Work): boolean {
  const path = firstPath(next);
  const last = before.parts.findLast(({ target }) => joining.site.pages.has(target.path))?.target.path ?? '';
  const [file, lastNumber] = [numberedFile(path), numberedFile(last)?.number];
  const isListedPart = file?.isMarked && !GENERIC_STEM.test(file.stem) && !standsAlone(next, joining);
  const isAfterPrologue = !isListed(before) && lastNumber === 0;
  if (!file || (isListed(next) && !isAfterPrologue && !isListedPart) || bareName(last) === bareName(path)) return false;
  if (file.isMarked) return !creditOtherWriters(joining, last, path);
  const isTitled = (at: string): boolean => {
    const facts = factsAt(joining, at);
    return Boolean(facts?.labelled.title ?? facts?.heading ?? facts?.title);
  };
  const isTelling = !GENERIC_STEM.test(file.stem) || (isTitled(last) && isTitled(path));
  return file.number - (lastNumber ?? 1) <= WIDEST_GAP && isTelling && !nameOtherWorks(joining, last, path);
}

export const NUMBERED_FILES: JoinRule = {
  name: 'numbered-files',
  reason: 'their files are numbered alike',
  join(joining, rule) {
    const { works, stories } = joining;
    for (const paths of groupBy([...stories].sort(byFileNumber), stemOf).values()) {
      const runs: Work[][] = [];
      for (const work of new Set(paths.flatMap((path) => works.of(path) ?? []))) {
        const run = runs.at(-1);
        const follows =
          run && stemOf(firstPath(work)) === stemOf(paths[0] ?? '') && followsByName(joining, run.at(-1) as Work, work);
        if (follows) run.push(work);
        else runs.push([work]);
      }
      for (const run of runs.filter(({ length }) => length > 1)) {
        const last = firstPath(run.at(-1) as Work);
        const parts = run.flatMap((work) => work.parts);
        const isByNamesAlone =
          run.every(({ contents }) => !contents) && new Set(parts.map(({ target }) => stemOf(target.path))).size === 1;
        const joined = works.join(
          isByNamesAlone ? parts.sort((a, b) => byFileNumber(a.target.path, b.target.path)) : parts,
          rule,
        );
        if (!numberedFile(last)?.isMarked && !factsAt(joining, last)?.part)
          joined.doubt = `${joined.parts.length} files were made one story only because their names are numbered alike`;
      }
    }
  },
};

export const NUMBERED_HEADINGS: JoinRule = {
  name: 'numbered-headings',
  reason: 'they lie in one folder, and are headed as numbered chapters',
  join(joining, rule) {
    const { works, site } = joining;
    const numbered = works.all().flatMap((work): Numbered[] => {
      const [part, path] = [partOnPage(work, joining), firstPath(work)];
      if (!part || standsAlone(work, joining) || work.contents?.page) return [];
      const name =
        part.work ||
        (factsAt(joining, path)?.names.find((name) => name !== part.name && !site.facts.titles.isSiteName(name)) ?? '');
      const folder = part.work ? '' : pageFolder(path).replace(/(?:^|\/)\d{4}(?:\/\d\d){0,2}$/, '');
      return [{ work, key: [folder, folded(name), writerOf(work, joining)].join('\0'), number: part.number }];
    });
    joinInOrder(numbered, joining, rule);
  },
};
