import { setImmediate as nextTurn } from 'node:timers/promises';
import { isInsideArchive } from '../../archive/archive.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { reviewsOf } from '../../store/reading/comments.js';
import { pictureBytes } from '../../store/reading/pictures.js';
import { housesInOrder, ratingsInOrder } from '../../store/reading/site-records.js';
import { noindexStoryIds, publishedStoryIds, storiesRestricted } from '../../store/reading/story-search.js';
import { groupBy, inPieces } from '../../support/collections.js';
import { FicferryError } from '../../support/errors.js';
import { BOOK_KINDS, bookFileName } from '../books/book-kinds.js';
import type { ExportNote } from '../export-note.js';
import { forwardingPages } from '../old-links/forwarding-pages.js';
import { readOptOuts } from '../opt-outs/opt-outs.js';
import type { ExportJob, ExportResult } from '../output.js';
import { readableStories, readRedaction, redactor, type SelectionOptions } from '../selection.js';
import { type ThreadOptions, writeInThreads } from '../stories/story-threads.js';
import { readBaseUrl, storyFolder, storyPage } from './addresses.js';
import { assets } from './assets.js';
import { wordsOf } from './cards.js';
import type { Site, SiteFile } from './frame.js';
import { frontPage, menuOf } from './front-page.js';
import type { Listing } from './holdings.js';
import type { Contents } from './list-pages.js';
import { listPages } from './list-pages.js';
import { movedPages } from './moved-pages.js';
import { reviewFilter } from './reviews.js';
import { placesInSeries, publicSeries } from './series.js';
import { SiteFolder, writeSiteFile } from './site-folder.js';
import { SiteLinks } from './site-links.js';
import { sitemapFiles } from './sitemap.js';
import type { SiteStory } from './story-pages.js';
import type { SiteSetup } from './story-thread.js';
import type { Rules, Survey } from './survey.js';
import { readBios, surveyStories, termsInUse } from './survey.js';

export interface SiteOptions extends Omit<SelectionOptions, 'story' | 'author'>, ThreadOptions {
  title?: string;
  baseUrl?: string;
  /** False leaves out the downloads. */
  books?: boolean;
  forwardingPages?: boolean;
}

const DEFAULT_TITLE = 'Story archive';

type PublicReviews = Awaited<ReturnType<typeof reviewFilter>>;

/** The stories again, each with what its pages show besides itself. */
async function* siteStories(
  session: Session,
  { holdings, series, ratings }: Contents,
  { optOuts, redact, noindex }: Rules,
  publicReviews: PublicReviews,
): AsyncGenerator<SiteStory[]> {
  const places = placesInSeries(series);
  const warnings = new Map(ratings.map(({ name, description }) => [name, description]));
  for await (const stories of readableStories(session, [...holdings.stories.keys()], redact, optOuts)) {
    const reviews = publicReviews(
      await reviewsOf(
        session,
        'story',
        stories.map(({ id }) => id),
      ),
    );
    const reviewsOn = groupBy(reviews, ({ subjectId }) => subjectId);
    yield stories.map((story) => {
      const ordinals = new Map(
        story.chapters.flatMap(({ id, ordinal, gap }) => (gap === 'withheld' ? [] : [[id, ordinal]])),
      );
      return {
        ...story,
        isNoindex: noindex.has(story.id),
        description: wordsOf(story.summary, redact),
        ratingWarning: warnings.get(story.rating) ?? '',
        series: places.get(story.id) ?? [],
        reviews: (reviewsOn.get(story.id) ?? []).flatMap(({ chapterId, name, body, score, posted }) =>
          chapterId === null || ordinals.has(chapterId)
            ? { name, body, score, posted, ordinal: ordinals.get(chapterId ?? 0) }
            : [],
        ),
      };
    });
  }
}

/** Lists every file of the site in `folder`, and gives those that are not the stories' own or pictures. */
function planFiles(
  folder: SiteFolder,
  contents: Contents,
  { search, pictures }: Survey,
  { noindex }: Rules,
): SiteFile[] {
  const { site, holdings } = contents;
  const stories = [...holdings.stories.values()];
  const pagesOf = ({ id, chapters }: Listing): string[] =>
    Array.from({ length: chapters + 1 }, (_, ordinal) => storyPage(id, ordinal));
  const storyPages = stories.flatMap(pagesOf);
  const indexed = stories.filter(({ id }) => !noindex.has(id)).flatMap(pagesOf);
  const books = site.hasBooks
    ? stories.flatMap((story) => BOOK_KINDS.map((kind) => storyFolder(story.id) + bookFileName(story, kind)))
    : [];
  const pages = [...listPages(contents), { path: 'index.html', content: () => frontPage(contents) }];
  const sitemap = site.baseUrl ? sitemapFiles(site.baseUrl, [...pages.map(({ path }) => path), ...indexed]) : [];
  const files = [...assets(), ...search.files(site), ...sitemap, ...pages];
  for (const path of [...files.map(({ path }) => path), ...storyPages, ...books, ...pictures.values()])
    folder.plan(path);
  return files;
}

