import { posix } from 'node:path';
import { decodeName } from '../../archive/locate.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { groupBy } from '../../support/collections.js';
import { type Destination, sitePath } from './destinations.js';
import { LinkTable, type Rule } from './link-table.js';
import { oldPages } from './old-pages.js';
import { folded, requestFor } from './requests.js';
import type { Script } from './scripts.js';

export interface SiteFile {
  /** From the site's root. */
  path: string;
  content: string;
}

export interface ForwardingOptions {
  isShown(destination: Destination): boolean;
  /** Whether there is already such a file, which must stay. */
  isTaken(path: string): boolean;
}

const KEYS_A_TABLE = 2000;
/** What some disk or host will not have in a path, or keeps for itself. */
const UNWRITABLE = /[\\:*?"<>|]|(?:^|\/)\.|[. ](?:\/|$)|[^/]{200}/;

const page = (head: string, body: string): string => `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="robots" content="noindex">
<title>This page has moved</title>${head}</head><body><main><h1>This page has moved</h1>${body}</main></body></html>
`;

const rootFrom = (path: string): string => '../'.repeat(path.split('/').length - 1);
const pageAt = (destination: Destination): string => sitePath(destination).replace(/\/(?=#|$)/, '/index.html');

export function fixedPage(path: string, destination: Destination): string {
  const target = rootFrom(path) + pageAt(destination);
  return page(
    `<meta http-equiv="refresh" content="0; url=${target}">`,
    `<p><a href="${target}">Go to its new place</a>.</p>`,
  );
}

/** The page's script has the same sum. */
const tableOf = (key: string, count: number): number =>
  [...key].reduce((sum, byte) => (31 * sum + byte.charCodeAt(0)) % 65521, 0) % count;

/** A host without rules ignores the query, so the page reads it, and fetches the one small table that can have its key. */
function* scriptPages(path: string, { keys }: Script, rules: Rule[]): Generator<SiteFile> {
  const count = Math.ceil(rules.length / KEYS_A_TABLE);
  const root = rootFrom(path);
  const tableName = `forward-${keys[0]?.label.replace(/\D/g, '')}-`;
  const script = `const all = ${JSON.stringify(keys).replaceAll('<', '\\u003c')}.map(({ label, parameters }) =>
  ({ label, values: parameters.map(({ pattern }) => new RegExp(pattern).exec(location.search.slice(1))?.[1] ?? '') }));
const { label, values } = all.find(({ values }) => values[0]) ?? all[all.length - 1];
const key = (label + values.join('&')).toLowerCase();
function forward(table) { if (table[key]) location.replace('${root}' + table[key]); }
const number = [...key].reduce((sum, byte) => (31 * sum + byte.charCodeAt(0)) % 65521, 0) % ${count};
document.head.append(Object.assign(document.createElement('script'), { src: '${tableName}' + number + '.js' }));`;
  yield {
    path,
    content: page('', `<p><a href="${root}index.html">Look for it in the archive</a>.</p><script>${script}</script>`),
  };
  const tables = groupBy(rules, ({ key }) => tableOf(folded(key), count));
  for (let number = 0; number < count; number++) {
    const table = Object.fromEntries(
      (tables.get(number) ?? []).map(({ key, destination }) => [folded(key), pageAt(destination)]),
    );
    yield {
      path: posix.join(posix.dirname(path), `${tableName}${number}.js`),
      content: `forward(${JSON.stringify(table)});\n`,
    };
  }
}

/** `folder` is the old site's, which the new one takes the place of. */
export function* pagesFor(
  table: LinkTable,
  folder: string,
  { isShown, isTaken }: ForwardingOptions,
): Generator<SiteFile> {
  const [files, folders] = [new Set<string>(), new Set<string>()];

  /** Only an .html file is served as a page, so any other address becomes a folder with an index. */
  function claim(oldPath: string): string | undefined {
    if (!folded(oldPath).startsWith(folded(folder))) return undefined;
    const name = decodeName(Buffer.from(oldPath.slice(folder.length), 'latin1'));
    const path = /\.html?$/i.test(name) ? name : posix.join(name, 'index.html');
    const above = path
      .split('/')
      .slice(0, -1)
      .map((_, at, names) => names.slice(0, at + 1).join('/'));
    // Many disks ignore letter case.
    const isFile = (other: string): boolean => files.has(other.toLowerCase()) || isTaken(other);
    if (UNWRITABLE.test(path) || folders.has(path.toLowerCase()) || [path, ...above].some(isFile)) return undefined;
    files.add(path.toLowerCase());
    for (const other of above) folders.add(other.toLowerCase());
    return path;
  }

  // A page cannot tell which of two hosts it was asked for.
  const rules = [...table.rules()].filter(({ destination, needsHost }) => !needsHost && isShown(destination));
  const byLabel = groupBy(rules, ({ key }) => /^\?\d+:/.exec(key)?.[0]);
  for (const script of table.scripts.values()) {
    const own = script.keys.flatMap(({ label }) => byLabel.get(label) ?? []);
    const path = own.length > 0 ? claim(script.path) : undefined;
    if (path) yield* scriptPages(path, script, own);
  }
  for (const { key, destination } of byLabel.get(undefined) ?? []) {
    const path = claim(key);
    if (path) yield { path, content: fixedPage(path, destination) };
  }
}

/** Small pages at the old paths that send a reader on, for hosts that have no rules. */
export async function forwardingPages(session: Session, options: ForwardingOptions): Promise<Iterable<SiteFile>> {
  const siteUrl = (await readRun(session)).spec.overrides.options?.siteUrl;
  const folder = siteUrl ? requestFor(`${siteUrl}/`).path : '/';
  return pagesFor(await LinkTable.of(oldPages(session)), folder, options);
}
