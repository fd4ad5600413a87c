import { posix } from 'node:path';
import type { Tag } from '../../../model/records.js';
import { sum } from '../../../support/collections.js';
import { WORDS } from '../links/prose.js';
import type { SiteMap } from '../links/site-map.js';
import { folded, unlinkedWords, wordsIn } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import type { Page } from '../templates/templates.js';
import { dateIn } from '../wording/dates.js';
import { bylineIn } from '../wording/fields.js';
import { isTopic, namesIssue, startsWithLabel } from '../wording/words.js';
import type { ValueRule } from './decide.js';
import { fromPages, type Subject } from './subject.js';

export interface DetailSubject extends Subject {
  author: string;
  /** How many pages declare each description. */
  descriptions: Map<string | undefined, number>;
}

const LIMITS = {
  /** A paragraph on a table of contents is a blurb from this many words on. */
  blurbWords: 12,
  /** If more than this share of a listing's entries have summaries, a few unlabelled words count as one too. */
  describedShare: 0.5,
  topicWords: 2,
  tags: 30,
};

/** The paragraphs with which a work's own page introduces it. */
function blurbOf({ work: { contents }, site }: Subject): string | undefined {
  const page = contents?.page;
  const paragraphs = (page?.own ?? []).filter(
    (line) =>
      line.size < 2 &&
      line.links.length === 0 &&
      line.words >= LIMITS.blurbWords &&
      !site.places.isEverywhere(line) &&
      !bylineIn(line.text) &&
      !startsWithLabel(line.text),
  );
  const fitting = paragraphs.filter(
    (_, at) => at === 0 || sum(paragraphs.slice(0, at + 1), unlinkedWords) <= WORDS.entry,
  );
  return fitting.map(({ text }) => text).join('\n');
}

/** A site generator fills a page's description with its first words, or with the site's motto. */
function ownDescription({ page }: PageFacts & { page: Page }, { descriptions }: DetailSubject): string | undefined {
  const { description = '', title = '' } = page.declared;
  const isOwn =
    descriptions.get(description) === 1 && wordsIn(description) > 3 && !folded(title).includes(folded(description));
  return isOwn ? description : undefined;
}

export const SUMMARY_RULES: ValueRule<DetailSubject>[] = [
  { name: 'told-summary', reason: 'site.templates', weight: 100, offer: fromPages(({ page }) => page.told?.summary) },
  {
    name: 'entry-summary',
    reason: 'its entry in %',
    weight: 8,
    offer: ({ entries, ofWhole, trustIn }) =>
      entries.map((entry) => ({
        value: entry.fields.summary,
        path: entry.listing.path,
        bonus: ofWhole.has(entry) ? trustIn(entry) : -4,
      })),
  },
  {
    name: 'labelled-summary',
    reason: 'a label in %, or what its markup calls a summary',
    weight: 7,
    offer: fromPages(({ labelled, marked }) => labelled.summary ?? marked.summary?.join('\n')),
  },
  {
    name: 'blurb',
    reason: 'the opening of %',
    weight: 6,
    offer: (subject) => ({ value: blurbOf(subject), path: subject.work.contents?.path }),
  },
  {
    name: 'few-words',
    reason: 'a few words in its entry in %',
    weight: 3,
    offer: ({ entries, trustIn, author }) =>
      entries.map((entry) => {
        const text = entry.fields.unlabelled.at(-1)?.text ?? '';
        const isSummary =
          trustIn(entry) > LIMITS.describedShare &&
          folded(text) !== folded(author) &&
          (wordsIn(text) > 1 || /[.!]$/.test(text));
        return { value: isSummary ? text : undefined, path: entry.listing.path };
      }),
  },
  {
    name: 'description',
    reason: 'the description that % declares',
    weight: 2,
    offer: (subject) =>
      subject.pages.slice(0, 1).map((facts) => ({ value: ownDescription(facts, subject), path: facts.page.path })),
  },
];

/** For the date of one page. A work's is that of its entry, or else of its first page. */
export const DATE_RULES: ValueRule<PageFacts & { page: Page }>[] = [
  {
    name: 'told-date',
    reason: 'site.templates',
    weight: 100,
    offer: ({ page }) => ({ value: dateIn(page.told?.date ?? '') }),
  },
  {
    name: 'labelled-date',
    reason: 'a label in %',
    weight: 8,
    offer: ({ labelled, page }) => ({ value: labelled.date, path: page.path }),
  },
  {
    name: 'declared-date',
    reason: 'the date that % declares',
    weight: 7,
    offer: ({ marked, page }) => ({
      value: [...(marked.date ?? []), page.declared.date ?? ''].map(dateIn).find(Boolean),
      path: page.path,
    }),
  },
  {
    name: 'date-line',
    reason: 'a line of the template of %',
    weight: 6,
    offer: ({ dateLine, page }) => ({ value: dateIn(dateLine?.text ?? ''), path: page.path }),
  },
  {
    name: 'dated-path',
    reason: 'its address',
    weight: 5,
    offer: ({ page }) => ({ value: /^\D*\d{4}\D\d\d\D\d\d\D/.test(page.path) ? dateIn(page.path) : undefined }),
  },
];

/** The issue of a magazine that lists the work, by that page's heading, its title or its name. */
function issueOf({ entries, site }: Subject): Tag[] {
  const names = entries.flatMap(({ listing: { page }, headings }) => {
    const { heading = '', title = '' } = page ? site.facts.of(page) : {};
    const named = [heading, title, ...headings.map(({ text }) => text).reverse()].find(
      (text) => namesIssue(text) && /\d/.test(text),
    );
    const isByPath = page && /\bissue(?!s)/i.test(posix.dirname(page.path) + posix.parse(page.path).name);
    return named ?? ((isByPath && (title || heading)) || []);
  });
  return names.slice(0, 1).map((name) => ({ kind: 'issue', name }));
}

export function tagsOf(subject: Subject): Tag[] {
  const { entries, pages } = subject;
  const labelled = [...entries.map(({ fields }) => fields), ...pages.map((facts) => facts.labelled)].find(
    ({ tags }) => tags.length > 0,
  )?.tags;
  const topics = entries.flatMap(({ headings }) =>
    headings.filter(({ text }, at) => at > 0 && isTopic(text) && wordsIn(text) <= LIMITS.topicWords),
  );
  const marked =
    (pages[0]?.marked.tag ?? pages[0]?.page.declared.tags)
      ?.filter((text) => text.length < 100)
      .slice(0, LIMITS.tags)
      .map((text) => text.replace(/^#/, '')) ?? [];
  const categories = [...topics.map(({ text }) => text), ...marked]
    .filter(Boolean)
    .map((name) => ({ kind: 'category', name }));
  return [
    ...new Map(
      [...(labelled ?? categories), ...issueOf(subject)].map((tag) => [`${tag.kind} ${tag.name}`, tag]),
    ).values(),
  ];
}

export const withFacts = (page: Page, site: SiteMap): PageFacts & { page: Page } => ({ ...site.facts.of(page), page });
