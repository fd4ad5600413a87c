import { attribute } from './elements.js';
import type { Element } from './html-writer.js';
import { xmlText } from './xml-text.js';

const sameNames = (names: string): [string, string][] => names.split(' ').map((name) => [name, name]);
const writtenAs = (written: string, names: string): [string, string][] =>
  names.split(' ').map((name) => [name, written]);

/** The allow-list: a source tag, and what is written for it. Any other tag is dropped and its text kept. */
export const BLOCKS = new Map([
  ...sameNames('p div blockquote pre ul ol li table tr td th h1 h2 h3 h4 h5 h6'),
  ...writtenAs(
    'div',
    'center address dl dt article section aside header footer main nav figure figcaption details summary fieldset legend form marquee hgroup',
  ),
  ...writtenAs('pre', 'listing xmp plaintext textarea'),
  ...Object.entries({ dd: 'blockquote', dir: 'ul', menu: 'ul' }),
]);
export const FORMATS = new Map([
  ...sameNames('a b i u s em strong sub sup small cite code q span abbr mark bdi bdo'),
  ...writtenAs('span', 'big font'),
  ...writtenAs('code', 'tt kbd samp'),
  ...Object.entries({ strike: 's', del: 's', ins: 'u', acronym: 'abbr', dfn: 'i', var: 'i' }),
]);

const STYLE_CLASSES: [name: string, sign: RegExp, css: string][] = [
  ['center', /text-align:\s*center|^center;/, 'text-align: center'],
  ['right', /text-align:\s*right|^right;/, 'text-align: right'],
  ['italic', /(?<!-)font-style:\s*(?:italic|oblique)|(?<!-)font:[^;]*italic/, 'font-style: italic'],
  ['bold', /(?<!-)font-weight:\s*(?:bold|[6-9]00)|(?<!-)font:[^;]*bold/, 'font-weight: bold'],
  ['underline', /text-decoration[a-z-]*:[^;]*underline/, 'text-decoration: underline'],
  ['strike', /text-decoration[a-z-]*:[^;]*line-through/, 'text-decoration: line-through'],
  ['caps', /font-variant[a-z-]*:[^;]*small-caps/, 'font-variant: small-caps'],
  ['upper', /text-transform:\s*uppercase/, 'text-transform: uppercase'],
  ['raised', /vertical-align:\s*super/, 'vertical-align: super; font-size: smaller'],
  ['lowered', /vertical-align:\s*sub/, 'vertical-align: sub; font-size: smaller'],
  ['spaced', /white-space:\s*pre/, 'white-space: pre-wrap'],
];

/** The rules for the classes that cleanHtml writes. */
export const CLEAN_HTML_CSS = `${STYLE_CLASSES.map(([name, , css]) => `.${name} { ${css}; }\n`).join('')}.underline.strike { text-decoration: underline line-through; }
.image { font-size: 0.9em; font-style: italic; }
pre { white-space: pre-wrap; }
img { max-width: 100%; }
`;

/** The attributes that carry meaning, the elements that may have each, and what it may be. */
const KEPT_ATTRIBUTES: [name: string, on: RegExp, value: RegExp][] = [
  ['title', /^(?:a|abbr|span)$/, /^.{1,500}$/s],
  ['start', /^ol$/, /^-?\d{1,6}$/],
  ['type', /^ol$/, /^[1aAiI]$/],
  ['colspan', /^t[dh]$/, /^[1-9]\d?$/],
  ['rowspan', /^t[dh]$/, /^[1-9]\d?$/],
];

/** What is written for an opening tag, less its link and its id. */
export function allowedElement(source: string, written: string, tag: string): Element {
  const style = `${source === 'center' ? source : attribute(tag, 'align')};${attribute(tag, 'style')}`.toLowerCase();
  const classes = style === ';' ? [] : STYLE_CLASSES.flatMap(([name, sign]) => (sign.test(style) ? name : []));
  const direction =
    /^(?:rtl|ltr|auto)$/.exec(attribute(tag, 'dir').toLowerCase())?.[0] ?? /direction:\s*(rtl|ltr)/.exec(style)?.[1];
  const name = written === 'bdo' && (direction ?? 'auto') === 'auto' ? 'span' : written;
  const kept = KEPT_ATTRIBUTES.flatMap(([key, on, value]) =>
    on.test(name) && value.test(attribute(tag, key)) ? ` ${key}="${xmlText(attribute(tag, key))}"` : [],
  );
  const attributes = `${classes.length > 0 ? ` class="${classes.join(' ')}"` : ''}${direction ? ` dir="${direction}"` : ''}${kept.join('')}`;
  const face = attribute(tag, 'face') || /(?<![\w-])font-family:([^;]*)/.exec(style)?.[1];
  return { name, attributes, closedBy: source, face };
}
