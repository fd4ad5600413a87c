import { expect, test } from 'vitest';
import { openFolder } from '../../archive/archive.js';
import { PicturePaths } from '../../archive/picture-paths.js';
import { picturesIn } from '../../text/html/picture-sources.js';
import { writeFiles } from '../support/files.js';

const PAGE = { path: 'site/tales/one.html', url: 'http://old.example.org/fic/tales/one.html' };
const BARE_PAGE = { path: 'site/tales/one.html', url: 'tales/one.html' };
const SCRIPT = { path: 'backup/texts/3/7.txt', url: 'viewstory.php?sid=1&chapter=1' };
const FILES =
  `site/tales/Map.GIF;site/tales/two words.jpg;site/tales/café.png;site/tales/shot.png@v=2;site/img/rule.gif;
site/other/img/1.gif;site/wren-art/lantern.jpg;art.example.net/x/1.png;backup/texts/3/images/pic.png;backup/texts/4/images/own.png;
backup/images/seal.png`.split(/;\n?/);
const mirror = writeFiles(Object.fromEntries(FILES.map((path) => [path, ''])));

test.each([
  [PAGE, 'map.gif', 'site/tales/map.gif'],
  [PAGE, './two%20words.jpg#top', 'site/tales/two words.jpg'],
  [PAGE, 'caf%E9.png', 'site/tales/café.png'],
  [PAGE, 'shot.png?v=2', 'site/tales/shot.png@v=2'],
  [PAGE, 'Map.GIF?1', 'site/tales/Map.GIF'],
  [PAGE, '..\\img\\rule.gif', 'site/img/rule.gif'],
  [PAGE, '/fic/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, 'HTTP://www.old.example.org:80/fic/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, '/web/2004im_/http://old.example.org/fic/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, '../../../../site/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, 'file:///C|/My%20Documents/map.gif', 'site/tales/Map.GIF'],
  [PAGE, '//art.example.net/x/1.png', 'art.example.net/x/1.png'],
  [PAGE, 'img/1.gif', 'missing'],
  [PAGE, '/fic/gone/1.gif', 'missing'],
  [PAGE, 'cid:part1', 'missing'],
  [PAGE, 'http://elsewhere.example.com/wren-art/lantern.jpg', 'other-host'],
  [BARE_PAGE, 'http://old.example.org/~wren/wren-art/lantern.jpg', 'site/wren-art/lantern.jpg'],
  [BARE_PAGE, 'http://elsewhere.example.com/img/rule.gif', 'other-host'],
  [SCRIPT, 'stories/4/images/own.png', 'backup/texts/4/images/own.png'],
  [SCRIPT, 'images/seal.png', 'backup/images/seal.png'],
  [SCRIPT, 'texts/4/images/pic.png', 'missing'],
  [SCRIPT, 'stories/4/images/pic.png', 'missing'],
])('from %o, %s is %s', (page, source, wanted) => {
  expect(Object.values(new PicturePaths(openFolder(mirror), []).find(source, page))).toEqual([wanted]);
});

test('pictures are found as the cleaner finds them, each once', () => {
  const html =
    '<p class=a>x<!-- <img src=no.gif> --><IMG\nSRC=a.gif><image alt=">" src="b&amp;c.gif"><img src=a.gif><img>';
  expect(picturesIn([Buffer.from(html), undefined, '<img src="d.gif">']).map(({ source }) => source)).toEqual([
    'a.gif',
    'b&c.gif',
    'd.gif',
  ]);
  expect(picturesIn([Buffer.from('=<IMG Src\n= e.gif>')])).toEqual([{ source: 'e.gif' }]);
  expect(picturesIn([Buffer.from('2 + 2 = 4 <i>img</i>')])).toEqual([]);
});
