import { sum } from '../../../support/collections.js';
import type { PageText } from './page-text.js';
import type { PlacedLine } from './split-lines.js';

const FILE_NAME = /(?<![^\s(<["])\w[\w./~-]{0,200}\.(?:txt|s?html?)(?![^\s)>\]",:;])/i;
const FEWEST_NAMES = 5;
const MOST_BYTES_A_NAME = 800;
const LONGEST_LINE = 400;

function withLink(line: PlacedLine, utf8: Buffer): PlacedLine {
  const found = FILE_NAME.exec(utf8.toString('latin1', line.start, Math.min(line.end, line.start + LONGEST_LINE)));
  if (!found || /=["']$/.test(found.input.slice(0, found.index))) return line;
  const [start, end] = [line.start + found.index, line.start + found.index + found[0].length];
  return {
    ...line,
    pieces: [line.start, start, start, end, end, line.end],
    links: [{ href: found[0], start, end, label: '' }],
  };
}

/** An FTP archive's index is a text file, which names the files that a page would link to. */
export function withNamesAsLinks(page: PageText): PageText {
  if (page.isHtml) return page;
  const fewest = Math.max(FEWEST_NAMES, page.utf8.length / MOST_BYTES_A_NAME);
  if ((page.utf8.toString('latin1').match(/\.(?:txt|s?htm)/gi)?.length ?? 0) < fewest) return page;
  const lines = page.lines.map((line) => withLink(line, page.utf8));
  return sum(lines, ({ links }) => links.length) >= fewest ? { ...page, lines } : page;
}
