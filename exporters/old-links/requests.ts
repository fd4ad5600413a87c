import { posix } from 'node:path';
import { readAddress } from '../../archive/typed-address.js';
import { plainText } from '../../text/html/plain-text.js';

/** An old address as a web server sees a request for it. Each part has one character a byte. */
export interface Request {
  /** In lower case, without `www.`; empty for a relative address. */
  host: string;
  /** Percent-decoded, from the root. */
  path: string;
  /** As it was written. */
  query: string;
  /** The address does not say which folder the site was in. */
  isRelative: boolean;
}

/** A parameter that tells a script's pages apart. */
export interface Parameter {
  /** A pattern for the query string, in a syntax that every server shares. Its one group is the value. */
  pattern: string;
}

export const asBytes = (text: string): string => (/^[ -~]*$/.test(text) ? text : Buffer.from(text).toString('latin1'));
export const percentEncoded = (byte: string): string =>
  `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

/** Only ASCII letters, as servers do it. */
export const folded = (bytes: string): string =>
  /[^ -~]/.test(bytes) ? bytes.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : bytes.toLowerCase();

/** A pattern of plain ASCII that matches exactly these bytes, and needs no quoting in any server's syntax. */
export const exactly = (bytes: string): string =>
  bytes.replace(/[^\w/=&-]/g, (byte) => (byte === '.' ? '\\.' : `\\x${percentEncoded(byte).slice(1)}`));

export function requestFor(address: string): Request {
  const text = /[<>]|&#?\w+;/.test(address) ? plainText(address) : address;
  const { kind, host, path, query } = readAddress(asBytes(text));
  const decoded = path.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return { host, path: posix.normalize(`/${decoded}`), query, isRelative: kind === 'relative' };
}

/** The ways in which browsers send a query that has spaces, quotes or letters beyond ASCII. */
export function sentForms(query: string): string[] {
  if (/^[\w=&;.-]*$/.test(query)) return [query];
  const forms = [/[^!-~]|["'<>]/g, /[^!-~]|["<>]/g, /[^!-~]/g].map((unsafe) => query.replace(unsafe, percentEncoded));
  return [...new Set(forms.flatMap((form) => [form, form.replaceAll('%20', '+'), form.replaceAll('+', '%20')]))];
}

/** Undefined for a query that is not a list of named values, such as that of `read.cgi?12`. */
export function parameterNames(query: string): string[] | undefined {
  const parts = query.split(/[&;]/).filter(Boolean);
  return parts.every((part) => part.indexOf('=') > 0)
    ? parts.map((part) => part.slice(0, part.indexOf('=')))
    : undefined;
}

// The last of two counts, as in PHP. A semicolon separates too: Perl took it so, and it mends a pasted `&amp;`.
const START = '^(?:.*[&;])?';

export const WHOLE_QUERY: Parameter = { pattern: '^(.*)$' };
export const textParameter = (name: string): Parameter => ({ pattern: `${START}${exactly(name)}=([^&;]*)` });
export const numberParameter = (name: string): Parameter => ({
  pattern: `${START}${exactly(name)}=0*([1-9][0-9]*)(?:[&;]|$)`,
});

export const hostPattern = (host: string): string => (host ? `(?:www\\.)?${exactly(host)}` : '[^/?]*');

/** A new address that no server's syntax reads as anything but text. */
export const safeTarget = (target: string): string => asBytes(target).replace(/[^!-~]|["$\\]/g, percentEncoded);
