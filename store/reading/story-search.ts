import { MADE } from '../../model/corrections.js';
import { likeLiteral } from '../ledger/problems.js';
import { entryPages } from '../ledger/records.js';
import type { Session } from '../mysql/connection.js';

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

/** Stories that corrections have left with no chapter, or made and then gave up. They keep their rows and their ids. */
export async function emptiedStoryIds(session: Session): Promise<number[]> {
  const sql = `SELECT record_id AS id FROM stories STRAIGHT_JOIN ficferry_records story ON kind = 'story' AND record_id = stories.story_id
    WHERE is_published = 0 AND (entry LIKE '%"isEmptied":true%' OR entry LIKE '%"key":"${MADE}%') AND NOT EXISTS
      (SELECT 1 FROM ficferry_records chapter JOIN ficferry_files ON file_id = chapter.record_id
       WHERE chapter.kind = 'chapter' AND chapter.story_id = story.record_id AND state <> 'dropped')`;
  return ids(await session.query(sql));
}

export async function publishedStoryIds(session: Session): Promise<number[]> {
  return ids(await session.query('SELECT story_id AS id FROM stories WHERE is_published = 1 ORDER BY id'));
}

/** Works that the old site only linked to. */
export async function linkedStoryIds(session: Session): Promise<number[]> {
  return ids(await session.query(`SELECT DISTINCT story_id AS id FROM story_tags WHERE kind = 'link' ORDER BY id`));
}

/** The pen names with this name or e-mail address. */
export async function penNamesCalled(session: Session, name: string): Promise<number[]> {
  // Zoe and zoe may be two people, so case is ignored only where no name is exact.
  for (const condition of [
    'pen_name = ?',
    'LOWER(pen_name) = LOWER(?)',
    'LOWER(email) COLLATE utf8mb4_bin = LOWER(?)',
  ]) {
    const sql = `SELECT pen_name_id AS id FROM pen_name_versions JOIN pen_names USING (pen_name_id) WHERE ${condition}`;
    const found = ids(await session.query(sql, [name]));
    if (found.length > 0) return found;
  }
  const lower = name.toLowerCase();
  const found: number[] = [];
  // A name that a correction has changed, or an older address, still means its writer.
  for await (const page of entryPages(session, 'author', 2000))
    for (const { id, entry } of page)
      if ([...(entry.otherEmails ?? []), ...(entry.otherNames ?? [])].some((other) => other.toLowerCase() === lower))
        found.push(id);
  return found;
}

/** The other pen names of the same users. */
export function otherPenNames(session: Session, penNameIds: number[]): Promise<{ id: number; name: string }[]> {
  return session.query(
    `SELECT DISTINCT other.pen_name_id AS id, pen_name AS name FROM pen_names given JOIN pen_names other USING (user_id)
     JOIN pen_name_versions ON pen_name_versions.pen_name_id = other.pen_name_id
     WHERE given.pen_name_id IN (?) AND other.pen_name_id NOT IN (?) ORDER BY id`,
    [
      [0, ...penNameIds],
      [0, ...penNameIds],
    ],
  );
}

/** Their stories, shared ones included. */
export async function storiesBy(session: Session, penNameIds: number[]): Promise<number[]> {
  const list = [0, ...penNameIds];
  return ids(await session.query(byAuthors('pen_name_id IN (?)'), [list, list]));
}

export async function storiesRestricted(session: Session, restriction: string): Promise<number[]> {
  return ids(
    await session.query(`SELECT story_id AS id FROM story_tags WHERE kind = 'restriction' AND name = ?`, [restriction]),
  );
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
