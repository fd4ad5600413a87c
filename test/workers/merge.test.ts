import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../settings/default-settings.js';
import { mergeStory } from '../../workers/merge-story.js';
import { Vocabulary } from '../../workers/vocabulary.js';

const vocabulary = new Vocabulary(DEFAULT_SETTINGS);
const chapter = (position: number, facts: object | undefined, published = '2003-06-21 00:00:00') => ({
  id: position,
  entry: { position, published },
  isListed: true,
  isDirty: false,
  facts,
});
const merge = (chapters: object[], story = {}) => mergeStory(story as never, chapters as never, vocabulary).merged;

test.each([
  ['pg13', 'PG-13', []],
  ['PG – 13', 'PG-13', []],
  ['Rated R for language', 'R', []],
  ['nc 17 (really)', 'NC-17', []],
  ['PG, later R', 'R', ['ambiguous-rating']],
  ['PG-15', undefined, ['unknown-rating']],
  ['Teen', undefined, ['unknown-rating']],
  ['Not rated', undefined, []],
])('the rating "%s" is %s', (rating, code, warnings) => {
  const meaning = vocabulary.meaningOf({ rating });
  expect([meaning.rating, meaning.warnings.map((warning) => warning.code)]).toEqual([code, warnings]);
});

test('a story takes the highest rating, all spoilers and the last genres', () => {
  const chapters = [
    chapter(1, undefined, '2003-06-20 00:00:00'),
    chapter(2, {
      rating: 'R',
      spoilers: 'None',
      genre: 'Angst',
      subgenre: 'Horror',
      reviewThreadId: 5,
      forumUserId: 1,
    }),
    chapter(3, {
      rating: 'G',
      spoilers: 'ss/ps; CoS & PoA, the film',
      genre: 'Parody',
      subgenre: 'parody',
      forumUserId: 2,
    }),
    chapter(4, { spoilers: 'The Film, a game', subgenre: 'Drama' }),
  ];
  expect(
    merge(chapters, { keywords: ['Severus', 'lantern', 'harry/ginny', 'ginny/harry', 'harry/nobody'] }),
  ).toMatchObject({
    rating: 'R',
    spoilers: ['COS', 'POA', 'PS'],
    otherSpoilers: 'the film, a game',
    genres: ['Parody'],
    characters: ['SS'],
    ships: [['HP', 'GW']],
    fandomEra: 2,
    reviewForumId: 5,
    forumId: { userId: 2 },
    isPublished: true,
  });
  expect(merge([chapter(1, {})])).toMatchObject({ rating: 'NR', fandomEra: 3 });
});

test('merging ignores the order in which chapters arrive', () => {
  const facts = fc.record(
    {
      rating: fc.constantFrom('G', 'R', 'odd'),
      spoilers: fc.constantFrom('CoS', 'x, y', 'Y; PoA'),
      genre: fc.constantFrom('Drama', 'New'),
      forumUserId: fc.nat(3),
      reviewThreadId: fc.nat(9),
    },
    { requiredKeys: [] },
  );
  const stories = fc
    .array(fc.option(facts, { nil: undefined }), { maxLength: 8 })
    .map((all) => all.map((one, at) => chapter(at + 1, one)));
  fc.assert(
    fc.property(
      stories.chain((chapters) =>
        fc.tuple(fc.constant(chapters), fc.shuffledSubarray(chapters, { minLength: chapters.length })),
      ),
      ([chapters, shuffled]) => void expect(merge(shuffled)).toEqual(merge(chapters)),
    ),
    { seed: 7, numRuns: 500 },
  );
});
