import { MadeUpText } from '../../../samples/made-up-text.js';
import { html, prose, readSite } from '../../support/made-up-site.js';

/** A small site, and one of its `factsOf` that is true only while the rule is on. */
export type Example = [fact: string, files: Record<string, string>, settings?: object];

let seed = 5000;

/** A paragraph of so many words. */
export function words(count: number) {
  const text = new MadeUpText(++seed);
  const all = Array.from({ length: count }, () => text.sentence()).join(' ');
  return `<p>${all.split(' ').slice(0, count).join(' ').replace(/\W*$/, '.')}</p>`;
}

export const a = (name: string, text: string) => `<a href="${name}.html">${text}</a>`;
export const lines = (...texts: string[]) => texts.map((text) => `<p>${text}</p>`).join('\n');
export const story = (top = '', foot = '', title = '') => html(`${top}\n${prose('a tale')}\n${foot}`, title);
export const index = (...entries: string[]) => html(lines(...entries));
export const withHead = (head: string, page: string) => page.replace('<head>', `<head>${head}`);
export const titled = (name: string) => name.replace(/^.*\//, '').replace(/^./, (letter) => letter.toUpperCase());

/** A page `NAME.html` for each name. */
export const pages = (names: string, make: (name: string, at: number) => string = () => story()) =>
  Object.fromEntries(names.split(' ').map((name, at) => [`${name}.html`, make(name, at)]));

export const WRITERS = ['Wren Ashby', 'Odo Marsh', 'Ida Quill', 'Tam Birch', 'Una Vale', 'Pell Rook'];
export const credits = (names: string) =>
  names.split(' ').map((name, at) => `${a(name, titled(name))} by ${WRITERS[at % WRITERS.length]}`);

/** Stories that an index lists, each with its writer. */
export const listed = (names = 'ash elm oak', ...more: string[]) => ({
  'index.html': index(...credits(names), ...more),
  ...pages(names),
});

/** All that the reader makes of a site, as short sentences. */
export async function factsOf(files: Example[1], settings?: object) {
  const site = await readSite(files, settings);
  const facts = site.fate.map(({ path, fate }) => `${path} is ${fate}`);
  for (const { chapters, line, title, summary, published, heldBack, url, key } of site.stories) {
    const codes = site.warning.filter(({ path }) => path === key).map(({ code }) => code);
    facts.push(
      `one story: ${chapters.map(({ path }) => path).join(' ')}`,
      `${key} is ${heldBack ? 'held back' : 'published'}`,
      `${key} title: ${title}`,
      `${key} author: ${line.split(' | ')[1]}`,
      `${key} summary: ${summary}`,
      `${key} date: ${published?.slice(0, 10)}`,
      `${key} contents: ${url?.replace(/^.*\/\/[^/]*\//, '')}`,
      ...['title', 'author']
        .filter((field) => !codes.includes(`doubtful-${field}`))
        .map((field) => `${key} sure of: ${field}`),
      ...codes.map((code) => `${key} warns: ${code}`),
    );
    for (const { path, read } of chapters) facts.push(...(read.cuts ?? []).map(({ text }) => `${path} cuts: ${text}`));
  }
  return facts;
}
