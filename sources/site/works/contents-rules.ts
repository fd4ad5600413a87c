import { commonest, shareOf, tally } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import { pageFolder } from '../links/addresses.js';
import { nextLinksOf } from '../links/next-links.js';
import type { Witness } from '../rules.js';
import { folded } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import { LAST_PART, listedPartName, numberedFile, type PartName, stemOf } from '../wording/numbering.js';
import { isContentsWord, isTopic, namesIssue } from '../wording/words.js';
import type { Contents, Item } from './contents-items.js';
import { type Joining, saysPart, writerOn } from './joining.js';
import { firstPath } from './works.js';

/** What is known of a listing when it is asked whether its pages are the chapters of one work. */
export interface Listed extends Contents {
  joining: Joining;
  paths: string[];
  entries: Entry[];
  /** The entries that lead to the listing, and what its own page says. */
  parents: Entry[];
  facts: PageFacts | undefined;
  folderSizes: Map<string, number>;
}

/** From `work` up the pages are one story, and from `series` up a series. Within `doubt` of `work` that is a guess. */
export const CONTENTS_SCORE = { work: 4, series: 2, doubt: 0.5 };
export const VETO = -30;
export const SHARES = { most: 0.6, nearlyAll: 0.75, credited: 0.3 };
/** Page builders call every new page `page2.html` and so on, so that number is no chapter's. */
const BUILDERS_NAME = /(?:^|\/)page_?\d+\.\w+$/i;

/** Whether most items are named as parts, and of the same work. */
function areParts(items: Item[], partOf: (item: Item) => PartName | undefined): boolean {
  const works = items.flatMap((item) => partOf(item) ?? []).map(({ work }) => folded(work));
  const usual = commonest(works.filter(Boolean));
  return works.filter((work) => work === '' || work === usual).length >= SHARES.most * items.length;
}

function numberedAlike({ paths }: Listed): { number: number; isMarked: boolean }[] {
  const files = paths.flatMap((path) => (BUILDERS_NAME.test(path) ? [] : (numberedFile(path) ?? [])));
  const stem = commonest(files.map((file) => file.stem));
  const alike = files.filter((file) => file.stem === stem);
  return alike.length >= SHARES.nearlyAll * paths.length ? alike : [];
}

const hasChapterLinks = ({ items }: Listed): boolean =>
  areParts(items, ({ isNamedPart, label }) => (isNamedPart ? label : undefined));
const hasChapterFiles = (listed: Listed): boolean =>
  numberedAlike(listed).some(({ isMarked, number }) => isMarked && number >= 1 && number < LAST_PART);

/** The words of the Next links that lead from one item to another. */
function chainOf({ paths, joining }: Listed): string[] {
  const listed = new Set(paths);
  return paths.flatMap(
    (path) => nextLinksOf(path, joining.site).find(({ target }) => listed.has(target.path))?.text ?? [],
  );
}

/** Whether the listing mixes several works, as a writer's page does with a serial's chapters and another story. */
function namesSeveralWorks({ entries, items, facts }: Listed): boolean {
  const isHeaded = (item: Item): unknown =>
    item.facts?.names.some((name) => folded(name) === folded(facts?.heading ?? '')) ?? true;
  if (facts?.byline && items.every(isHeaded)) return false;
  const isWorksName = (title = ''): boolean =>
    title !== '' &&
    listedPartName(title)?.work !== '' &&
    !isContentsWord(title) &&
    folded(title) !== folded(facts?.heading ?? '');
  const named = entries.filter(({ fields }) => isWorksName(fields.title));
  const serial = named.find(({ parts }) => parts.length > 1);
  const isApart = (entry: Entry): boolean =>
    entry !== serial && stemOf(firstPath(entry)) !== stemOf(serial ? firstPath(serial) : '');
  const works = items.flatMap(({ label, facts }) => folded(label?.work || (facts?.part?.work ?? '')) || []);
  const stems = items.flatMap(({ target }) => numberedFile(target.path)?.stem.replace(/\d+(?=[^/]*$)/g, '') ?? []);
  const isMixed = (names: string[]): boolean =>
    names.length >= 2 && Math.max(...tally(names).values()) < SHARES.nearlyAll * names.length;
  const areStemsMixed = stems.length >= SHARES.most * items.length && isMixed(stems);
  return (
    (serial !== undefined && named.some(isApart)) || areStemsMixed || (isMixed(works) && new Set(stems).size !== 1)
  );
}

