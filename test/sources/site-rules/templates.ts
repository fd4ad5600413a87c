import { html, prose } from '../../support/made-up-site.js';
import { a, credits, type Example, index, lines, listed, pages, story, titled, WRITERS } from './example.js';

const SISTER = '<p><a href="http://example.org/sister">Our sister site</a></p>';
/** Pages of a site that sets its text in an element which it calls so. */
const posts = (before: (name: string, at: number) => string, after = (_name: string, _at: number) => '') => ({
  ...listed('ash elm oak yew fir'),
  ...pages('ash elm oak yew fir', (name, at) =>
    html(
      `<nav>${a('index', 'Home')}</nav>${before(name, at)}<div class="entry-content">${prose(name)}${after(name, at)}</div>`,
    ),
  ),
});
const inElement = (open: string, close: string) =>
  html(
    `<nav>${a('index', 'Home')}</nav><p><a href="http://example.org/a">Lamp oil</a></p>${open}${prose('ash')}${close}`,
  );

export const TEMPLATE_EXAMPLES: Record<string, Example> = {
  'declared-text': ['ash.html cuts: Lamp oil', { 'ash.html': inElement('<div class="entry-content">', '</div>') }],
  'main-element': ['ash.html cuts: Lamp oil', { 'ash.html': inElement('<main>', '</main>') }],
  'usual-text': [
    'ash.html cuts: The Lamp Room',
    {
      ...listed(),
      ...pages('ash elm oak', (name) =>
        html(`<div id="b"><p>The Lamp Room</p></div><div id="q7">${prose(name)}</div>`),
      ),
    },
  ],
  insert: [
    'ash.html cuts: Captured nine times',
    { 'ash.html': story('<!-- BEGIN MIRROR TOOLBAR --><p>Captured nine times</p><!-- END MIRROR TOOLBAR -->') },
  ],
  'declared-comments': [
    'ash.html cuts: I loved this one.',
    { 'ash.html': story('', '<div id="comments"><div class="comment"><p>I loved this one.</p></div></div>') },
  ],
  control: ['ash.html cuts: Larger type', { 'ash.html': story('<p><button>Larger type</button></p>') }],
  'declared-menu': ['ash.html cuts: Our sister site', { 'ash.html': story(`<nav>${SISTER}</nav>`) }],
  'declared-sidebar': ['ash.html cuts: Weather: ash', posts((name) => `<aside><p>Weather: ${name}</p></aside>`)],
  'fixed-part': ['ash.html cuts: Rating: all ages', posts(() => '<footer><p>Rating: all ages</p></footer>')],
};

export const CUT_EXAMPLES: Record<string, Example> = {
  'stored-value': ['ash.html cuts: Ash', posts((name) => `<h1>${titled(name)}</h1>`)],
  'outside-link': [
    'ash.html cuts: Lamp oil',
    posts((_, at) => (at === 0 ? '<p><a href="http://example.org/a">Lamp oil</a></p>' : '')),
  ],
  'recurring-label': [
    'ash.html cuts: Made with lamp oil by the keepers of this old room',
    posts(() => '<p>Made with <a href="http://example.org/a">lamp oil</a> by the keepers of this old room</p>'),
  ],
  navigation: [
    'ash.html cuts: Back to the index',
    { ...listed(), 'ash.html': story('', lines(a('index', 'Back to the index'))) },
  ],
  'closing-links': [
    'ash.html cuts: Next',
    {
      ...listed(),
      'ash.html': story(
        '',
        `<p>She put out the lamp and went down the stair to the boats at last. ${a('elm', 'Next')}</p>`,
      ),
    },
  ],
  'menu-heading': [
    'ash.html cuts: Go to:',
    posts(
      () => '',
      () => `<p>Go to:</p><ul><li>${a('index', 'Back to the index')}</li></ul>`,
    ),
  ],
  'posting-date': [
    'ash.html cuts: 1 May 2004',
    posts(
      () => '',
      (_, at) => `<p><time class="published" datetime="2004-05-0${at + 1}">${at + 1} May 2004</time></p>`,
    ),
  ],
  'fixed-box': [
    'ash.html cuts: Thanks for calling in',
    posts(
      () => '',
      () => '<div class="box">Thanks for calling in</div>',
    ),
  ],
  'on-site-pages': [
    'ash.html cuts: Kept lit since the flood',
    {
      'index.html': index(...credits('ash elm oak'), a('more', 'More stories'), 'Kept lit since the flood'),
      'more.html': index(...credits('yew fir box'), 'Kept lit since the flood'),
      ...pages('ash elm oak yew fir box', () => story('', lines('Kept lit since the flood'))),
    },
  ],
  'filled-in': [
    'ash.html cuts: Tell Wren Ashby what you thought of it',
    {
      ...listed('ash elm oak yew fir box'),
      ...pages('ash elm oak yew fir box', (name, at) =>
        story('', lines(`Tell <a href="mailto:${name}@example.org">${WRITERS[at]}</a> what you thought of it`)),
      ),
    },
  ],
  'hosts-notice': [
    'ash.html cuts: This page hosted by Freeland. Get your own free home page',
    pages('ash elm oak', () => story('', lines('This page hosted by Freeland. Get your own free home page'))),
  ],
  'of-many-writers': [
    'ash.html cuts: A Lamp Room story',
    {
      ...listed('ash elm oak yew fir box'),
      ...pages('ash elm oak yew fir box', (name) => story(`<p>A Lamp Room story</p><h1>${titled(name)}</h1>`)),
    },
  ],
};
