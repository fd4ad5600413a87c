// Both work on the cleaner's own output, where every element is closed and no attribute holds an angle bracket.
const HEADING = /<(\/?)h[1-6]\b/g;
const WORDLESS = /<(h2|a)\b([^>]*)>((?:[\t\n ]|\xc2\xa0|<(?!\/?\1\b|img [^>]*alt="[^" ])[^>]*>){0,200})<\/\1>/g;

/**
 * Clean HTML, one byte a character, as a screen reader needs it inside a page. Old pages chose headings for their
 * size, so all get one level; and a heading or a link with no words would be announced as nothing.
 */
export const fitForPage = (html: string): string =>
  html
    .replace(HEADING, '<$1h2')
    .replace(WORDLESS, (_, name: string, attributes: string, content: string) =>
      name === 'a' ? `<a${attributes} aria-label="Link">${content}</a>` : `<div${attributes}>${content}</div>`,
    );
