import { commonest, shareOf } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import { folded } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import type { Page } from '../templates/templates.js';
import { bylineIn, cleanName, looksPersonal, mayBeName, noFields, readLabels, splitByline } from '../wording/fields.js';
import { BY, labelNamed, namesPublication } from '../wording/words.js';
import type { Offer, ValueRule } from './decide.js';
import type { EntryAuthors } from './entry-authors.js';
import { ownerIn } from './site-owner.js';
import { fromPages, type Subject } from './subject.js';

export interface AuthorSubject extends Subject {
  entryAuthors: EntryAuthors;
  /** The entries that lead to each listing. */
  parents: Map<string, Entry[]>;
}

/** A name that this share of a template's pages declare is the site's account, and says little of any one page. */
const USUAL = { share: 0.9, pages: 3 };
const MOST_PARENTS_HEARD = 3;
const POSTED_BY = new RegExp(
  `^(?:\\p{L}{5,12}\\s(?=(?:by|p[oa]r|von|da|door|przez)\\b))?(?:${BY}|da)(?::\\s*|\\s+|$)`,
  'iu',
);

/** The name in what the markup calls the author: "Wren", "Posted by Wren on 3 May" or "Author: Wren". */
function markedName({ marked }: PageFacts): string | undefined {
  const names = (marked.author ?? []).flatMap((typed) => {
    const text = typed.replace(POSTED_BY, '').replace(/\s(?:on|at|in|[|·•–—-])\s.*\d.*$/, '');
    const fields = noFields();
    readLabels(fields, text);
    const name = fields.author ?? cleanName(text);
    return mayBeName(name) && !labelNamed(name) ? name : [];
  });
  return names[0];
}

const declaredName = (facts: PageFacts & { page: Page }): string | undefined =>
  markedName(facts) ?? (mayBeName(facts.page.declared.author ?? '') ? facts.page.declared.author : undefined);

const habits = new WeakMap<Page[], { isOneAccount: boolean; hasBylinesInTitles: boolean; endsInNames: boolean }>();

/** How a template credits its pages, decided once from all of them. */
function habitsOf(
  { template: { pages } }: Page,
  { site, storyPaths }: Subject,
): NonNullable<ReturnType<typeof habits.get>> {
  const find = (): ReturnType<typeof habitsOf> => {
    const all = pages.filter(({ path }) => storyPaths.has(path)).map((page) => ({ ...site.facts.of(page), page }));
    const usual = commonest(all.map(declaredName));
    return {
      isOneAccount: all.length >= USUAL.pages && shareOf(all, (facts) => declaredName(facts) === usual) >= USUAL.share,
      endsInNames:
        new Set(all.map(({ lastName }) => lastName ?? all[0]?.lastName)).size > 1 &&
        all.length >= USUAL.pages &&
        shareOf(all, ({ lastName }) => lastName) > 0.5,
      hasBylinesInTitles: all.length >= USUAL.pages && shareOf(all, ({ titleByline }) => titleByline) > 0.5,
    };
  };
  const found = habits.get(pages) ?? find();
  habits.set(pages, found);
  return found;
}

/** The credited entries that lead to the pages which list the work: the writer of a series wrote its stories. */
const withParents = ({ entries, parents }: AuthorSubject): Entry[] =>
  entries.flatMap(({ listing }) =>
    (parents.get(listing.path) ?? []).filter(({ fields }) => fields.author).slice(0, MOST_PARENTS_HEARD),
  );

const ofEntry = ({ fields, listing }: Entry): Offer => ({
  value: fields.author,
  path: listing.path,
  email: fields.email,
});

/**
 * "Stories by Wren" over an entry, or as the title of its page. On the front page that may be only the site's keeper.
 */
function inHeadings({ entries, site }: Subject, isOnFront: boolean): Offer[] {
  return entries.flatMap(({ listing: { page, path }, headings }) => {
    const { title = '', heading = '' } = page ? site.facts.of(page) : {};
    const all = [{ text: title }, { text: heading }, ...headings] as { text: string; email?: string }[];
    return all.flatMap(({ text, email }, at) =>
      (page === site.front && at < 3) === isOnFront ? { value: ownerIn(text), path, email, bonus: at / 100 } : [],
    );
  });
}

