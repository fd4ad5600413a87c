import { expect, test } from 'vitest';
import { fallenBelow, hashedPath, phrase, score } from '../../bench/real-sites/score.js';

const key = {
  repository: '',
  commit: '',
  root: '.',
  leaveOut: [],
  notStories: [hashedPath('about.html')],
  stories: [
    {
      title: phrase('Low Water'),
      author: phrase('Wren Ashby'),
      chapters: [
        { path: hashedPath('a.html'), ends: [phrase('The tide went out')], furniture: [phrase('Back to top')] },
        { path: hashedPath('b.html') },
      ],
    },
  ],
};
const chapter = { storyId: 1, titles: ['Low Water'], author: 'Wren Ashby', summary: '', isPublished: true };
const first = { ...chapter, path: 'a.html', position: 1, text: '<p>The tide went out.</p>' };
const second = { ...chapter, path: 'b.html', position: 2, text: '' };
const scored = (stored, problems = []) => score(key, stored, problems, String);
const missed = (stored, problems = []) => scored(stored, problems).misses.map(({ measure }) => measure);

test.each([
  [[], [first, second]],
  [
    ['title', 'flagged'],
    [{ ...first, titles: ['High Water'] }, second],
  ],
  [
    ['author', 'flagged'],
    [{ ...first, author: 'Unknown' }, second],
  ],
  [
    ['order', 'flagged'],
    [{ ...first, position: 3 }, second],
  ],
  [
    ['whole', 'flagged'],
    [{ ...first, text: 'went out' }, second],
  ],
  [['clean'], [{ ...first, text: 'The tide went out. Back to top' }, second]],
  [['published'], [first, { ...second, isPublished: false }]],
  [['left alone'], [first, second, { ...second, path: 'about.html', storyId: 2 }]],
])('the scorer misses %j', (measures, stored) => {
  expect(missed(stored)).toEqual(measures);
});

test('a warning counts for a wrong story, and against a right one', () => {
  const warned = [{ code: 'doubtful-title', path: 'a.html' }];
  expect(missed([{ ...first, titles: [] }, second], warned)).toEqual(['title']);
  expect(missed([first, second], warned)).toEqual(['quiet']);
});

test('the gate fails on one miss more than was pinned, and not on one fewer', () => {
  const [right, wrong] = [scored([first, second]).tally, scored([{ ...first, titles: [] }, second]).tally];
  expect(fallenBelow(right, wrong)).toEqual(['title', 'flagged']);
  expect(fallenBelow(wrong, right)).toEqual([]);
});
