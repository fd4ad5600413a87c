// A cloud drive gives a large folder as several whole zips: `site-001.zip`, `site-002.zip`.

import { posix } from 'node:path';
import { isLitter } from '../walk.js';

const NUMBERED = /^(.*\D|)(\d{1,3})(\)?\.(?:zip|tgz|tar\.gz|tar))$/i;

/** The names among `names` that differ from `name` only in their last number, itself too, in order. */
export function numberedAlike(name: string, names: string[]): { name: string; number: number }[] {
  const [, before, , after] = NUMBERED.exec(name) ?? [];
  return names
    .flatMap((other) => {
      const [, start, digits, end] = NUMBERED.exec(other) ?? [];
      return before !== undefined && start === before && end === after ? { name: other, number: Number(digits) } : [];
    })
    .sort((a, b) => a.number - b.number);
}

export const isNamedAsPart = (name: string): boolean => /-\d{3}\.[a-z.]+$/i.test(name);

/**
 * Whether packed files that are numbered alike are one folder, given the files of each. Two versions of a site share
 * names; `stories1.zip` and `stories2.zip` share no top folder.
 */
export function areOneFolder(name: string, contents: string[][]): boolean {
  const paths = contents.flat().filter((path) => !path.split('/').some(isLitter));
  const tops = new Set(paths.map((path) => (path.includes('/') ? path.split('/', 1)[0] : '.')));
  return (
    new Set(paths.map(posix.normalize)).size === paths.length &&
    (isNamedAsPart(name) || (tops.size === 1 && !tops.has('.')))
  );
}
