import { hash } from 'node:crypto';
import type { StoryDetails } from '../../store/reading/story-details.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import { visibleText } from '../../text/html/plain-text.js';
import { html } from '../../text/html/template.js';
import { isRightToLeft } from '../../text/languages.js';
import { type FindLink, linkHook } from '../stories/story-links.js';
import {
  bylineOf,
  bytesOf,
  chapterPieces,
  chapterTitle,
  contents,
  languageOf,
  type Piece,
  STORY_CSS,
  titleOf,
  titlePage,
} from '../stories/story-markup.js';
import {
  type Book,
  firstWithText,
  type Opening,
  type Picture,
  pictureHook,
  pictureName,
} from '../stories/story-parts.js';
import { ZipWriter } from './zip-writer.js';

const XML = '<?xml version="1.0" encoding="utf-8"?>\n';
const CONTAINER = `${XML}<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;

const fileOf = ({ ordinal }: { ordinal?: number }): string => (ordinal ? `chapter-${ordinal}.xhtml` : 'title.xhtml');

function page(work: StoryDetails, title: string, body: Piece[]): Buffer {
  const head = html`<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"${languageOf(work)} xml:lang="${work.language}">
<head><title>${title}</title><link rel="stylesheet" type="text/css" href="style.css"/></head>
<body>
`;
  return Buffer.concat(bytesOf([head, ...body, html`\n</body>\n</html>`]));
}

/** `pictures` has the media type of each file. */
function packageDocument(work: StoryDetails, pictures: Map<string, string>): Buffer {
  const id = hash('sha256', `${work.id}\n${work.title}\n${bylineOf(work)}`);
  const uuid = `${id.slice(0, 8)}-${id.slice(8, 12)}-4${id.slice(13, 16)}-8${id.slice(17, 20)}-${id.slice(20, 32)}`;
  const modified =
    work.chapters
      .flatMap((chapter) => chapter.modified ?? [])
      .sort()
      .at(-1) ?? '2000-01-01 00:00:00';
  const hasText = (text: string): boolean => /[^\s\p{C}]/u.test(text);
  const summary = visibleText(work.summary);
  const xhtml = 'application/xhtml+xml';
  return Buffer.from(
    XML +
      html`<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:identifier id="id">urn:uuid:${uuid}</dc:identifier>
<dc:title>${titleOf(work)}</dc:title>
<dc:language>${work.language}</dc:language>
${work.authors.map(({ name }) => hasText(name) && html`<dc:creator>${name}</dc:creator>`)}
${hasText(summary) && html`<dc:description>${summary}</dc:description>`}
${work.published && html`<dc:date>${work.published.slice(0, 10)}</dc:date>`}
<meta property="dcterms:modified">${modified.replace(' ', 'T')}Z</meta>
</metadata>
<manifest>
<item id="style" href="style.css" media-type="text/css"/>
<item id="title" href="title.xhtml" media-type="${xhtml}"/>
<item id="contents" href="contents.xhtml" media-type="${xhtml}" properties="nav"/>
${work.chapters.map((chapter) => html`<item id="c${chapter.ordinal}" href="${fileOf(chapter)}" media-type="${xhtml}"/>\n`)}${[...pictures].map(([path, type], at) => html`<item id="p${at}" href="${path}" media-type="${type}"/>\n`)}</manifest>
<spine${isRightToLeft(work.language) && html` page-progression-direction="rtl"`}>
<itemref idref="title"/>
<itemref idref="contents"/>
${work.chapters.map(({ ordinal }) => html`<itemref idref="c${ordinal}"/>\n`)}</spine>
</package>`.text,
  );
}

/** One story as EPUB 3. The package document comes last, when it is known which pictures are shown. */
export function epubBook({ story, pictures }: Opening, findLink: FindLink): Book {
  const zip = new ZipWriter();
  const packed = new Map<string, string>();

  /** A page, after the pictures that it is the first to show. */
  function entries(
    file: string,
    title: string,
    shown: Picture[],
    chapterId: number,
    body: (around: Surroundings) => Piece[],
  ): Buffer[] {
    const pictureEntries: Buffer[] = [];
    const pieces = body({
      link: linkHook(findLink, { story, chapterId }, (to) => (to.storyId === story.id ? fileOf(to) : to.fromBook)),
      picture: pictureHook(shown, (picture) => {
        // A reading system need not know BMP, so the standard does not allow it.
        if (!picture.bytes || picture.mediaType === 'image/bmp') return undefined;
        const path = `pictures/${pictureName(picture)}`;
        if (!packed.has(path)) pictureEntries.push(...zip.store(`book/${path}`, picture.bytes));
        packed.set(path, picture.mediaType);
        return path;
      }),
    });
    return [...pictureEntries, ...zip.deflate(`book/${file}`, page(story, title, pieces))];
  }

  return {
    start: () => [
      ...zip.store('mimetype', Buffer.from('application/epub+zip')),
      ...zip.store('META-INF/container.xml', Buffer.from(CONTAINER)),
      ...zip.store('book/style.css', Buffer.from(STORY_CSS)),
      ...entries(fileOf({}), titleOf(story), pictures, firstWithText(story), (around) => [titlePage(story, around)]),
      ...entries('contents.xhtml', 'Contents', [], 0, () => [
        html`<nav epub:type="toc"><h2>Contents</h2>${contents(story, fileOf)}</nav>`,
      ]),
    ],
    add: (part) =>
      entries(fileOf(part.chapter), chapterTitle(part.chapter), part.pictures, part.chapter.id, (around) =>
        chapterPieces(part, around),
      ),
    finish: () => [...zip.deflate('book/package.opf', packageDocument(story, packed)), ...zip.end()],
  };
}
