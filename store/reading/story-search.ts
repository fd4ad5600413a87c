import { MADE } from '../../model/corrections.js';
import type { Entries } from '../../model/entries.js';
import { addressesIn } from '../../text/emails.js';
import { likeLiteral } from '../ledger/problems.js';
import { readEntries } from '../ledger/records.js';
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

/** The stories whose records have this mark. */
export async function storiesMarked(session: Session, mark: 'heldBack' | 'isNoindex'): Promise<number[]> {
  const sql = `SELECT record_id AS id FROM ficferry_records WHERE kind = 'story' AND entry LIKE ?`;
  return ids(await session.query(sql, [mark === 'heldBack' ? '%"heldBack":"_%' : `%"${mark}":true%`]));
}

/** Those that asked robots to stay away, by their records or in a page's own head. */
export async function noindexStoryIds(session: Session): Promise<number[]> {
  const sql = `SELECT story_id AS id FROM ficferry_loads JOIN chapters ON chapter_id = file_id WHERE facts LIKE '%"isNoindex":true%'`;
  return [...(await storiesMarked(session, 'isNoindex')), ...ids(await session.query(sql))];
}

/** Works that the old site only linked to, less those that it hid, or that are held back or skipped. */
export async function linkedStoryIds(session: Session): Promise<number[]> {
  const linked = ids(await session.query(`SELECT DISTINCT story_id AS id FROM story_tags WHERE kind = 'link'`));
  return (await readEntries(session, 'story', linked)).flatMap(({ id, entry }) =>
    entry.isHidden || entry.heldBack || entry.isEmptied ? [] : id,
  );
}

export const allPenNames = (session: Session): Promise<{ id: number; name: string }[]> =>
  session.query('SELECT pen_name_id AS id, pen_name AS name FROM pen_name_versions ORDER BY id');

export const storyHeads = (
  session: Session,
  storyIds: number[],
): Promise<{ id: number; title: string; author: string }[]> =>
  session.query(
    `SELECT story_id AS id, title, pen_name AS author FROM stories JOIN story_versions USING (story_id)
     JOIN pen_name_versions USING (pen_name_id) WHERE story_id IN (?) ORDER BY id`,
    [[0, ...storyIds]],
  );

/** The pen names with this name or e-mail address. One that a correction has changed, or an older one, still means its writer. */
export async function penNamesCalled(session: Session, name: string): Promise<number[]> {
  const rows = await session.query<{ id: number; entry: string }>(
    `SELECT record_id AS id, entry FROM ficferry_records WHERE kind = 'author' AND LOWER(entry) LIKE LOWER(?) ORDER BY id`,
    [`%${likeLiteral(JSON.stringify(name).slice(1, -1))}%`],
  );
  const authors = rows.map(({ id, entry }) => {
    const { name: own, otherNames = [], email = '', otherEmails = [] }: Entries['author'] = JSON.parse(entry);
    return { id, names: [own, ...otherNames].map((each) => each.trim()), emails: [email, ...otherEmails] };
  });
  const isAlike = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
  const exact = authors.filter(({ names }) => names.includes(name));
  // Zoe and zoe may be two people, so case is ignored only where no name is exact.
  const named = exact.length > 0 ? exact : authors.filter(({ names }) => names.some(isAlike));
  return ids([...new Set([...named, ...authors.filter(({ emails }) => emails.flatMap(addressesIn).some(isAlike))])]);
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

/** The stories with this id, old address or title. A title can be a number, and then both stories are meant. */
export async function storiesNamed(session: Session, name: string): Promise<number[]> {
  return ids(
    await session.query(
      `SELECT story_id AS id FROM stories WHERE story_id = ? UNION SELECT story_id FROM legacy_urls WHERE url = ?
       UNION SELECT story_id FROM story_versions WHERE title COLLATE utf8mb4_bin = ?`,
      [/^\d{1,9}$/.test(name) ? Number(name) : 0, name, name],
    ),
  );
}
