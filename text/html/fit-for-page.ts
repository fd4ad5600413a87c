// All of these work on the cleaner's own output, where every element is closed and no attribute holds an angle bracket.
const HEADING = /<(\/?)h[1-6]\b/g;
const WORDLESS = /<(h2|a)\b([^>]*)>((?:[\t\n ]|\xc2\xa0|<(?!\/?\1\b|img [^>]*alt="[^" ])[^>]*>){0,200})<\/\1>/g;
const BLANK_PARAGRAPH = /<p(?: [^>]*)?>(?=(?:[\t\n ]|\xc2\xa0|<\/?(?:span|[biu])(?: [^>]*)?>){1,20}<\/p>)/g;
const PREFORMATTED = /<pre\b[\s\S]*?<\/pre>/g;
/** The end of a full line of prose whose sentence goes on in the next. */
const WRAPPED_LINE = /\n(?<=[^\n<>]{55}\n)(?:(?=[a-z])|(?<=[a-z,;] ?\n)(?=[A-Z](?:[a-z]| |')))/g;

/** The elements whose presence makes `fitForPage` worth its time. */
export const NEEDS_FITTING = new Set(['a', 'table', 'pre', 'xmp', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6']);

/**
 * Clean HTML, one byte a character, as it must be inside a page of the site. No word is changed.
 *
 * Old pages chose headings for their size, so all get one level. A heading or a link with no words would be announced
 * as nothing. A wide table scrolls, which a keyboard must be able to do. The line ends of text that was wrapped for a
 * wider screen are marked, so that the style sheet can let it flow.
 */
export const fitForPage = (html: string): string =>
  html
    .replace(HEADING, '<$1h2')
    .replace(WORDLESS, (_, name: string, attributes: string, content: string) =>
      name === 'a' ? `<a${attributes} aria-label="Link">${content}</a>` : `<div${attributes}>${content}</div>`,
    )
    .replaceAll('<table', '<table tabindex="0"')
    .replace(PREFORMATTED, (block) => block.replace(WRAPPED_LINE, '<span class="flow">\n</span>'));

/** Word processors space paragraphs with empty ones, which on top of a page's own spacing leave a hole. */
export const withBlanksMarked = (html: string): string =>
  html.includes('\xc2\xa0<') ? html.replace(BLANK_PARAGRAPH, '<p class="blank">') : html;
