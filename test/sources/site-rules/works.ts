import { html } from '../../support/made-up-site.js';
import { a, type Example, index, lines, pages, story, titled, WRITERS } from './example.js';

const NAMES = ['oak', 'ash', 'elm'];
const THREE = NAMES.join(' ');
const ONE_STORY = 'one story: oak.html ash.html elm.html';
const FROM_CONTENTS = 'oak.html contents: lamp.html';
const APART = 'one story: oak.html';
const links = (textOf: (name: string, at: number) => string = titled, names = NAMES) =>
  names.map((name, at) => a(name, textOf(name, at)));
const dropDown = (textOf: (name: string, at: number) => string) =>
  `<select>${NAMES.map((name, at) => `<option value="${name}.html">${textOf(name, at)}</option>`).join('')}</select>`;
const numbered = links().map((link, at) => `${at + 1}. ${link}`);
const turning = (text: string) =>
  pages(THREE, (_, at) => story('', NAMES[at + 1] ? lines(a(NAMES[at + 1], text)) : ''));

/** A list that the front page credits as one work. That is nearly enough, so any further witness decides. */
const credited = (list: string[], parts: Record<string, string> = pages(THREE)) => ({
  'index.html': index(`${a('lamp', 'The Lamp')} by Wren Ashby`, `${a('yew', 'Yew')} by Odo Marsh`),
  'lamp.html': index(...list),
  ...pages('yew'),
  ...parts,
});

export const CONTENTS_EXAMPLES: Record<string, Example> = {
  'chapter-links': [ONE_STORY, pages(THREE, () => story(dropDown((_, at) => `Chapter ${at + 1}`)))],
  'chapter-headings': [
    'one story: l/oak.html l/ash.html l/elm.html',
    pages('l/oak l/ash l/elm', (_, at) =>
      story(dropDown(titled) + ['<h2>Prologue</h2>', '<h2>Chapter 1</h2>', ''][at]),
    ),
  ],
  'chapter-files': [
    'ch1.html contents: lamp.html',
    { 'lamp.html': index(...links((_, at) => titled(NAMES[at]), ['ch1', 'ch2', 'ch3'])), ...pages('ch1 ch2 ch3') },
  ],
  'listed-as-work': [ONE_STORY, credited(numbered)],
  'title-page': [
    ONE_STORY,
    { 'lamp.html': html(`<h1>The Lamp</h1>${lines('by Wren Ashby', 'Contents', ...numbered)}`), ...pages(THREE) },
  ],
  'numbered-list': [ONE_STORY, credited(numbered)],
  'files-in-step': [
    'n1.html contents: lamp.html',
    credited(
      links((_, at) => titled(NAMES[at]), ['n1', 'n2', 'n3']),
      pages('n1 n2 n3'),
    ),
  ],
  'next-chapter-links': [
    FROM_CONTENTS,
    { 'lamp.html': html(`<h1>The Lamp</h1>${lines('by Wren Ashby', ...links())}`), ...turning('Next chapter') },
  ],
  chained: [FROM_CONTENTS, credited(links(), turning('Onward, reader'))],
  'own-folder': [
    'one story: l/oak.html l/ash.html l/elm.html',
    credited(links(titled, ['l/oak', 'l/ash', 'l/elm']), pages('l/oak l/ash l/elm')),
  ],
  'shared-title': [
    ONE_STORY,
    credited(
      links(),
      pages(THREE, () => story('<h1>The Lamp</h1>')),
    ),
  ],
  'called-contents': [ONE_STORY, credited(['Contents', ...links()])],
  summaries: [
    APART,
    credited(numbered.map((link, at) => `${link}<br>Summary: A keeper counts ${at + 2} boats that never came home.`)),
  ],
  collection: [APART, { ...credited([]), 'lamp.html': html(`<h1>Short Stories</h1>${lines(...numbered)}`) }],
  'stand-alone': [APART, credited(numbered.map((link) => `${link} (PG-13)`))],
  'several-writers': [
    APART,
    credited(
      numbered,
      pages(THREE, (name, at) => story(`<h1>${titled(name)}</h1><p>by ${WRITERS[at]}</p>`)),
    ),
  ],
  'several-works': [
    'one story: gull2.html',
    credited(
      links((_, at) => `${at + 1}. ${['Ebb', 'Flood', 'Egg', 'Wing'][at]}`, ['tide1', 'tide2', 'gull1', 'gull2']),
      pages('tide1 tide2 gull1 gull2'),
    ),
  ],
  scattered: [
    'one story: a/oak.html',
    credited(
      links(titled, ['a/oak', 'a/ash', 'b/elm', 'c/fir', 'd/box']).map((link, at) => `${at + 1}. ${link}`),
      pages('a/oak a/ash b/elm c/fir d/box'),
    ),
  ],
};