const isHalfOfTitle = ({ entries }: Subject, name = ''): boolean =>
  entries.some(({ fields }) => splitByline(fields.title ?? '')?.author === name);

export const AUTHOR_RULES: ValueRule<AuthorSubject>[] = [
  {
    name: 'told-author',
    reason: 'site.templates',
    weight: 100,
    offer: fromPages(({ page: { told } }) => told?.author && (bylineIn(told.author) ?? told.author)),
  },
  {
    name: 'selected-author',
    reason: 'its entry in %, by site.selectors',
    weight: 99,
    offer: ({ entries }) => entries.filter(({ listing }) => listing.source === 'selectors').map(ofEntry),
  },
  {
    name: 'entry-byline',
    reason: 'its entry in %',
    weight: 9,
    // A blog's lists repeat the account that its posts declare, which is no second witness.
    offer: ({ entries, pages }) =>
      entries
        .filter(
          ({ fields }) =>
            !pages.some(
              (facts) =>
                facts.page.slot &&
                folded(markedName(facts) ?? '') === folded(fields.author?.replace(POSTED_BY, '') ?? ''),
            ),
        )
        .map(ofEntry),
  },
  { name: 'index-heading', reason: 'a heading in %', weight: 8, offer: (subject) => inHeadings(subject, false) },
  {
    name: 'parent-entry',
    reason: 'the entry in % for the page that lists it',
    weight: 7.5,
    offer: (subject) => withParents(subject).map(ofEntry),
  },
  {
    name: 'entry-name',
    reason: 'an unlabelled name or a heading in %',
    weight: 0,
    offer: ({ entries, entryAuthors }) => entries.flatMap((entry) => entryAuthors.of(entry)),
  },
  { name: 'labelled-author', reason: 'a label in %', weight: 7, offer: fromPages(({ labelled }) => labelled.author) },
  { name: 'byline', reason: 'the byline of %', weight: 6.2, offer: fromPages(({ byline }) => byline) },
  {
    name: 'usual-title-byline',
    reason: 'the title of %, where its template has the author',
    weight: 6.1,
    offer: fromPages(({ page, titleByline }, subject) => habitsOf(page, subject).hasBylinesInTitles && titleByline),
  },
  {
    name: 'declared-author',
    reason: 'the author that % declares',
    weight: 6,
    // An HTML editor puts its owner's name in the head of any page, so the head counts only on a page with a slot.
    offer: fromPages(
      (facts, subject) =>
        (facts.marked.author ?? facts.page.slot) && !habitsOf(facts.page, subject).isOneAccount && declaredName(facts),
    ),
  },
  {
    name: 'name-slot',
    reason: 'the template’s place for a name in %',
    weight: 5.6,
    offer: fromPages(({ slotName }) => slotName),
  },
  {
    name: 'title-byline',
    reason: 'the title of %',
    weight: 5.3,
    offer: fromPages(({ titleByline }, subject) => !isHalfOfTitle(subject, titleByline) && titleByline),
  },
  { name: 'front-heading', reason: 'a heading in %', weight: 5.25, offer: (subject) => inHeadings(subject, true) },
  {
    name: 'site-account',
    reason: 'the author that every post declares',
    weight: 5.05,
    offer: fromPages((facts) => {
      const name = facts.page.slot && declaredName(facts);
      return name && looksPersonal(name) && !namesPublication(name) && name;
    }),
  },
  {
    name: 'closing-name',
    reason: 'the last line of %, where its template has a name',
    weight: 5.6,
    offer: fromPages(({ page, lastName }, subject) => habitsOf(page, subject).endsInNames && lastName),
  },
  { name: 'signature', reason: 'the name under %', weight: 5, offer: fromPages(({ signed }) => signed) },
  { name: 'mail-link', reason: 'a mail link in %', weight: 3.6, offer: fromPages(({ mailName }) => mailName) },
  { name: 'head-author', reason: 'the head of %', weight: 3.5, offer: fromPages(declaredName) },
];
