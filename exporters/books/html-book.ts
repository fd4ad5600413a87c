import type { Surroundings } from '../../text/html/clean-html.js';
import { html } from '../../text/html/template.js';
import { type FindLink, linkHook } from '../stories/story-links.js';
import {
  bytesOf,
  chapterPieces,
  contents,
  languageOf,
  NOINDEX,
  STORY_CSS,
  titleOf,
  titlePage,
} from '../stories/story-markup.js';
import { type Book, firstWithText, type Opening, type Picture, pictureHook } from '../stories/story-parts.js';

const PAGE_CSS =
  'body { max-width: 40em; margin: 2em auto; padding: 0 1em; font: 1.1em/1.6 Georgia, serif; }\n.chapter { margin-top: 4em; }\n';
const HEAD = `<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>${PAGE_CSS}${STORY_CSS}</style>
`;
/** A picture is written out each time that it is shown, so a chapter could otherwise grow without end. */
const MOST_PICTURE_BYTES_A_CHAPTER = 48 << 20;

export const anchorOf = ({ ordinal }: { ordinal?: number }): string => (ordinal ? `#chapter-${ordinal}` : '#top');

/** One story as a page that needs no other file. */
export function htmlBook({ story, pictures }: Opening, findLink: FindLink): Book {
  function around(shown: Picture[], chapterId: number): Surroundings {
    let room = MOST_PICTURE_BYTES_A_CHAPTER;
    return {
      link: linkHook(findLink, { story, chapterId }, (to) => (to.storyId === story.id ? anchorOf(to) : to.fromBook)),
      picture: pictureHook(shown, ({ bytes, mediaType }) => {
        if (!bytes || bytes.length > room) return undefined;
        room -= bytes.length;
        return `data:${mediaType};base64,${bytes.toString('base64')}`;
      }),
    };
  }
  return {
    start: () =>
      bytesOf([
        html`<!DOCTYPE html>\n<html${languageOf(story)}>\n`,
        Buffer.from(HEAD),
        html`${story.isNoindex && NOINDEX}<title>${titleOf(story)}</title>
</head>
<body id="top">
${titlePage(story, around(pictures, firstWithText(story)))}
<nav><h2>Contents</h2>${contents(story, anchorOf)}</nav>
`,
      ]),
    add: (part) => bytesOf(chapterPieces(part, around(part.pictures, part.chapter.id))),
    finish: () => [Buffer.from('</body>\n</html>\n')],
  };
}
