import { hash } from 'node:crypto';
import { type PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import type { ChapterHead } from '../store/reading/story-details.js';
import { visibleText } from '../text/html/plain-text.js';
import { type Html, html } from '../text/html/template.js';
import { isRightToLeft } from '../text/languages.js';
import type { Work } from './selection.js';
import {
  bylineOf,
  chapterSection,
  chapterTitle,
  contents,
  languageOf,
  STORY_CSS,
  titleOf,
  titlePage,
} from './story-markup.js';

const XML = '<?xml version="1.0" encoding="utf-8"?>\n';
const CONTAINER = `${XML}<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;
/** Not the clock, so that the same story always gives the same file. */
const ENTRY = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };

const fileOf = ({ ordinal }: ChapterHead): string => `chapter-${ordinal}.xhtml`;

function page(work: Work, title: string, body: Html): Buffer {
  const document = html`<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"${languageOf(work)} xml:lang="${work.language}">
<head><title>${title}</title><link rel="stylesheet" type="text/css" href="style.css"/></head>
<body>
${body}
</body>
</html>`;
  return Buffer.from(`${XML}<!DOCTYPE html>\n${document.text}`);
}

function packageDocument(work: Work): Buffer {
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
${work.chapters.map((chapter) => html`<item id="c${chapter.ordinal}" href="${fileOf(chapter)}" media-type="${xhtml}"/>\n`)}</manifest>
<spine${isRightToLeft(work.language) && html` page-progression-direction="rtl"`}>
<itemref idref="title"/>
<itemref idref="contents"/>
${work.chapters.map(({ ordinal }) => html`<itemref idref="c${ordinal}"/>\n`)}</spine>
</package>`.text,
  );
}

/** One story as EPUB 3. Each chapter is read only when the zip stream reaches it. */
export function epubBook(work: Work): AsyncIterable<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  zip.on('error', (error: Error) => output.destroy(error));
  zip.addBuffer(Buffer.from('application/epub+zip'), 'mimetype', { ...ENTRY, compress: false });
  zip.addBuffer(Buffer.from(CONTAINER), 'META-INF/container.xml', ENTRY);
  zip.addBuffer(packageDocument(work), 'book/package.opf', ENTRY);
  zip.addBuffer(Buffer.from(STORY_CSS), 'book/style.css', ENTRY);
  zip.addBuffer(page(work, titleOf(work), titlePage(work)), 'book/title.xhtml', ENTRY);
  zip.addBuffer(
    page(work, 'Contents', html`<nav epub:type="toc"><h2>Contents</h2>${contents(work, fileOf)}</nav>`),
    'book/contents.xhtml',
    ENTRY,
  );
  for (const chapter of work.chapters) {
    zip.addReadStreamLazy(`book/${fileOf(chapter)}`, ENTRY, (provide) => {
      work
        .textOf(chapter)
        .then((text) => provide(null, Readable.from(page(work, chapterTitle(chapter), chapterSection(chapter, text)))))
        .catch((error: Error) => output.destroy(error));
    });
  }
  zip.end();
  return output;
}
