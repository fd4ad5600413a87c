import { likeLiteral } from '../ledger/problems.js';
import type { Parameter, Session } from '../mysql/connection.js';

const ids = (rows: { id: number }[]): number[] => rows.map(({ id }) => id);

const byAuthors = (condition: string): string =>
  `SELECT story_id AS id FROM pen_name_versions JOIN pen_names USING (pen_name_id) JOIN stories USING (pen_name_id) WHERE ${condition}
   UNION SELECT story_id FROM pen_name_versions JOIN pen_names USING (pen_name_id) JOIN story_coauthors USING (pen_name_id) WHERE ${condition}`;

/** The stories whose title or author has this text, in any case. With no text, all. */
export async function searchStories(session: Session, text: string): Promise<number[]> {
  if (text === '') return ids(await session.query('SELECT story_id AS id FROM stories ORDER BY id'));
  const pattern = `%${likeLiteral(text)}%`;
  const sql = `SELECT story_id AS id FROM story_versions WHERE title COLLATE utf8mb4_general_ci LIKE ?
    UNION ${byAuthors('pen_name COLLATE utf8mb4_general_ci LIKE ?')} ORDER BY id`;
  return ids(await session.query(sql, [pattern, pattern, pattern]));
}

export async function publishedStoryIds(session: Session): Promise<number[]> {
  return ids(await session.query('SELECT story_id AS id FROM stories WHERE is_published = 1 ORDER BY id'));
}

/** Works that the old site only linked to. */
export async function linkedStoryIds(session: Session): Promise<number[]> {
  return ids(await session.query(`SELECT DISTINCT story_id AS id FROM story_tags WHERE kind = 'link' ORDER BY id`));
}

async function exists(session: Session, from: string, parameters: Parameter[]): Promise<boolean> {
  return (await session.query(`SELECT 1 FROM ${from} LIMIT 1`, parameters)).length > 0;
}

/** An author's stories, shared ones included, by pen name or e-mail. Undefined if there is no such author. */
export async function storiesByAuthor(session: Session, name: string): Promise<number[] | undefined> {
  // Zoe and zoe may be two people, so case is ignored only where no name is exact.
  for (const condition of [
    'pen_name = ?',
    'LOWER(pen_name) = LOWER(?)',
    'LOWER(email) COLLATE utf8mb4_bin = LOWER(?)',
  ]) {
    if (await exists(session, `pen_name_versions JOIN pen_names USING (pen_name_id) WHERE ${condition}`, [name])) {
      return ids(await session.query(byAuthors(condition), [name, name]));
    }
  }
  return undefined;
}

/** The stories with this id, old address or title. Undefined if there is none. */
export async function storiesNamed(session: Session, name: string): Promise<number[] | undefined> {
  const found = await session.query<{ id: number }>(
    /^\d{1,9}$/.test(name)
      ? 'SELECT story_id AS id FROM stories WHERE story_id IN (?, ?)'
      : 'SELECT story_id AS id FROM legacy_urls WHERE url = ? UNION SELECT story_id FROM story_versions WHERE title COLLATE utf8mb4_bin = ?',
    [name, name],
  );
  return found.length > 0 ? ids(found) : undefined;
}
