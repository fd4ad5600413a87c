import { crc32 } from 'node:zlib';
import { storiesWithGaps } from '../store/reading/chapter-places.js';
import { type OldAddress, oldAddresses } from '../store/reading/old-addresses.js';
import { countRows } from '../store/reading/table-dump.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';
import { csvLine } from '../text/csv.js';
import { type ExportJob, type ExportNote, type ExportResult, writeWhole } from './output.js';
import { apacheRule, nginxEntries, pathAndQuery, type Request, type Rule, requestFor } from './server-rules.js';

export interface RedirectOptions {
  to?: string;
  format?: 'csv' | 'nginx' | 'apache';
}

const READER = '/r/{story}/{chapter}';
/** nginx reads no longer word from its configuration, and an escape can take five characters a byte. */
const LONGEST_ADDRESS = 800;

function targetMaker(pattern: string): (address: OldAddress) => string {
  if (!pattern.includes('{story}') || /[{}]/.test(pattern.replace(/\{(?:story|chapter)\}/g, ''))) {
    throw new FicferryError(`The --to pattern must have {story} and may have {chapter}, as in ${READER}.`);
  }
  return ({ storyId, ordinal }) =>
    pattern.replaceAll('{story}', String(storyId)).replaceAll('{chapter}', String(ordinal));
}

const keyOf = ({ path, queries }: Request): string => pathAndQuery(path, queries[0]);
const foldedKey = (request: Request): string => keyOf(request).replace(/[A-Z]/g, (letter) => letter.toLowerCase());

/** A first pass, at four bytes an address, to find the few that a server could confuse. */
async function survey(job: ExportJob, total: number): Promise<{ mayClash: Set<number>; longestKey: number }> {
  const hashes = new Uint32Array(total);
  let count = 0;
  let longestKey = 0;
  for await (const page of oldAddresses(job.connection)) {
    for (const request of page.map(({ url }) => requestFor(url))) {
      hashes[count++] = crc32(foldedKey(request));
      longestKey = Math.max(longestKey, Math.min(LONGEST_ADDRESS, request.host.length + keyOf(request).length));
    }
  }
  hashes.sort();
  return { mayClash: new Set(hashes.filter((hash, at) => hash === hashes[at + 1])), longestKey };
}

/** The rules that need no host, as they come; then those that do. */
async function* rules(
  job: ExportJob,
  mayClash: Set<number>,
  targetOf: (address: OldAddress) => string,
  tell: (note?: ExportNote) => void,
): AsyncGenerator<Rule[]> {
  const clashing = new Map<string, Rule[]>();
  for await (const page of oldAddresses(job.connection)) {
    const simple: Rule[] = [];
    for (const address of page) {
      const rule = { ...requestFor(address.url), target: targetOf(address), needsHost: false, needsCase: false };
      const skip = (code: string, reason: string): void =>
        tell({ code, storyId: address.storyId, message: `${quoted(address.url)} has no rule: ${reason}.` });
      const group = mayClash.has(crc32(foldedKey(rule))) ? (clashing.get(foldedKey(rule)) ?? []) : undefined;
      const twin = group?.find((other) => other.host === rule.host && keyOf(other) === keyOf(rule));
      if (rule.host.length + keyOf(rule).length > LONGEST_ADDRESS || /[^ -\xff]/.test(rule.path))
        skip('unusable-address', 'it is too long or holds a control character');
      else if (twin) skip('repeated-address', `the same address already leads to ${twin.target}`);
      else {
        if (group) clashing.set(foldedKey(rule), [...group, rule]);
        else simple.push(rule);
        tell();
      }
    }
    yield simple;
  }
  const groups = [...clashing.values()];
  yield groups.flatMap((group) => (group.length === 1 ? group : []));
  for (const group of groups.filter(({ length }) => length > 1)) {
    yield group.map((rule) => ({
      ...rule,
      needsHost: true,
      needsCase: group.some((other) => other !== rule && other.host === rule.host),
    }));
  }
}

async function* nginxMaps(allRules: AsyncIterable<Rule[]>, total: number, longestKey: number): AsyncGenerator<string> {
  const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));
  yield `# Include this in the http block, before any other map, and put in each old site's server block:
#     if ($ficferry_redirect) { return 301 $ficferry_redirect; }
map_hash_bucket_size ${powerOfTwo(8 * (longestKey + 24))};
map_hash_max_size ${powerOfTwo(Math.max(2048, 4 * total))};
map "$uri$is_args$args" $ficferry_redirect {
    default $ficferry_redirect_by_host;
`;
  const secondMap = '}\nmap "$host$uri$is_args$args" $ficferry_redirect_by_host {\n    default "";\n';
  let isInSecond = false;
  for await (const some of allRules) {
    if (some[0]?.needsHost && !isInSecond) yield secondMap;
    isInSecond ||= some[0]?.needsHost ?? false;
    yield some.map(nginxEntries).join('');
  }
  yield `${isInSecond ? '' : secondMap}}\n`;
}

export async function exportRedirects(
  job: ExportJob,
  { to = READER, format = 'csv' }: RedirectOptions,
): Promise<ExportResult> {
  const targetOf = targetMaker(to);
  const total = await countRows(job.connection, 'legacy_urls');
  const result: ExportResult = { count: 0, gaps: (await storiesWithGaps(job.connection)).length, notes: [] };
  const tell = (note?: ExportNote): void => {
    if (note) result.notes.push(note);
    else result.count++;
    job.onProgress(result.count + result.notes.length, total);
  };

  async function* csv(): AsyncGenerator<string> {
    yield csvLine(['old', 'new']);
    for await (const page of oldAddresses(job.connection)) {
      yield page.map((address) => csvLine([address.url, targetOf(address)])).join('');
      for (const _ of page) tell();
    }
  }

  async function* serverRules(): AsyncGenerator<Buffer | string> {
    const { mayClash, longestKey } = await survey(job, total);
    const allRules = rules(job, mayClash, targetOf, tell);
    if (format === 'nginx') {
      for await (const text of nginxMaps(allRules, total, longestKey)) yield Buffer.from(text, 'latin1');
      return;
    }
    yield '# For Apache 2.4 with mod_rewrite: include it in the old site, or use it as the .htaccess of its root.\nRewriteEngine On\n';
    for await (const some of allRules) yield some.map(apacheRule).join('');
  }

  await writeWhole(job.out, format === 'csv' ? csv() : serverRules(), job.signal);
  return result;
}
