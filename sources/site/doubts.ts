import type { Warning } from '../../model/problems.js';
import { tally } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { nextLinksOf } from './links/next-links.js';
import type { Reading } from './read-site.js';
import type { Rule } from './rules.js';
import { folded } from './survey/line.js';
import type { Page } from './templates/templates.js';
import { type Decision, SURE, sourceOf } from './values/decide.js';
import type { Story } from './values/describe.js';
import { isLoneNumber, LAST_PART, numberedFile, partName } from './wording/numbering.js';
import { CONTENTS_SCORE } from './works/contents-rules.js';
import { firstPath, pathsOf, type Series } from './works/works.js';

// A doubt comes from one weak witness alone, from witnesses that disagree, or from a result that is unlikely for the
// site as a whole. Doubts that one answer would settle share a group.

interface StoryOnSite {
  story: Story;
  /** Its first page, unless that is absent. */
  page: Page | undefined;
  reading: Reading;
  series: Series | undefined;
  storyAt: Map<string, Story>;
  /** How many stories have each title and author. */
  namesakes: Map<string, number>;
}

interface DoubtRule extends Rule {
  code: string;
  /** The warning's message. A second string groups the warning with others; without one, the page's template does. */
  find(on: StoryOnSite): string | [message: string, common: string] | false | undefined;
}

export const UNKNOWN = 'Unknown';
/**
 * A rival of at least `weight`, and within `margin` of the winner, is worth a person's look. It is not if a second rule
 * supports the winner, or if the winner weighs `unopposed` or more.
 */
const RIVAL = { weight: 5.25, margin: 1.25, unopposed: 7.5 };
const FEWEST_OF_ONE_TITLE = 3;

const keyOf = ({ title, author }: Story): string => `${folded(title.value)}\0${folded(author?.value ?? '')}`;

/** "W. Ashby" and "Wren Ashby" agree, and so do "The Stair" and "Stair, The". */
function disagree(one: string, other: string): boolean {
  const [a, b] = [folded(one), folded(other)];
  const isShared = (word: string): boolean => word.length > 2 && b.includes(word);
  return !a.split(' ').some(isShared) && !a.replaceAll(' ', '').includes(b.replaceAll(' ', '')) && !b.includes(a);
}

function contested(what: string, decision: Decision | undefined): string | undefined {
  const isClose = ({ weight }: { weight: number }): boolean =>
    weight >= Math.max(RIVAL.weight, (decision?.weight ?? 0) - RIVAL.margin);
  const rival = decision?.rivals.find(
    (each) => isClose(each) && each.rule !== decision.rule && disagree(decision.value, each.value),
  );
  const isAlone = decision?.support.size === 1 && decision.weight < RIVAL.unopposed;
  return decision && rival && isAlone
    ? `The ${what} ${quoted(decision.value)} is from ${sourceOf(decision)}, but ${sourceOf(rival)} gives ${quoted(rival.value)}.`
    : undefined;
}

const weak = (what: string, decision: Decision | undefined): string | false | undefined =>
  decision && decision.weight < SURE && `The ${what} ${quoted(decision.value)} rests only on ${sourceOf(decision)}.`;

/** A story of one page that calls itself a later chapter, or whose Next chapter is in another story. */
function strayChapter({ story, reading: { site }, storyAt, series }: StoryOnSite): string | undefined {
  if (
    series ||
    story.entries.some(
      ({ fields }) =>
        (fields.author ?? fields.summary) && (isLoneNumber(fields.title ?? '') || !partName(fields.title ?? 'Part 1')),
    )
  )
    return undefined;
  const [first, last] = [firstPath(story), pathsOf(story).at(-1) ?? ''];
  const numberAt = (path: string): number | undefined => {
    const [page, file] = [site.pages.get(path), numberedFile(path)];
    return page && (site.facts.of(page).part?.number ?? (file?.isMarked ? file.number : undefined));
  };
  const number = numberAt(first) ?? 0;
  if (number >= 2 && number < LAST_PART && !story.contents)
    return `It starts at part ${Math.floor(number)}, and no earlier part was found for it.`;
  const next = nextLinksOf(last, site).find(
    ({ target }) => (storyAt.get(target.path) ?? story) !== story && (numberAt(target.path) ?? 0) >= 2,
  );
  return next && `It links on to ${next.target.path}, which looks like a later chapter but was kept apart.`;
}