export const JOIN_EXAMPLES: Record<string, Example> = {
  contents: [ONE_STORY, credited(numbered)],
  entry: [
    ONE_STORY,
    {
      'index.html': index(
        `The Lamp by Wren Ashby ${links((_, at) => String(at + 1)).join(' ')}`,
        `${a('yew', 'Yew')} by Odo Marsh`,
      ),
      ...pages(`${THREE} yew`),
    },
  ],
  'named-parts': [
    'one story: oak.html ash.html',
    {
      ...pages('oak elm'),
      'ash.html': story('<h1>Tide, Part 2</h1>'),
      'index.html': index(a('oak', 'Tide'), a('elm', 'Gull')),
    },
  ],
  'numbered-titles': [
    ONE_STORY,
    { ...pages(`${THREE} yew`), 'index.html': index(...links((_, at) => `The Lamp ${at + 1}`), a('yew', 'Yew')) },
  ],
  chain: [ONE_STORY, turning('Next chapter')],
  'numbered-files': ['one story: lamp-ch1.html lamp-ch2.html', pages('lamp-ch1 lamp-ch2 yew')],
  'numbered-headings': [
    'one story: l/oak.html l/ash.html l/elm.html',
    pages('l/oak l/ash l/elm', (_, at) => story(`<h2>Chapter ${at + 1}</h2>`)),
  ],
};

export const DOUBT_EXAMPLES: Record<string, Example> = {
  'weak-title': ['oak.html warns: doubtful-title', pages('oak')],
  'contested-title': [
    'oak.html warns: doubtful-title',
    {
      'oak.html': story('', '', 'Harbour Lights'),
      'elm.html': story('', `<p>This follows ${a('oak', 'Low Water')}, which you may want to read before it.</p>`),
    },
  ],
  'repeated-title': [
    'oak.html warns: doubtful-title',
    {
      'index.html': index(...links(() => 'The Lamp').map((link) => `${link} by Wren Ashby`)),
      ...pages(THREE),
    },
  ],
  'no-author': ['oak.html warns: missing-author', pages('oak')],
  'weak-author': [
    'oak.html warns: doubtful-author',
    { 'oak.html': story('', lines('<a href="mailto:wren@example.org">Wren Ashby</a>')), ...pages('ash elm') },
  ],
  'contested-author': [
    'oak.html warns: doubtful-author',
    { 'oak.html': story('<h1>The Lamp</h1><p>by Wren Ashby</p><p>Author: Odo Marsh</p>') },
  ],
  'barely-a-story': [
    'oak.html warns: doubtful-story',
    { 'oak.html': index('A keeper counts the boats that never came home, and then she puts out the lamp.') },
  ],
  'weak-join': ['n1.html warns: doubtful-order', pages('n1 n2 n3')],
  'barely-contents': ['oak.html warns: doubtful-order', credited(['Contents', ...links()])],
  'nearly-contents': [
    'oak.html warns: doubtful-order',
    { 'lamp.html': html(`<h1>The Lamp</h1>${lines('by Wren Ashby', ...numbered)}`), ...pages(THREE) },
  ],
  'stray-chapter': ['oak.html warns: doubtful-order', { 'oak.html': story('<h1>Chapter 7</h1>') }],
  'unmatched-setting': [
    'oak.html warns: no-header-fields',
    pages('oak'),
    { site: { templates: [{ like: 'oak.html', title: '.absent' }] } },
  ],
};
