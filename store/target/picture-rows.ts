import type { Identified } from '../../model/entries.js';
import { type PictureContent, type ShownPicture, withEarlierCopies } from '../../model/picture.js';
import { groupBy } from '../../support/collections.js';
import type { Session } from '../mysql/connection.js';
import { pagesById } from '../mysql/pages.js';
import { type RowSet, rowSet } from '../mysql/row-sets.js';
import { insertRows, upsertRows } from '../mysql/write-rows.js';

export interface ChapterPictures {
  id: number;
  pictures: ShownPicture[];
}

export type ReadContent = (picture: ShownPicture) => PictureContent | undefined;

export const pictureRowSet = (chapters: ChapterPictures[]): RowSet =>
  rowSet('chapter_pictures', ['chapter_id', 'sort_order'], chapters, ({ id, pictures }) =>
    pictures.map(({ source, shownIn, state, path, hash }, at) => ({
      chapter_id: id,
      sort_order: at + 1,
      source,
      shown_in: shownIn,
      state,
      path,
      picture_hash: hash,
    })),
  );

export async function readShownPictures(session: Session, chapterIds: number[]): Promise<Map<number, ShownPicture[]>> {
  if (chapterIds.length === 0) return new Map();
  const rows = await session.query<ShownPicture & { chapterId: number }>(
    `SELECT chapter_id AS chapterId, source, shown_in AS shownIn, state, path, picture_hash AS hash
     FROM chapter_pictures WHERE chapter_id IN (?) ORDER BY chapter_id, sort_order`,
    [chapterIds],
  );
  return groupBy(rows, ({ chapterId }) => chapterId);
}

/** Every chapter that shows a picture, with its file's path. */
export async function* chaptersWithPictures(session: Session): AsyncGenerator<ChapterPictures & { path: string }> {
  const sql = `SELECT record_id AS id, entry FROM
     (SELECT DISTINCT chapter_id FROM chapter_pictures WHERE chapter_id > ? ORDER BY chapter_id LIMIT 500) showing
     JOIN ficferry_records ON kind = 'chapter' AND record_id = chapter_id ORDER BY id`;
  for await (const page of pagesById((after) => session.query<{ id: number; entry: string }>(sql, [after]))) {
    const shown = await readShownPictures(
      session,
      page.map(({ id }) => id),
    );
    for (const { id, entry } of page) yield { id, path: JSON.parse(entry).path, pictures: shown.get(id) ?? [] };
  }
}

/** Those of the stories whose summary or notes may show a picture. */
export async function storiesWithPictures(session: Session, storyIds: number[]): Promise<Identified<'story'>[]> {
  if (storyIds.length === 0) return [];
  const rows = await session.query<{ id: number; entry: string }>(
    `SELECT record_id AS id, entry FROM ficferry_records WHERE kind = 'story' AND record_id IN (?)
       AND (entry LIKE '%<im%' OR entry LIKE '%<IM%' OR entry LIKE '%<Im%' OR entry LIKE '%<iM%')`,
    [[...new Set(storyIds)]],
  );
  return rows.map(({ id, entry }) => ({ id, entry: JSON.parse(entry) }));
}

/** Those of the pictures whose stored bytes are the ones that they are named for. The server does the hashing. */
export async function soundPictures(session: Session, hashes: string[]): Promise<Set<string>> {
  const rows = await session.query<{ hash: string }>(
    `SELECT picture_hash AS hash FROM pictures WHERE picture_hash IN (?) AND byte_count = LENGTH(content)
       AND BINARY SHA2(content, 256) = BINARY picture_hash`,
    [['', ...hashes]],
  );
  return new Set(rows.map(({ hash }) => hash));
}

const hashesOf = (pictures: ShownPicture[]): string[] => pictures.flatMap(({ hash }) => hash ?? []);

/**
 * Makes these the chapters' pictures, in the caller's transaction, and deletes any content that is then shown nowhere.
 * Workers that meet the same pictures cannot deadlock, because each locks all that it will touch in order of hash.
 * One picture is in memory at a time.
 */
export async function writePictures(
  session: Session,
  chapters: ChapterPictures[],
  { reloadedIds, readContent }: { reloadedIds: number[]; readContent: ReadContent },
): Promise<void> {
  const earlier = await readShownPictures(session, reloadedIds);
  const wanted = chapters.map(({ id, pictures }) => ({ id, pictures: withEarlierCopies(pictures, earlier.get(id)) }));
  const byHash = groupBy(
    wanted.flatMap(({ pictures }) => pictures),
    ({ hash }) => hash ?? '',
  );
  const formerHashes = new Set(hashesOf([...earlier.values()].flat()));
  const lost = new Set<string | null>();
  for (const hash of [...new Set([...byHash.keys(), ...formerHashes])].filter(Boolean).sort()) {
    const mayChange = formerHashes.has(hash);
    const [row] = await session.query(
      `SELECT 1 FROM pictures WHERE picture_hash = ? ${mayChange ? 'FOR UPDATE' : 'LOCK IN SHARE MODE'}`,
      [hash],
    );
    const [picture] = byHash.get(hash) ?? [];
    if (!picture || (row && (!mayChange || (await soundPictures(session, [hash])).size > 0))) continue;
    const content = readContent(picture);
    if (content) await writeContent(session, content);
    else lost.add(hash);
  }

  if (earlier.size > 0)
    await session.query('DELETE FROM chapter_pictures WHERE chapter_id IN (?)', [[...earlier.keys()]]);
  // A file that changed while it was being loaded is left for the next migrate.
  const asLoaded = (picture: ShownPicture): ShownPicture =>
    lost.has(picture.hash) ? { ...picture, state: 'missing', path: null, hash: null } : picture;
  const { table, rows } = pictureRowSet(wanted.map(({ id, pictures }) => ({ id, pictures: pictures.map(asLoaded) })));
  await insertRows(session, table, rows);
  for (const hash of formerHashes) {
    const [user] = await session.query('SELECT 1 FROM chapter_pictures WHERE picture_hash = ? LIMIT 1', [hash]);
    if (!user) await session.query('DELETE FROM pictures WHERE picture_hash = ?', [hash]);
  }
}

const writeContent = (session: Session, { hash, mediaType, bytes }: PictureContent): Promise<void> =>
  upsertRows(session, 'pictures', [
    { picture_hash: hash, media_type: mediaType, byte_count: bytes.length, content: bytes },
  ]);

/** For chapters whose rows are about to be deleted, in the same transaction. */
export const removePictures = (session: Session, chapterIds: number[]): Promise<void> =>
  writePictures(session, [], { reloadedIds: chapterIds, readContent: () => undefined });
