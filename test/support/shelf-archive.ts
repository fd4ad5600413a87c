import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exportArchive } from '../../operations/export.js';
import { changeOptOuts } from '../../operations/opt-outs.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { scratchFolder, writeFiles } from './files.js';
import { prose } from './made-up-site.js';

// An archive whose index a test can rewrite at will. Like a site's reader, its adapter keys a chapter by its path, a
// story by its first path and an author by name. Another `reading` in the settings stands for a better reader.
const ADAPTER = `export default {
  name: 'shelf',
  looksFor: 'shelf.json',
  detect: (archive) => archive.kindOf('shelf.json') === 'file',
  *records({ archive }) {
    yield { kind: 'house', code: 'MAIN', name: 'The shelf' };
    const works = JSON.parse(archive.read('shelf.json'));
    for (const name of new Set(works.map(({ author }) => author))) yield { kind: 'author', key: name, name };
    for (const { author, files, ...own } of works) {
      const [key, ...otherKeys] = files;
      yield { kind: 'story', key, otherKeys, houseCode: 'MAIN', authorKey: author, ...own };
      for (const [at, path] of files.entries())
        yield { kind: 'chapter', key: path, storyKey: key, position: at + 1, path, url: path };
    }
  },
  parse: (bytes, _chapter, { decode }) => ({ body: decode(bytes).utf8 }),
};`;

export interface Work {
  title: string;
  author: string;
  files: string[];
  heldBack?: string;
  summary?: string;
  url?: string;
}

/** The word that only the text first written to this file has. */
export const wordOf = (path: string) => `Zq${path.replace(/\.html$|\W/g, '')}q`;
export const work = (title: string, author: string, names: string, own = {}): Work => ({
  title,
  author,
  files: names.split(' ').map((name) => `${name}.html`),
  ...own,
});

export function shelfArchive(works: Work[], others: Record<string, string> = {}) {
  const pages = works.flatMap(({ files }) => files.map((path) => [path, prose(wordOf(path), 3)]));
  const folder = writeFiles({ ...Object.fromEntries(pages), ...others });
  const beside = writeFiles({ 'adapter.mjs': ADAPTER });
  const shelf = {
    folder,
    works,
    list(next = shelf.works) {
      shelf.works = next;
      writeFileSync(join(folder, 'shelf.json'), JSON.stringify(next));
    },
    rename(from: string, to: string) {
      mkdirSync(dirname(join(folder, to)), { recursive: true });
      renameSync(join(folder, from), join(folder, to));
      shelf.list(
        shelf.works.map((each) => ({ ...each, files: each.files.map((path) => (path === from ? to : path)) })),
      );
    },
    /** The settings, as `migrate` takes them. */
    reading(reading: number) {
      const config = join(beside, `${reading}.json`);
      writeFileSync(config, JSON.stringify({ adapter: 'adapter.mjs', options: { reading: String(reading) } }));
      return { config };
    },
  };
  shelf.list();
  return shelf;
}

const unwatched = { signal: new AbortController().signal, onProgress() {} };

export const exportOf = ({ database }, kind, options = {}) =>
  withLedger({ database }, {}, ({ db }) =>
    exportArchive(db, kind, { out: join(scratchFolder(), 'out'), workers: 1, ...options }, unwatched),
  );

export const optOut = ({ database }, text: string, act: 'add' | 'remove' = 'add') =>
  withLedger({ database }, {}, ({ db }) => changeOptOuts(db, { [act]: [{ name: 'the list', text }] }));

export const listFile = (text: string) => join(writeFiles({ list: text }), 'list');
export const sheetOf = (...lines: string[]) => ({ catalog: listFile(lines.join('\n')) });
