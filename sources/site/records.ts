import { isFailure, type Warning } from '../../model/problems.js';
import type { IndexRecord } from '../../model/records.js';
import { addTo, best, commonest } from '../../support/collections.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { escapeText } from '../../text/html/from-plain-text.js';
import { plural } from '../../text/terminal.js';
import { MAIN_HOUSE, siteAddress } from '../single-house.js';
import type { SourceContext } from '../source.js';
import { writeHints } from './cuts/cut-hints.js';
import { parseSitePage } from './cuts/page.js';
import { doubtsIn, UNKNOWN } from './doubts.js';
import { pageName } from './links/addresses.js';
import { ownWords } from './links/prose.js';
import { passedOver } from './passed-over.js';
import { type Reading, readSite } from './read-site.js';
import { folded, wordsIn } from './survey/line.js';
import type { Page } from './templates/templates.js';
import { sourceOf } from './values/decide.js';
import { dateOfPage, type Story } from './values/describe.js';
import { languageOfPage, languageOfSite } from './values/languages.js';
import { titleFromName } from './values/titles.js';
import { dateIn } from './wording/dates.js';
import { splitNames } from './wording/fields.js';
import { partName } from './wording/numbering.js';
import { firstPath, type Series } from './works/works.js';

/** A table of contents with this many words besides the summary has a preface. */
const PREFACE_WORDS = 25;

const asHtml = (text = ''): string => escapeText(text).replaceAll('\n', '<br>\n');

/** Turns a reading into the records that every format gives. */
class RecordMaker {
  private readonly authorKeys = new Set<string>();
  private readonly storyKeys = new Map<string, string>();
  private readonly inSeries = new Set<string>();
  private readonly emails = new Map<string, string[]>();
  private readonly language: string | undefined;
  private readonly doubtsOf: ReturnType<typeof doubtsIn>;

  constructor(
    private readonly reading: Reading,
    private readonly context: SourceContext,
  ) {
    for (const { author } of reading.stories) {
      const [name] = splitNames(author?.value ?? '');
      if (name && author?.email) addTo(this.emails, folded(name), author.email);
    }
    this.language = context.settings.language ?? languageOfSite([...reading.site.pages.values()]);
    this.doubtsOf = doubtsIn(reading);
  }

  *records(): Generator<IndexRecord> {
    yield MAIN_HOUSE;
    for (const story of this.reading.stories) yield* this.story(story);
    for (const series of this.reading.series) yield* this.series(series);
    yield* passedOver(this.reading, (path, warning) => this.warning(path, warning));
  }

  private address(path: string): string {
    return siteAddress(this.context.settings, path.split('/').map(encodeURIComponent).join('/'));
  }

  private warning(path: string, warning: Warning): IndexRecord {
    return { kind: 'warning', ...warning, path, url: this.address(path), houseCode: MAIN_HOUSE.code };
  }

  private *authors(typed: string | undefined): Generator<IndexRecord, string[]> {
    const names = splitNames(typed ?? '');
    const keys = new Set<string>();
    for (const name of names.length > 0 ? names : [UNKNOWN]) {
      const key = folded(name) || name;
      const emails = this.emails.get(key) ?? [];
      const email = commonest(emails) ?? '';
      const otherEmails = [...new Set(emails)].filter((other) => other !== email);
      if (!this.authorKeys.has(key)) yield { kind: 'author', key, name, email, otherEmails };
      this.authorKeys.add(key);
      keys.add(key);
    }
    return [...keys];
  }

