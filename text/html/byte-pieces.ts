import { decodeHTML } from 'entities/decode';
import { allowedElement, BLOCKS, FORMATS } from './allowed-markup.js';
import { isWriting } from './elements.js';
import type { Element } from './html-writer.js';
import { symbolFont } from './symbol-fonts.js';
import { withoutControls } from './xml-text.js';

/** A tag as it was understood. Stories repeat a few tags thousands of times, so these are remembered. */
export interface Tag {
  text: string;
  /** In lower case. Undefined where it is the writer's words. */
  name: string | undefined;
  isClosing: boolean;
  element?: Element;
  role: 'block' | 'format' | undefined;
}

const LONGEST_TAG = 2000;
/** As long as `</em>`. */
const SHORT_TAG = 5;
const MOST_REMEMBERED = 5000;

// The cleaner works on UTF-8 held one byte a character, so that plain text is copied without being decoded.
export const toBytes = (text: string): string => Buffer.from(text).toString('latin1');
export const fromBytes = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
export const escaped = (text: string): string =>
  toBytes(withoutControls(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'));

function remembering<Value>(find: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= MOST_REMEMBERED) known.clear();
      // A slice would keep its whole story alive.
      const own = Buffer.from(key, 'latin1').toString('latin1');
      value = find(own);
      known.set(own, value);
    }
    return value;
  };
}

export const safePiece = remembering((bytes) => escaped(decodeHTML(fromBytes(bytes))));

const readTag = remembering((bytes): Tag => {
  const text = fromBytes(bytes);
  const [, slash, typed = ''] = /^<(\/?)([a-z][a-z\d]*)(?=[\s/>=]|$)/i.exec(text) ?? [];
  const name = typed.toLowerCase();
  const written = slash ? undefined : (BLOCKS.get(name) ?? FORMATS.get(name));
  const element = written ? allowedElement(name, written, text) : undefined;
  return {
    text,
    name: isWriting(text) ? undefined : name,
    isClosing: slash === '/',
    role: BLOCKS.has(name) ? 'block' : FORMATS.has(name) ? 'format' : undefined,
    element: element && {
      ...element,
      attributes: toBytes(element.attributes),
      symbols: symbolFont(element.face ?? ''),
    },
  };
});

const shortTags = new Map<number, Tag>();

/** The tag between these places. */
export function tagAt(view: string, start: number, end: number): Tag {
  if (end - start > SHORT_TAG) return readTag(view.slice(start, Math.min(end, start + LONGEST_TAG)));
  // The commonest tags are known by a number, which spares making and hashing a string for each.
  let key = 0;
  for (let at = start + 1; at < end; at++) key = key * 256 + view.charCodeAt(at);
  const tag = shortTags.get(key) ?? readTag(view.slice(start, end));
  if (tag.role || tag.name === 'br') shortTags.set(key, tag);
  return tag;
}
