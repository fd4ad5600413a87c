// A file's name is only bytes, and nothing records their encoding. Any reading of the bytes finds the file; this module
// also chooses the one that the file is listed under.

import { decodeStrictly, WINDOWS_1252 } from '../../text/encoding/charsets.js';
import { fromWindows1252 } from '../../text/encoding/windows-1252.js';

/** What Unix, Windows and the zip programs of DOS wrote names in. */
const ENCODINGS = [
  'cp437',
  'cp850',
  'cp852',
  'cp866',
  'windows-1250',
  'windows-1251',
  'koi8-r',
  'iso-8859-2',
  'iso-8859-15',
  'windows-1253',
  'cp737',
  'windows-1254',
  'cp857',
  'macintosh',
  'shift_jis',
  'euc-jp',
  'gbk',
  'big5',
  'euc-kr',
];

/** Each encoding in which the bytes are valid, with what they say in it. Windows-1252 is first, and always there. */
export function readingsOf(name: Buffer): Map<string, string> {
  const others = ENCODINGS.map((encoding): [string, string] => [encoding, decodeStrictly(name, encoding)]);
  return new Map([
    [WINDOWS_1252, fromWindows1252(name.toString('latin1'))],
    ...others.filter(([, text]) => !text.includes('\ufffd')),
  ]);
}

/** The shape that a name has when it is read rightly, in the encodings that can be told by their shapes. */
const SHAPES: [encoding: string, shape: RegExp][] = [
  [WINDOWS_1252, /^[ -~À-ÿ’‘“”–—…°«»]*$/],
  ['cp437', /^[ -~À-ÿ]*$/],
  ['shift_jis', /[\p{sc=Hiragana}\u30a1-\u30fa]/u],
];

/** For a name that no page links to. */
export const likeliestEncoding = (readings: Map<string, string>): string =>
  SHAPES.find(([encoding, shape]) => shape.test(readings.get(encoding) ?? '\0'))?.[0] ?? WINDOWS_1252;

/** `tale.html` and `2` give `tale (2).html`. */
export function withRemark(name: string, remark: string): string {
  const extension = /(?<=.)\.\w{1,5}$/s.exec(name)?.[0] ?? '';
  return `${name.slice(0, name.length - extension.length)} (${remark})${extension}`;
}
