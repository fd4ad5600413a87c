import { measure } from './measure.js';
import { trimBytes } from './plain-text.js';

const DOCUMENT_START =
  /^(?:\s|<\/?(?:p|br|div|font|center)\b[^<>]*>|<!--[^<>]*>){0,40}<(?:!doctype|\?xml|html|head|body|meta|title)\b/i;

/** What is inside `<body>`, if the UTF-8 text is a whole HTML document. Words after `</body>` are kept as well. */
export function innerDocument(html: Buffer): Buffer {
  if (!DOCUMENT_START.test(html.toString('latin1', 0, 512))) return html;
  const view = html.toString('latin1');
  const opening = /<body\b[^<>]*>/i.exec(view);
  if (!opening) return html;
  // Words before <body> that are not the title mean that this is no plain document; keeping it whole loses nothing.
  const head = view.slice(0, opening.index).replace(/<(title|xml)\b[^<>]*>[^<]*/gi, '');
  if (!/<\/head\b[^<>]*>\s*$/i.test(head.slice(-200)) && measure(Buffer.from(head, 'latin1')).words > 0) return html;
  const start = opening.index + opening[0].length;
  const closing = [...view.slice(start).matchAll(/<\/body\s{0,9}>(?:\s{0,80}<\/html\s{0,9}>)?/gi)].at(-1);
  if (!closing) return html.subarray(start);
  const inside = html.subarray(start, start + closing.index);
  const after = html.subarray(start + closing.index + closing[0].length);
  return measure(trimBytes(after)).words > 0 ? Buffer.concat([inside, after]) : inside;
}
