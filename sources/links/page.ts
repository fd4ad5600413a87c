import type { ParsedChapter } from '../../model/chapter.js';
import type { Failure } from '../../model/problems.js';
import { innerDocument } from '../../text/html/inner-document.js';
import { trimBytes, visibleText } from '../../text/html/plain-text.js';
import type { SourceContext } from '../source.js';
import { readEnding } from './ending.js';
import { type Header, readHeader, readOpenHeader } from './header.js';
import { CUT, cut, find, linkedNumber, type Page, type Range } from './page-view.js';
import { patternsFor } from './patterns.js';

type Markers = Partial<Record<'headerStart' | 'headerEnd' | 'footerStart', Range>>;

/** The first header markers and the last footer marker: with any other choice, a repeated one would cut text off. */
function findMarkers(page: Page): Markers {
  const { marker } = page.patterns;
  const markers: Markers = {};
  let isRepeated = false;
  // By the `!`, which is far rarer in a story than the `<`.
  for (let bang = page.view.indexOf('!', 1); bang >= 0; bang = page.view.indexOf('!', bang + 1)) {
    const start = bang - 1;
    if (page.view.charCodeAt(start) !== 0x3c) continue;
    marker.lastIndex = start;
    const match = marker.exec(page.view);
    if (!match) continue;
    const name = match[1] ? 'headerStart' : match[2] ? 'headerEnd' : 'footerStart';
    isRepeated ||= markers[name] !== undefined;
    if (name === 'footerStart' || !markers[name]) markers[name] = { start, end: marker.lastIndex };
  }
  if (isRepeated)
    page.warnings.push({
      code: 'repeated-marker',
      message: 'A marker occurs twice; the longest reading of the story was kept.',
    });
  return markers;
}

function findHeader(page: Page, { headerStart, headerEnd }: Markers): Header | undefined {
  const limit = headerEnd?.start ?? page.view.length;
  const isMarked = headerStart !== undefined && headerStart.end <= limit;
  if (headerEnd) {
    return readHeader(
      page,
      {
        start: (isMarked ? headerStart : find(page, /<\/head\s{0,9}>/i, 0, limit))?.end ?? 0,
        end: limit,
      },
      isMarked,
    );
  }
  // The only </head> may be that of a document pasted in below the header.
  const header = readOpenHeader(page, isMarked ? headerStart.end : 0);
  page.warnings.push({
    code: 'no-header-marker',
    message: 'The header has no end marker; the story was taken to start after its last field.',
  });
  return header;
}

export function parsePage(bytes: Buffer, { decode, settings }: SourceContext): ParsedChapter | Failure {
  const { utf8, warnings } = decode(bytes);
  const page: Page = { utf8, view: utf8.toString('latin1'), patterns: patternsFor(settings), warnings, cuts: [] };
  const markers = findMarkers(page);
  const header = findHeader(page, markers);
  if (!header) return { failure: 'no-story-text', message: 'The page has no story header; it may be an error page.' };

  const afterHeader = markers.headerEnd?.end ?? header.end;
  const leftover = header.hasTildes ? /^\s*<(?:br|\/p)\b[^<>]*>/i : /^(?:\s*<\/[pP]>|<BR>)/;
  const storyStart = find(page, leftover, afterHeader, afterHeader + 80)?.end ?? afterHeader;
  const footer = markers.footerStart && markers.footerStart.start >= storyStart ? markers.footerStart : undefined;
  const { storyEnd, postNotes, reviewThreadId } = readEnding(page, storyStart, footer);

  const { fields } = header;
  const disclaimer = fields.disclaimer ?? '';
  const standardText = page.patterns.disclaimerEnd.exec(disclaimer);
  const ownStart = standardText ? standardText.index + standardText[0].length : 0;
  cut(page, disclaimer.slice(0, ownStart), CUT.disclaimer);
  const fact = (html: string | undefined): string | undefined => (html && visibleText(html)) || undefined;
  return {
    body: innerDocument(trimBytes(utf8.subarray(storyStart, storyEnd))),
    summary: fields.summary ?? '',
    disclaimer: standardText ? disclaimer.slice(ownStart).trim() : disclaimer,
    preNotes: fields.notes ?? '',
    postNotes,
    facts: {
      rating: fact(fields.rating),
      spoilers: fact(fields.spoilers?.replace(/<br\b[^<>]*>/gi, ', ')),
      genre: fact(fields.genre),
      subgenre: fact(fields.subgenre),
      forumUserId: linkedNumber(fields.authorName ?? '', /[?&;](?:userid|u)=(\d{1,9})(?!\d)/i) || undefined,
      reviewThreadId,
    },
    warnings,
    cuts: page.cuts,
  };
}
