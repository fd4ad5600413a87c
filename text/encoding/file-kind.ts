import { wideEncodingOf } from './charsets.js';

const SIGNATURES: [string, string][] = [
  ['\xff\xd8\xff', 'a JPEG picture'],
  ['\x89PNG', 'a PNG picture'],
  ['GIF87a', 'a GIF picture'],
  ['GIF89a', 'a GIF picture'],
  ['%PDF-', 'a PDF document'],
  ['PK\x03\x04', 'a ZIP file or a word processor document'],
  ['\xd0\xcf\x11\xe0', 'a word processor document'],
  ['{\\rtf', 'an RTF document'],
  ['\x1f\x8b\x08', 'a gzip file'],
];

/** What a file is, if it is plainly not a page or plain text. */
export function nonTextKind(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 8);
  const known = SIGNATURES.find(([signature]) => head.startsWith(signature));
  if (known) return known[1];
  const start = bytes.subarray(0, 256);
  if (!start.includes(0) || wideEncodingOf(bytes)) return undefined;
  const controls = start.filter((byte) => byte > 0 && (byte < 9 || (byte > 13 && byte < 26))).length;
  return controls > 3 ? 'binary data' : undefined;
}
