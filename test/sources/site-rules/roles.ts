import { html, prose } from '../../support/made-up-site.js';
import { a, credits, type Example, index, lines, listed, pages, story, titled, withHead, words } from './example.js';

const TREES = 'ash elm oak yew fir box bay fig gum may';
const titles = (names: string) => names.split(' ').map((name) => a(name, titled(name)));
const post = (body: string) => html(body).replace('<body>', '<body class="single-post">');
const [ASH, ELM] = [prose('ash'), prose('elm')];
const DROP_DOWN = `<select onchange="location=this.value">${['ash', 'elm', 'oak'].map((name, at) => `<option value="${name}.html">Chapter ${at + 1}</option>`).join('')}</select>`;

export const INDEX_EXAMPLES: Record<string, Example> = {
  'folder-listing': ['list.html is index', { 'list.html': html(words(30), 'Index of /tales'), ...pages('ash') }],
  digest: [
    'latest.html is index',
    {
      'latest.html': html(`<h2>${a('ash', 'Ash')}</h2>${ASH}<h2>${a('elm', 'Elm')}</h2>${ELM}`),
      'ash.html': html(`<h1>Ash</h1>${ASH}`),
      'elm.html': html(`<h1>Elm</h1>${ELM}`),
    },
  ],
  'blog-list': [
    'lamps.html is index',
    { 'lamps.html': story().replace('<body>', '<body class="archive tag tag-lamps">'), ...pages('ash') },
  ],
  'menu-head': [
    'lamp.html is index',
    pages('lamp ash elm oak', (_, at) => html(DROP_DOWN + (at ? prose('a part') : words(60)))),
  ],
  'post-with-links': [
    'poem.html is published',
    {
      'poem.html': post(
        `<h1>Low Water</h1><div class="entry-content">${words(45)}</div>${lines(...titles('ash elm oak'))}`,
      ),
      ...pages('ash elm oak'),
    },
  ],
  'web-of-stories': [
    'ash.html is published',
    {
      'index.html': index(...credits(TREES)),
      ...pages(TREES, (_, at) =>
        html(words(60) + lines(`Also: ${[...titles(TREES), ...titles(TREES)].slice(at + 1, at + 4).join(', ')}`)),
      ),
    },
  ],
  'template-of-stories': [
    'poem.html is published',
    {
      ...listed('ash elm oak yew lime poem'),
      ...pages('ash elm oak yew lime poem', (name, at) =>
        html(
          `<h1>${titled(name)}</h1><div id="q7">${name === 'poem' ? Array.from({ length: 6 }, () => words(5)).join('') : prose(name)}</div><div id="also">${lines(...titles(['fir box bay', 'fig gum may', 'fir gum bay', 'fig box may', 'fir fig may', 'box gum may'][at]))}</div>`,
        ),
      ),
      ...pages('fir box bay fig gum may'),
    },
  ],
  'chapter-with-links': [
    'lamp.html is published',
    { 'lamp.html': html(`<h1>Chapter 1</h1>${words(400)}${lines(...titles(TREES))}`), ...pages(TREES) },
  ],
  'first-part': [
    'one story: lamp.html ash.html elm.html',
    { 'lamp.html': html(words(60) + lines(a('ash', 'Part 2'), a('elm', 'Part 3'))), ...pages('ash elm') },
  ],
  'folder-front': [
    'tales/index.html is index',
    { 'tales/index.html': html(words(400) + lines(...titles('ash elm'))), ...pages('tales/ash tales/elm') },
  ],
  'list-under-prose': [
    'tales.html is index',
    { 'tales.html': html(words(400) + lines(...titles(TREES))), ...pages(TREES) },
  ],
  'mostly-prose': [
    'lamp.html is published',
    { 'lamp.html': html(words(400) + lines(...titles('ash elm oak'))), ...pages('ash elm oak') },
  ],
  'short-piece': [
    'poem.html is published',
    {
      'index.html': index(...titles('poem ash')),
      'poem.html': html(words(60) + lines(a('ode', 'The Other Shore'))),
      'ode.html': html(words(60)),
      ...pages('ash'),
    },
  ],
  'many-links': [
    'tales.html is index',
    { 'tales.html': html(words(20) + lines(...titles('ash elm'))), ...pages('ash elm') },
  ],
};

const BANNER = ['Welcome to the Lamp Room', 'Kept lit since the flood'];
const described = (names: string) => credits(names).map((credit) => `${credit}<br>${words(14).slice(3, -4)}`);
const IN_FOLDER = 't/ash t/elm t/oak t/yew t/fir';
const ALSO_IN_FOLDER = 't/box t/bay t/fig t/gum t/may';

