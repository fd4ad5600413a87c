import { entryPages } from '../ledger/records.js';
import type { Session } from '../mysql/connection.js';

export async function emailsOf(session: Session, penNameIds: number[]): Promise<Map<number, string>> {
  const rows = await session.query<{ id: number; email: string }>(
    'SELECT pen_name_id AS id, email FROM pen_names WHERE pen_name_id IN (?)',
    [[0, ...penNameIds]],
  );
  return new Map(rows.map(({ id, email }) => [id, email]));
}

/** Every address that the index gave for any author, old ones included, in lower case. */
export async function knownEmails(session: Session): Promise<Set<string>> {
  const known = new Set<string>();
  for await (const page of entryPages(session, 'author', 2000)) {
    const fields = page.flatMap(({ entry }) => [entry.email ?? '', ...(entry.otherEmails ?? [])]);
    for (const field of fields) for (const address of field.toLowerCase().split(/[\s,;:<>()]+/)) known.add(address);
  }
  return known;
}
