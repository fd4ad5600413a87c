import { decodeHTML } from 'entities';
import { expect, test } from 'vitest';
import { columnCut, html as shownHtml } from '../../sources/efiction/tables/site-text.js';
import { backup, DISPLAYED } from '../support/archives/efiction-backups.js';
import { codesOf, writeFiles } from '../support/files.js';
import { readArchive } from '../support/pages.js';

/** Where the site damaged the text, we keep the writer's. */
const asWritten = (shown: string) =>
  shown
    .replace('&#8230;mile', 'Émile')
    .replace('yay o/ C:dir and two \\', 'yay \\o/ C:\\dir and two \\\\')
    .replace('Slashes o/', 'Slashes \\o/');
const comparable = (html) => decodeHTML(asWritten(html ?? '').replace(/<br ?\/?>\n?/gi, '<br>')).slice(0, 60);
const listed = (shown: string) => (shown === 'None' ? '' : shown);

test.each(['admin', 'admin-utf8', 'dump', 'smf-bridge', 'upgraded-admin', 'shared-authors'])(
  '%s gives what the site showed',
  async (name) => {
    const read = await readArchive(backup(name));
    expect(read.house[0].domain).toBe('127.0.0.1');
    const nameOf = (key: string) => read.author.find((author) => author.key === key).name;
    for (const [key, shown] of Object.entries<Record<string, never>>(DISPLAYED.stories)) {
      const story = read.story.find((each) => each.key === key);
      expect(story?.isHidden ?? true).toBe(!shown.title);
      if (!shown.title) continue;
      const tags = (kind: string) =>
        story.tags
          .filter((tag) => tag.kind === kind)
          .map((tag) => tag.name)
          .join(', ');
      expect([
        story.title,
        story.rating,
        story.isCompleted,
        tags('category'),
        tags('challenge'),
        tags('story type'),
        tags('warning'),
        story.genres.join(', '),
      ]).toEqual([
        shown.title,
        shown.Rated,
        shown.Completed === 'Yes',
        ...[shown.Categories, shown.Challenges, shown['Story Type'], shown.Warnings, shown.Genres].map(listed),
      ]);
      expect([story.summary, story.notes].map(comparable)).toEqual(
        [shown.summary_html, shown.notes_html].map(comparable),
      );
      expect(tags('restriction') === '').toBe(shown.anonymous_sees === 'the story');
      const chapters = read.chapter
        .filter(({ storyKey, isHidden }) => storyKey === key && !isHidden)
        .sort((a, b) => a.position - b.position);
      expect(
        chapters.map(({ title, authorKey, read: text }) => [
          title,
          nameOf(authorKey ?? story.authorKey),
          ...[text.body, text.preNotes, text.postNotes].map(comparable),
        ]),
      ).toEqual(
        (shown.chapters as Record<string, string>[]).map((chapter) => [
          chapter.title_in_index,
          chapter.by,
          ...[chapter.body_html, chapter.notes_html, chapter.endnotes_html].map(comparable),
        ]),
      );
    }
    expect(read.comment.filter(({ storyKey }) => storyKey === '1').map(({ name }) => name)).toEqual(
      expect.arrayContaining(DISPLAYED.reviews['story 1'].map(({ by }) => by)),
    );
    if (name !== 'smf-bridge') expect(read.author[0].bio).toContain('BIO-Alice');
  },
);

test('a text that fills its column is warned of, and a gone author’s story stays hidden', async () => {
  const read = await readArchive(
    writeFiles({
      'site.sql': `INSERT INTO fanfiction_authors (uid, penname) VALUES (1,'Wren');
      INSERT INTO fanfiction_stories (sid, title, uid, validated) VALUES (1,'Long',1,1),(2,'Short',1,1),(3,'Orphan',9,1);
      INSERT INTO fanfiction_chapters (chapid, sid, inorder, uid, storytext) VALUES (1,1,1,1,'${'word '.repeat(13_107)}'),(2,2,1,1,'Text'),(3,3,1,9,'Text');`,
    }),
  );
  expect(read.chapter.map(({ read: { warnings } }) => codesOf(warnings))).toEqual([['cut-short'], [], []]);
  expect(read.story.map(({ isHidden }) => isHidden)).toEqual([false, false, true]);
});

test.each([
  ['65,535 letters that a dump made UTF-8', 'é'.repeat(65_535), ['cut-short']],
  ['one letter fewer', 'é'.repeat(65_534), []],
  ['one letter more', 'é'.repeat(65_536), []],
  ['UTF-8 with no room for its next letter', 'é'.repeat(32_767), ['cut-short']],
])('a full column is told from a long text: %s', (_, text, codes) => {
  expect(codesOf(columnCut(Buffer.from(text)))).toEqual(codes);
});

test('a run of backslashes of any length is halved before a quote, and kept elsewhere', () => {
  const run = '\\'.repeat(1_000_000);
  expect(shownHtml(`${run}o ${run}"`)).toBe(`${run}o ${run.slice(500_000)}"`);
});
