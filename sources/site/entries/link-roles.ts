import { posix } from 'node:path';
import { commonest, groupBy, tally } from '../../../support/collections.js';
import type { Target } from '../links/addresses.js';
import type { Reference } from '../links/site-map.js';
import type { Line } from '../survey/line.js';
import { folded, GAP, isInSentence } from '../survey/line.js';
import { isLoneNumber, partName, stemOf } from '../wording/numbering.js';
import { isBareWord } from '../wording/words.js';

/** A link in a listing that may lead to a story. */
export interface Anchor extends Reference {
  /** The index of its line. */
  at: number;
  /**
   * `title` names a work, `part` one of its parts, `bare` says only "read" or "txt", and `mention` is in a sentence.
   */
  role: 'title' | 'part' | 'bare' | 'mention';
  number: number | undefined;
  /** On a page that only lets readers through, so the words around it are not the story's title. */
  isGateway?: boolean;
}
type Role = Pick<Anchor, 'role' | 'number'>;
type PlacedReference = Omit<Anchor, keyof Role>;

/** A link with the same words to this many pages, such as "[Artwork]" or "Reviews", is seldom a title. */
const REPEATS = 3;
const MOST_WORDS_A_DATE = 4;

export const isFileNameOf = (text: string, { path }: Target): boolean =>
  folded(text.slice(text.lastIndexOf('/') + 1)) === folded(posix.basename(path));

const titleOrMention = (line: Line, { link }: Reference): Role => ({
  role: isInSentence(line, link) ? 'mention' : 'title',
  number: undefined,
});

function roleOf(line: Line, reference: Reference, repeats: Map<string, number>): Role {
  const { link, text, target } = reference;
  const isFirst = line.links[0] === link;
  const lead = isFirst ? line.text.slice(0, link.start) : '';
  const part = partName(text) ?? (/\p{L}/u.test(lead) && !/[#,]/.test(lead) ? partName(lead) : undefined);
  if (part?.work === '') return { role: 'part', number: part.number };
  const isAside = /^\[.*\]$/.test(text) && !isFirst;
  // A blog links a post's date to the post as well as its title.
  const isDate =
    /\d/.test(text) &&
    line.links.length === 1 &&
    line.words <= MOST_WORDS_A_DATE &&
    line.marks?.some(({ field }) => field === 'date');
  const isRepeated = (repeats.get(folded(text)) ?? 0) >= REPEATS;
  if (folded(text) === '' || isBareWord(text) || isFileNameOf(text, target) || isAside || isDate || isRepeated)
    return { role: 'bare', number: undefined };
  // "Luku 2", in a language whose word for a chapter is not known.
  const [, word = '', number] = /^(\p{L}+)\.? (\d{1,3})\b/u.exec(text) ?? [];
  if (number && (repeats.get(`${folded(word)} 1`) ?? 0) >= 2) return { role: 'part', number: Number(number) };
  return titleOrMention(line, reference);
}

/** How a link is set, which is the same for the links that begin a listing's entries. */
export function styleOf({ at, link }: Anchor, lines: Line[]): string {
  const { gap, size, links } = lines[at] as Line;
  return `${gap === GAP.cell ? 'cell' : gap === GAP.line ? 'line' : 'block'} ${size} ${links[0] === link}`;
}

/** "Three" and "24" are titles, unless a neighbouring link is numbered in sequence with them. */
function countsAlone(anchor: Anchor, neighbours: Anchor[]): boolean {
  const counts = (other: Anchor): boolean =>
    other.number === undefined
      ? anchor.number === 2 && other.at === anchor.at && /\s(?:1|I)$/.test(other.text)
      : other.at === anchor.at || Math.abs(other.number - (anchor.number ?? 0)) <= 1;
  return anchor.role === 'part' && isLoneNumber(anchor.text) && !neighbours.some(counts);
}

/** An "Interlude" after "Part 2" and before "Part 3", and set as they are. */
function isBetweenParts(anchor: Anchor, [before, after]: Anchor[], lines: Line[]): boolean {
  if (
    anchor.role === 'part' ||
    isBareWord(anchor.text) ||
    before?.number === undefined ||
    after?.number !== before.number + 1 ||
    before.number < 1
  )
    return false;
  const isAlike = (other: Anchor): boolean =>
    lines[other.at]?.indent === lines[anchor.at]?.indent && other.link.start === anchor.link.start;
  return after.at - before.at === 2 && isAlike(before) && isAlike(after);
}

/** A story may be called "Epilogue" or "Word", or share its title with others. It is then set as the titles are. */
function oddTitlesAmong(anchors: Anchor[], lines: Line[]): (anchor: Anchor, neighbours: Anchor[]) => boolean {
  const titles = anchors.filter(({ role }) => role === 'title');
  const lookOf = (anchor: Anchor): string => `${styleOf(anchor, lines)} ${lines[anchor.at]?.column}`;
  const usual = commonest(titles.map(lookOf));
  const byText = groupBy(anchors, ({ text }) => folded(text));
  return (anchor, neighbours) => {
    const { role, text, target, link, at } = anchor;
    if (role === 'title' || role === 'mention' || folded(text) === '' || link.start > 2) return false;
    const isRare = (byText.get(folded(text))?.length ?? 0) <= Math.max(1, titles.length / 8);
    const isRelated = neighbours.some((other) => stemOf(other.target.path) === stemOf(target.path));
    if (lookOf(anchor) !== usual || !isRare || isRelated) return false;
    const hasByline = /^\W{1,4}by\s/.test(lines[at]?.text.slice(link.end, link.end + 8) ?? '');
    return hasByline || (role === 'bare' && !isBareWord(text) && !/^\[|\.\w{3,4}$/.test(text));
  };
}

/** Says what each link of a listing is to its entry. */
export function withRoles(references: PlacedReference[], lines: Line[]): Anchor[] {
  const distinct = new Map(references.map(({ text, target }) => [`${folded(text)}\0${target.path}`, folded(text)]));
  const repeats = tally(distinct.values());
  const anchors = references.map((reference) => ({
    ...reference,
    ...roleOf(lines[reference.at] as Line, reference, repeats),
  }));
  const isOddTitle = oddTitlesAmong(anchors, lines);
  return anchors.map((anchor, at) => {
    const neighbours = [anchors[at - 1], anchors[at + 1]].filter((other) => other !== undefined);
    if (isBetweenParts(anchor, neighbours, lines))
      return { ...anchor, role: 'part', number: (neighbours[0]?.number ?? 0) + 0.5 };
    const isTitle = countsAlone(anchor, neighbours) || isOddTitle(anchor, neighbours);
    return isTitle ? { ...anchor, ...titleOrMention(lines[anchor.at] as Line, anchor) } : anchor;
  });
}
