import { isDocumentName } from '../../../archive/file-names.js';
import { best, groupBy } from '../../../support/collections.js';
import type { Target } from '../links/addresses.js';
import type { Line } from '../survey/line.js';
import { wordsIn } from '../survey/line.js';
import { bareName, LAST_PART, partName, trimMarks } from '../wording/numbering.js';
import type { Anchor } from './link-roles.js';

/** One file of a work, as a listing gives it. */
export interface Part {
  target: Target;
  title: string;
  summary?: string;
}

/** Ranks the formats of one text: a file that is here comes first, and then HTML, plain text and documents. */
const formatRank = ({ target }: Anchor): number =>
  (target.kind === 'file' ? 4 : 0) + (isDocumentName(target.path) ? 0 : /\.txt$/i.test(target.path) ? 1 : 2);

function describePart({ text, link }: Anchor, line: Line): Omit<Part, 'target'> {
  const isAlone = line.links.length === 1;
  const [before, after] = isAlone ? [line.text.slice(0, link.start), trimMarks(line.text.slice(link.end))] : ['', ''];
  const { name = partName(before) || !/\d/.test(text) ? text : '', number = 1 } = partName(text) ?? {};
  const isNamedAfter = name === '' && wordsIn(after) <= 8 && !/[.]$|^\(|^[\d.,]+ ?k/i.test(after);
  return {
    title: number === 0 || number === LAST_PART ? text : isNamedAfter ? after : name,
    summary: !isNamedAfter && wordsIn(after) > 3 ? after : undefined,
  };
}

/** The files that an entry's links give, each in one format. */
export function partsOf(anchors: Anchor[], lines: Line[]): Part[] {
  const hasNamedLink = anchors.some(({ role }) => role !== 'bare');
  const isExtra = ({ role, target }: Anchor): boolean =>
    role === 'bare' && hasNamedLink && target.path !== anchors[0]?.target.path;
  const versions = groupBy(anchors, ({ target }) => (target.kind === 'external' ? target.path : bareName(target.path)));
  const isNewestFirst = anchors.every(
    ({ number }, at) => at === 0 || (number ?? LAST_PART) < (anchors[at - 1]?.number ?? 0),
  );
  return (isNewestFirst ? [...versions.values()].reverse() : [...versions.values()])
    .filter((same) => !same.every(isExtra))
    .map((same) => {
      const part = same.find(({ role }) => role === 'part');
      const { target } = best(same, formatRank) as Anchor;
      return { target, ...(part ? describePart(part, lines[part.at] as Line) : { title: '' }) };
    });
}
