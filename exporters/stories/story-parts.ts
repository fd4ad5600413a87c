import type { Session } from '../../store/mysql/connection.js';
import { type ChapterBytes, chapterSizes, readChapterBytes } from '../../store/reading/chapter-bytes.js';
import { pictureBytes, picturesOf, type StoredPicture } from '../../store/reading/pictures.js';
import { type ChapterHead, NO_TEXT, type StoryDetails } from '../../store/reading/story-details.js';
import { groupBy, sum } from '../../support/collections.js';
import type { Surroundings } from '../../text/html/clean-html.js';

export type Picture = StoredPicture & { bytes?: Buffer };

/** A story comes in parts, so that none is ever whole in memory: its opening, then each of its chapters. */
export interface Opening<Story extends StoryDetails = StoryDetails> {
  story: Story;
  /** Those that its summary and notes may show. */
  pictures: Picture[];
}

export interface ChapterPart {
  chapter: ChapterHead;
  text: ChapterBytes;
  pictures: Picture[];
}

export type StoryPart<Story extends StoryDetails = StoryDetails> = Opening<Story> | ChapterPart;

const BYTES_A_QUERY = 1 << 20;
const MOST_CHAPTERS_A_QUERY = 100;
const NO_BYTES: ChapterBytes = { ...NO_TEXT, body: Buffer.alloc(0) };

/** The chapter whose place in the old site stands for the story's. */
export const firstWithText = ({ chapters }: StoryDetails): number => chapters.find(({ gap }) => !gap)?.id ?? 0;

export const bytesIn = (part: StoryPart): number =>
  ('text' in part ? part.text.body.length : 0) + sum(part.pictures, ({ bytes }) => bytes?.length ?? 0);

/** The ids from `first` on that make up one query. */
function nextQuery(ids: number[], first: number, sizes: Map<number, number>): number[] {
  let end = first;
  for (let bytes = 0; end < ids.length && bytes < BYTES_A_QUERY && end - first < MOST_CHAPTERS_A_QUERY; end++)
    bytes += sizes.get(ids[end] as number) ?? BYTES_A_QUERY;
  return ids.slice(first, end);
}

/** The parts of a few stories, in order. A book holds its pictures, so it needs their bytes. */
export async function* storyParts<Story extends StoryDetails>(
  session: Session,
  stories: Story[],
  { needsPictureBytes }: { needsPictureBytes: boolean },
): AsyncGenerator<StoryPart<Story>> {
  const ids = stories.flatMap(({ chapters }) => chapters.flatMap(({ id, gap }) => (gap ? [] : id)));
  const sizes = await chapterSizes(session, ids);
  const picturesIn = groupBy(await picturesOf(session, ids), ({ chapterId }) => chapterId);
  const filled = async (pictures: Picture[] = []): Promise<Picture[]> => {
    if (!needsPictureBytes) return pictures;
    const all: Picture[] = [];
    for (const picture of pictures) all.push({ ...picture, bytes: await pictureBytes(session, picture.hash) });
    return all;
  };
  let texts = new Map<number, ChapterBytes>();
  let done = 0;
  for (const story of stories) {
    const showsPictures = /<im/i.test(story.summary + story.notes);
    yield { story, pictures: showsPictures ? await filled(picturesIn.get(firstWithText(story))) : [] };
    for (const chapter of story.chapters) {
      if (chapter.gap) {
        yield { chapter, text: NO_BYTES, pictures: [] };
        continue;
      }
      if (!texts.has(chapter.id)) texts = await readChapterBytes(session, nextQuery(ids, done, sizes));
      done++;
      const pictures = await filled(picturesIn.get(chapter.id)?.filter(({ shownIn }) => shownIn === 'chapter'));
      yield { chapter, text: texts.get(chapter.id) as ChapterBytes, pictures };
    }
  }
}

/** The cleaner's `picture` hook. */
export const pictureHook =
  (pictures: Picture[], addressOf: (picture: Picture) => string | undefined): Surroundings['picture'] =>
  (source) => {
    const picture = pictures.find((one) => one.source === source);
    return picture && addressOf(picture);
  };

export const pictureName = ({ hash, extension }: StoredPicture): string => `${hash.slice(0, 32)}.${extension}`;

/** A book in the making. Each step gives the next bytes of its file. */
export interface Book {
  start(): Buffer[];
  add(part: ChapterPart): Buffer[];
  finish(): Buffer[];
}
