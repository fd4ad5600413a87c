import type { Settings } from '../../../settings/settings.js';
import { best } from '../../../support/collections.js';
import { FicferryError } from '../../../support/errors.js';
import { quoted } from '../../../support/quoted.js';
import type { SourceContext } from '../../source.js';
import type { DumpEvent, DumpRow } from '../sql/dump-parser.js';
import type { AccountTable } from './accounts.js';
import { chooseAccounts, mayHoldMembers, memberRow } from './accounts.js';
import { dumpEvents } from './dump-file.js';
import { isRead, SETTINGS_ORDER, splitTableName } from './layouts.js';
import { valueText } from './read-row.js';
import type { DumpProblem } from './site-tables.js';
import { SiteTables, unreadableLine } from './site-tables.js';

/** The one site that is to be migrated, out of all that a dump holds. */
export interface DumpedSite {
  site: SiteTables;
  accounts: AccountTable;
  /** What is wrong with the dump, or with this site's rows. */
  problems: DumpProblem[];
  /** The other sites in the dump. */
  otherSites: number;
}

class DumpReader {
  readonly sites = new Map<string, SiteTables>();
  readonly members = new Map<string, AccountTable>();
  readonly settings: (SiteTables['settings'] & { database: string; prefix: string; tableprefix: string })[] = [];
  /** Each with the prefix that it is about, where it is about one. */
  readonly problems: [prefix: string | undefined, problem: DumpProblem][] = [];

  constructor(
    private readonly context: SourceContext,
    private readonly paths: string[],
  ) {}

  take(event: DumpEvent, path: string): void {
    if ('commentedOut' in event) {
      const message = `The INSERT on line ${event.commentedOut} is inside a comment, and was not read.`;
      this.problems.push([undefined, { kind: 'warning', path, code: 'commented-out', message }]);
    } else if ('damage' in event) {
      const split = splitTableName(event.table);
      if (event.table === '' || isRead(split?.name ?? ''))
        this.problems.push([split?.prefix, unreadableLine(path, event.line, event.damage)]);
    } else if ('row' in event) this.takeRow(event.row, path);
    else {
      const place = 'created' in event ? event.created : event.emptied;
      const split = splitTableName(place.table);
      if (split && 'created' in event) this.site(place.database, split.prefix).create(split.name);
      else if (split) this.site(place.database, split.prefix).empty(split.name, path);
    }
  }

  private site(database: string, prefix: string): SiteTables {
    const site = this.sites.get(`${database}.${prefix}`) ?? new SiteTables(this.context, this.paths, database, prefix);
    this.sites.set(`${database}.${prefix}`, site);
    return site;
  }

  private takeRow(row: DumpRow, path: string): void {
    const { database, table, columns = SETTINGS_ORDER, values } = row;
    const split = splitTableName(table);
    if (split?.name === 'settings') {
      const value = (key: string): string => valueText(values[columns.indexOf(key)] ?? null, this.context);
      this.settings.push({
        database,
        prefix: split.prefix,
        tableprefix: value('tableprefix').toLowerCase(),
        storiespath: value('storiespath'),
        store: value('store'),
        language: value('language'),
        url: value('url'),
      });
    } else if (split) this.site(database, split.prefix).add(split.name, row, path);
    else if (mayHoldMembers(table)) {
      const members = this.members.get(`${database}.${table}`) ?? { database, table, rows: [] };
      const member = memberRow(row, this.context);
      this.members.set(`${database}.${table}`, members);
      if (member) members.rows.push(member);
    }
  }
}

function chooseSite(all: SiteTables[], { options }: Settings, path: string): SiteTables {
  const isChosen = ({ database, prefix }: SiteTables): boolean =>
    (options.database === undefined || String(options.database) === database) &&
    (options.tablePrefix === undefined || String(options.tablePrefix).toLowerCase() === prefix);
  const withTables = all.filter((site) => site.has('stories') || site.has('chapters'));
  const candidates = withTables.filter(isChosen);
  const filled = candidates.filter(({ rowCounts }) => rowCounts.has('stories') || rowCounts.has('chapters'));
  const [site, ...rivals] = filled.length > 0 ? filled : candidates.slice(0, 1);
  const list = (sites: SiteTables[], key: 'database' | 'prefix'): string =>
    [...new Set(sites.map((each) => quoted(each[key])))].join(' and ');
  if (withTables.length === 0)
    throw new FicferryError(
      `${path} has no fanfiction_stories table; use a dump of the whole database, with all of its parts.`,
    );
  if (!site)
    throw new FicferryError(
      `options.database and options.tablePrefix match no site in ${path}; it has the databases ${list(withTables, 'database')} and the prefixes ${list(withTables, 'prefix')}.`,
    );
  if (rivals.some(({ database }) => database !== site.database))
    throw new FicferryError(
      `${path} holds sites in the databases ${list(filled, 'database')}; name one as options.database in a settings file.`,
    );
  if (rivals.length > 0)
    throw new FicferryError(
      `${path} holds several sites, with the prefixes ${list(filled, 'prefix')}; name one as options.tablePrefix in a settings file.`,
    );
  return site;
}

export async function readDump(context: SourceContext, paths: string[]): Promise<DumpedSite> {
  const reader = new DumpReader(context, paths);
  for await (const [path, events] of dumpEvents(context, paths)) for (const event of events) reader.take(event, path);
  const all = [...reader.sites.values()];
  const site = chooseSite(all, context.settings, paths.join(', '));
  site.refuseUnknownLayouts();
  // One settings table can serve several sites, under a prefix of its own.
  const settings = reader.settings.filter(({ database }) => database === site.database);
  site.settings =
    best(
      settings,
      ({ prefix, tableprefix }) => 2 * Number(tableprefix === site.prefix) + Number(prefix === site.prefix),
    ) ?? {};

  const authorsOf = (each: SiteTables): AccountTable => ({
    database: each.database,
    table: `${each.prefix}fanfiction_authors`,
    rows: each.rows('authors'),
  });
  const others = [...all.filter((each) => each !== site).map(authorsOf), ...reader.members.values()];
  const writers = new Set(site.rows('stories').map(({ values }) => values.uid ?? ''));
  const named = context.settings.options.authorsTable?.toString();
  return {
    site,
    accounts: chooseAccounts(
      authorsOf(site),
      others.filter(({ database }) => named !== undefined || database === site.database),
      writers,
      named,
    ),
    problems: [
      ...reader.problems.flatMap(([prefix, problem]) =>
        prefix === undefined || prefix === site.prefix ? problem : [],
      ),
      ...site.problems,
    ],
    otherSites: all.filter((each) => each !== site && each.rowCounts.has('stories')).length,
  };
}
