/** The one reader of the addresses in pages and indexes. It forgives what old browsers forgave, which `URL` does not. */
import { decodeName } from './locate.js';

/** An address as a page has it, in its parts. `path` is still percent-encoded. */
export interface TypedAddress {
  /** `disk` is a path on the writer's own computer, and `other` any scheme but the web's. */
  kind: 'relative' | 'rooted' | 'web' | 'disk' | 'other';
  /** In lower case, without `www.` or a port. Empty unless it is on the web. */
  host: string;
  path: string;
  query: string;
}

/** A web archive puts its own address and a time before the original. */
const ARCHIVED = /^(?:https?:)?(?:\/\/[^/]+)?\/web\/\d{4,14}\w*\/(?=https?:)/i;
const ON_WEB = /^(?:(?:https?:)?\/\/|(?=www\.[\w-]+\.[\w.]+\/))([^/]*)(.*)$/is;
const ON_DISK = /^(?:file:\/*(?:[a-z][:|])?|[a-z]:(?=\/))/i;

export const bareHost = (authority: string): string => authority.toLowerCase().replace(/^.*@|^www\.|:\d+$/g, '');

export const percentDecoded = (text: string): string =>
  text.replace(/(?:%[\da-f]{2}){1,1024}/gi, (escaped) => decodeName(Buffer.from(escaped.replaceAll('%', ''), 'hex')));

/** An address without its fragment, stray white space, backslashes, or a web archive's address in front. */
export const tidyAddress = (typed: string): string =>
  typed
    .replace(/[\t\r\n]|#.*$/gs, '')
    .trim()
    .replaceAll('\\', '/')
    .replace(ARCHIVED, '');

export const withQuery = ({ path, query }: TypedAddress): string => (query ? `${path}?${query}` : path);

export function readAddress(typed: string): TypedAddress {
  const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(tidyAddress(typed)) ?? [];
  const [, authority, rest] = ON_WEB.exec(path) ?? [];
  if (authority !== undefined) return { kind: 'web', host: bareHost(authority), path: rest || '/', query };
  if (ON_DISK.test(path)) return { kind: 'disk', host: '', path: path.replace(ON_DISK, ''), query };
  const kind = path.startsWith('/') ? 'rooted' : /^[a-z][a-z\d+.-]+:/i.test(path) ? 'other' : 'relative';
  return { kind, host: '', path, query };
}
