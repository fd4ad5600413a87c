import { FicferryError } from '../../../support/errors.js';
import { quoted } from '../../../support/quoted.js';
import type { SourceContext } from '../../source.js';
import type { DumpRow } from '../sql/dump-parser.js';
import type { TablePlace } from '../sql/sql-tokens.js';
import type { Row } from './read-row.js';
import { valueText } from './read-row.js';

/** A table that may hold a site's authors: its own, another site's, or a forum's members. */
export interface AccountTable extends TablePlace {
  rows: Row[];
}

/** The columns of the forums and portals that eFiction was bridged to. */
const MEMBER_COLUMNS = {
  uid: ['id_member', 'user_id'],
  penname: ['realname', 'real_name', 'user_name', 'username'],
  email: ['emailaddress', 'email_address', 'user_email'],
};
/** Where the shown name is in SMF's table, for a dump that names no columns. */
const SMF_NAME_AT = 7;

export const mayHoldMembers = (table: string): boolean => /_(?:members|users)$/i.test(table);

/** Just the id, the shown name and the address: the rest of the row is never decoded. */
export function memberRow({ table, columns, values }: DumpRow, context: SourceContext): Row | undefined {
  const text = (at: number): string => valueText(values[at] ?? null, context);
  if (!columns) {
    const email = values.findIndex(
      (value, at) =>
        at > SMF_NAME_AT && typeof value !== 'string' && value?.pieces.some((piece) => piece.includes('@')),
    );
    return /members$/i.test(table) && values.length > 20
      ? { values: { uid: text(0), penname: text(SMF_NAME_AT), email: text(email) } }
      : undefined;
  }
  const [uid = -1, penname = -1, email = -1] = Object.values(MEMBER_COLUMNS).map((names) =>
    columns.findIndex((column) => names.includes(column)),
  );
  return uid < 0 || penname < 0
    ? undefined
    : { values: { uid: text(uid), penname: text(penname), email: text(email) } };
}

/** The site's own table, unless most of its writers are not in that and are in another: then the site was bridged. */
export function chooseAccounts(
  own: AccountTable,
  others: AccountTable[],
  writers: Set<string>,
  named: string | undefined,
): AccountTable {
  if (named !== undefined) {
    const table = [own, ...others].find((each) => each.table.toLowerCase() === named.toLowerCase());
    if (!table)
      throw new FicferryError(
        `options.authorsTable is ${quoted(named)}, but the dump has no table of authors or members by that name.`,
      );
    return table;
  }
  const known = ({ rows }: AccountTable): number => rows.filter(({ values }) => writers.has(values.uid ?? '')).length;
  const most = Math.max(0, ...others.map(known));
  if (2 * known(own) > writers.size || most <= known(own)) return own;
  const [first = own, ...rivals] = others.filter((table) => known(table) >= 0.9 * most);
  if (rivals.length === 0) return first;
  throw new FicferryError(
    `The site’s authors may be in ${[first, ...rivals].map(({ table }) => table).join(' or ')}; name the right table as options.authorsTable in a settings file.`,
  );
}
