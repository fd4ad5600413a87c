import type { Line } from '../survey/line.js';
import { linkText } from '../survey/line.js';
import { bylineIn, cleanName, looksPersonal, mayBeName } from './fields.js';
import { trimMarks } from './numbering.js';
import { isBareWord, isMailWord, startsWithLabel } from './words.js';

const COPYRIGHT =
  /^(?:(?:all |this |original (?:[\w ,]{0,30} )?)?(?:story|stories|text|fiction|fic|work|plot|characters(?<=original.*)|writing|contents?) (?:is |are )?)?(?:copyright|©|\(c\))[\s©]*(?:\(c\))?(.*)$/i;
const RIGHTS =
  /(?:all rights reserved|tous droits|todos (?:os|los) d[ei]re|alle rechte|tutti i diritti|все права|alle rechten|wszelkie prawa|版权所有|כל הזכויות|powered by).*/i;
const WORK_BY =
  /^(?:an? |another )?(?:\S+ ){0,4}(?:story|tale|novel(?:la)?|serial|fic|fanfic|fiction|poem|essay|script|parody|adaptation|crossover|vignette|drabble|ficlet|written),? by:? (.+)$/i;
const I_AM =
  "[Mm]y name(?: is|['’]s)|[Ii](?:['’]m| am)|[Mm]e llamo|[Mm]i nombre es|[Ss]oy|[Mm]eu nome é|[Jj]e m['’]appelle|[Ii]ch (?:heiße|bin)|[Mm]ein Name ist|[Mm]i chiamo|[Ii]k (?:heet|ben)|[Nn]azywam się|[Мм]еня зовут|[Nn]ama saya";
const INTRODUCTION = new RegExp(
  `(?:^|[\\s!,.])(?:${I_AM}) (\\p{Lu}\\p{L}+(?: \\p{Lu}[\\p{L}'’-]+){0,2})|^(?:管理人|博主|站长|운영자)\\s?[:：]\\s?([^\\s，。、]{2,12})|^שמי (\\S+ \\S+)`,
  'u',
);
const PRESENTS = /^(\p{Lu}.{2,40}?) (?:proudly )?[Pp]resents\W*$/u;

export function copyrightHolder(text: string): string | undefined {
  const rest = COPYRIGHT.exec(text)?.[1]
    ?.replace(RIGHTS, '')
    .replace(
      /\b(?:jan|febr|march|april|may|june|july|august|sept|octo|nov|dec)(?:uary|ember|ber)? \d{1,4}\b,?|\d{4}(?:\s?[–-]\s?\d{2,4})?,?|\bby\b/gi,
      ' ',
    );
  const name = cleanName(rest?.replace(/^[\s.,]+/, '').split(/(?<=\p{L}{3}|\s)\.\s|\s[(<]/u)[0] ?? '');
  return mayBeName(name) ? name : undefined;
}

/** The name in "Hello, I am Wren Ashby, and …". */
export const introducedName = (text: string): string | undefined =>
  INTRODUCTION.exec(text.slice(0, 200))?.slice(1).find(Boolean);

/** The name that a mail link gives, as in "Write to Wren". */
export function mailNameIn(line: Line): string | undefined {
  const link = line.links.find(({ href }) => /^mailto:/i.test(href));
  const name = cleanName(link ? linkText(line, link) : '');
  const isPerson = /^\p{Lu}/u.test(name) && looksPersonal(name) && mayBeName(name);
  return isPerson && !isMailWord(name) && !isBareWord(name) ? name : undefined;
}

export const isLoneBy = (text: string): boolean => /^(?:written )?by:?$/i.test(text);

/** The first byline among some lines. */
export function findByline(top: Line[]): string | undefined {
  for (const [at, { text }] of top.entries()) {
    const said = trimMarks(isLoneBy(text) ? `by ${top[at + 1]?.text ?? ''}` : text).replace(/^\((.*)\)$/, '$1');
    const name =
      bylineIn(said.replace(/\s[(<[].*$/, '')) ??
      bylineIn(`by ${(WORK_BY.exec(said) ?? PRESENTS.exec(said))?.[1] ?? ''}`);
    if (name) return name;
  }
  return undefined;
}

/** "Wren <wren@example.org>", as a line by itself. */
export function nameWithAddress({ text }: Line): string | undefined {
  const name = /[<([][^\s@]+@\S+[>)\]]$/.test(text) && !startsWithLabel(text) ? cleanName(text) : '';
  return /^\p{L}/u.test(name) && looksPersonal(name) && !isMailWord(name) ? name : undefined;
}
