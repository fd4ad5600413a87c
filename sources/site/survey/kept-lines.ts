import { sum } from '../../../support/collections.js';
import { introducedName } from '../wording/bylines.js';
import { labelNamed, startsWithLabel } from '../wording/words.js';
import { commonPlace, isContainer, type Place } from './element-stack.js';
import { GAP, type Line } from './line.js';
import type { PageText } from './page-text.js';
import { readLine } from './read-line.js';
import { type PlacedLine, textBytes } from './split-lines.js';

// A site's text does not fit in memory, and the middle of a story says nothing about it. An outline has the lines at
// the ends of each section of a page and those around its links, and a count of the words between.

/** How far from an end lines are kept, in words outside links and in lines. */
const ENDS = { pageWords: 450, sectionWords: 150, lines: 400, linesOfText: 40 };
/** A page with more sections of prose, such as a play set in tables, is treated as a single section. */
const MOST_SECTIONS = 80;
const AROUND_A_LINK = { before: 6, after: 12 };
const BYTES_A_WORD = 6;
/** A page with more words a link is no index, so its paragraphs are not summaries and their text is not needed. */
const MOST_WORDS_A_LINK = 400;
const KEPT_CHARACTERS = { summary: 6000, short: 140 };

const leavesPage = ({ href }: { href: string }): boolean => !href.startsWith('#');

/** Runs of lines in one container. All of a page's comments are one section. */
function sectionsOf(lines: PlacedLine[], places: Place[]): PlacedLine[][] {
  const containers: number[] = [];
  for (const [at, place] of places.entries()) {
    const outer = containers[place.parent] ?? 0;
    const isInComments = places[outer]?.region?.startsWith('comment');
    containers.push(!isInComments && (isContainer(place) || place.region?.startsWith('comment')) ? at : outer);
  }
  const sections: PlacedLine[][] = [];
  for (const [at, line] of lines.entries()) {
    if (containers[line.place] !== containers[lines[at - 1]?.place ?? -1]) sections.push([]);
    sections.at(-1)?.push(line);
  }
  return sections;
}

function linesToKeep({ lines, places, isHtml }: PageText, mayBeIndex: boolean): Set<PlacedLine> {
  const kept = new Set<PlacedLine>();
  const keepEnds = (run: PlacedLine[], mostWords: number): void => {
    const most = isHtml ? ENDS.lines : ENDS.linesOfText;
    for (const inwards of [run.slice(0, most), run.slice(-most).reverse()]) {
      let words = 0;
      for (const line of inwards) {
        if (words > mostWords) break;
        kept.add(line);
        if (line.links.length === 0) words += textBytes(line) / BYTES_A_WORD;
      }
    }
  };
  keepEnds(lines, ENDS.pageWords);
  const sections = sectionsOf(lines, places);
  const hasProse = (section: PlacedLine[]): boolean => section.some(({ links }) => links.length === 0);
  if (sections.filter(hasProse).length <= MOST_SECTIONS)
    for (const section of sections) keepEnds(section, ENDS.sectionWords);
  for (const [at, line] of lines.entries()) {
    if (line.marks) kept.add(line);
    if (!line.links.some(leavesPage)) continue;
    const near = mayBeIndex ? lines.slice(Math.max(0, at - AROUND_A_LINK.before), at + AROUND_A_LINK.after) : [line];
    for (const each of near) kept.add(each);
  }
  return kept;
}

/** Stands for lines that are not kept. Its signature, 0, matches nothing. */
const passage = (place: number): Line => ({
  text: '',
  words: 0,
  signature: 0,
  links: [],
  marks: undefined,
  place,
  count: 0,
  gap: GAP.paragraph,
  size: 0,
  indent: 0,
  column: 0,
  isNumbered: false,
  pictures: 0,
});

export function outlineLines(page: PageText): Line[] {
  const links = sum(page.lines, (line) => line.links.filter(leavesPage).length);
  const mayBeIndex = sum(page.lines, textBytes) / BYTES_A_WORD < links * MOST_WORDS_A_LINK;
  const kept = linesToKeep(page, mayBeIndex);
  const lines: Line[] = [];
  for (const placed of page.lines) {
    if (kept.has(placed)) {
      const line = readLine(page.utf8, placed, page.isHtml);
      const isWanted =
        mayBeIndex ||
        line.links.length > 0 ||
        line.text.length <= KEPT_CHARACTERS.short ||
        startsWithLabel(line.text) ||
        lines.at(-1)?.text.endsWith(':') ||
        labelNamed(lines.at(-1)?.text ?? '') === 'summary' ||
        introducedName(line.text) !== undefined;
      // A whole index may be one line.
      const wanted = KEPT_CHARACTERS.summary + (mayBeIndex ? (line.links.at(-1)?.end ?? 0) : 0);
      line.text = isWanted ? line.text.slice(0, wanted) : '';
      lines.push(line);
      continue;
    }
    if (lines.at(-1)?.signature !== 0) lines.push(passage(placed.place));
    const between = lines.at(-1) as Line;
    between.words += Math.ceil(textBytes(placed) / BYTES_A_WORD);
    between.count++;
    between.place = commonPlace(page.places, between.place, placed.place);
  }
  return lines;
}
