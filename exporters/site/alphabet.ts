import { searchWords } from '../client/search-terms.js';

// Not the locale's collation, which differs between hosts: the same archive must give the same site.

/** Without case, accents or punctuation, and with numbers that sort by value. */
export const sortKey = (text: string): string =>
  searchWords(text)
    .join(' ')
    .replace(/\d+/g, (digits) => digits.padStart(8, '0'));

export const titleKey = (title: string, language: string): string =>
  sortKey(language.startsWith('en') ? title.replace(/^\W*(?:the|an?)\s+(?=\S)/i, '') : title);

export const inOrder = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

const ALPHABETIC = /^[a-z\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Hebrew}\p{Script=Arabic}]/u;

/** The heading that a sort key is listed under. */
export const initialOf = (key: string): string => ALPHABETIC.exec(key)?.[0].toUpperCase() ?? '#';

/** In the order of their keys, with all that begin with no letter first. */
export const alphabetically = <Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] =>
  Array.from(items, (item) => {
    const key = keyOf(item);
    return { item, key: ALPHABETIC.test(key) ? key : ` ${key}` };
  })
    .sort((a, b) => inOrder(a.key, b.key))
    .map(({ item }) => item);
