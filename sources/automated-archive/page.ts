import type { ParsedChapter } from '../../model/chapter.js';
import type { Failure, Warning } from '../../model/problems.js';
import { ERROR_PAGE } from '../../model/problems.js';
import type { ChapterRecord } from '../../model/records.js';
import { quoted } from '../../support/quoted.js';
import { isErrorPage } from '../../text/html/error-page.js';
import { escapeText } from '../../text/html/from-plain-text.js';
import { innerDocument } from '../../text/html/inner-document.js';
import { escapePattern } from '../../text/patterns.js';
import { cutsIn } from '../cut-text.js';
import type { SourceContext } from '../source.js';

const HTML_TAG = /<(?:html|body)[\s>]|^\s*<(?:p|div|pre|h[1-6])[\s>]|<(?:br ?\/?|\/p)>[ \t]{0,80}\n/i;

/** Blank lines part paragraphs, and every other line end is kept as a break: verse cannot be told from wrapping. */
function paragraphsOf(text: string): string {
  const lines = escapeText(text).split('\n');
  const paragraphs = lines
    .map((line) => line.trimEnd())
    .join('\n')
    .replace(/\cZ$/, '')
    .split(/\n{2,}/);
  return paragraphs
    .filter((paragraph) => paragraph.trim())
    .map((paragraph) => `<p>${paragraph.trim().replaceAll('\n', '<br>\n')}</p>`)
    .join('\n');
}

/** A marker's text, in any case and with any spacing. */
const occurrences = (html: string, marker: string): RegExpExecArray[] => [
  ...html.matchAll(new RegExp(marker.split(/\s+/).map(escapePattern).join('\\s{0,80}'), 'gi')),
];

/** From the first start marker to an end marker's last occurrence, so that a marker inside the story cuts nothing off. */
function betweenMarkers(html: string, { settings: { markers } }: SourceContext, warnings: Warning[]): ParsedChapter {
  const starts = markers.storyStart
    .flatMap((marker) => occurrences(html, marker).slice(0, 1))
    .map((match) => match.index + match[0].length);
  if (starts.length === 0 && markers.storyStart[0] !== undefined) {
    warnings.push({
      code: 'no-header-marker',
      message: `The page has no ${quoted(markers.storyStart[0])}; the story was taken from the top.`,
    });
  }
  const start = starts.length > 0 ? Math.min(...starts) : 0;
  const rest = html.slice(start);
  const end = Math.min(
    rest.length,
    ...markers.storyEnd.flatMap((marker) => occurrences(rest, marker).at(-1)?.index ?? []),
  );
  const cuts = [
    ...cutsIn(html.slice(0, start), { reason: 'It is above the start marker.', isAbove: true }),
    ...cutsIn(rest.slice(end), { reason: 'It is below the end marker.' }),
  ];
  return { body: rest.slice(0, end), cuts, warnings };
}

export function parsePage(bytes: Buffer, { hints }: ChapterRecord, context: SourceContext): ParsedChapter | Failure {
  const { utf8, warnings } = context.decode(bytes);
  const text = utf8.toString();
  if (isErrorPage(utf8)) return ERROR_PAGE;
  const hasEnding = (): boolean =>
    /<\/(?:body|html)/i.test(text) ||
    context.settings.markers.storyEnd.some((marker) => occurrences(text, marker).length > 0);
  if (/<body\b/i.test(text) && !hasEnding())
    warnings.push({ code: 'cut-short', message: 'The page has no end marker and no </body>; it may be cut short.' });
  const extension = String(hints?.extension);
  const isHtml =
    extension === '.txt'
      ? /^\s*<(?:!doctype )?html\b/i.test(text)
      : HTML_TAG.test(text) || (extension.includes('htm') && /<[a-z!]|&\w+;/i.test(text));
  return isHtml
    ? betweenMarkers(innerDocument(utf8).toString(), context, warnings)
    : { body: paragraphsOf(text), cuts: [], warnings };
}
