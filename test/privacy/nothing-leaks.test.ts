import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { catalogOf } from '../support/catalog.js';
import { scratchFolder } from '../support/files.js';
import { filesWith } from '../support/public-site.js';
import { exportOf, optOut, sheetOf, shelfArchive, wordOf, work } from '../support/shelf-archive.js';
import { migrated } from '../support/site.js';

/** PRIVACY_SEEDS=40 runs more sequences than CI has time for. */
const SEEDS = Array.from({ length: Number(process.env.PRIVACY_SEEDS ?? 2) }, (_, at) => at + 1);
const ROUNDS = 3;
const DECISIONS = ['skip', 'restrict', 'hold', 'opt-out story', 'opt-out author'];
const CORRECTIONS = ['move', 'split', 'credit', 'old catalog'];
const CHANGES = ['rename', 'join', 'part', 'recredit', 'read anew'];

const some = (acts: string[], count: number) =>
  fc.array(fc.tuple(fc.constantFrom(...acts), fc.nat(999), fc.nat(999)), { minLength: count, maxLength: count });
const round = fc.tuple(some(DECISIONS, 3), some(CORRECTIONS, 3), some(CHANGES, 6));

test.each(SEEDS)('no private word reaches a public export, in sequence %i', async (seed) => {
  const open = Array.from({ length: 20 }, (_, at) =>
    work(`Tale ${at}`, `Writer${at % 14}`, at % 2 === 0 ? `t${at}a t${at}b` : `t${at}a`),
  );
  const archive = shelfArchive(
    [
      ...open,
      work('Zqlockedtitleq', 'Lock', 'members/m1', { summary: 'Zqlockedsummaryq' }),
      work('Half Gone', 'Gone', 'half removed/r1'),
      work('Zqdrafttitleq', 'Draft', 'draft', { heldBack: 'It is a draft.', summary: 'Zqdraftsummaryq' }),
      work('Untouched', 'Control', 'control'),
    ],
    { 'members/.htaccess': 'Require valid-user', 'removed/.htaccess': 'Deny from all' },
  );
  const site = await migrated(archive.folder, archive.reading(0));
  const [oldCatalog, siteFolder] = [await catalogOf({ database: site.database }), scratchFolder()];
  // Books and Open Doors carry members-only works, marked as such. The dump carries all but opt-outs and skips.
  const secrets = {
    site: new Set([wordOf('members/m1'), 'Zqlockedtitleq', 'Zqlockedsummaryq']),
    public: new Set([wordOf('removed/r1'), wordOf('draft'), 'Zqdrafttitleq', 'Zqdraftsummaryq']),
    dump: new Set<string>(),
  };
  const words = new Map(archive.works.flatMap(({ files }) => files.map((path) => [path, wordOf(path)])));
  const stays = (path: string) => !/^(?:members|removed|draft|control)/.test(path);
  const patternOf = (...sets: Set<string>[]) =>
    new RegExp(['^$never', ...sets.flatMap((set) => [...set])].join('|'), 'i');
  // What comes after a decision is aimed at the texts that it was about.
  const mostPrivate = (items, pathsOf) => {
    const isPrivate = (path) => Object.values(secrets).some((set) => set.has(words.get(path)));
    const aims = items.filter((item) => pathsOf(item).some(isPrivate));
    return aims.length > 0 ? aims : items;
  };
  let reading = 0;

  for (const [number, steps] of fc.sample(round, { seed, numRuns: ROUNDS, unbiased: true }).entries()) {
    const rows = (await catalogOf({ database: site.database })).rows.filter(
      ({ path, skip }) => words.has(path) && skip === 'no' && path !== 'control.html',
    );
    const [decisions, corrections, changes] = steps;
    const sheet = [];
    let hasOldCatalog = false;
    for (const [act, one, other] of [...decisions, ...corrections]) {
      const aims = DECISIONS.includes(act) ? rows : mostPrivate(rows, ({ path }) => [path]);
      const [row, to] = [aims[one % aims.length], rows[other % rows.length]];
      const plant = (set: Set<string>, column: string) => {
        for (const each of rows) if (each[column] === row[column]) set.add(words.get(each.path));
      };
      // Two edits of one story in a sheet may contradict each other.
      if (sheet.some((line) => line.story === row.story || line.story === to.story)) continue;
      const cells = {
        skip: 'yes,,,,',
        restrict: ',restriction: members-only,,,',
        hold: ',,no,,',
        move: `,,,${to.story},`,
        split: `,,,apart ${number},`,
        credit: `,,,,Pen${other}`,
      }[act];
      if (cells) sheet.push({ story: row.story, text: `${row.path},${cells}` });
      if (act === 'skip') secrets.dump.add(words.get(row.path));
      if (act === 'restrict') plant(secrets.site, 'story');
      if (act === 'hold') plant(secrets.public, 'story');
      if (act === 'opt-out story') await optOut(site, `story: ${row.id}`).then(() => plant(secrets.dump, 'story'));
      if (act === 'opt-out author')
        await optOut(site, `author: ${row.author}`).then(() => plant(secrets.dump, 'author'));
      hasOldCatalog ||= act === 'old catalog';
    }
    if (sheet.length > 0)
      await site.migrate(sheetOf('path,skip,tags,public,story,author', ...sheet.map(({ text }) => text)));

    for (const [act, one, other] of changes) {
      const free = archive.works.filter(({ files, heldBack }) => files.every(stays) && !heldBack);
      const aims = mostPrivate(free, ({ files }) => files);
      const [chosen, second] = [aims[one % aims.length], free[other % free.length]];
      const path = chosen.files[other % chosen.files.length];
      const replace = (...next) => archive.list(archive.works.flatMap((each) => (each === chosen ? next : each)));
      if (act === 'rename') {
        words.set(`n${number}${path}`, words.get(path)).delete(path);
        archive.rename(path, `n${number}${path}`);
      }
      if (act === 'join' && chosen !== second) {
        replace({ ...chosen, files: [...second.files, ...chosen.files] });
        archive.list(archive.works.filter((each) => each !== second));
      }
      if (act === 'part')
        replace(...chosen.files.map((file, at) => ({ ...chosen, title: `${chosen.title}.${at}`, files: [file] })));
      if (act === 'recredit') replace({ ...chosen, author: `Other${other}` });
      if (act === 'read anew') reading++;
    }
    await site.migrate({
      ...archive.reading(reading),
      ...(hasOldCatalog && oldCatalog.edit({ 'control.html': { title: `Untouched ${number}` } })),
    });

    await exportOf(site, 'site', { out: siteFolder, books: number === 0, forwardingPages: true });
    const story = JSON.stringify({ number, steps });
    expect(filesWith(siteFolder, patternOf(secrets.site, secrets.public, secrets.dump)), story).toEqual([]);
    expect(filesWith(siteFolder, /Zqcontrolq/)).not.toEqual([]);
    for (const kind of [number % 2 ? 'html' : 'epub', 'open-doors', 'redirects', 'sql']) {
      const folder = dirname((await exportOf(site, kind)).out);
      const pattern = kind === 'sql' ? patternOf(secrets.dump) : patternOf(secrets.public, secrets.dump);
      expect(filesWith(folder, pattern), `${kind} after ${story}`).toEqual([]);
      expect(filesWith(folder, /Zqcontrolq|control\.html/)).not.toEqual([]);
    }
  }
  expect((await site.verify()).differences).toEqual([]);
});
