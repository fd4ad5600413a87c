import { html, prose } from '../../support/made-up-site.js';
import { a, type Example, index, lines, listed, pages, story, titled, WRITERS, withHead } from './example.js';

const TITLED = 'ash.html title: Low Water';
const CREDITED = 'ash.html author: Wren Ashby';
const BLURB = 'A keeper counts the boats that never came home from the far shore.';
const DESCRIBED = `ash.html summary: ${BLURB}`;
const DATED = 'ash.html date: 2004-05-01';
const FOUR = 'ash elm oak yew';

const alone = (page: string) => ({ 'ash.html': page, ...pages('elm oak') });
const told = (field: string, text: string): [Example[1], object] => [
  {
    'ash.html': story(
      '<h1>Gull</h1><p>by Odo Marsh</p>',
      `<p>So ends <span class="q7">${text}</span>, as it must.</p>`,
    ),
  },
  { site: { templates: [{ like: 'ash.html', [field]: '.q7' }] } },
];
const selected: [Example[1], object] = [
  {
    'index.html': html(
      `<div class="e">${a('ash', 'Gull')} by Odo Marsh <i>Low Water</i> <u>Wren Ashby</u></div><div class="e">${a('elm', 'Elm')} by Odo Marsh <i>Tide</i> <u>Ida Quill</u></div>`,
    ),
    ...pages('ash elm'),
    ...pages('all best', (name) =>
      index(`The ${name} list`, `${a('ash', 'Ash')} by Odo Marsh`, `${a('elm', 'Elm')} by Odo Marsh`),
    ),
  },
  { site: { selectors: { entry: '.e', title: 'i', author: 'u' } } },
];
const titleOf = (name: string) => (name === 'ash' ? 'Low Water' : titled(name));
const posts = (top: (name: string, at: number) => string, head = '') =>
  pages(FOUR, (name, at) =>
    withHead(
      head,
      html(
        `<nav><a href="http://example.org/">Home</a></nav><article>${top(name, at)}<div class="entry-content">${prose(name)}</div></article>`,
        titleOf(name),
      ),
    ),
  );
const heading = (name: string) => `<h1 class="entry-title">${titleOf(name)}</h1>`;
const entries = (first: string, second = a('elm', 'Elm')) => ({
  'index.html': index(first, second),
  ...pages('ash elm'),
});
const chained = (top: (at: number) => string, title = '') => ({
  'ash.html': story(top(0), lines(a('elm', 'Next chapter')), title),
  'elm.html': story(top(1), '', title),
  ...pages('oak yew fir'),
});
const front = (top: string, foot = '', title = '') => ({
  'index.html': html(top + lines(a('ash', 'Ash'), a('elm', 'Elm'), a('oak', 'Oak')) + foot, title),
  ...pages('ash elm oak'),
});

export const TITLE_EXAMPLES: Record<string, Example> = {
  'told-title': [TITLED, ...told('title', 'Low Water')],
  'title-slot': [TITLED, { ...listed(FOUR), ...posts(heading) }],
  'entry-title': [
    TITLED,
    { ...entries(`${a('ash', 'Low Water')} by Wren Ashby`), 'ash.html': story('<p>Title: Gull</p>') },
  ],
  'part-of': [TITLED, chained((at) => `<h1>${at ? 'Gull' : 'Tide'}</h1>${at ? '' : '<h2>Low Water, Part 1</h2>'}`)],
  'labelled-title': [TITLED, alone(story('<h1>The Lamp Room</h1><p>Title: Low Water</p>'))],
  'shared-name': [TITLED, chained((at) => `<h1>Chapter ${at + 1}</h1>`, 'Low Water')],
  'link-words': [
    TITLED,
    {
      ...pages('ash'),
      'elm.html': story('', `<p>This follows ${a('ash', 'Low Water')}, which you may want to read before it.</p>`),
    },
  ],
  heading: [TITLED, alone(story('<h1>Low Water</h1>', '', 'Gull'))],
  'head-title': ['ash.html sure of: title', alone(story('', '', 'Low Water'))],
  'list-heading': [
    TITLED,
    {
      'tag/lamp/index.html': html(
        `<h1>Tag: Low Water</h1>${lines(a('../../ash', 'Chapter 1'), a('../../elm', 'Chapter 2'))}`,
      ),
      ...pages('ash elm'),
    },
  ],
  'first-line': [
    'ash.txt sure of: title',
    { 'ash.txt': `Low Water\n\n${prose('ash').replace(/<p>/g, '').replace(/<\/p>/g, '\n')}` },
  ],
  'first-chapter': [TITLED, chained((at) => `<h1>${at ? 'Gull' : 'Low Water'}</h1>`)],
  'file-name': ['low-water.html title: Low Water', pages('low-water')],
};