  private *story(story: Story): Generator<IndexRecord> {
    const { site, cuts } = this.reading;
    const { title, author, summary, date, contents } = story;
    const parts = story.parts.filter(({ target }) => target.kind !== 'external');
    const pages = parts.flatMap(({ target }) => site.pages.get(target.path) ?? []);
    const [key = firstPath(story), ...otherKeys] = parts.map(({ target }) => target.path);
    const [authorKey = '', ...coauthorKeys] = yield* this.authors(author?.value);
    const links = story.parts.flatMap(({ target }) =>
      target.kind === 'external' ? { kind: 'link', name: target.path } : [],
    );
    for (const { target } of story.parts) this.storyKeys.set(target.path, key);
    yield {
      kind: 'story',
      key,
      otherKeys,
      houseCode: MAIN_HOUSE.code,
      authorKey,
      coauthorKeys,
      title: title.value,
      summary: asHtml(summary?.value),
      notes: contents?.page && this.prefaceOn(contents.page, summary?.value),
      url: contents?.page && this.address(contents.page.path),
      published: date?.value ?? null,
      isCompleted: story.isCompleted ?? (parts.length === 1 && !partName(title.value)),
      rating: story.rating,
      isRatingTyped: true,
      language: (pages[0] && languageOfPage(pages[0])) ?? this.language,
      tags: [...story.tags, ...links],
      provenance: `Title: from ${sourceOf(title)}.${author ? ` Author: from ${sourceOf(author)}.` : ''}`,
      heldBack: story.heldBack,
      isNoindex: pages.some(({ declared }) => declared.isNoindex) || undefined,
    };
    for (const [at, { target, title, summary }] of parts.entries()) {
      const page = site.pages.get(target.path);
      yield {
        kind: 'chapter',
        key: target.path,
        storyKey: key,
        position: at + 1,
        path: target.path,
        url: this.address(target.path),
        title,
        summary: summary && asHtml(summary),
        published: ((at > 0 && page && dateOfPage(page, site)) || date)?.value ?? null,
        hints: page && writeHints(page, cuts.plan(page)),
      };
      if (page) yield* this.comments(page, key);
    }
    for (const { name } of links) {
      const message = `${quoted(title.value)} is a link to ${quoted(name)}; its details were kept${parts.length > 0 ? '' : ', unpublished'}.`;
      yield this.warning(story.entries[0]?.listing.path ?? key, { code: 'external-link', message });
    }
    if (parts.length > 0) for (const doubt of this.doubtsOf(story)) yield this.warning(key, doubt);
  }

  private *comments({ path, comments, told }: Page, storyKey: string): Generator<IndexRecord> {
    const selected = told?.comments?.texts.map((text) => ({ name: '', date: undefined, paragraphs: [text] }));
    for (const [at, { name, date, paragraphs }] of (selected?.length ? selected : comments).entries())
      yield {
        kind: 'comment',
        key: `${path}#${at + 1}`,
        storyKey,
        chapterKey: path,
        name: name || 'Anonymous',
        body: paragraphs.map((text) => `<p>${escapeText(text)}</p>`).join('\n'),
        posted: dateIn(date ?? '') ?? null,
      };
  }

  /** The text around the links of a table of contents is the writer's too, so it is kept as the story's notes. */
  private prefaceOn(page: Page, summary = ''): string {
    if (ownWords(page, this.reading.site) < wordsIn(summary) + PREFACE_WORDS) return '';
    const hints = writeHints(page, this.reading.cuts.plan(page));
    const parsed = parseSitePage(this.context.archive.read(page.path), { path: page.path, hints }, this.context);
    return isFailure(parsed) ? '' : parsed.body.toString();
  }

  /** A page may have both a list and a menu of the same stories, and they make one series. */
  private *series({ listing: { page, path }, parents, paths }: Series): Generator<IndexRecord> {
    const storyKeys = [...new Set(paths.flatMap((each) => this.storyKeys.get(each) ?? []))];
    const {
      title,
      author = '',
      summary,
    } = best(parents, ({ fields }) => Number(Boolean(fields.author)) + Number(Boolean(fields.summary)))?.fields ?? {};
    const heading = page && this.reading.site.facts.of(page).heading;
    if (storyKeys.length < 2 || this.inSeries.has(path) || (!author && storyKeys.some((key) => this.inSeries.has(key))))
      return;
    for (const key of [path, ...storyKeys]) this.inSeries.add(key);
    const authorKey = folded(splitNames(author)[0] ?? '');
    yield {
      kind: 'series',
      key: path,
      title: (author ? (title ?? heading) : (heading ?? title)) ?? titleFromName(pageName(path)),
      summary: asHtml(summary),
      authorKey: this.authorKeys.has(authorKey) ? authorKey : undefined,
      storyKeys,
    };
  }
}

export async function* siteRecords(context: SourceContext): AsyncGenerator<IndexRecord> {
  const reading = await readSite(context);
  if (reading.stories.length === 0)
    throw new FicferryError(
      `None of the ${plural(reading.site.pages.size, 'page')} in ${context.archive.root} looks like a story; name the stories under site.include in a settings file.`,
    );
  yield* new RecordMaker(reading, context).records();
}
