import { decodeHTML } from 'entities';

const REMOVED = '[e-mail removed]';

const AT_SIGN = /@|%40|&#0*64(?!\d);?|&#x0*40(?![\da-f]);?|&commat;/gi;
/** Markup that shows nothing and breaks no line, so the text on its two sides reads as one. */
const INLINE_TAG = 'a|abbr|b|big|cite|code|del|em|font|i|ins|kbd|nobr|o:p|s|small|span|strike|strong|sub|sup|tt|u|wbr';
const UNSEEN = [
  '<!--[^]{0,500}?-->',
  '<script[^]{0,500}?</script>',
  `</?(?:${INLINE_TAG})(?:[\\s/][^<>]{0,500})?>`,
  // A soft hyphen and the spaces of no width, also as UTF-8 that is read one byte a character.
  '\\xc2?\\xad|[\\u200b-\\u200d\\u2060\\ufeff]|\\xe2\\x80[\\x8b-\\x8d]|\\xe2\\x81\\xa0|\\xef\\xbb\\xbf',
].join('|');
const ENTITY = '&#\\d{1,8};?|&#x[\\da-f]{1,8};?|&[a-z]{2,20};';
const NEXT_PIECE = new RegExp(`(${UNSEEN})|(${ENTITY}|[^])`, 'iy');
const PIECE_BEFORE = new RegExp(`(?<=(${UNSEEN})|(${ENTITY}|[^]))`, 'iy');
const NO_WIDTH = /^[\xad\u200b-\u200d\u2060\ufeff]$/;
const MOST_PIECES = 400;
const MOST_CUTS = 8;

/** A part of an address as a reader sees it, and how far from the @ it reaches in the text. */
interface Part {
  seen: string;
  reach: number;
}

/**
 * The parts that may stand on one side of an @, the longest first. An address may stop short at a dot, a dash, an
 * underscore or a tag: "me...wren@example.org.Thanks", "_wren@example.org_".
 */
function partsBeside(text: string, from: number, side: 'before' | 'after', limit: number): Part[] {
  const [pattern, allowed, step] =
    side === 'before' ? [PIECE_BEFORE, /^[\w.+'-]$/, -1] : [NEXT_PIECE, /^[a-z\d.-]$/i, 1];
  const parts: Part[] = [];
  let part: Part = { seen: '', reach: from };
  for (let at = from, count = 0; at !== limit && count < MOST_PIECES; count++) {
    pattern.lastIndex = at;
    const [, unseen = '', piece = ''] = pattern.exec(text) ?? [];
    const character = piece.length > 1 ? decodeHTML(piece) : piece;
    const isSeen = character !== '' && !NO_WIDTH.test(character);
    at += step * (unseen || piece).length;
    if ((isSeen && !allowed.test(character)) || step * (at - limit) > 0) break;
    if ((!isSeen || /[._'-]/.test(character)) && parts.at(-1) !== part) parts.push(part);
    if (isSeen) part = { seen: step < 0 ? character + part.seen : part.seen + character, reach: at };
  }
  const isWhole = side === 'before' ? /^\w/ : /\..*[a-z\d]$/i;
  const whole = [...new Set([...parts, part])].filter(({ seen }) => isWhole.test(seen)).reverse();
  return whole.length > 2 * MOST_CUTS ? [...whole.slice(0, MOST_CUTS), ...whole.slice(-MOST_CUTS)] : whole;
}

/** The tags inside an address stay, so that each is still closed. */
const tagsIn = (markup: string): string => (markup.match(/<\/?(?!script)[a-z][^<>]*>/gi) ?? []).join('');

/** Replaces the e-mail addresses that a reader would see in text or HTML. `isKnown` gets each candidate in lower case. */
export function redactEmails(text: string, isKnown: (address: string) => boolean): string {
  let redacted = '';
  let copied = 0;
  for (const { index, 0: sign } of text.matchAll(AT_SIGN)) {
    const hosts = index > copied ? partsBeside(text, index + sign.length, 'after', text.length) : [];
    const found = (hosts.length > 0 ? partsBeside(text, index, 'before', copied) : [])
      .flatMap((name) => hosts.map((host) => ({ name, host })))
      .find(({ name, host }) => isKnown(`${name.seen}@${host.seen}`.toLowerCase()));
    if (!found) continue;
    const [start, end] = [found.name.reach, found.host.reach];
    redacted += text.slice(copied, start) + REMOVED + redactEmails(tagsIn(text.slice(start, end)), isKnown);
    copied = end;
  }
  return redacted + text.slice(copied);
}

export const redactAllEmails = (text: string): string => redactEmails(text, () => true);

/** The addresses in a field as people fill it in: several, with `mailto:`, or in brackets. With none, what it holds. */
export function addressesIn(field: string): string[] {
  const text = field.includes('&') ? decodeHTML(field) : field;
  return (
    text.match(/[^\s,;:/<>()[\]"@]{1,64}@[^\s,;:/<>()[\]"?@]{0,254}[^\s,;:/<>()[\]"?@.']/g) ??
    (text.trim() ? [text.trim()] : [])
  );
}
