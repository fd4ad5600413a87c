import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
/** From the top, as in docs/architecture.md. */
const LAYERS = [
  ['cli', 'dashboard', 'index.ts'],
  ['operations'],
  ['producers', 'workers', 'exporters'],
  ['queue'],
  ['store'],
  ['samples'],
  ['sources'],
  ['archive', 'settings'],
  ['migrations', 'servers', 'text'],
  ['model', 'support'],
];
const ALSO_FORBIDDEN = ['workers producers', 'store sources', 'store samples'];

const topOf = (file: string) => file.split('/')[0];
const layerOf = (file: string) => LAYERS.findIndex((layer) => layer.includes(topOf(file)));
const files = LAYERS.flat()
  .flatMap((top) =>
    top.endsWith('.ts') ? top : readdirSync(ROOT + top, { recursive: true }).map((file) => `${top}/${file}`),
  )
  .filter((file) => file.endsWith('.ts'));
const imports = files.flatMap((file) =>
  [...readFileSync(ROOT + file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g)].map(([, target]) => [
    file,
    `${posix.join(posix.dirname(file), target)}.ts`,
  ]),
);

function findCircle(edges: string[][]) {
  const cleared = new Set();
  const follow = (path: string[]) => {
    const node = path.at(-1);
    if (path.indexOf(node) < path.length - 1) return path.slice(path.indexOf(node));
    if (cleared.has(node)) return undefined;
    for (const [from, to] of edges) {
      const circle = from === node && to !== node && follow([...path, to]);
      if (circle) return circle;
    }
    cleared.add(node);
  };
  return edges.map(([from]) => follow([from])).find(Boolean);
}

test('a folder imports only from its own layer and those below', () => {
  const isWrong = ([from, to]: string[]) =>
    layerOf(to) < layerOf(from) || ALSO_FORBIDDEN.includes(`${topOf(from)} ${topOf(to)}`);
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(isWrong)).toEqual([]);
});

test('no files, top folders or parts of the store import each other in a circle', () => {
  expect(findCircle(['ab', 'bc', 'cb'].map((pair) => [...pair]))).toEqual(['b', 'c', 'b']);
  expect(findCircle(imports)).toBeUndefined();
  expect(findCircle(imports.map((edge) => edge.map(topOf)))).toBeUndefined();
  expect(
    findCircle(imports.filter(([from]) => topOf(from) === 'store').map((edge) => edge.map(posix.dirname))),
  ).toBeUndefined();
});