/** Adds to `files` those of the pages that lead on from an old path whose path is free. */
function planForwarding(
  folder: SiteFolder,
  pages: Iterable<{ path: string; content: string }>,
  files: SiteFile[],
): void {
  for (const { path, content } of pages) {
    if (!folder.isFree(path)) continue;
    folder.plan(path);
    files.push({ path, content: () => [Buffer.from(content)] });
  }
}

const membersOnlyNote = (storyId: number): ExportNote => ({
  code: 'members-only',
  storyId,
  message: `Story ${storyId} was shown to the old site’s members only, so the site leaves it out.`,
});

/** The archive as a static site for the public. */
export async function exportSite(job: ExportJob, options: SiteOptions): Promise<ExportResult> {
  const { connection, out, signal } = job;
  const baseUrl = options.baseUrl === undefined ? undefined : readBaseUrl(options.baseUrl);
  const archive = (await readRun(connection)).spec.folder;
  if (isInsideArchive(out, archive))
    throw new FicferryError(
      `${out} holds the archive, which would be published with it; give --out a folder of its own.`,
    );
  const optOuts = await readOptOuts(connection, options.exclude);
  // The authors' addresses are never published, whatever the flags.
  const redaction = await readRedaction(connection, { ...options, redactEmails: true });
  const rules = { optOuts, redact: redactor(redaction), noindex: new Set(await noindexStoryIds(connection)) };
  const membersOnly = new Set(await storiesRestricted(connection, 'members-only'));
  const published = (await publishedStoryIds(connection)).filter((id) => !optOuts.storyIds.has(id));

  const survey = await surveyStories(
    job,
    published.filter((id) => !membersOnly.has(id)),
    rules,
  );
  const { holdings, pictures } = survey;
  const series = await publicSeries(connection, holdings, optOuts, rules.redact);
  const publicReviews = await reviewFilter(connection, optOuts);
  const site: Site = {
    title: options.title?.trim() || DEFAULT_TITLE,
    baseUrl,
    hasBooks: options.books ?? true,
    menu: menuOf(holdings, series),
  };
  const links = new SiteLinks(connection, baseUrl, holdings, series);
  const bios = await readBios(connection, holdings);
  const seriesReviews = publicReviews(await reviewsOf(connection, 'series', [...series.keys()]));
  const contents: Contents = {
    site,
    holdings,
    series,
    bios,
    seriesReviews: groupBy(seriesReviews, ({ subjectId }) => subjectId),
    houses: termsInUse(await housesInOrder(connection), holdings.houses, rules.redact),
    ratings: termsInUse(await ratingsInOrder(connection), holdings.ratings, rules.redact),
    around: await links.around([
      ...bios.values(),
      ...[...series.values()].map(({ summary }) => summary),
      ...seriesReviews.map(({ body }) => body),
    ]),
  };

  const folder = new SiteFolder(out);
  const files = planFiles(folder, contents, survey, rules);
  const { isShown } = links;
  planForwarding(folder, await movedPages(connection, isShown), files);
  if (options.forwardingPages)
    planForwarding(
      folder,
      await forwardingPages(connection, { isShown, isTaken: (path) => folder.hasFile(path) }),
      files,
    );
  job.beforeWriting?.();
  await folder.begin(signal);
  const shownPictures = await writeInThreads(job, {
    script: 'exporters/site/story-thread.js',
    setup: { out, redaction, site } satisfies SiteSetup,
    pages: siteStories(connection, contents, rules, publicReviews),
    total: holdings.stories.size,
    needsPictureBytes: site.hasBooks,
    findLink: async (address, fromChapterId) => (await links.finder())(address, fromChapterId),
    workers: options.workers,
  });
  for (const hash of shownPictures)
    writeSiteFile(out, pictures.get(hash) as string, [(await pictureBytes(connection, hash)) as Buffer]);
  await folder.drop(
    [...pictures].flatMap(([hash, path]) => (shownPictures.has(hash) ? [] : path)),
    signal,
  );
  for (const some of inPieces(files, 100)) {
    await nextTurn(0, { signal });
    for (const { path, content } of some) writeSiteFile(out, path, content());
  }
  return survey.tally.result(optOuts, published.filter((id) => membersOnly.has(id)).map(membersOnlyNote));
}
