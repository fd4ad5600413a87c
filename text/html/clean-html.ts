import { decodeHTML } from 'entities';
import { attribute, isWriting } from './elements.js';
import { type Element, HtmlWriter } from './html-writer.js';
import { MarkupScanner } from './markup.js';
import { escapeHtml } from './plain-text.js';

const sameNames = (names: string): [string, string][] => names.split(' ').map((name) => [name, name]);
/** The allow-list: a source tag, and what is written for it. Any other tag is dropped and its text kept. */
const BLOCKS = new Map([
  ...sameNames('p div blockquote pre ul ol li table tr td th h1 h2 h3 h4 h5 h6'),
  ...Object.entries({ center: 'div', address: 'div', dl: 'div', dt: 'div', dd: 'blockquote', dir: 'ul', menu: 'ul' }),
]);
const FORMATS = new Map([
  ...sameNames('a b i u s em strong sub sup small cite code q span del ins'),
  ...Object.entries({ strike: 's', tt: 'code', big: 'span', font: 'span', del: 's', ins: 'u' }),
]);
const STYLE_CLASSES: [RegExp, string][] = [
  [/text-align:\s*center|^center;/, 'center'],
  [/text-align:\s*right|^right;/, 'right'],
  [/font-style:\s*italic/, 'italic'],
  [/font-weight:\s*(?:bold|[7-9]00)/, 'bold'],
  [/text-decoration:\s*underline/, 'underline'],
];
const LONGEST_TAG = 2000;

/** The rules for the classes that cleanHtml writes. */
export const CLEAN_HTML_CSS = `.center { text-align: center; }
.right { text-align: right; }
.italic { font-style: italic; }
.bold { font-weight: bold; }
.underline { text-decoration: underline; }
.image { font-size: 0.9em; font-style: italic; }
pre { white-space: pre-wrap; }
`;

/** Escaped, and without the characters that XML forbids. */
export function xmlText(text: string): string {
  return escapeHtml(
    text.toWellFormed().replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, (found) => (/\s/.test(found) ? ' ' : '')),
  );
}

/** Only absolute web and mail addresses: a relative one would point into the old site. */
function safeAddress(typed: string): string | undefined {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  const isWeb =
    url && /^https?:$/.test(url.protocol) && /^[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]+$/.test(url.hostname) && !url.username;
  if (!isWeb && !/^mailto:[\w.+-]+@[\w.-]+$/.test(url?.href ?? '')) return undefined;
  const [address = '', ...fragment] = (url?.href ?? '').split('#');
  const escaped = (part: string): string =>
    part.replace(/%(?![\da-f]{2})|[^\w.~:/?@!$&'()*+,;=%-]/gi, encodeURIComponent);
  return escaped(address) + (fragment.length > 0 ? `#${escaped(fragment.join('#'))}` : '');
}

function element(source: string, name: string, tag: string): Element {
  const address = source === 'a' ? safeAddress(attribute(tag, 'href')) : undefined;
  if (address)
    return { name, attributes: ` href="${escapeHtml(address)}" rel="nofollow noreferrer"`, closedBy: source };
  const style = `${source === 'center' ? source : attribute(tag, 'align')};${attribute(tag, 'style')}`.toLowerCase();
  const classes = style === ';' ? [] : STYLE_CLASSES.flatMap(([pattern, name]) => (pattern.test(style) ? name : []));
  return {
    name: source === 'a' ? 'span' : name,
    attributes: classes.length > 0 ? ` class="${classes.join(' ')}"` : '',
    closedBy: source,
  };
}

function writeTag(writer: HtmlWriter, tag: string, isBlock: boolean): void {
  const [, slash, typedName = ''] = /^<(\/?)([a-z][a-z\d]*)(?=[\s/>])/i.exec(tag) ?? [];
  const source = typedName.toLowerCase();
  const [block, format] = [BLOCKS.get(source), FORMATS.get(source)];
  if (source === 'br') writer.content('<br/>');
  else if (source === 'hr' && !slash) writer.rule();
  else if (source === 'img' && !slash) {
    // Nothing is ever fetched, so a picture is shown by its name.
    const name = attribute(tag, 'alt') || attribute(tag, 'src').slice(0, 120);
    writer.content(`<span class="image">[Picture${name ? `: ${xmlText(name)}` : ''}]</span>`);
  } else if (block && slash) writer.closeBlock(source);
  else if (block) writer.openBlock(element(source, block, tag));
  else if (format && slash) writer.closeFormat(source);
  else if (format) writer.openFormat(element(source, format, tag));
  else if (isBlock) writer.content(' ');
}

/**
 * Untrusted HTML as safe XHTML that keeps its ordinary formatting. No markup is copied: all of the output is written
 * from the allow-list and from escaped text, so a tag that is misread can at worst look wrong.
 */
export function cleanHtml(fragment: string): string {
  // Plain text that was pasted into a page keeps its paragraphs.
  const html = Buffer.from(
    /<(?:p|br|div|pre|li|tr)\b/i.test(fragment) ? fragment : fragment.replace(/\n{2,}/g, '<br><br>'),
  );
  const markup = new MarkupScanner(html, html.length);
  const writer = new HtmlWriter();
  let copied = 0;
  const writeText = (end: number): void => {
    if (end > copied) writer.content(xmlText(decodeHTML(html.toString('utf8', copied, end))));
  };
  for (let at = 0; at < html.length; at++) {
    const end = html[at] === 0x3c ? markup.skip(at) : -1;
    if (end < 0) continue;
    const tag = html.toString('utf8', at, Math.min(end, at + LONGEST_TAG));
    if (isWriting(tag)) continue;
    writeText(at);
    writeTag(writer, tag, markup.isBlock);
    copied = end;
    at = end - 1;
  }
  writeText(html.length);
  return writer.finish();
}
