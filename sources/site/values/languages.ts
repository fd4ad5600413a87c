import { best, tally } from '../../../support/collections.js';
import { languageOfScript } from '../../../text/languages.js';
import type { Page } from '../templates/templates.js';

const SAMPLE = { pages: 200, lines: 50, fewestLetters: 80 };

const textOf = ({ own }: Page): string =>
  own
    .slice(0, SAMPLE.lines)
    .map(({ text }) => text)
    .join(' ');

/** The language of the script that most of the text is in, or else the one that most pages declare. */
export function languageOfSite(pages: Page[]): string | undefined {
  const [declared, count = 0] =
    best(tally(pages.flatMap((page) => page.declared.language ?? [])), ([, count]) => count) ?? [];
  return (
    languageOfScript(pages.slice(0, SAMPLE.pages).map(textOf).join(' ')) ??
    (2 * count > pages.length ? declared : undefined)
  );
}

/** HTML editors declare `en` on pages in any language, so a declared `en` is ignored. */
export function languageOfPage(page: Page): string | undefined {
  const text = textOf(page);
  const declared = page.declared.language?.replace(/^en\b.*/i, '');
  return declared || (text.length >= SAMPLE.fewestLetters ? languageOfScript(text) : undefined);
}
