import { fromPlainText } from '../../../text/html/from-plain-text.js';
import { lineage, type OpenElement } from '../survey/element-stack.js';
import type { PageText } from '../survey/page-text.js';
import type { PlacedLine } from '../survey/split-lines.js';

type Gone = Map<PlacedLine, 'line' | 'links'>;

/** Elements that only lay a page out. Those around the whole story are not stored with it. */
const LAYOUT = /^(?:table|tbody|tr|td|th|div|form|main|article|section|header|footer|aside|nav|layer|ul|ol|li|a)$/;
const NEEDS_ITS_PARENT = /^(?:tbody|tr|td|th|li|dt|dd)$/;

const opening = (elements: OpenElement[]): string => elements.map(({ tag }) => tag).join('');
const closing = (elements: OpenElement[]): string =>
  elements
    .map(({ name }) => `</${name}>`)
    .reverse()
    .join('');

function sharedDepth(one: OpenElement[], other: OpenElement[]): number {
  const differing = one.findIndex(({ start }, at) => start !== other[at]?.start);
  return differing < 0 ? one.length : differing;
}

/** The bytes of neighbouring lines as they were written, less the links that are cut from any of them. */
function bytesOf({ utf8 }: PageText, run: PlacedLine[], gone: Gone): Buffer[] {
  const end = run.at(-1)?.end ?? 0;
  const parts: Buffer[] = [];
  let copied = run[0]?.start ?? 0;
  for (const link of run.flatMap((line) => (gone.has(line) ? line.links : []))) {
    parts.push(utf8.subarray(copied, Math.max(copied, link.start)));
    copied = Math.max(copied, link.end);
  }
  return [...parts, utf8.subarray(copied, Math.max(copied, end))];
}

/**
 * A page less its cuts. Where lines are taken out, the tags between are replaced by those that keep the rest balanced.
 */
export function keptText(page: PageText, gone: Gone): Buffer | string {
  const runs: PlacedLine[][] = [];
  for (const [at, line] of page.lines.entries()) {
    if (gone.get(line) === 'line') continue;
    if (runs.length === 0 || runs.at(-1)?.at(-1) !== page.lines[at - 1]) runs.push([]);
    runs.at(-1)?.push(line);
  }
  if (!page.isHtml) return fromPlainText(runs.map((run) => Buffer.concat(bytesOf(page, run, gone))).join('\n\n'));
  const edges = runs.map((run) => {
    const [first, last] = [run[0] as PlacedLine, run.at(-1) as PlacedLine];
    const around = (line: PlacedLine, element: OpenElement | undefined): OpenElement[] =>
      lineage(element).filter(({ name }) => name !== 'a' || (!gone.has(line) && line.links.length > 0));
    return { run, above: around(first, first.first), below: around(last, last.last) };
  });
  const [top = [], bottom = []] = [edges[0]?.above, edges.at(-1)?.below];
  let outer = sharedDepth(top, bottom);
  while (outer > 0 && NEEDS_ITS_PARENT.test(top[outer]?.name ?? '')) outer--;
  const needed = (elements: OpenElement[]): OpenElement[] =>
    elements.filter(({ name, tag }, at) => at >= outer || name === 'a' || !LAYOUT.test(name) || /\sdir\s*=/i.test(tag));
  const parts = edges.flatMap(({ run, above }, at) => {
    const before = edges[at - 1]?.below;
    const shared = before ? sharedDepth(before, above) : 0;
    const bridge = before
      ? `${closing(before.slice(shared))}${shared === before.length && shared === above.length ? '<br>' : ''}\n${opening(above.slice(shared))}`
      : opening(needed(top));
    return [Buffer.from(bridge), ...bytesOf(page, run, gone)];
  });
  return Buffer.concat([...parts, Buffer.from(closing(needed(bottom)))]);
}