export const STORY_EXAMPLES: Record<string, Example> = {
  'credited-entry': ['links.html is published', listed('ash links')],
  'titled-entry': [
    'ode.html is published',
    { 'index.html': index(...titles('ash ode')), 'ode.html': html(words(8)), ...pages('ash') },
  ],
  'described-entry': [
    'ode.html is published',
    {
      'index.html': index(
        a('ash', 'Ash'),
        `${a('ode', 'low water')}<br>Summary: A keeper counts the boats that never came home.`,
      ),
      'ode.html': html(words(8)),
      ...pages('ash'),
    },
  ],
  'among-stories': [
    'gull.html is published',
    {
      'index.html': index(...titles('ash gull elm oak')),
      'gull.html': html('<h1>Gull</h1><img src="gull.png">'),
      ...pages('ash elm oak'),
    },
  ],
  'beside-stories': ['t/ode.html is held back', { ...listed(IN_FOLDER), 't/ode.html': html(words(20)) }],
  signed: ['ode.html is held back', { ...listed(), 'ode.html': html(`<h1>Ode</h1><p>by Una Vale</p>${words(20)}`) }],
  'declared-post': ['ode.html is published', { 'ode.html': post(words(8)), ...pages('ash') }],
  'chapter-like': ['ode.html is held back', { ...listed(), 'ode.html': html(`<h1>Chapter 1</h1>${words(20)}`) }],
  'linked-as-part': [
    'one story: ash.html ode.html',
    { 'ash.html': story('', lines(a('ode', 'Next chapter'))), 'ode.html': html(words(8)) },
  ],
  'some-text': ['ode.html is published', { 'ode.html': html(words(20)), ...pages('ash') }],
  'much-text': ['ode.html is held back', { ...listed(), 'ode.html': html(words(150)) }],
  prose: ['index.html is held back', pages('index ash')],
  'lost-page': ['one story: ode.html', { 'ode.html': '', ...pages('ash') }],
  'attachment-or-redirect': [
    'old.html is site-page',
    {
      'old.html': withHead('<meta http-equiv="refresh" content="0; url=http://example.org/">', html(words(20))),
      ...pages('ash'),
    },
  ],
  editorial: ['editorial.html is site-page', listed('editorial ash elm')],
  aside: [
    'said.html is site-page',
    { ...listed('ash elm oak', `${a('yew', 'Yew')} by Una Vale ${a('said', 'Reviews')}`), ...pages('yew said') },
  ],
  'look-of-indexes': [
    'flood.html is site-page',
    {
      'index.html': index(...BANNER, ...described(IN_FOLDER)),
      'more.html': index(...BANNER, ...described(ALSO_IN_FOLDER)),
      'flood.html': story(lines(...BANNER, 'by The Keeper')),
      ...pages(`${IN_FOLDER} ${ALSO_IN_FOLDER}`),
    },
  ],
  'site-page-name': ['help.html is site-page', pages('help ash')],
  'no-title-of-a-story': [
    'guestbook.html is site-page',
    { 'index.html': index(...titles('ash guestbook')), ...pages('ash guestbook') },
  ],
  'authors-page': ['authors/wren.html is site-page', { 'authors/wren.html': html(words(30)), ...pages('ash') }],
  'links-or-pictures': [
    'views.html is site-page',
    { 'views.html': html(`${words(20)}<p><img src="a.png"><img src="b.png"><img src="c.png"></p>`), ...pages('ash') },
  ],
  shell: [
    'soon.html is site-page',
    { 'index.html': index(...titles('ash soon')), 'soon.html': html('<h1>Soon</h1>'), ...pages('ash') },
  ],
  'front-page': ['index.html is site-page', { 'index.html': html(words(30)), ...pages('ash') }],
  'site-menu': [
    'flood.html is site-page',
    pages('flood ash elm oak', (_, at) =>
      html(`<nav>${a('flood', 'the flood')}</nav>${at ? prose('a tale') : words(30)}`),
    ),
  ],
  'above-the-stories': ['flood.html is site-page', { ...listed(`${IN_FOLDER} t/box`), 'flood.html': html(words(150)) }],
  unlisted: ['ode.html is site-page', { ...listed(), 'ode.html': html(words(20)) }],
};

export const HOLD_EXAMPLES: Record<string, Example> = {
  draft: [
    'ash.html is held back',
    { 'ash.html': html(`<article class="post status-draft">${ASH}</article>`), ...pages('elm') },
  ],
  'near-copy': ['ash-old.html is held back', { 'ash.html': html(ASH), 'ash-old.html': html(ASH + words(10)) }],
  'unlikely-story': ['index.html is held back', pages('index ash')],
  unnamed: ['yew.html is held back', { ...listed(), ...pages('yew') }],
};
