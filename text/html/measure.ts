import { decodeHTML } from 'entities/decode';
import { kernels, stage, TEXT_START } from '../kernels.js';
import { MarkupScanner } from './markup.js';

export interface Measures {
  words: number;
  /** Unicode code points, markup included. */
  characters: number;
}

const SPACE = /^[\t-\r \u00a0\u2000-\u200a\u2028\u2029\u202f\u3000]$/;
const LONGEST_ENTITY = 34;
const MOST_REMEMBERED_ENTITIES = 1000;
const spaceEntities = new Map<number, boolean>();

/** The length of the entity at `start` if it stands for a space, else 0. */
function spaceEntityLength(html: Buffer, start: number): number {
  let at = start + 1;
  let key = 0;
  for (let byte = html[at] ?? 0; at - start < LONGEST_ENTITY && byte !== 0x3b; byte = html[++at] ?? 0) {
    if (byte !== 0x23 && ((byte | 0x20) - 0x61) >>> 0 > 25 && (byte - 0x30) >>> 0 > 9) break;
    key = key * 128 + byte;
  }
  // Seven characters fit a number exactly; longer names are rare enough to look up each time.
  const isShort = at - start <= 8;
  if (html[at] === 0x3b) at++;
  else key = -key;
  let isSpace = isShort ? spaceEntities.get(key) : undefined;
  if (isSpace === undefined) {
    isSpace = SPACE.test(decodeHTML(html.toString('latin1', start, at)));
    if (isShort && spaceEntities.size < MOST_REMEMBERED_ENTITIES) spaceEntities.set(key, isSpace);
  }
  if (isSpace) return at - start;
  // Browsers take `&nbsp` with no semicolon, even when a word follows at once.
  return html[start + 1] === 0x6e && html.toString('latin1', start, start + 5) === '&nbsp' ? 5 : 0;
}

function unicodeSpaceLength(html: Buffer, at: number): number {
  if (html[at] === 0xc2) return 2;
  const third = html[at + 2] ?? 0;
  if (html[at] === 0xe3) return third === 0x80 ? 3 : 0;
  return third <= 0x8a || third === 0xa8 || third === 0xa9 || third === 0xaf ? 3 : 0;
}

/** Counts the words a reader would see in UTF-8 HTML, and its characters. */
export function measure(utf8: Buffer): Measures {
  const html = stage(utf8);
  const end = TEXT_START + utf8.length;
  // Shared with scanWords: the words so far, and whether the scan is outside a word.
  const state = new Int32Array(html.buffer, 512, 2);
  state.set([0, 1]);
  const markup = new MarkupScanner(html, end);
  for (let at = kernels.scanWords(TEXT_START); at < end; at = html[at] === 0x3c ? at : kernels.scanWords(at)) {
    const byte = html[at];
    const markupEnd = byte === 0x3c ? markup.skip(at) : -1;
    if (markupEnd > 0) {
      if (markup.isBlock) state[1] = 1;
      at = markupEnd;
      continue;
    }
    const spaceLength = byte === 0x3c ? 0 : byte === 0x26 ? spaceEntityLength(html, at) : unicodeSpaceLength(html, at);
    if (spaceLength === 0) state[0] = (state[0] ?? 0) + (state[1] ?? 0);
    state[1] = spaceLength === 0 ? 0 : 1;
    at += spaceLength || 1;
  }
  return { words: state[0] ?? 0, characters: utf8.length - kernels.countContinuations(TEXT_START, end) };
}
