import { expect, test } from 'vitest';
import { globMatcher } from '../../text/patterns.js';

const PATHS = ['a/One.html', 'a/b/one.txt', 'ab/🐢.html', '100%_(x).html'];

test.each([
  ['one.*', [0, 1]],
  ['A/*', [0, 1]],
  ['./a/', [0, 1]],
  ['b/*', []],
  ['?.html', [2]],
  ['100%_(x).html', [3]],
])('the glob %s', (glob, matched) => {
  expect(PATHS.filter(globMatcher([glob]))).toEqual(matched.map((at) => PATHS[at]));
});
