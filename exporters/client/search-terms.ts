// What the exporter and the search page must agree on. It runs in both.

/** Where a term is, from the least telling to the most. */
export const FIELDS = ['summary', 'tag', 'author', 'title'] as const;
export const RESULTS_A_FILE = 50;

/** A story in the results: its address, title, authors, restriction, summary and facts. */
export type Result = [
  address: string,
  title: string,
  authors: string,
  restriction: string,
  summary: string,
  facts: string,
];

/** Each term with its stories, as base-36 numbers: the step from the story before, times four, plus the field. */
export type Terms = [term: string, postings: string][];

/** Scripts that are written without spaces are searched character by character. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}]){1,40}/gu;
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};

/** The words of a text, without case or accents. */
export function searchWords(text: string): string[] {
  if (!/[^ -~’]/.test(text))
    return (
      text
        .toLowerCase()
        .replace(/['’]/g, '')
        .match(/[a-z\d]{1,40}/g) ?? []
    );
  const plain = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[ßæœøłđðþıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
  return plain.match(WORD) ?? [];
}

/** Terms that begin with the same two characters are in one file, so one file answers for the start of a word. */
export function fileOfTerm(term: string, fileCount: number): number {
  const [first = '', second = ''] = term.split(' ')[0] ?? '';
  return ((first.codePointAt(0) ?? 0) * 131 + (second.codePointAt(0) ?? 0)) % fileCount;
}
