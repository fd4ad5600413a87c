import { posix } from 'node:path';
import type { Link } from './link.js';

export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Oldest first; then by link id, and by path so that the order of the lines never matters. */
export function compareAge(a: Pick<Link, 'date' | 'id' | 'path'>, b: Pick<Link, 'date' | 'id' | 'path'>): number {
  return compareText(a.date ?? '', b.date ?? '') || a.id - b.id || compareText(a.path, b.path);
}

/** A story's links by the number and letter that end each file name, with unnumbered ones before or after them. */
export function inReadingOrder(links: Link[]): Link[] {
  const named = links.map((link) => {
    const name = posix.parse(link.path).name.slice(-100).trim().toLowerCase();
    const [, digits, letter = ''] = /(\d+)[_-]?([a-z]?)$/.exec(name) ?? [];
    return { link, name, letter, number: digits === undefined ? undefined : Number(digits) };
  });
  const firstNumbered = named
    .flatMap(({ link, number }) => (number !== undefined && link.date ? [link.date] : []))
    .sort()[0];
  const placed = named.map(({ link, name, letter, number }) => {
    if (number !== undefined) return { link, group: 1, number, letter };
    const isEarly = link.date !== null && firstNumbered !== undefined && link.date <= firstNumbered;
    const isPrologue = name.includes('prolog') || /\bprolog/i.test(link.title);
    // An epilogue posted on the same day as every chapter is still an epilogue.
    const isEpilogue = name.includes('epilog');
    if (/\d/.test(name) && firstNumbered !== undefined && !isPrologue && !isEpilogue) {
      link.warnings.push({
        code: 'doubtful-order',
        message: 'Its name has a number, but not at the end, so it was placed by its date.',
      });
    }
    return { link, group: isPrologue || (isEarly && !isEpilogue) ? 0 : 2, number: 0, letter };
  });
  placed.sort(
    (a, b) => a.group - b.group || a.number - b.number || compareText(a.letter, b.letter) || compareAge(a.link, b.link),
  );
  return placed.map(({ link }) => link);
}
