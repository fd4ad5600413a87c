import { entryPages } from '../ledger/records.js';
import type { Session } from '../mysql/connection.js';
import { compareRows, type RowSet, syncRows } from '../mysql/row-sets.js';
import type { Row } from '../mysql/write-rows.js';
import { MODERATOR_NAME } from './lookup-values.js';

const PAGE = 2000;
/** Leaves room for a suffix in the 255 characters that a unique key can have. */
const LONGEST_USERNAME = 230;

/** Each pen name's forum id: that of its newest loaded chapter that has one. */
async function readForumIds(session: Session): Promise<Map<number, number>> {
  const rows = await session.query<{ penNameId: number; forumId: number }>(
    `SELECT pen_name_id AS penNameId, forum_user_id AS forumId FROM ficferry_forum_ids ORDER BY published, chapter_id`,
  );
  // A later row takes the place of an earlier one.
  return new Map(rows.map(({ penNameId, forumId }) => [penNameId, forumId]));
}

/** The users, and each pen name's user, a page at a time. A user's id is its lowest pen name's id plus 1. */
export async function* userRowSets(session: Session): AsyncGenerator<{ users: RowSet; penNames: RowSet }> {
  const forumIds = await readForumIds(session);
  const userOfForumId = new Map<number | undefined, number>();
  const others = await session.query<{ username: string }>(
    `SELECT username FROM users WHERE NOT EXISTS
       (SELECT 1 FROM ficferry_records WHERE kind = 'author' AND record_id = user_id - 1)`,
  );
  const taken = new Set([MODERATOR_NAME, ...others.map(({ username }) => username)]);
  for await (const authors of entryPages(session, 'author', PAGE)) {
    const users: Row[] = [];
    const penNames: Row[] = [];
    for (const { id, entry } of authors) {
      const forumId = forumIds.get(id);
      const userId = userOfForumId.get(forumId) ?? id + 1;
      penNames.push({ pen_name_id: id, user_id: userId });
      if (userId !== id + 1) continue;
      if (forumId !== undefined) userOfForumId.set(forumId, userId);
      const name = entry.name.slice(0, LONGEST_USERNAME).toWellFormed().trim();
      let username = name;
      for (let suffix = 2; taken.has(username); suffix++) username = `${name} (${suffix})`;
      taken.add(username);
      users.push({ user_id: userId, is_enabled: 1, username, forum_user_id: forumId ?? null });
    }
    yield {
      users: { table: 'users', key: ['user_id'], owners: authors.map(({ id }) => id + 1), rows: users },
      penNames: {
        table: 'pen_names',
        key: ['pen_name_id'],
        owners: authors.map(({ id }) => id),
        rows: penNames,
        isPartial: true,
      },
    };
  }
}

export async function settleUsers(session: Session): Promise<void> {
  const surplusIds: number[] = [];
  for await (const { users, penNames } of userRowSets(session)) {
    const changes = await compareRows(session, users);
    const names = changes.flatMap(({ wanted }) => wanted?.username ?? []);
    // Names can change hands. Their holders are given stand-ins first, and get their own when their page comes.
    if (names.length > 0)
      await session.query(`UPDATE users SET username = CONCAT(' ', user_id) WHERE username IN (?)`, [names]);
    await syncRows(session, [{ ...users, owners: users.rows.map((row) => row.user_id ?? null) }]);
    surplusIds.push(...changes.flatMap(({ stored, wanted }) => (wanted ? [] : [Number(stored?.user_id)])));

    const moved = (await compareRows(session, penNames)).flatMap(({ stored, wanted }) =>
      stored && wanted ? [wanted] : [],
    );
    const hasOwnUser = (row: Row): boolean => row.user_id === Number(row.pen_name_id) + 1;
    const ownIds = moved.filter(hasOwnUser).map((row) => row.pen_name_id ?? null);
    if (ownIds.length > 0)
      await session.query('UPDATE pen_names SET user_id = pen_name_id + 1 WHERE pen_name_id IN (?)', [ownIds]);
    if (ownIds.length < moved.length) await syncRows(session, [penNames]);
  }
  if (surplusIds.length > 0) await session.query('DELETE FROM users WHERE user_id IN (?)', [surplusIds]);
}
