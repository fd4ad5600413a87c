// An archive that is an index.csv (file,author,story,chapter) and a folder of HTML files.
const cells = (line) =>
  [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map((m) => m[1]?.replaceAll('""', '"') ?? m[2]);

/** @type {import('ficferry').Source} */
export default {
  name: 'csv',
  looksFor: 'index.csv',
  detect: (archive) => archive.kindOf('index.csv') === 'file',

  *records({ archive, decode }) {
    yield { kind: 'house', code: 'MAIN', name: 'My archive' };
    const authors = new Set();
    const chapterCounts = new Map();
    const lines = decode(archive.read('index.csv')).utf8.toString().split('\n');
    for (const [at, line] of lines.entries()) {
      if (at === 0 || line.trim() === '') continue;
      const [file, author, story, title] = cells(line);
      if (!file || !author || !story) {
        yield { kind: 'bad-record', path: 'index.csv', message: `index.csv line ${at + 1} lacks a value.` };
        continue;
      }
      if (!authors.has(author)) yield { kind: 'author', key: author, name: author };
      authors.add(author);
      const storyKey = `${author}/${story}`;
      const position = (chapterCounts.get(storyKey) ?? 0) + 1;
      chapterCounts.set(storyKey, position);
      if (position === 1) yield { kind: 'story', key: storyKey, houseCode: 'MAIN', authorKey: author, title: story };
      yield { kind: 'chapter', key: file, storyKey, position, title, path: `stories/${file}`, url: `/stories/${file}` };
    }
  },

  parse(bytes, _chapter, { decode }) {
    const { utf8, warnings } = decode(bytes);
    return { body: utf8, warnings };
  },
};
