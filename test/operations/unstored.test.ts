import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { settingsFile, writeFiles } from '../support/files.js';
import { migrated } from '../support/site.js';

const prose = (thing: string, lines = 1) =>
  Array.from(
    { length: lines },
    (_, at) =>
      `<p>On day ${at} nobody on the ${thing} side of the harbour had seen the ${thing}, and the keeper would not say where it went.</p>`,
  ).join('\n');
const NOTICE = 'All stories here belong to their writers, who mean no harm by them.';
const SHARED = 'Warning: death.';

const page = (at: number, text: string) =>
  `<h1>Low Tide by Wren</h1><nav><a href="index.html">Back to the front page</a></nav><aside>${SHARED}</aside>\n${text}\n<p>Row on.</p><p>Row on.</p><address>${NOTICE}</address><small>Visitor ${at}</small>`;
const ARCHIVE = writeFiles({
  ...Object.fromEntries(
    ['ferry', 'heron', 'lantern'].map((thing, at) => [`${at + 1}.html`, page(at, prose(thing, 12))]),
  ),
  'index.html': `<p><a href="1.html">Low Tide</a> by Wren</p>`,
  'about.html': '<p>A small site.</p>',
});

/** An adapter that reads `chapters`, cuts the elements in `recorded` openly, and whatever matches `hidden` silently. */
const adapter = ({ chapters = [1, 2, 3], fates = {}, recorded = 'h1|nav|aside|address|small', hidden = '^$' }) => `
const CUT = /<(${recorded || 'none'})>.*?<.\\1>/g;
export default {
  name: 'planted', looksFor: 'pages', detect: () => true,
  *records() {
    yield { kind: 'house', code: 'H', name: 'House' };
    yield { kind: 'author', key: 'a', name: 'Wren' };
    yield { kind: 'story', key: 's', houseCode: 'H', authorKey: 'a', title: 'Low Tide' };
    for (const position of ${JSON.stringify(chapters)})
      yield { kind: 'chapter', key: 'c' + position, storyKey: 's', position, path: position + '.html' };
    for (const [path, fate] of Object.entries(${JSON.stringify(fates)})) yield { kind: 'fate', path, fate, reason: 'It lists stories.' };
  },
  parse: (bytes) => ({
    body: String(bytes).replace(CUT, '').replace(/${hidden}/g, ''),
    cuts: ${Boolean(recorded)} ? String(bytes).match(CUT).map((html) => ({ text: html.replace(/<.*?>/g, ''), reason: 'It is the site’s.' })) : undefined,
  }),
};`;

const planted = (reader: Parameters<typeof adapter>[0]) =>
  migrated(ARCHIVE, {
    config: settingsFile({ adapter: join(writeFiles({ 'adapter.mjs': adapter(reader) }), 'adapter.mjs') }),
  });

describe.concurrent('verify, with a planted reader', () => {
  test('forgives recorded cuts, which cuts then lists with the prose first', async () => {
    const site = await planted({});
    expect(site.result.cuts).toEqual({ passages: 7, prose: 1 });
    expect(await site.verify()).toMatchObject({ differences: [], unchecked: [], unstored: { words: 0 } });
    const cuts = (await site.run('cuts', '--json')).json();
    expect(cuts[0]).toEqual({ text: NOTICE, count: 3, reason: 'It is the site’s.', example: '1.html' });
    expect(cuts.map(({ text }) => text)).toEqual(expect.arrayContaining([SHARED, '… by …', 'Visitor 2']));
  });

  test('catches a short line that every page shares and that was dropped with no record', async () => {
    const { differences, unstored } = await (
      await planted({ recorded: 'h1|nav|address|small', hidden: '<aside>.*?<.aside>' })
    ).verify();
    expect(differences).toMatchObject(['1.html', '2.html', '3.html'].map((path) => ({ path, code: 'text-dropped' })));
    expect(unstored).toMatchObject({ words: 6, files: 3, worst: [{ passages: [SHARED] }, {}, {}] });
  });

  test('catches a dropped page, and names one that was taken for an index', async () => {
    const site = await planted({ chapters: [1], fates: { '2.html': 'index', 'index.html': 'index' } });
    const { differences, unchecked } = await site.verify();
    expect(differences).toMatchObject([{ path: '3.html', code: 'page-dropped' }]);
    expect(unchecked).toMatchObject([
      { path: '2.html', fate: 'index', reason: 'It lists stories.' },
      { path: '3.html', fate: 'unread' },
    ]);
    expect((await site.run('inventory', '--json', '--fate', 'index')).json()).toMatchObject([
      { path: '2.html', reason: 'It lists stories.', storyId: null },
      { path: 'index.html' },
    ]);
  });

  test('lets an adapter that records nothing drop menus and headings, and never says just "no differences" of a page that it left', async () => {
    const site = await planted({ chapters: [1, 2], recorded: '', hidden: '<(h1|nav|small)>.*?<.\\1>' });
    const { status, stdout } = await site.run('verify');
    expect(status).toBe(0);
    expect(stdout).toMatch(/3\.html: \d+ words[\s\S]*they agree, but 1 page with prose was not migrated/);
    expect(stdout).not.toContain('no differences');
  });

  test('but not a sentence, though every page has it', async () => {
    const { status, json } = await (await planted({ recorded: '', hidden: '<address>.*?<.address>' })).run(
      'verify',
      '--json',
    );
    expect(status).toBe(2);
    expect(json().differences).toHaveLength(3);
  });
});
