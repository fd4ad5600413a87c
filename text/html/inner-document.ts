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
  // Words before <body> that are outside its head are the story's; keeping the text whole loses nothing.
  const before = view.slice(0, opening.index);
  const lower = before.toLowerCase();
  const [headStart, headEnd] = [lower.lastIndexOf('<head'), lower.lastIndexOf('</head')];
  const outside = headStart >= 0 && headEnd > headStart ? before.slice(0, headStart) + before.slice(headEnd) : before;
  if (measure(Buffer.from(outside.replace(/<title\b[^<>]*>[^<]*/gi, ''), 'latin1')).words > 0) return html;
  const start = opening.index + opening[0].length;
  const closing = [...view.slice(start).matchAll(/<\/body\s{0,9}>(?:\s{0,80}<\/html\s{0,9}>)?/gi)].at(-1);
  if (!closing) return html.subarray(start);
  const inside = html.subarray(start, start + closing.index);
  const after = html.subarray(start + closing.index + closing[0].length);
  return measure(trimBytes(after)).words > 0 ? Buffer.concat([inside, after]) : inside;
}
