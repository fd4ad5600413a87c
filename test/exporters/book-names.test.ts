import { expect, test } from 'vitest';
import { bookFileName } from '../../exporters/books/book-kinds.js';

test.each([
  ['CON', '7-con.epub'],
  ['../Zoë’s <Tale>: "one"?. ', '7-zoes-tale-one.epub'],
  ['亀', '7-story.epub'],
  ['a '.repeat(500), `7-${'a-'.repeat(29)}a.epub`],
])('the title %s makes a safe file name', (title, name) => {
  expect(bookFileName({ id: 7, title }, 'epub')).toBe(name);
});
