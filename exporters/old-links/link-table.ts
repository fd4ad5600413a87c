import { posix } from 'node:path';
import { addTo } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import type { ExportNote } from '../export-note.js';
import { type Destination, sitePath } from './destinations.js';
import type { OldPage } from './old-pages.js';
import { folded, type Request, requestFor, sentForms } from './requests.js';
import { type Script, ScriptSurvey, scriptKey } from './scripts.js';

export interface Link {
  /** A page's path, or what `scriptKey` makes of a script's query. */
  key: string;
  host: string;
  destination: Destination;
}

/** A link with what a server must look at, beyond its key in any letter case, to tell it from the others. */
export interface Rule extends Link {
  needsHost: boolean;
  needsCase: boolean;
}

/** nginx reads no longer word from its configuration, and an escape can take five characters a byte. */
const LONGEST_ADDRESS = 800;

const isUsable = ({ host, path, query }: Request): boolean =>
  host.length + path.length + 3 * query.length <= LONGEST_ADDRESS && !/[^ -~\x80-\xff]/.test(path);
const isSamePage = (a: Destination, b: Destination): boolean => a.id === b.id && a.ordinal === b.ordinal;

/** Which old address leads where. The servers' rules, the forwarding pages and the resolver are all made from it. */
export class LinkTable {
  readonly notes: ExportNote[] = [];
  readonly hosts = new Set<string>();
  /** The old addresses that it holds, not counting other forms of them. */
  count = 0;
  /** No address says which folder the site was in. */
  isRelative = true;
  /** By folded key. */
  private readonly links = new Map<string, Link[]>();

  private constructor(readonly scripts: Map<string, Script>) {}

  /** `from` is put before relative addresses. */
  static async of(allPages: AsyncIterable<OldPage[]> | Iterable<OldPage[]>, from = ''): Promise<LinkTable> {
    const requestOf = ({ url }: OldPage): Request => {
      const request = requestFor(url);
      return from && request.isRelative ? requestFor(from.replace(/\/?$/, '/') + url) : request;
    };
    const survey = new ScriptSurvey();
    const [own, aliases]: [OldPage[], OldPage[]] = [[], []];
    for await (const pages of allPages) {
      for (const page of pages) {
        (page.isAlias ? aliases : own).push(page);
        if (page.url.includes('?')) survey.note(requestOf(page));
      }
    }
    const table = new LinkTable(survey.scripts());
    for (const page of own) {
      const [code, reason] = table.add(page, requestOf(page)) ?? [];
      if (code)
        table.notes.push({
          code,
          storyId: page.destination.id,
          message: `${quoted(page.url)} has no rule: ${reason}.`,
        });
    }
    for (const page of aliases) table.add(page, requestOf(page));
    return table;
  }

  *rules(): Generator<Rule> {
    for (const group of this.links.values()) {
      for (const link of group) {
        const needsCase = group.some((other) => other !== link && other.host === link.host);
        yield { key: link.key, host: link.host, destination: link.destination, needsHost: group.length > 1, needsCase };
      }
    }
  }

  /** As a server with these rules would answer. */
  find({ host, path, query }: Request): Destination | undefined {
    const script = this.scriptAt(path);
    const key = script ? scriptKey(script, sentForms(query)[0] ?? '') : path;
    const group = this.links.get(folded(key)) ?? [];
    const onHost = group.length > 1 ? group.filter((link) => link.host === host || link.host === '') : group;
    return (onHost.length > 1 ? onHost.find((link) => link.key === key) : onHost[0])?.destination;
  }

  private scriptAt(path: string): Script | undefined {
    const atRoot = this.scripts.get(folded(`/${posix.basename(path)}`));
    return this.scripts.get(folded(path)) ?? (atRoot?.isInAnyFolder ? atRoot : undefined);
  }

  /** Says why, if it cannot. */
  private add({ destination, isAlias }: OldPage, request: Request): [code: string, reason: string] | undefined {
    if (!isUsable(request)) return ['unusable-address', 'it is too long or holds a control character'];
    const { host, path, query } = request;
    const script = this.scripts.get(folded(path));
    const keys = script ? [...new Set(sentForms(query).map((form) => scriptKey(script, form)))] : [path];
    const twinOf = (key: string): Link | undefined =>
      this.links.get(folded(key))?.find((link) => link.host === host && (isAlias || link.key === key));
    const twin = twinOf(keys[0] ?? '');
    if (twin && !isSamePage(twin.destination, destination))
      return ['repeated-address', `the same address already leads to ${sitePath(twin.destination)}`];
    for (const key of keys) if (!twinOf(key)) addTo(this.links, folded(key), { key, host, destination });
    if (!isAlias) this.count++;
    if (host) this.hosts.add(host);
    this.isRelative &&= request.isRelative;
    return undefined;
  }
}