export const AUTHOR_EXAMPLES: Record<string, Example> = {
  'told-author': [CREDITED, ...told('author', 'Wren Ashby')],
  'selected-author': [CREDITED, ...selected],
  'entry-byline': [CREDITED, listed()],
  'index-heading': [
    CREDITED,
    {
      'tales.html': html(
        `<h2>Stories by Wren Ashby</h2>${lines(a('ash', 'Ash'))}<h2>Stories by Odo Marsh</h2>${lines(a('elm', 'Elm'))}`,
      ),
      'index.html': index(a('tales', 'Tales'), a('oak', 'Oak')),
      ...pages('oak elm'),
      'ash.html': story('<h1>Ash</h1><p>by Moonlight</p>'),
    },
  ],
  'parent-entry': [
    CREDITED,
    {
      'index.html': index(`${a('lamp', 'The Lamp Series')} by Wren Ashby`, `${a('oak', 'Oak')} by Odo Marsh`),
      'lamp.html': index(a('ash', 'Ash'), a('elm', 'Elm')),
      ...pages('ash elm oak'),
    },
  ],
  'entry-name': [
    CREDITED,
    {
      'index.html': html(
        `<table>${FOUR.split(' ')
          .map((name, at) => `<tr><td>${a(name, titled(name))}</td><td>${WRITERS[at % 2]}</td></tr>`)
          .join('')}</table>`,
      ),
      ...pages(FOUR),
    },
  ],
  'labelled-author': [CREDITED, alone(story('<h1>Ash</h1><p>by Moonlight</p><p>Author: Wren Ashby</p>'))],
  byline: [CREDITED, alone(story('<h1>Ash</h1><p>by Wren Ashby</p>'))],
  'usual-title-byline': [
    CREDITED,
    pages(FOUR, (name, at) => story('', lines(WRITERS[at + 2]), `${titled(name)} by ${WRITERS[at]}`)),
  ],
  'declared-author': [
    'ash.html author: wren77',
    posts(
      (name, at) =>
        `${at ? heading(name) : '<h1>Low Water by Night</h1>'}<p><span class="author">${['wren77', 'odo_m', 'ida9', 'tam4'][at]}</span></p>`,
    ),
  ],
  'name-slot': [CREDITED, posts((name, at) => `${heading(name)}<h3 class="q7">${WRITERS[at % 2]}</h3>`)],
  'title-byline': [CREDITED, alone(story('', '', 'Low Water by Wren Ashby'))],
  'front-heading': [CREDITED, front('<p><b>Stories by Wren Ashby</b></p>')],
  'site-account': [
    'ash.html sure of: author',
    posts((name) => `${heading(name)}<p><span class="author">Wren Ashby</span></p>`),
  ],
  'closing-name': [CREDITED, pages(FOUR, (_, at) => story('', lines(WRITERS[at])))],
  signature: [CREDITED, alone(story('', lines('© 2004 Wren Ashby')))],
  'mail-link': [CREDITED, alone(story('', lines('<a href="mailto:wren@example.org">Wren Ashby</a>')))],
  'head-author': [CREDITED, alone(withHead('<meta name="author" content="Wren Ashby">', story()))],
  'site-name': [CREDITED, { ...pages('ash elm oak'), 'index.html': html('<h1>Wren Ashby’s Stories</h1>') }],
  'named-twice': [
    CREDITED,
    {
      ...pages('ash'),
      ...pages('index elm oak', () =>
        withHead('<meta name="author" content="Wren Ashby">', story('', '', 'Wren Ashby at home')),
      ),
    },
  ],
  introduction: [CREDITED, front('<p>Hello, my name is Wren Ashby and I write about lamps.</p>')],
  'site-copyright': [CREDITED, front('', '<hr><p>© 2004 Wren Ashby</p>')],
  'personal-site-name': [
    CREDITED,
    pages(FOUR, (name) => story(`<p>Wren Ashby</p><h1>${titled(name)}</h1>`, '', `${titled(name)} | Wren Ashby`)),
  ],
  'site-mail-link': [CREDITED, front('', '<hr><p><a href="mailto:wren@example.org">Wren Ashby</a></p>')],
  'known-writer': [
    CREDITED,
    {
      'elm.html': story('<h1>Elm</h1><p>by Wren Ashby</p>'),
      'ash.html': story('<h1>Ash</h1><p>Wren Ashby</p>'),
      ...pages('oak'),
    },
  ],
  'name-in-file-name': [
    'Wren Ashby - Low Water.html author: Wren Ashby',
    Object.fromEntries(
      [
        'Wren Ashby - Low Water',
        'Wren Ashby - Gull',
        'Odo Marsh - Tide',
        'Odo Marsh - The Stair',
        'Ida Quill - Rope',
      ].map((name) => [`${name}.html`, story()]),
    ),
  ],
  'writers-folder': [
    'authors/Wren Ashby/ash.html author: Wren Ashby',
    { 'authors/Wren Ashby/ash.html': story(), 'authors/Odo Marsh/elm.html': story() },
  ],
};

