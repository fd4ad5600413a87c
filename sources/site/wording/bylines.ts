import type { Line } from '../survey/line.js';
import { linkText } from '../survey/line.js';
import { bylineIn, cleanName, looksPersonal, mayBeName, splitByline } from './fields.js';
import { trimMarks } from './numbering.js';
import { isBareWord, isMailWord, startsWithLabel } from './words.js';

const COPYRIGHT =
  /^(?:(?:all |this |original (?:[\w ,]{0,30} )?)?(?:story|stories|text|fiction|fic|work|plot|characters(?<=original.*)|writing|contents?) (?:is |are )?)?(?:copyright|©|\(c\))[\s©]*(?:\(c\))?(.*)$/i;
const WORK_BY =
  /^(?:an? |another )?(?:\S+ ){0,4}(?:story|tale|novel(?:la)?|serial|fic|fanfic|fiction|poem|parody|adaptation|crossover|vignette|drabble|ficlet|written),? by:? (.+)$/i;
const PRESENTS = /^(\p{Lu}.{2,40}?) (?:proudly )?[Pp]resents\W*$/u;

export function copyrightHolder(text: string): string | undefined {
  const rest = COPYRIGHT.exec(text)?.[1]?.replace(
    /all rights reserved.*|\b(?:jan|febr|march|april|may|june|july|august|sept|octo|nov|dec)(?:uary|ember|ber)? \d{1,4}\b,?|\d{4}(?:\s?[–-]\s?\d{2,4})?,?|\bby\b/gi,
    ' ',
  );
  const name = cleanName(rest?.replace(/^[\s.,]+/, '').split(/(?<=\p{L}{3}|\s)\.\s|\s[(<]/u)[0] ?? '');
  return mayBeName(name) ? name : undefined;
}

/** The name that a mail link gives, as in "Write to Wren". */
export function mailNameIn(line: Line): string | undefined {
  const link = line.links.find(({ href }) => /^mailto:/i.test(href));
  const name = cleanName(link ? linkText(line, link) : '');
  const isPerson = /^\p{Lu}/u.test(name) && looksPersonal(name) && mayBeName(name);
  return isPerson && !isMailWord(name) && !isBareWord(name) ? name : undefined;
}

export const isLoneBy = (text: string): boolean => /^(?:written )?by:?$/i.test(text);

export function findByline(top: Line[]): string | undefined {
  for (const [at, { text }] of top.slice(0, 12).entries()) {
    const said = trimMarks(isLoneBy(text) ? `by ${top[at + 1]?.text ?? ''}` : text).replace(/^\((.*)\)$/, '$1');
    const name =
      bylineIn(said.replace(/\s[(<[].*$/, '')) ??
      bylineIn(`by ${(WORK_BY.exec(said) ?? PRESENTS.exec(said))?.[1] ?? ''}`) ??
      (at < 2 && !bylineIn(top[at + 1]?.text ?? '') ? splitByline(said)?.author : undefined);
    if (name) return name;
  }
  return undefined;
}

/** "Wren <wren@example.org>", as a line by itself. */
export function nameWithAddress({ text }: Line): string | undefined {
  const name = /[<([][^\s@]+@\S+[>)\]]$/.test(text) && !startsWithLabel(text) ? cleanName(text) : '';
  return /^\p{L}/u.test(name) && looksPersonal(name) && !isMailWord(name) ? name : undefined;
}
