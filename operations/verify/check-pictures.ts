import type { Identified } from '../../model/entries.js';
import { type Mention, withEarlierCopies } from '../../model/picture.js';
import type { PictureReader } from '../../sources/read-pictures.js';
import type { Session } from '../../store/mysql/connection.js';
import { pictureRowSet, readShownPictures, soundPictures } from '../../store/target/picture-rows.js';
import { quoted } from '../../support/quoted.js';
import { storyPictures } from '../../workers/story-pictures.js';
import { chapterSubject, type Findings } from './findings.js';

/** Compares the pictures that freshly parsed chapters show with their rows, and the stored bytes with the files'. */
export async function checkPictures(
  session: Session,
  chapters: (Identified<'chapter'> & { read: { mentions: Mention[] } })[],
  reader: PictureReader,
  findings: Findings,
): Promise<void> {
  const stored = await readShownPictures(
    session,
    chapters.map(({ id }) => id),
  );
  const ofStories = await storyPictures(session, chapters);
  const showing = chapters.filter(
    ({ id, entry, read }) => read.mentions.length > 0 || stored.has(id) || ofStories.has(entry.storyId),
  );
  if (showing.length === 0) return;
  const wanted = showing.map(({ id, entry, read }) => ({
    id,
    path: entry.path,
    pictures: withEarlierCopies(reader.find(entry, read.mentions, ofStories.get(entry.storyId)), stored.get(id)),
  }));
  const paths = new Map(wanted.map(({ id, path }) => [id, path]));
  await findings.compare(session, [pictureRowSet(wanted)], (id) => chapterSubject(id, paths.get(id)));

  const sound = await soundPictures(
    session,
    [...stored.values()].flat().flatMap(({ hash }) => hash ?? []),
  );
  for (const [id, pictures] of stored) {
    for (const { source } of pictures.filter(({ hash }) => hash && !sound.has(hash))) {
      const { path, name, remedy } = chapterSubject(id, paths.get(id));
      const message = `${name}: pictures.content is not the picture ${quoted(source)}.`;
      findings.add({ path, code: 'row-differs', message }, remedy);
    }
  }
}
