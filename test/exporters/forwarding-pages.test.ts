import { createContext, runInContext } from 'node:vm';
import { expect, test } from 'vitest';
import { pagesFor } from '../../exporters/old-links/forwarding-pages.js';
import { LinkTable } from '../../exporters/old-links/link-table.js';

test('forwarding pages stay inside the site, replace nothing, and read a script’s query', async () => {
  const urls = [
    'tales/one.html',
    'tales/two.txt',
    'taken.html',
    'taken.html/below',
    '.htaccess',
    'a%5C..%5Cb.html',
    'unshown.html',
    'viewstory.php?sid=5&chapter=2',
  ];
  const pages = urls.map((url, at) => ({
    url: `http://old.example.org/fic/${url}`,
    destination: { kind: 'chapter', id: at + 1, ordinal: 2 } as const,
  }));
  const options = { isShown: ({ id }) => id !== 7, isTaken: (path: string) => path === 'taken.html' };
  const files = new Map(
    [...pagesFor(await LinkTable.of([pages]), '/fic/', options)].map(({ path, content }) => [path, content]),
  );
  expect([...files.keys()].filter((path) => !path.endsWith('.js')).sort()).toEqual([
    'tales/one.html',
    'tales/two.txt/index.html',
    'viewstory.php/index.html',
  ]);
  expect(files.get('tales/two.txt/index.html')).toContain('content="0; url=../../r/2/2/index.html"');

  const went: string[] = [];
  const window = createContext({
    location: { search: '?chapter=2&textsize=1&sid=5', replace: (url: string) => went.push(url) },
    document: {
      createElement: () => ({}),
      head: { append: ({ src }) => runInContext(files.get(`viewstory.php/${src}`), window) },
    },
  });
  runInContext(/<script>(.*)<\/script>/s.exec(files.get('viewstory.php/index.html'))[1], window);
  expect(went).toEqual(['../r/8/2/index.html']);
});
