import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { unstoredPassages } from '../../workers/unstored-text.js';
import { HEADER, page, parse as parseWithCuts, REVIEW_LINK } from '../support/pages.js';

/** However a page is read, each of its words must be in a field or among the cuts. */
function parse(content: string | Buffer, overrides?: object) {
  const parsed = parseWithCuts(content, overrides);
  if ('failure' in parsed) return parsed;
  const { cuts, ...fields } = parsed;
  const { body, summary, disclaimer, preNotes, postNotes, facts } = fields;
  const stored = [summary, disclaimer, preNotes, postNotes, ...Object.values(facts).map(String)];
  const texts = cuts.map(({ text }) => text);
  if (typeof content === 'string')
    expect(unstoredPassages(Buffer.from(content), Buffer.from(body), stored, texts)).toEqual([]);
  return fields;
}

const CLEAN = {
  body: '<p>The story.</p>',
  summary: 'A summary.',
  disclaimer: 'Not mine.',
  preNotes: 'Some notes.',
  postNotes: 'More soon.',
  facts: {
    rating: 'PG-13',
    spoilers: 'CoS, PoA',
    genre: 'Drama',
    subgenre: 'Humor',
    forumUserId: 7,
    reviewThreadId: 42,
  },
  warnings: [],
};

describe('an ordinary page reads like a clean one', () => {
  test.each<[string, (text: string) => string]>([
    ['as it is', (text) => text],
    ['old Mac line ends', (text) => text.replaceAll('\n', '\r')],
    ['one line', (text) => text.replaceAll('\n', '')],
    ['blank lines', (text) => text.replaceAll('\n', '\n\n\n')],
    [
      'marker spellings',
      (text) =>
        text
          .replace('<!-- headerend -->', '<!--HEADER END-->')
          .replace('<!-- footerstart -->', '<!---  Footer_Start\n--->'),
    ],
    ['a word processor’s dashes', (text) => text.replace('<!-- headerend -->', '<!— headerend —>')],
    ['no start marker', (text) => text.replace('<!-- headerstart -->', '')],
    ['strong and XHTML breaks', (text) => text.replace(/(<\/?)b>/g, '$1strong>').replaceAll('<br>', '<BR />')],
    ['the colon outside the label', (text) => text.replaceAll(':</b> ', '</b>:&nbsp;')],
    ['labels with no bold', (text) => text.replace(/<\/?b>/g, '')],
    [
      'label spellings',
      (text) =>
        text
          .replace('Author notes', 'Author’s Note')
          .replace('Sub Category', 'SUB-CATEGORY')
          .replace('Spoilers', 'spoiler'),
    ],
    [
      'a paragraph for each field',
      (text) => text.replaceAll('<b>', '<p class=MsoNormal><font face="Arial"><b>').replaceAll('<br>', '</font></p>'),
    ],
    ['a table of fields', (text) => text.replaceAll('<b>', '<tr><td><b>').replaceAll('<br>', '</td></tr>')],
    ['markup around a rating', (text) => text.replace('PG-13', '<font color=red>PG-13</font>')],
    [
      '&amp; and other quotes in links',
      (text) => text.replace(/href="([^"]*)"/g, (_, url) => `HREF='${url.replace('&', '&amp;')}'`),
    ],
  ])('%s', (_, change) => {
    expect(parse(change(page()))).toEqual(CLEAN);
  });
});

describe('endings', () => {
  const tildes = `${HEADER.replace(/<br>$/, '</P>')}\n<P ALIGN="CENTER">~~~~~~</P>`;
  test.each([
    ['a menu with no rule', { ending: `<!-- footerstart -->${REVIEW_LINK}<p>Menu</p>` }, '', 42, []],
    [
      'the link before the marker',
      { ending: `${REVIEW_LINK}\nMore soon.\n<!-- footerstart --><p>Menu</p>` },
      'More soon.',
      42,
      [],
    ],
    [
      'the upper-case template',
      { header: tildes, body: '</P><p>The story.</p>', ending: `<!-- footerstart --><FONT SIZE=6>${REVIEW_LINK}` },
      '',
      42,
      [],
    ],
    ['no link', { ending: '<!-- footerstart --><p>Menu</p>' }, '', undefined, ['no-review-link']],
    ['no marker', { ending: `<FONT SIZE=6>${REVIEW_LINK}<p>Menu</p>` }, '', 42, ['no-footer-marker']],
    ['neither', { ending: '' }, '', undefined, ['cut-short']],
  ])('%s', (_, parts, postNotes, reviewThreadId, warnings) => {
    expect(parse(page(parts))).toEqual({ ...CLEAN, postNotes, facts: { ...CLEAN.facts, reviewThreadId }, warnings });
  });

  test('a last paragraph that was never closed is not taken for the link’s', () => {
    const ending = 'Read? <a href="/reviews/newreply.php?threadid=42">Review!</a><!-- footerstart -->';
    expect(parse(page({ body: '<p>The end.<br>', ending }))).toMatchObject({
      body: '<p>The end.<br>',
      facts: { reviewThreadId: 42 },
    });
  });
});

