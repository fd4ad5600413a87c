import { plainText } from '../text/html/plain-text.js';
import { escapePattern } from '../text/patterns.js';

/** An old address as a web server sees a request for it. Each part has one character a byte. */
export interface Request {
  /** In lower case, without `www.`; empty for a relative address. */
  host: string;
  /** Percent-decoded. */
  path: string;
  /** As browsers send it, and as it was written. Empty strings where there is none. */
  queries: string[];
}

export interface Rule extends Request {
  target: string;
  /** Another address has the same path and query, so the host must tell them apart. */
  needsHost: boolean;
  /** Another address differs from it only in letter case. */
  needsCase: boolean;
}

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
const percentEncoded = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

export function requestFor(oldAddress: string): Request {
  const address = asBytes(plainText(oldAddress).replace(/^www\./i, '//www.'));
  const [, host = '', path = '', query = ''] =
    /^(?:(?:[a-z]+:)?\/\/([^/?#:]*)[^/?#]*)?([^?#]*)(?:\?([^#]*))?/is.exec(address) ?? [];
  const decoded = path.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  const sent = query.replace(/[^!-~]|["'<>]/g, percentEncoded);
  return {
    host: host.toLowerCase().replace(/^www\./, ''),
    path: `/${decoded}`.replace(/[/\\]+/g, '/'),
    queries: [
      ...new Set([sent, query.replace(/[^!-~]|["<>]/g, percentEncoded), query.replace(/[^!-~]/g, percentEncoded)]),
    ],
  };
}

export const pathAndQuery = (path: string, query = ''): string => (query ? `${path}?${query}` : path);

/** A pattern of plain ASCII that matches exactly these bytes, and needs no quoting in any server's syntax. */
const exactly = (bytes: string): string =>
  bytes.replace(/[^\w/.=&-]|\./g, (byte) =>
    byte === '.' ? escapePattern(byte) : `\\x${percentEncoded(byte).slice(1)}`,
  );
const hostPattern = (host: string): string => (host ? `(?:www\\.)?${exactly(host)}` : '[^/]*');
const nginxString = (bytes: string): string => `"${bytes.replace(/["\\]/g, '\\$&')}"`;
const safeTarget = (target: string): string => asBytes(target).replace(/[^!-~]|["$\\]/g, percentEncoded);

export function nginxEntries({ host, path, queries, target, needsHost, needsCase }: Rule): string {
  const keys = queries.flatMap((query) => {
    const key = pathAndQuery(path, query);
    if (!needsHost) return key;
    // nginx ignores case in plain keys.
    return needsCase || !host ? `~^${hostPattern(host)}${exactly(key)}$` : [host + key, `www.${host}${key}`];
  });
  return keys.map((key) => `    ${nginxString(key)} "${safeTarget(target)}";\n`).join('');
}

export function apacheRule({ host, path, queries, target, needsHost }: Rule): string {
  return [
    ...(needsHost && host ? [`RewriteCond %{HTTP_HOST} ^${hostPattern(host)}(?::\\d+)?$ [NC]`] : []),
    ...(queries[0]
      ? [`RewriteCond %{QUERY_STRING} ^(?:${queries.map(exactly).join('|')})$`]
      : ['RewriteCond %{QUERY_STRING} ^$']),
    `RewriteRule ^/?${exactly(path.slice(1))}$ ${safeTarget(target).replaceAll('%', '\\%')} [R=301,L,NE,QSD]\n`,
  ].join('\n');
}
