import { MadeUpText } from '../../samples/made-up-text.js';
import { visibleText } from '../../text/html/plain-text.js';
import { writeFiles } from './files.js';
import { readArchive } from './pages.js';

let seed = 0;

/** Paragraphs whose first and last words say which story they are. */
export function paragraphs(name: string, count = 12) {
  const text = new MadeUpText(++seed);
  const middle = Array.from({ length: count }, () => Array.from({ length: 4 }, () => text.sentence()).join(' '));
  return [
    `Here begins ${name} with the tide going out. ${text.sentence()}`,
    ...middle,
    `${text.sentence()} And so ends ${name} at last.`,
  ];
}

export const prose = (name: string, count?: number) =>
  paragraphs(name, count)
    .map((text) => `<p>${text}</p>`)
    .join('\n');
export const plain = (name: string) => paragraphs(name).join('\n\n');
export const html = (body: string, title = '') =>
  `<html><head><title>${title}</title></head>\n<body>\n${body}\n</body></html>`;

/** A bare page for each name, as `NAME.html` in a folder. */
export const barePages = (names: string, folder = '') =>
  Object.fromEntries(names.split(' ').map((name) => [`${folder}${name}.html`, html(prose(name))]));

/** What the site format makes of some files: a line for each story, and the records behind it. */
export async function readSite(files: Record<string, string | Buffer>, overrides = {}) {
  const all = await readArchive(writeFiles(files), overrides);
  const nameOf = (key: string) => all.author.find((author) => author.key === key).name;
  const stories = all.story.map((story) => {
    const chapters = all.chapter.filter(({ storyKey }) => storyKey === story.key);
    const author = [story.authorKey, ...story.coauthorKeys].map(nameOf).join(' + ');
    return {
      ...story,
      chapters,
      line: [story.title, author, story.summary, chapters.map(({ path }) => path).join(' ')].join(' | '),
    };
  });
  const read = (path: string) => all.chapter.find((chapter) => chapter.path === path).read;
  return {
    ...all,
    stories,
    lines: stories.map(({ line }) => line),
    read,
    text: (path: string) => visibleText(read(path).body),
  };
}
