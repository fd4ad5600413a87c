import { isFailure } from '../../model/problems.js';
import type { IndexRecord } from '../../model/records.js';
import { addTo, best, commonest } from '../../support/collections.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { escapeText } from '../../text/html/from-plain-text.js';
import { languageOfScript } from '../../text/languages.js';
import { globMatcher } from '../../text/patterns.js';
import { plural } from '../../text/terminal.js';
import { MAIN_HOUSE, siteAddress } from '../single-house.js';
import type { SourceContext } from '../source.js';
import { parseSitePage } from './cuts/page.js';
import type { Entry } from './entries/entry.js';
import type { Listing } from './links/listings.js';
import { longestPassage, ownWords, PROSE_WORDS } from './links/prose.js';
import { folded, wordsIn } from './survey/line.js';
import { surveySite } from './survey/survey.js';
import type { Understanding } from './understand.js';
import { understandSite } from './understand.js';
import { titleFromPath } from './values/describe-work.js';
import { SURE } from './values/evidence.js';
import { splitNames } from './wording/fields.js';
import { partName } from './wording/numbering.js';
import type { Series } from './works/listed-works.js';
import { firstPath } from './works/works.js';

type DescribedWork = Understanding['works'][number];

const UNKNOWN = 'Unknown';
const asHtml = (text = ''): string => escapeText(text).replaceAll('\n', '<br>\n');

class RecordMaker {
  private readonly authorKeys = new Set<string>();
  private readonly storyKeys = new Map<string, string>();
  private readonly emails = new Map<string, string[]>();
  private readonly language: string;

  constructor(
    private readonly found: Understanding,
    private readonly context: SourceContext,
  ) {
    for (const {
      description: { author },
    } of found.works) {
      const [name] = splitNames(author?.value ?? '');
      if (name && author?.email) addTo(this.emails, folded(name), author.email);
    }
    const pages = [...found.site.pages.values()];
    const someText = pages
      .slice(0, 200)
      .flatMap(({ lines }) => lines.slice(0, 50).map(({ text }) => text))
      .join(' ');
    this.language =
      context.settings.language ??
      languageOfScript(someText) ??
      commonest(pages.flatMap(({ language }) => language || [])) ??
      '';
  }

  *records(): Generator<IndexRecord> {
    yield MAIN_HOUSE;
    for (const work of this.found.works) yield* this.story(work);
    for (const series of this.found.series) yield* this.series(series);
    yield* this.passedOver();
  }

  private address(path: string): string {
    return siteAddress(this.context.settings, path.split('/').map(encodeURIComponent).join('/'));
  }

  private warning(path: string, code: string, message: string): IndexRecord {
    return { kind: 'warning', code, message, path, url: this.address(path), houseCode: MAIN_HOUSE.code };
  }

  private *authors(typed: string | undefined): Generator<IndexRecord, string[]> {
    const names = splitNames(typed ?? '');
    const keys: string[] = [];
    for (const name of names.length > 0 ? names : [UNKNOWN]) {
      const key = folded(name) || name;
      const emails = this.emails.get(key) ?? [];
      const email = commonest(emails) ?? '';
      if (!this.authorKeys.has(key))
        yield {
          kind: 'author',
          key,
          name,
          email,
          otherEmails: [...new Set(emails)].filter((other) => other !== email),
        };
      this.authorKeys.add(key);
      keys.push(key);
    }
    return keys;
  }

