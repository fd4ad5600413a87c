import type { Label, Settings } from '../../settings/settings.js';
import { escapePattern } from '../../text/patterns.js';

// Pages are searched as "views": strings of one UTF-8 byte a character, so that a match's index is a byte offset.
// In a view, `\s` would match the byte 0xA0 inside a letter such as à. Every repeat is bounded, to keep searches linear.

/** One white space, a no-break space in any spelling included. */
export const SPACE = String.raw`(?:[\t-\r ]|&nbsp;?|&#160;|&#xa0;|\xc2\xa0)`;
const INLINE = 'b|strong|i|em|u|font|span';
const DASHES = String.raw`[-\t-\r \xe2\x80\x93\x94]{0,80}`;

const asView = (text: string): string => Buffer.from(text).toString('latin1');
const anyOf = (patterns: string[]): string => (patterns.length > 0 ? patterns.join('|') : '(?!)');
const lettersOf = (text: string): string[] => text.match(/[\p{L}\p{N}]/gu) ?? [];

/** A comment with this name, whatever its case, spacing and dashes. */
function commentPattern(marker: string): string {
  return `<!${DASHES}${lettersOf(marker).map(asView).join('[-_ ]?')}${DASHES}>`;
}

/** `Author notes` also stands for `Author's Note`, `Authors notes` and `Author-notes`. */
function labelPattern(label: string): string {
  const words = label
    .split(/\s+/)
    .map((word) => [...word.replace(/s$/i, '')].map((letter) => escapePattern(asView(letter))).join('-?'));
  const ending = String.raw`(?:(?:'|&#39;|&#146;|&#8217;|&rsquo;|\xe2\x80\x99)?s'?|\(s\))?`;
  return words.join(`${ending}(?:${SPACE}|[-_]){0,20}`) + ending;
}

export interface PagePatterns {
  /** Sticky. Groups 1 to 3 are the header's start, the header's end and the footer's start. */
  marker: RegExp;
  /** Group 1 is the opening tags; the groups after it follow `labelOrder`, and the last is an unknown label. */
  label: RegExp;
  labelOrder: Label[];
  reviewLink: RegExp;
  /** The letters of each wording of the review link, in lower case. */
  reviewTexts: string[];
  disclaimerEnd: RegExp;
  siteFooter: RegExp;
}

export const lowerLetters = (text: string): string => text.replace(/[^\p{L}\p{N}]+/gu, '').toLowerCase();

function compile({ labels, markers }: Settings): PagePatterns {
  const labelOrder = Object.keys(labels) as Label[];
  const opener = `<(?:${INLINE})(?:[\\t-\\r ][^<>]{0,200})?>`;
  const closer = `</(?:${INLINE})[\\t-\\r ]{0,9}>`;
  const known = labelOrder.map((label) => `(${anyOf(labels[label].map(labelPattern))})`).join('|');
  const comments = [markers.headerStart, markers.headerEnd, markers.footerStart].map(
    (names) => `(${anyOf(names.map(commentPattern))})`,
  );
  const phrase = (text: string): string => text.split(/\s+/).map(escapePattern).join('(?:\\s|&nbsp;){1,80}');
  return {
    marker: new RegExp(comments.join('|'), 'iy'),
    label: new RegExp(
      `((?:${opener}${SPACE}{0,20}){1,4}|(?<=[>\\n])[\\t ]{0,20}(?=[^<>:\\n]{1,80}(?::|</)))(?:${known}|([a-z][a-z '/]{1,30}))` +
        `(?:(?:${SPACE}|${closer}){0,8}:(?:${SPACE}{0,20}${closer}){0,4}|(?<=[a-z])${SPACE}{0,4}</(?:b|strong)>(?=${SPACE}))`,
      'gi',
    ),
    labelOrder,
    reviewLink: new RegExp(anyOf(markers.reviewLink.map((link) => escapePattern(asView(link)))), 'gi'),
    reviewTexts: markers.reviewText.map(lowerLetters),
    siteFooter: new RegExp(anyOf(markers.siteFooter.map((text) => asView(phrase(text)))), 'i'),
    disclaimerEnd: new RegExp(anyOf(markers.disclaimerEnd.map(phrase)), 'i'),
  };
}

const compiled = new WeakMap<Settings, PagePatterns>();

export function patternsFor(settings: Settings): PagePatterns {
  const patterns = compiled.get(settings) ?? compile(settings);
  compiled.set(settings, patterns);
  return patterns;
}
