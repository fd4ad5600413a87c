import { ofKind } from '../model/entries.js';
import { type ShownPicture, withEarlierCopies } from '../model/picture.js';
import type { OpenedSource } from '../sources/open-source.js';
import { PictureReader, storyMentions } from '../sources/read-pictures.js';
import type { Session } from '../store/mysql/connection.js';
import { readShownPictures, storiesWithPictures } from '../store/target/picture-rows.js';
import type { IndexChunk } from './read-index.js';

const readers = new WeakMap<OpenedSource, PictureReader>();

/** A `data:` picture has no file of its own. It changes only when its chapter does, so it need not be checked. */
const hasFile = ({ source, shownIn }: ShownPicture): boolean => shownIn === 'story' || !/^data:/i.test(source);
const outline = (pictures: ShownPicture[]): string =>
  JSON.stringify(pictures.filter(hasFile).map(({ source, state, path, hash }) => [source, state, path, hash]));

/** The ids of a chunk's loaded chapters that show a picture which has since been added, moved or changed. */
export async function withStalePictures(
  session: Session,
  { records }: IndexChunk,
  opened: OpenedSource,
): Promise<Set<number>> {
  const loaded = ofKind(records, 'chapter').filter(({ stored }) => stored?.state === 'loaded');
  if (loaded.length === 0) return new Set();
  const shown = await readShownPictures(
    session,
    loaded.map(({ id }) => id),
  );
  const recorded = await storiesWithPictures(
    session,
    loaded.map(({ entry }) => entry.storyId),
  );
  // The ledger's copies of this chunk's stories may be out of date, so the chunk's come last and replace them.
  const ofStories = new Map(
    [...recorded, ...ofKind(records, 'story')].map(({ id, entry }) => [id, storyMentions(entry)]),
  );
  const reader = readers.get(opened) ?? new PictureReader(opened, session.packetLimit);
  readers.set(opened, reader);
  const stale = loaded.filter(({ id, entry }) => {
    const [earlier = [], ofStory = []] = [shown.get(id), ofStories.get(entry.storyId)];
    if (earlier.length + ofStory.length === 0) return false;
    const own = earlier.filter(({ shownIn }) => shownIn === 'chapter').map(({ source }) => ({ source }));
    return outline(withEarlierCopies(reader.find(entry, own, ofStory), earlier)) !== outline(earlier);
  });
  return new Set(stale.map(({ id }) => id));
}
