import { writeFiles } from './files.js';
import { DATA, HEADER, linkLine, page } from './pages.js';

export const STORIES = { 'Wren/Tale': ['a1', 'a2', 'a3'], 'Wren/Then': ['b1', 'b2'], 'Yaffle/Song': ['c1'] };

/** Three stories by two writers, and a page that no index names. */
export function archive(titles = { Tale: 'A Tale', Then: 'A Sequel', Song: 'A Song' }) {
  let id = 0;
  const lines = Object.entries(STORIES).flatMap(([category, names]) =>
    names.map((name, at) =>
      linkLine({
        id: ++id,
        title: `Part 0${at + 1}`,
        file: `${name}.html`,
        category,
        email: `${category.slice(0, 4).toLowerCase()}@example.org`,
      }),
    ),
  );
  const categories = ['Wren', 'Yaffle']
    .map((name, at) => `${at + 1}|${name}|||||||${name}`)
    .concat(
      Object.keys(STORIES).map(
        (name, at) => `${at + 3}|${name}|About ${name}.||||||${titles[name.split('/')[1]]} by ${name.split('/')[0]}`,
      ),
    );
  const pages = [...Object.values(STORIES).flat(), 'stray'].map((name) => [
    `schnoogle/authors/${name}.html`,
    page({
      body: `<p>Text of ${name}.</p>`,
      header: HEADER.replace('PG-13', name === 'a3' ? 'R' : 'PG').replace('userid=7', `userid=${name < 'c' ? 7 : 8}`),
    }),
  ]);
  return writeFiles({
    [`schnoogle/${DATA}/links.db`]: `${lines.join('\n')}\n`,
    [`schnoogle/${DATA}/categories.db`]: `${categories.join('\n')}\n`,
    ...Object.fromEntries(pages),
  });
}
