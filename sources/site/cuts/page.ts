import { crc32 } from 'node:zlib';
import type { Cut, ParsedChapter } from '../../../model/chapter.js';
import { ERROR_PAGE, type Failure, type Warning } from '../../../model/problems.js';
import type { ChapterRecord } from '../../../model/records.js';
import { keptPassages } from '../../../settings/kept-passages.js';
import { quoted } from '../../../support/quoted.js';
import { isErrorPage } from '../../../text/html/error-page.js';
import type { SourceContext } from '../../source.js';
import { linkText } from '../survey/line.js';
import { type PageText, readPageText } from '../survey/page-text.js';
import { readLine } from '../survey/read-line.js';
import { selecting } from '../survey/select.js';
import type { PlacedLine, Span } from '../survey/split-lines.js';
import { type CutRule, readCuts } from './cut-hints.js';
import { keptText } from './kept-text.js';

const OUTSIDE_BODY: CutRule = { name: 'body', reason: 'It is outside what the settings select as the text.' };
const IN_COMMENTS: CutRule = {
  name: 'comments',
  reason: 'The settings select it as a reader’s comment, which is stored as one.',
};

/** The operator's selectors overrule the planned cuts. A line that is partly inside a selection counts as inside. */
function applySelectors(page: PageText, cuts: Map<number, CutRule>, body: string, comments: string): Warning[] {
  const matches = selecting(page.utf8);
  const [text, said] = [body ? matches(body) : [], comments ? matches(comments) : []];
  const isIn = (spans: Span[], line: PlacedLine): boolean =>
    spans.some(({ start, end }) => start < line.end && end > line.start);
  const isFound = page.lines.some((line) => isIn(text, line));
  for (const [at, line] of page.lines.entries()) {
    if (isIn(said, line)) cuts.set(at, IN_COMMENTS);
    else if (isFound && isIn(text, line)) cuts.delete(at);
    else if (isFound && !cuts.has(at)) cuts.set(at, OUTSIDE_BODY);
    else if (isFound && cuts.get(at)?.isOfLinksOnly) cuts.set(at, OUTSIDE_BODY);
  }
  return body && !isFound
    ? [{ code: 'no-header-marker', message: `Nothing matches ${quoted(body)}; the story was found without it.` }]
    : [];
}

export function parseSitePage(
  bytes: Buffer,
  { path, hints = {} }: Pick<ChapterRecord, 'path' | 'hints'>,
  context: SourceContext,
): ParsedChapter | Failure {
  if (hints.failure) return { failure: 'unreadable', message: `The page could not be outlined: ${hints.failure}` };
  const checksum = crc32(bytes);
  const { utf8, warnings } = context.decode(bytes);
  if (isErrorPage(utf8)) return ERROR_PAGE;
  const page = readPageText(utf8, path);
  const planned = readCuts(hints, checksum, page.lines.length);
  const [body, comments] = [
    String(hints.body ?? context.settings.site.selectors.body ?? ''),
    String(hints.comments ?? ''),
  ];
  if (page.isHtml && (body || comments)) warnings.push(...applySelectors(page, planned, body, comments));
  const isKept = keptPassages(context.settings);
  const cuts: Cut[] = [];
  const gone = new Map<PlacedLine, 'line' | 'links'>();
  for (const [at, placed] of page.lines.entries()) {
    const rule = planned.get(at);
    const line = rule && readLine(page.utf8, placed, page.isHtml, 'as shown');
    if (!rule || !line || isKept(line.text)) continue;
    const texts = rule.isOfLinksOnly ? line.links.map((link) => linkText(line, link)) : [line.text];
    cuts.push(...texts.filter(Boolean).map((text) => ({ text, reason: rule.reason })));
    gone.set(placed, rule.isOfLinksOnly ? 'links' : 'line');
  }
  return { body: keptText(page, gone), warnings, cuts };
}
