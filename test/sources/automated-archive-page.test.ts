import { expect, test } from 'vitest';
import { AUTOMATED_ARCHIVE, writeFiles } from '../support/files.js';
import { readArchive } from '../support/pages.js';

test('Automated Archive: an error page, a cut page, a suffix and text that mentions a tag', async () => {
  const files = {
    'a.html': `<html><title>404 Not Found</title><body>Gone</body>${'<p>A word from our sponsor.</p>'.repeat(99)}`,
    'b.html': '<html><body><p>It stops in the',
    c: 'Type <p> here.\n\nDone.',
  };
  const records = Object.keys(files).map(
    (name, id) => `${id} => { Title => 'One ' . 'two', Author => 'Wren, Jr.', Location => '${name}' },`,
  );
  const read = await readArchive(writeFiles({ ...files, 'ARCHIVE_DB.pl': records.join('\n') }));
  expect([read.author.map(({ name }) => name), read.story[0].title]).toEqual([['Wren, Jr.'], 'One two']);
  expect(read.chapter.map((chapter) => chapter.read)).toMatchObject([
    { failure: 'no-story-text' },
    { warnings: [{ code: 'cut-short' }] },
    { body: '<p>Type &lt;p&gt; here.</p>\n<p>Done.</p>' },
  ]);
  await expect(readArchive(AUTOMATED_ARCHIVE, { options: { storyFolder: 'x' } })).rejects.toThrow(
    /options.storyFolder is not/,
  );
});