describe('nothing inside the story cuts it short', () => {
  test.each([
    ['header-like text', '<p><b>Rating:</b> NC-17<br><b>Author notes:</b> in the story</p>'],
    ['a link to its thread', '<p>Please <a href="/reviews/newreply.php?threadid=9">review</a>!</p><p>More story.</p>'],
    ['a rule and a closing body tag', '<p>One.</p><hr></body><p>Two.</p>'],
    ['a letter whose last byte looks like a space', 'voilà'],
  ])('%s', (_, body) => {
    expect(parse(page({ body }))).toEqual({ ...CLEAN, body });
    expect(parse(page({ body, ending: '<!-- footerstart -->' }))).toMatchObject({ body });
    expect(parse(page({ body }).replace('<!-- headerend -->', ''))).toEqual({
      ...CLEAN,
      body,
      warnings: ['no-header-marker'],
    });
  });

  test('a second footer marker', () => {
    const body = '<p>One.</p><!-- footerstart --><p>Two.</p>';
    expect(parse(page({ body }))).toEqual({ ...CLEAN, body, warnings: ['repeated-marker'] });
  });

  test('words after a pasted document', () => {
    const body = '<html><head><title>Doc1</title></head><body lang=EN><p>One.</p></body></html><p>Two.</p>';
    expect(parse(page({ body }))).toMatchObject({ body: '<p>One.</p><p>Two.</p>' });
  });
});

describe('text in an odd place is kept or reported', () => {
  const sentence = 'These words are the writer’s own.';
  test.each([
    [
      'a line after a one-line field',
      { header: HEADER.replace('Drama<br>', `Drama<br>${sentence}<br>`) },
      { preNotes: `${sentence}<br>Some notes.`, facts: CLEAN.facts, warnings: ['unknown-label'] },
    ],
    [
      'a label in the notes',
      { header: HEADER.replace('Some notes.', 'Hi! <b>Email:</b> me') },
      { preNotes: 'Hi! <b>Email:</b> me', warnings: [] },
    ],
    [
      'a note with no rule after it',
      { ending: `<!-- footerstart -->${REVIEW_LINK}${sentence}` },
      { postNotes: '', warnings: ['footer-text'] },
    ],
    [
      'a note with a rule in it',
      { ending: `<!-- footerstart -->${REVIEW_LINK}One<hr>${sentence}<hr>` },
      { postNotes: 'One', warnings: ['footer-text'] },
    ],
    [
      'a story after an early link',
      { ending: `${REVIEW_LINK}${sentence.repeat(50)}<!-- footerstart -->` },
      { warnings: ['long-notes'] },
    ],
    [
      'the same with no marker',
      { ending: `${REVIEW_LINK}${sentence.repeat(50)}` },
      { body: expect.stringContaining(sentence.repeat(50)) },
    ],
    [
      'words before a pasted document',
      { body: `<meta x=y>${sentence}<html><head></head><body>Two</body></html>` },
      { body: expect.stringContaining(sentence) },
    ],
  ])('%s', (_, parts, expected) => {
    expect(parse(page(parts))).toMatchObject(expected);
  });

  test('the site’s own footer can be named', () => {
    const content = page({ ending: `<!-- footerstart -->${REVIEW_LINK}This site is run by volunteers.` });
    expect(parse(content, { markers: { siteFooter: ['This site is'] } })).toMatchObject({ warnings: [] });
  });
});

test('notes of 100 KB keep their own markup and look-alike labels', () => {
  const notes = `<p><b>Summary:</b> last time</p>${'<p><b>Thanks to:</b> a reader.</p>'.repeat(3000)}`;
  expect(parse(page({ header: HEADER.replace('Some notes.', notes) }))).toEqual({ ...CLEAN, preNotes: notes });
});

test('an unknown label is kept and reported, until the settings name it', () => {
  const content = page({ header: HEADER.replace('Spoilers', 'Books') });
  expect(parse(content)).toMatchObject({
    preNotes: '<b>Books:</b> CoS, PoA<br>Some notes.',
    facts: { rating: 'PG-13' },
    warnings: ['unknown-label'],
  });
  expect(parse(content, { labels: { spoilers: ['Books'] } })).toEqual(CLEAN);
});

test('a page with no header has no story', () => {
  expect(parse('<html><body><h1>Not Found</h1><p>Error: gone</p></body></html>')).toMatchObject({
    failure: 'no-story-text',
  });
});

test('the parser never throws, whatever is done to a page', () => {
  const pieces = page()
    .split(/(?=<)/)
    .map((piece) => Buffer.from(piece));
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.constantFrom(...pieces), fc.uint8Array({ maxLength: 6 })), { maxLength: 60, size: 'max' }),
      (chosen) => {
        const parsed = parse(Buffer.concat(chosen));
        expect('failure' in parsed ? parsed.failure : typeof parsed.body).toMatch(/^(?:no-story-text|string)$/);
      },
    ),
    { seed: 4, numRuns: 2000 },
  );
});
