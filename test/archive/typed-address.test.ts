import { expect, test } from 'vitest';
import { readAddress } from '../../archive/typed-address.js';
import { readLink } from '../../sources/links/link.js';

test.each([
  ['HTTP://www.Example.org:80/a%20b.html?x=1#top', 'web', 'example.org', '/a%20b.html', 'x=1'],
  ['www.example.co.uk/a.html', 'web', 'example.co.uk', '/a.html', ''],
  ['http://guest@example.org', 'web', 'example.org', '/', ''],
  [' https://archive.example/web/2003id_/http://example.org/a.html', 'web', 'example.org', '/a.html', ''],
  ['fic\\a\r\n.html', 'relative', '', 'fic/a.html', ''],
  ['/fic/a.html', 'rooted', '', '/fic/a.html', ''],
  ['file:///C|/site/a.html', 'disk', '', '/site/a.html', ''],
  ['mailto:wren@example.org?subject=Hi', 'other', '', 'mailto:wren@example.org', 'subject=Hi'],
])('%j', (typed, kind, host, path, query) => {
  expect(readAddress(typed)).toEqual({ kind, host, path, query });
});

test.each([
  ['ftp://example.org/fic/a%20b.html?x#y', 'house/fic/a b.html'],
  ['www.example/fic\\a.html', 'house/fic/a.html'],
  ['http://example.org', 'house/index.html'],
  ['http://example.org/../../a.html', '../a.html'],
  ['C:\\a.html', 'house/C:/a.html'],
  ['http://archive.example/web/2003/http://example.org/a.html', 'house/a.html'],
])('a LINKS index that gives %j means the file %j', (url, path) => {
  expect(readLink({ values: ['1', 'Title', url, '', 'Story'], warnings: [] } as never, 'house')).toMatchObject({
    path,
  });
});
