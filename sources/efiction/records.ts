import { readAddress } from '../../archive/typed-address.js';
import type { IndexRecord } from '../../model/records.js';
import { MAIN_HOUSE } from '../single-house.js';
import type { SourceContext } from '../source.js';
import { chapterKey, chapterRecords, listChapters, TextFinder } from './chapters.js';
import type { Known } from './community.js';
import { commentRecords, seriesRecords } from './community.js';
import { StoryMaker } from './stories.js';
import { dumpEncoding } from './tables/dump-encoding.js';
import { chooseDump } from './tables/find-dumps.js';
import { LEFT_BEHIND } from './tables/layouts.js';
import type { DumpedSite } from './tables/read-dump.js';
import { readDump } from './tables/read-dump.js';

function* leftBehind({ site, accounts, otherSites }: DumpedSite, authorKeys: Set<string>): Generator<IndexRecord> {
  for (const [table, what] of LEFT_BEHIND)
    yield { kind: 'left-behind', what: `${what} (fanfiction_${table})`, count: site.rowCounts.get(table) ?? 0 };
  yield {
    kind: 'left-behind',
    what: 'accounts and profiles of readers who wrote nothing',
    count: accounts.rows.filter(({ values }) => !authorKeys.has(values.uid ?? '')).length,
  };
  yield { kind: 'left-behind', what: 'other eFiction sites in the dump', count: otherSites };
}

export async function* efictionRecords(given: SourceContext): AsyncGenerator<IndexRecord> {
  const paths = await chooseDump(given);
  const encoding = await dumpEncoding(given, paths);
  const context: SourceContext = { ...given, decode: (bytes, declared) => given.decode(bytes, declared ?? encoding) };
  const dumped = await readDump(context, paths);
  const { site } = dumped;
  const maker = new StoryMaker(site, dumped.accounts.rows, context);
  const chapters = listChapters(site, maker.accounts);
  const finder = new TextFinder(site, context, chapters);
  const domain = readAddress(site.settings.url ?? '').host;
  yield domain ? { ...MAIN_HOUSE, domain } : MAIN_HOUSE;
  yield { kind: 'read', indexes: site.paths, storiesFolder: finder.found };
  for (const record of dumped.problems) yield { ...record, houseCode: MAIN_HOUSE.code };
  yield* maker.records(chapters);
  const writerKeys = new Set(maker.authorKeys);
  yield* maker.seriesOwners();
  for (const record of chapterRecords(finder, context, chapters, maker))
    yield encoding && record.kind === 'chapter' ? { ...record, hints: { ...record.hints, encoding } } : record;
  const { authorKeys, accounts, stories, warn } = maker;
  const chapterKeys = new Set(chapters.map(({ storyKey, id }) => chapterKey(storyKey, id)));
  const known: Known = { authorKeys, writerKeys, accounts, storyKeys: stories, chapterKeys, warn };
  yield* seriesRecords(site, known);
  yield* commentRecords(site, known);
  yield* leftBehind(dumped, authorKeys);
}
