import { decodeHTMLAttribute } from 'entities/decode';

/** The elements of the HTML standard, its obsolete ones, and those that old browsers and editors added. */
const ELEMENTS = new Set(
  `a abbr acronym address applet area article aside audio b base basefont bdi bdo bgsound big blink blockquote body br
  button canvas caption center cite code col colgroup data datalist dd del details dfn dialog dir div dl dt em embed
  fieldset figcaption figure font footer form frame frameset h1 h2 h3 h4 h5 h6 h7 h8 h9 head header hgroup hr html i iframe ilayer
  image img input ins isindex kbd keygen label layer legend li link listing main map mark marquee math menu meta meter
  multicol nav nextid nobr noembed noframes nolayer noscript object ol optgroup option output p param picture plaintext
  pre progress q rb rp rt rtc ruby s samp script search section select slot small source spacer span strike strong style
  sub summary sup svg table tbody td template textarea tfoot th thead time title tr track tt u ul var video wbr xml
  xmp x-tab x-sigsep x-html x-flowed`.split(/\s+/),
);
const BARE_ATTRIBUTES =
  /^(?:[\s/"';]|noshade|nowrap|compact|clear|open|center|left|right|justify|border|hidden|selected|checked|disabled|async|defer|controls|reversed|ismap|noresize|class|style|align|face|size|color|lang|all)*$/i;
const NAMESPACED = /^<\/?[a-z][a-z\d]{0,9}:[a-z][\w.-]*(?:\s*\/?>|\s[^=]*=)/i;

/**
 * Whether what looks like a tag is the writer's words: `<I am hungry>`, `<grin>`, `<wren@example.org>`. Markup is an
 * element of the standard, a name with a namespace prefix such as Word's `<st1:City>`, or anything with attributes.
 */
export function isWriting(tag: string): boolean {
  const [, name, rest = ''] = /^<\/?([a-z][a-z\d-]*)([\s\S]*)>$/i.exec(tag) ?? [];
  if (name === undefined || rest.includes('<')) return false;
  if (rest.startsWith(':')) return !NAMESPACED.test(tag) || /^(?:mailto|note|a\/?n|ps)$/i.test(name);
  if (/^[\s/][^=]*=/.test(rest)) return false;
  // Slips of the hand: `<hr=25%>`, `</fon t>`.
  if (rest.startsWith('=')) return !ELEMENTS.has(name.toLowerCase());
  if (tag[1] === '/' && ELEMENTS.has((name + rest.trim()).toLowerCase())) return false;
  return !ELEMENTS.has(name.toLowerCase()) || !BARE_ATTRIBUTES.test(rest);
}

const attributePatterns = new Map<string, RegExp>();

/** The value of a tag's attribute, with its entities decoded. Empty if it has none. */
export function attribute(tag: string, name: string): string {
  if (!tag.includes('=')) return '';
  const pattern =
    attributePatterns.get(name) ??
    new RegExp(`[\\s"']${name}\\s{0,9}=\\s{0,9}(?:"([^"]*)"|'([^']*)'|["']?([^\\s>"]*))`, 'i');
  attributePatterns.set(name, pattern);
  const match = pattern.exec(tag);
  return match ? decodeHTMLAttribute(match[1] ?? match[2] ?? match[3] ?? '').trim() : '';
}
