import type { ParsedChapter } from '../../../model/chapter.js';
import type { Failure } from '../../../model/problems.js';
import { ERROR_PAGE } from '../../../model/problems.js';
import type { ChapterRecord } from '../../../model/records.js';
import { quoted } from '../../../support/quoted.js';
import { isErrorPage } from '../../../text/html/error-page.js';
import { fromPlainText } from '../../../text/html/from-plain-text.js';
import type { SourceContext } from '../../source.js';
import type { OpenElement } from '../survey/element-stack.js';
import { lineage } from '../survey/element-stack.js';
import type { PageText } from '../survey/page-text.js';
import { readPageText } from '../survey/page-text.js';
import { readLine } from '../survey/read-line.js';
import { selectBody } from '../survey/select.js';
import type { PlacedLine } from '../survey/split-lines.js';
import type { Cut } from './cuts.js';
import { readCuts } from './cuts.js';

/** Elements that only lay a page out. Those around the whole story are not stored with it. */
const LAYOUT = /^(?:table|tbody|tr|td|th|div|form|main|article|section|layer|ul|ol|li|a)$/;
const NEEDS_ITS_PARENT = /^(?:tbody|tr|td|th|li|dt|dd)$/;

/** What the survey said to do with each line. A line is touched only if it is still the line that the survey saw. */
function cutsOf(page: PageText, hints: ChapterRecord['hints']): Map<PlacedLine, Cut> {
  const cuts = new Map<PlacedLine, Cut>();
  for (const edge of ['top', 'bottom'] as const) {
    for (const { depth, signature, cut } of readCuts(String(hints?.[edge] ?? ''))) {
      const line = page.lines.at(edge === 'top' ? depth : -1 - depth);
      if (line && readLine(page.utf8, line, page.isHtml).signature === signature) cuts.set(line, cut);
    }
  }
  return cuts;
}

/** The page from one line to another, less what is cut between them. */
function textBetween({ utf8 }: PageText, first: PlacedLine, last: PlacedLine, cuts: Map<PlacedLine, Cut>): Buffer[] {
  const spans = [...cuts].flatMap(([line, cut]) =>
    cut === 'links'
      ? line.links
      : [
          {
            start: Math.min(line.start, line.links[0]?.start ?? line.start),
            end: Math.max(line.end, line.links.at(-1)?.end ?? 0),
          },
        ],
  );
  const parts: Buffer[] = [];
  let copied = first.start;
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    if (end <= copied || start >= last.end) continue;
    parts.push(utf8.subarray(copied, Math.max(copied, start)));
    copied = end;
  }
  return [...parts, utf8.subarray(copied, Math.max(copied, last.end))];
}

/** The tags that are open where the story starts and where it ends, so that it stands by itself. */
function wrapping(first: PlacedLine, last: PlacedLine, cuts: Map<PlacedLine, Cut>): [opening: string, closing: string] {
  const [above, below] = [lineage(first.first), lineage(last.last)];
  let shared = above.findLastIndex((element, at) => element === below[at]) + 1;
  while (shared > 0 && NEEDS_ITS_PARENT.test(above[shared]?.name ?? '')) shared--;
  const needed = (elements: OpenElement[], line: PlacedLine): OpenElement[] =>
    elements.filter(({ name, tag }, at) =>
      name === 'a'
        ? !cuts.has(line) && line.links.length > 0
        : at >= shared || !LAYOUT.test(name) || /\sdir\s*=/i.test(tag),
    );
  return [
    needed(above, first)
      .map(({ tag }) => tag)
      .join(''),
    needed(below, last)
      .map(({ name }) => `</${name}>`)
      .reverse()
      .join(''),
  ];
}

function storyBody(page: PageText, cuts: Map<PlacedLine, Cut>): Buffer | string {
  const isKept = (line: PlacedLine): boolean => cuts.get(line) !== 'line';
  const [first, last] = [page.lines.find(isKept), page.lines.findLast(isKept)];
  if (!first || !last) return '';
  const parts = textBetween(page, first, last, cuts);
  if (!page.isHtml) return fromPlainText(Buffer.concat(parts).toString());
  const [opening, closing] = wrapping(first, last, cuts);
  return Buffer.concat([Buffer.from(opening), ...parts, Buffer.from(closing)]);
}

export function parseSitePage(
  bytes: Buffer,
  { path, hints }: Pick<ChapterRecord, 'path' | 'hints'>,
  context: SourceContext,
): ParsedChapter | Failure {
  const { utf8, warnings } = context.decode(bytes);
  if (isErrorPage(utf8)) return ERROR_PAGE;
  const page = readPageText(utf8, path);
  const selector = page.isHtml ? context.settings.site.selectors.body : undefined;
  const selected = selector && selectBody(utf8, selector);
  if (selector && !selected)
    warnings.push({
      code: 'no-header-marker',
      message: `Nothing matches ${quoted(selector)}; the story was found without it.`,
    });
  return { body: selected || storyBody(page, cutsOf(page, hints)), warnings };
}
