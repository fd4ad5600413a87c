import { join } from 'node:path';
import { expect, test } from 'vitest';
import { settingsFile, writeFiles } from '../support/files.js';
import { migrated } from '../support/site.js';

const PARAGRAPHS = ['ferry', 'heron', 'lantern'].map(
  (thing) =>
    `<p>Nobody on the ${thing} side of the harbour had seen the ${thing} since the night of the storm, and the ${thing} keeper would not say where it went.</p>`,
);
const FURNITURE =
  'All stories here belong to their writers, who make no money from them and mean no harm to anyone at all by writing them down.';

/** An adapter that cuts the site's notice off each file, and whatever else matches. */
const adapter = (dropped: string) => `export default {
  name: 'planted', looksFor: 'pages', detect: () => true,
  *records() {
    yield { kind: 'house', code: 'H', name: 'House' };
    yield { kind: 'author', key: 'a', name: 'Wren' };
    yield { kind: 'story', key: 's', houseCode: 'H', authorKey: 'a', title: 'Low Tide' };
    for (const position of [1, 2, 3]) yield { kind: 'chapter', key: 'c' + position, storyKey: 's', position, path: position + '.html' };
  },
  parse: (bytes) => ({ body: String(bytes).replace(/<h1>.*?<.h1>|<address>.*|${dropped}/g, '') }),
};`;

async function verified(dropped: string) {
  const pages = PARAGRAPHS.map((paragraph, at) => [
    `${at + 1}.html`,
    `<h1>Low Tide by Wren, part ${at + 1}</h1><p>It began.</p>\n${paragraph}\n<p>It ended.</p><address>${FURNITURE} Visitor ${at}</address>`,
  ]);
  const config = settingsFile({ adapter: join(writeFiles({ 'adapter.mjs': adapter(dropped) }), 'adapter.mjs') });
  return (await migrated(writeFiles(Object.fromEntries(pages)), { config })).run('verify', '--json');
}

test('a parser that drops a paragraph is caught, with the words', async () => {
  const { status, json } = await verified('<p>Nobody on the heron.*');
  expect(status).toBe(2);
  expect(json()).toMatchObject({
    differences: [{ path: '2.html', code: 'text-dropped' }],
    unstored: { files: 1, worst: [{ path: '2.html', words: 28, passages: [expect.stringContaining('heron keeper')] }] },
  });
});

test('furniture, and what the index has too, are not missed', async () => {
  expect((await verified('nothing else')).json()).toMatchObject({ differences: [], unstored: { words: 0 } });
});