  private *story(work: DescribedWork): Generator<IndexRecord> {
    const { title, author, summary, rating, date, isCompleted, tags } = work.description;
    const parts = work.parts.filter(({ target }) => target.kind !== 'external');
    const [key = firstPath(work), ...otherKeys] = parts.map(({ target }) => target.path);
    const [authorKey = '', ...coauthorKeys] = yield* this.authors(author?.value);
    const links = work.parts.flatMap(({ target }) =>
      target.kind === 'external' ? { kind: 'link', name: target.path } : [],
    );
    for (const { target } of work.parts) this.storyKeys.set(target.path, key);
    yield {
      kind: 'story',
      key,
      otherKeys,
      houseCode: MAIN_HOUSE.code,
      authorKey,
      coauthorKeys,
      title: title.value,
      summary: asHtml(summary),
      notes: work.contents && this.prefaceOf(work.contents, summary),
      url: work.contents && this.address(work.contents.page.path),
      published: date ?? null,
      isCompleted: isCompleted ?? (parts.length === 1 && !partName(title.value)),
      rating,
      isRatingTyped: true,
      // Editors write `en` on pages in any language.
      language: this.found.site.pages.get(key)?.language.replace(/^en\b.*/i, '') || this.language || undefined,
      tags: [...tags, ...links],
      provenance: `Title: from ${title.basis}.${author ? ` Author: from ${author.basis}.` : ''}`,
    };
    for (const [
      at,
      {
        target: { path },
        title: chapterTitle,
        summary: chapterSummary,
      },
    ] of parts.entries()) {
      const page = this.found.site.pages.get(path);
      yield {
        kind: 'chapter',
        key: path,
        storyKey: key,
        position: at + 1,
        path,
        url: this.address(path),
        title: chapterTitle,
        summary: chapterSummary && asHtml(chapterSummary),
        published: date ?? null,
        hints: page && this.found.furniture.hintsFor(page),
      };
    }
    for (const { name } of links)
      yield this.warning(
        work.entries[0]?.listing.page.path ?? key,
        'external-link',
        `${quoted(title.value)} is a link to ${quoted(name)}; its details were kept${parts.length > 0 ? '' : ', unpublished'}.`,
      );
    if (parts.length > 0) yield* this.doubts(work, key);
  }

  private *doubts(
    { description: { title, author }, entries, isJoinedByName, parts }: DescribedWork,
    path: string,
  ): Generator<IndexRecord> {
    if (title.weight < SURE)
      yield this.warning(path, 'doubtful-title', `The title ${quoted(title.value)} rests only on ${title.basis}.`);
    if (!author)
      yield this.warning(
        path,
        'missing-author',
        `Nothing names the author of ${quoted(title.value)}; it went to the pen name ${UNKNOWN}.`,
      );
    else if (author.weight < SURE)
      yield this.warning(path, 'doubtful-author', `The author ${quoted(author.value)} rests only on ${author.basis}.`);
    if (
      entries.length === 0 &&
      this.found.stories.isUnlisted(path) &&
      !globMatcher(this.context.settings.site.include)(path)
    )
      yield this.warning(
        path,
        'doubtful-story',
        'No index lists this page; it was taken for a story because of its text.',
      );
    if (isJoinedByName)
      yield this.warning(
        path,
        'doubtful-order',
        `${parts.length} files were made one story only because their names are numbered alike.`,
      );
  }

  /** What a table of contents says besides its links is the writer's too. */
  private prefaceOf({ page }: Listing, summary = ''): string {
    if (ownWords(page, this.found.site) < wordsIn(summary) + 25) return '';
    const hints = this.found.furniture.hintsFor(page);
    const parsed = parseSitePage(this.context.archive.read(page.path), { path: page.path, hints }, this.context);
    return isFailure(parsed) ? '' : parsed.body.toString();
  }

  private *series({ listing, parents, paths }: Series): Generator<IndexRecord> {
    const storyKeys = [...new Set(paths.flatMap((path) => this.storyKeys.get(path) ?? []))];
    const {
      title = titleFromPath(listing.page.path),
      author = '',
      summary,
    } = (best(parents, ({ fields }) => Number(Boolean(fields.summary))) as Entry).fields;
    const authorKey = folded(splitNames(author)[0] ?? '');
    yield {
      kind: 'series',
      key: listing.page.path,
      title,
      summary: asHtml(summary),
      authorKey: this.authorKeys.has(authorKey) ? authorKey : undefined,
      storyKeys,
    };
  }

  private *passedOver(): Generator<IndexRecord> {
    const { site, stories, works } = this.found;
    yield { kind: 'read', indexes: [...this.found.listings.keys()].filter((path) => stories.passedOver.has(path)) };
    const kept = new Set(works.map(({ contents }) => contents?.page.path));
    for (const [path, reason] of stories.passedOver) {
      const page = site.pages.get(path);
      const passage = page && !kept.has(path) && !reason.startsWith('site.') ? longestPassage(page, site) : 0;
      if (passage >= PROSE_WORDS && !(page && stories.wearsSiteDress(page)))
        yield this.warning(
          path,
          'doubtful-story',
          `It has about ${passage} words of prose, but was not migrated: ${reason}.`,
        );
    }
  }
}

export async function* siteRecords(context: SourceContext): AsyncGenerator<IndexRecord> {
  const found = understandSite(await surveySite(context), context.settings);
  if (found.works.length === 0)
    throw new FicferryError(
      `None of the ${plural(found.site.pages.size, 'page')} in ${context.archive.root} looks like a story; name the stories under site.include in a settings file.`,
    );
  yield* new RecordMaker(found, context).records();
}