export const DETAIL_EXAMPLES: Record<string, Example> = {
  'told-summary': [DESCRIBED, ...told('summary', BLURB)],
  'entry-summary': [DESCRIBED, entries(`${a('ash', 'Ash')} by Wren Ashby<br>${BLURB}`)],
  'labelled-summary': [DESCRIBED, alone(story(lines(`Summary: ${BLURB}`)))],
  blurb: [
    DESCRIBED,
    {
      'lamp.html': html(`<h1>Low Water</h1>${lines(BLURB, a('ash', 'Chapter 1'), a('elm', 'Chapter 2'))}`),
      ...pages('ash elm'),
    },
  ],
  'few-words': [
    'ash.html summary: Wet!',
    {
      ...listed(),
      'index.html': index(
        `${a('ash', 'Ash')} by Wren Ashby - Wet!`,
        `${a('elm', 'Elm')} by Odo Marsh<br>${BLURB}`,
        `${a('oak', 'Oak')} by Ida Quill<br>The ferry is late again, and nobody minds it.`,
        `${a('yew', 'Yew')} by Una Vale<br>Two sisters mend a net, and fall out over it.`,
      ),
      ...pages('yew'),
    },
  ],
  description: [DESCRIBED, alone(withHead(`<meta name="description" content="${BLURB}">`, story()))],
  'told-date': [DATED, ...told('date', '1 May 2004')],
  'labelled-date': [DATED, alone(story(lines('Posted: 1 May 2004')))],
  'declared-date': [DATED, alone(withHead('<meta property="article:published_time" content="2004-05-01">', story()))],
  'date-line': [DATED, posts((name, at) => `${heading(name)}<p class="q7">${at + 1} May 2004</p>`)],
  'dated-path': ['2004/05/01/ash.html date: 2004-05-01', pages('2004/05/01/ash')],
};
