import { isUtf8 } from 'node:buffer';

/** One entry of a zip or tar file. Names have a character for each byte, since their encoding is not known. */
export type PackedEntry = { name: string } & (
  | { type: 'folder' | 'device' }
  /** A symbolic link's target is from the link's folder, and a hard link's from the top. */
  | { type: 'symbolic-link' | 'hard-link'; target: string }
  /** The content must be taken, if at all, before the next entry is. */
  | { type: 'file'; size: number; content(): AsyncIterable<Buffer> }
);

/** The end of a Latin word such as `café\`; two bytes that may be one character of Shift-JIS, GBK or Big5; a backslash. */
const AROUND_A_BACKSLASH = /[a-z]{2}[\x80-\xff]\\(?![.\\])|[\x81-\xfe][\x40-\xfe]|\\/gi;

/** Turns the separators of Windows into slashes. In Shift-JIS the second byte of `表` is a backslash, and stays. */
export function withSlashes(name: string): string {
  if (!name.includes('\\') || isUtf8(Buffer.from(name, 'latin1'))) return name.replaceAll('\\', '/');
  return name.replace(AROUND_A_BACKSLASH, (found) => (found.length === 2 ? found : found.replace('\\', '/')));
}