export const DOUBT_RULES: DoubtRule[] = [
  {
    name: 'weak-title',
    reason: 'one weak witness gives the title',
    code: 'doubtful-title',
    find: ({ story }) => weak('title', story.title),
  },
  {
    name: 'contested-title',
    reason: 'witnesses give different titles',
    code: 'doubtful-title',
    find: ({ story }) => contested('title', story.title),
  },
  {
    name: 'repeated-title',
    reason: 'several stories of one writer have the title',
    code: 'doubtful-title',
    find: ({ story, namesakes }) => {
      const count = namesakes.get(keyOf(story)) ?? 0;
      return (
        count >= FEWEST_OF_ONE_TITLE &&
        !story.heldBack && [
          `${count} stories of one writer have the title ${quoted(story.title.value)}; they may be parts of one.`,
          story.title.value,
        ]
      );
    },
  },
  {
    name: 'no-author',
    reason: 'nothing names the author',
    code: 'missing-author',
    find: ({ story }) =>
      !story.author && `Nothing names the author of ${quoted(story.title.value)}; it went to the pen name ${UNKNOWN}.`,
  },
  {
    name: 'weak-author',
    reason: 'one weak witness gives the author',
    code: 'doubtful-author',
    find: ({ story }) => weak('author', story.author),
  },
  {
    name: 'contested-author',
    reason: 'witnesses give different authors',
    code: 'doubtful-author',
    find: ({ story }) => contested('author', story.author),
  },
  {
    name: 'barely-a-story',
    reason: 'little says that it is a story',
    code: 'doubtful-story',
    find: ({ story, reading: { roles } }) => {
      const role = roles.get(firstPath(story));
      const isUnlisted =
        story.entries.length === 0 && !story.contents && role?.verdict?.heard.some(({ name }) => name === 'unlisted');
      if (story.heldBack || story.parts.length > 1) return undefined;
      return isUnlisted
        ? 'No index lists this page; it was taken for a story because of its text.'
        : role?.isGuess && `It was taken for a story only because ${role.reason}.`;
    },
  },
  {
    name: 'weak-join',
    reason: 'little says that its pages are one story',
    code: 'doubtful-order',
    find: ({ story }) => story.doubt && [`${story.doubt}.`, firstPath(story)],
  },
  {
    name: 'barely-contents',
    reason: 'little says that its table of contents is one',
    code: 'doubtful-order',
    find: ({ story: { verdict, contents, parts } }) =>
      contents &&
      verdict &&
      verdict.score < CONTENTS_SCORE.work + CONTENTS_SCORE.doubt && [
        `The ${parts.length} pages that ${contents.path} lists were made one story; they may be stories of their own.`,
        contents.path,
      ],
  },
  {
    name: 'nearly-contents',
    reason: 'its series is nearly a table of contents',
    code: 'doubtful-order',
    find: ({ series }) =>
      series &&
      series.verdict.score >= CONTENTS_SCORE.work - CONTENTS_SCORE.doubt &&
      !series.parents.some(({ fields }) => fields.author) && [
        `The pages that ${series.listing.path} lists were made a series; they may be the chapters of one story.`,
        series.listing.path,
      ],
  },
  {
    name: 'stray-chapter',
    reason: 'it looks like a chapter, and stays apart',
    code: 'doubtful-order',
    find: strayChapter,
  },
  {
    name: 'unmatched-setting',
    reason: 'a selector in site.templates matches nothing on it',
    code: 'no-header-fields',
    find: ({ page }) =>
      Boolean(page?.told?.unmatched.length) &&
      `site.templates finds no ${page?.told?.unmatched.join(' or ')} on this page, which was read as if it had none.`,
  },
];

/** Gives the doubts about one story. Of those with one code, only the first is told. */
export function doubtsIn(reading: Reading): (story: Story) => Warning[] {
  const storyAt = new Map(reading.stories.flatMap((story) => pathsOf(story).map((path) => [path, story])));
  const seriesAt = new Map(reading.series.flatMap((series) => series.paths.map((path) => [path, series])));
  const namesakes = tally(reading.stories.filter(({ heldBack }) => !heldBack).map(keyOf));
  return (story) => {
    const page = reading.site.pages.get(firstPath(story));
    const on = { story, page, reading, series: seriesAt.get(firstPath(story)), storyAt, namesakes };
    const found = new Map<string, Warning>();
    for (const { name, code, find } of DOUBT_RULES) {
      const [message, common = page?.template.like ?? ''] = [(!found.has(code) && find(on)) || []].flat();
      const source = { 'doubtful-title': story.title, 'doubtful-author': story.author }[code]?.rule.name;
      if (message) found.set(code, { code, message, group: [name, source, common].filter(Boolean).join(' ') });
    }
    return [...found.values()];
  };
}
