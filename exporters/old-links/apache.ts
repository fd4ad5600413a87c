// An .htaccess file may not declare a RewriteMap, and a rule for each address would be tried one by one. So addresses
// are sorted into short tables, each written into a condition's test string and searched with a back-reference.
// A request reads only the tables whose keys begin as its own does.

import { groupBy } from '../../support/collections.js';
import { filled, type Targets } from './destinations.js';
import type { Rule } from './link-table.js';
import { exactly, folded, hostPattern, safeTarget } from './requests.js';
import { parameterNumbers, type Script, scriptPattern } from './scripts.js';

/** A line of an .htaccess file may have 8,190 bytes. */
const TABLE_BYTES = 6000;
const KEY = '%{ENV:FICFERRY_KEY}';
/** What a table cannot hold. */
const AWKWARD = /["\\|>{}]/;

function* keyRules(scripts: Script[], { isRelative }: { isRelative: boolean }): Generator<string> {
  // Relative addresses start from the folder that the .htaccess file is in.
  yield `RewriteRule ^/?(.*)$ - [E=FICFERRY_PATH:${isRelative ? '/$1' : '%{REQUEST_URI}'},E=FICFERRY_KEY:%{ENV:FICFERRY_PATH}]\n`;
  const numbers = parameterNumbers(scripts);
  for (const [pattern, number] of numbers)
    yield `RewriteCond %{QUERY_STRING} ${pattern}\nRewriteRule ^ - [E=FICFERRY_P${number}:%1]\n`;
  for (const script of scripts) {
    for (const [at, { label, parameters }] of script.keys.toReversed().entries()) {
      const values = parameters.map(({ pattern }) => `%{ENV:FICFERRY_P${numbers.get(pattern)}}`);
      yield `RewriteCond %{ENV:FICFERRY_PATH} ${scriptPattern(script)} [NC]\n`;
      if (at > 0) yield `RewriteCond ${values[0]} .\n`;
      yield `RewriteRule ^ - [E=FICFERRY_KEY:${label}${values.join('&')}]\n`;
    }
  }
}

function redirect(target: string, values: { id: number | string; ordinal: number | string }): string {
  const address = filled(safeTarget(target).replaceAll('%', '\\%'), values);
  return `RewriteRule ^ ${address} [R=301,L,NE,QSD]\n`;
}

const onHost = (host: string): string =>
  host ? `RewriteCond %{HTTP_HOST} ^${hostPattern(host)}(?::\\d+)?$ [NC]\n` : '';

function sharedStart(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

function* tables(rules: Rule[], host: string, target: string): Generator<string> {
  const entries = rules.map(({ key, destination: { id, ordinal } }) => `${folded(key)}>${id},${ordinal}|`).sort();
  for (let start = 0, end = 0; start < entries.length; start = end) {
    for (let bytes = 0; end < entries.length && bytes < TABLE_BYTES; end++)
      bytes += inTestString(entries[end] ?? '').length;
    const [prefix = ''] = sharedStart(entries[start] ?? '', entries[end - 1] ?? '').split('>');
    const table = entries.slice(start, end).map((entry) => entry.slice(prefix.length));
    yield `${onHost(host)}RewriteCond ${KEY} ^${exactly(prefix)}([^|>]*)$ [NC]
RewriteCond "%1|${inTestString(table.join(''))}" ^([^|]*+).*?\\|\\1>(\\d+),(\\d+) [NC]
${redirect(target, { id: '%2', ordinal: '%3' })}`;
  }
}

const inTestString = (bytes: string): string => bytes.replace(/[$%]/g, '\\$&');

/** The text has one character a byte. */
export function* apacheRules(
  rules: Rule[],
  scripts: Script[],
  targets: Targets,
  site: { isRelative: boolean },
): Generator<string> {
  yield '# For Apache 2.4 with mod_rewrite: include it in the old site, or use it as its .htaccess.\nRewriteEngine On\n';
  yield* keyRules(scripts, site);
  const isAlone = ({ key, needsCase }: Rule): boolean => needsCase || AWKWARD.test(key);
  const hostOf = ({ host, needsHost }: Rule): string => (needsHost ? host : '');
  const targetOf = ({ destination }: Rule): string => targets[destination.kind] ?? '';
  // A rule that names a host must come before one with the same key that does not.
  const groups = [...groupBy(rules, (rule) => `${hostOf(rule)} ${targetOf(rule)}`)].sort(([a], [b]) =>
    a < b ? 1 : -1,
  );
  for (const [, group] of groups) {
    const [host, target] = [hostOf(group[0] as Rule), targetOf(group[0] as Rule)];
    for (const { key, needsCase, destination } of group.filter(isAlone))
      yield `${onHost(host)}RewriteCond ${KEY} ^${exactly(key)}$${needsCase ? '' : ' [NC]'}\n${redirect(target, destination)}`;
    yield* tables(
      group.filter((rule) => !isAlone(rule)),
      host,
      target,
    );
  }
}