/** Completes "The listing is one story's table of contents, since …", or "… is not, since …". */
export const CONTENTS_WITNESSES: Witness<Listed>[] = [
  {
    name: 'chapter-links',
    reason: 'its links are numbered as chapters',
    weight: 4.5,
    holds: hasChapterLinks,
  },
  {
    name: 'chapter-headings',
    reason: 'the pages are headed as chapters',
    weight: 4.5,
    holds: ({ items }) => areParts(items, ({ facts }) => facts?.part),
  },
  {
    name: 'chapter-files',
    reason: 'the files are named as chapters',
    weight: 4.5,
    holds: hasChapterFiles,
  },
  {
    name: 'listed-as-work',
    reason: 'an index lists it as a work, with its author',
    weight: 3.25,
    holds: ({ parents }) => parents.some(({ fields }) => fields.author),
  },
  {
    name: 'title-page',
    reason: 'it has a title and a byline',
    weight: 2.5,
    holds: ({ facts }) => facts?.byline && facts.heading && !folded(facts.heading).includes(folded(facts.byline)),
  },
  {
    name: 'numbered-list',
    reason: 'its links are numbered',
    weight: 1.25,
    holds: ({ items }) => shareOf(items, ({ isNumbered }) => isNumbered) >= SHARES.nearlyAll,
  },
  {
    name: 'files-in-step',
    reason: 'the files are numbered in its order',
    weight: 1.25,
    holds: (listed) => {
      const files = numberedAlike(listed);
      return files.length > 0 && files.every(({ number }, at) => number > (files[at - 1]?.number ?? -1));
    },
  },
  {
    name: 'next-chapter-links',
    reason: 'each page links to the next as to a chapter',
    weight: 1.5,
    holds: (listed) =>
      chainOf(listed).filter((text) => saysPart(text)).length >= SHARES.most * (listed.paths.length - 1),
  },
  {
    name: 'chained',
    reason: 'each page links to the next',
    weight: 0.75,
    holds: ({ paths, joining: { site }, listings }) =>
      listings[0].source !== 'menu' &&
      shareOf(paths.slice(1), (path) => site.linksFrom(paths[paths.indexOf(path) - 1] ?? '').has(path)) >= SHARES.most,
  },
  {
    name: 'own-folder',
    reason: 'the pages have a folder to themselves',
    weight: 0.75,
    holds: ({ paths, folderSizes }) => {
      const folder = pageFolder(paths[0] ?? '');
      return folder !== '.' && paths.length >= SHARES.nearlyAll * (folderSizes.get(folder) ?? 0);
    },
  },
  {
    name: 'shared-title',
    reason: 'the pages carry one title',
    weight: 0.75,
    holds: ({ items, facts, joining: { site } }) => {
      const names = items
        .flatMap((item) => [...new Set(item.facts?.names.map(folded))])
        .filter((name) => !site.facts.titles.isSiteName(name));
      const [wanted, counts] = [folded(facts?.heading ?? '') || commonest(names), tally(names)];
      return (counts.get(wanted ?? '') ?? 0) >= SHARES.most * items.length;
    },
  },
  {
    name: 'called-contents',
    reason: 'it is called a table of contents',
    weight: 0.75,
    holds: ({ listings: [{ page, source }] }) =>
      source === 'menu' || page?.own.some(({ text, links }) => links.length === 0 && isContentsWord(text)),
  },
  {
    name: 'summaries',
    reason: 'each link has a title and a summary of its own',
    weight: -12,
    holds: (listed) =>
      listed.entries.length > 1 &&
      shareOf(listed.entries, ({ fields }) => fields.summary) > 0.5 &&
      !hasChapterLinks(listed) &&
      !hasChapterFiles(listed),
  },
  {
    name: 'collection',
    reason: 'it is headed as a collection',
    weight: -3.5,
    holds: ({ facts, parents }) =>
      [facts?.heading, ...parents.map(({ fields }) => fields.title)].some(
        (text = '') => isTopic(text) || namesIssue(text),
      ),
  },
  {
    name: 'stand-alone',
    reason: 'it credits or rates each one by itself',
    weight: VETO,
    holds: (listed) => {
      const { entries } = listed;
      const credited = entries.filter(({ fields }) => fields.author || fields.rating);
      const isOneWriters = hasChapterLinks(listed) && new Set(entries.map(({ fields }) => fields.author)).size === 1;
      return credited.length > Math.max(1, SHARES.credited * entries.length) && !isOneWriters;
    },
  },
  {
    name: 'several-writers',
    reason: 'the pages credit different writers',
    weight: VETO,
    holds: (listed) => {
      const writers = listed.items.map(({ facts }) => writerOn(facts)).filter(Boolean);
      const usual = commonest(writers);
      // In a round robin each numbered chapter has another writer.
      return (
        !hasChapterLinks(listed) &&
        writers.length >= listed.items.length / 2 &&
        shareOf(writers, (name) => name === usual) < SHARES.most
      );
    },
  },
  { name: 'several-works', reason: 'it lists several works', weight: VETO, holds: namesSeveralWorks },
  {
    name: 'scattered',
    reason: 'its pages are in many folders',
    weight: VETO,
    holds: ({ items, strays }) => items.length < SHARES.nearlyAll * (items.length + strays),
  },
];
