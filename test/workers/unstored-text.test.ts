import { expect, test } from 'vitest';
import { findSource } from '../../sources/find-source.js';
import { chapterReader } from '../../sources/read-chapter.js';
import { unstoredPassages } from '../../workers/unstored-text.js';
import { SAMPLE } from '../support/files.js';

const missed = (file: string, body: string, cuts: string[] = []) =>
  unstoredPassages(Buffer.from(file), Buffer.from(body), [], cuts).map(({ lacking }) => lacking.join(' '));

test.each([
  ['one of two refrains', '<p>Row on.<p>The tide turns.<p>Row on.', '<p>Row on.<p>The tide turns.', [], ['row on']],
  ['one word of a line', '<p>She did not go home.', '<p>She did go home.', [], ['not']],
  [
    'a line whose words the story has too',
    '<p>The end<p>The road had no end.',
    '<p>The road had no end.',
    [],
    ['the end'],
  ],
  ['a menu that is not recorded', '<a href=a>Home</a><p>Text', '<p>Text', [], ['home']],
  [
    'half of a line, where the other half is recorded',
    '<p>Text<p>Thanks to Ada. Next',
    '<p>Text',
    ['Next'],
    ['thanks to ada'],
  ],
  ['Chinese characters', '<p>渡船走了<p>完', '<p>渡船走了', [], ['完']],
  ['words after a stray Ctrl-Z', 'Low tide.\n\n\x1aHigh water', '<p>Low tide.</p>', [], ['high water']],
])('%s is missed', (_, file, body, cuts, lacking) => expect(missed(file, body, cuts)).toEqual(lacking));

test.each([
  [
    'text that was wrapped otherwise',
    'The ferry\nleft &\n<grin> sank.',
    '<p>The ferry<br>left &amp;<br>&lt;grin&gt; sank.</p>',
    [],
  ],
  ['a menu recorded once, above and below', '<p>Home<p>Text<p>Home', '<p>Text', ['Home']],
  ['links that touch', '<p>Text<p><a href=a>Back</a><a href=b>Next</a>', '<p>Text', ['Back', 'Next']],
  ['a link cut from a kept line', '<p>It ended. <a href=b>Next</a></p>', '<p>It ended. </p>', ['Next']],
  [
    'what no reader sees',
    '<title>A</title><script>b()</script><noscript>f</noscript><!-- c --><img alt="d > e"><p>Text',
    '<p>Text',
    [],
  ],
  ['a tag over blank lines, or with no end', '<meta content="One\n\nTwo"><link rel=List\n<p>Text', '<p>Text', []],
  ['what a DOS editor kept after the end', 'Low tide.\n\n\x1a\x06\0FRM\0MAC', '<p>Low tide.</p>', []],
])('%s is not missed', (_, file, body, cuts) => expect(missed(file, body, cuts)).toEqual([]));

test('every word of the LINKS sample is stored or recorded, and without the records its footers would be missed', async () => {
  const opened = await findSource({ folder: SAMPLE, overrides: {} });
  const reader = chapterReader(opened);
  let pages = 0;
  for await (const record of opened.source.records(opened)) {
    const read = record.kind === 'chapter' && (await reader.read(record));
    if (!read || 'failure' in read) continue;
    const fields = [
      read.summary,
      read.disclaimer,
      read.preNotes,
      read.postNotes,
      ...Object.values(read.facts).map(String),
    ];
    const lacking = (cuts) =>
      unstoredPassages(
        reader.lastText(),
        read.body,
        fields,
        cuts.map(({ text }) => text),
      );
    expect(lacking(read.cuts), record.path).toEqual([]);
    expect(lacking([])).not.toEqual([]);
    pages++;
  }
  expect(pages).toBe(102);
});
