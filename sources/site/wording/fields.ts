import { LONGEST_KEY } from '../../../model/check-record.js';
import type { Tag } from '../../../model/records.js';
import { parseDate } from '../../../text/dates.js';
import { wordsIn } from '../survey/line.js';
import { trimMarks } from './numbering.js';
import type { LabelName } from './words.js';
import { AND, BY, completionIn, LABEL, labelNamed, labelOf, startsWithLabel } from './words.js';

/** What an index entry or a page's header says of a story. */
export interface Fields {
  title?: string;
  author?: string;
  email?: string;
  summary?: string;
  rating?: string;
  date?: string;
  isCompleted?: boolean;
  tags: Tag[];
  /** Short texts with no known label, by where they stood. One of them may be the author. */
  unlabelled: { slot: string; text: string }[];
}

export const EMAIL = /[\w.+'-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,6}/;
const EMAILS = new RegExp(`(?:mailto:)?${EMAIL.source}`, 'g');
const RATING =
  /^(?:rated\s+)?(G|PG(?:[- ]?1[035])?|R|NC[- ]?17|K\+?|K-?\d\d|T|MA?|FR[CTMAO\d]{1,2}|FSK ?\d+|\d\d?\+|NR)$/i;
const AMOUNT = /^(?:[\d.,\s~]+\s?(?:[km]b?|кб|bytes|words?|\p{L}{3,9})?|new!?|updated!?)$/iu;
const BYLINE = new RegExp(`^(?:${BY})(?:\\s*:\\s*|\\s+)(.+)$`, 'iu');
const LEADING = /^(?:[([]([^()[\]]{0,120})[)\]]|(.{1,120}?)(?:\s[|·•~/–—-]+\s|\s?\|\s?|\s(?=[([{]|on \d))|(.{1,120})$)/;
const TRAILING = /\s*(?:[([]([^()[\]]{1,60})[)\]]|(?<=[.!?])\s+(Rated \S+?))\.?$/;
const LAST_BYLINE = /(?<=[.!?"”])\s+[(–—-]*\s?(?:[Ww]ritten b|[Bb])y ([^()]{2,60}?)[.)]*$/;
/** Those who are thanked, and not the writer. */
const OTHER_CREDIT =
  /(?:^|\s)(?:owned|created|inspired|produced|edited|beta\S*|suggested|illustrated|translated|powered|hosted|designed|theme|art|copyright(?:ed)?|idea|screenplay)$/i;
const MOST_NAME_WORDS = 5;

export const noFields = (): Fields => ({ tags: [], unlabelled: [] });

/** A name less the address, brackets and marks that were typed with it. */
export function cleanName(typed: string): string {
  const name = (typed.includes('@') ? typed.replace(EMAILS, '') : typed).replace(/[<([]\s*[>)\]]/g, '');
  return trimMarks(name.replace(/\s+/g, ' '))
    .replace(/^["“](.*)["”]$/, '$1')
    .replace(/(?<=\p{L}{3})\.$/u, '');
}

export const splitNames = (names: string): string[] => names.split(AND).map(cleanName).filter(Boolean);

/** One word, or a few that each begin with a capital. */
export const looksPersonal = (name: string): boolean =>
  /^\p{Lu}\S*(?: (?:(?:de|van|von|la) )?\(?\p{Lu}\S*){0,3}$|^[^\s:]+$/u.test(name);

export function mayBeName(text: string): boolean {
  const isOne = (name: string): boolean =>
    wordsIn(name) <= (/\p{Lo}/u.test(name) ? 6 : /(?:^|\s)\p{Ll}{3}/u.test(name) ? 4 : MOST_NAME_WORDS) &&
    /[\p{L}\p{N}]/u.test(name);
  return (
    text.length <= 120 &&
    /\p{L}/u.test(text) &&
    !/\s.*[?…]$|\.\.\.$|:\/\/|[<>={}]/.test(text) &&
    splitNames(text).length > 0 &&
    splitNames(text).every(isOne)
  );
}

/** The name in "by Wren" or "by Wren (1913)", if that is all that the text says. */
export function bylineIn(text: string): string | undefined {
  const typed = BYLINE.exec(text)?.[1]?.replace(/\s\([^()]*\d{3}[^()]*\)$/, '');
  if (typed && cleanName(typed) === '' && EMAIL.test(typed)) return EMAIL.exec(typed)?.[0].split('@')[0];
  // "By the time" and "de la nuit" begin sentences and titles.
  if (!typed || /^(?:the|an?|my|his|her|now|then|la|le|los|der|dem)\s\p{Ll}/u.test(typed)) return undefined;
  const isSentence =
    /\s\p{Ll}+[.!]$/u.test(typed) || (!/^(?:written |story )?by\b/i.test(text) && /^\p{Ll}.*\s/u.test(typed));
  return !isSentence && mayBeName(cleanName(typed)) ? cleanName(typed) : undefined;
}

/** "The Stair by Wren". A title may have a "by" of its own, so the name must look like one. */
export function splitByline(text: string): Pick<Fields, 'title' | 'author'> | undefined {
  const [, title, name = ''] =
    /^(.*\S)(?:,|\s[–—-])?\s\(?(?:by|[Bb]y:|(?<=[,–—-]\s)By|(?<=\()[cс]\)|©)\s+([^()]+)\)?$/.exec(text.slice(0, 300)) ??
    [];
  const isSentence = /^\p{Ll}+[.!?]$/u.test(name);
  return title && !isSentence && !OTHER_CREDIT.test(title) && bylineIn(`by ${name}`)
    ? { title: trimMarks(title), author: cleanName(name) }
    : undefined;
}

export function setField(fields: Fields, label: LabelName, typed: string): void {
  const value = label === 'summary' ? typed.trim() : trimMarks(typed);
  if (label === 'author' || label === 'email') fields.email ??= EMAIL.exec(value)?.[0];
  if (value === '' || label === 'other' || label === 'email') return;
  if (label === 'author') {
    const name = cleanName(
      value
        .replace(BYLINE, (all, rest: string) => (/^by\b/i.test(all) ? rest : all))
        .replace(/^\S+@\S+\s+\((.*)\)$/, '$1'),
    );
    const [short = ''] = name.split(/\s[(|–—-]/);
    if (mayBeName(short)) fields.author ??= short;
  } else if (label === 'completed') fields.isCompleted ??= completionIn(value);
  else if (label === 'date') fields.date ??= parseDate(value) ?? undefined;
  else if (label === 'rating') fields.rating ??= value.replace(/\.$/, '').slice(0, LONGEST_KEY);
  else if (label === 'title' || label === 'summary') fields[label] ??= value;
  else if (value.length <= 200)
    for (const name of value.split(/[,;]\s*(?![^(]*\))/)) fields.tags.push({ kind: label, name });
}

/** Takes a value that shows by its shape what it is: a rating, a date, a size, a state or an address. */
function takeShaped(fields: Fields, text: string): boolean {
  const rating = RATING.exec(text)?.[1];
  const date =
    text.length < 32 && /\d/.test(text)
      ? parseDate(text.replace(/^(?:(?:posted|added|published|written)\s)?(?:on\s)?/i, ''))
      : null;
  const isCompleted = /^(?:yes|no)$/i.test(text) ? undefined : completionIn(text);
  if (rating) fields.rating ??= rating;
  if (date) fields.date ??= date;
  fields.isCompleted ??= isCompleted;
  const isAddress = EMAIL.test(text) && cleanName(text) === '';
  if (isAddress) fields.email ??= EMAIL.exec(text)?.[0];
  return Boolean(rating || date) || isCompleted !== undefined || isAddress || AMOUNT.test(text) || !/\p{L}/u.test(text);
}

export const isShaped = (text: string): boolean => takeShaped(noFields(), text);

function takeAllShaped(fields: Fields, text: string): boolean {
  if (takeShaped(fields, text)) return true;
  const parts = text.split(/[,;|]\s*/).map(trimMarks);
  const isList =
    parts.length > 1 &&
    parts.every((part) => wordsIn(part) <= 3) &&
    parts.some((part) => RATING.test(part) || completionIn(part) !== undefined);
  if (isList) for (const part of parts) takeShaped(fields, part);
  return isList;
}

/** "[M/J, angst]" */
const isCodeList = (text: string): boolean => /^\[[^.!?]*[,/][^.!?]*\]$/.test(text) && wordsIn(text) <= 8;

/** Peels bylines and short values off a text. What is left is a summary, or nothing. */
function readLoose(fields: Fields, typed: string, slot: string): string {
  let text = typed;
  for (let step = 0; step < 8; step++) {
    text = text.replace(/^(?:[\s,;:|·•~/–—-]|\*+\s)+|^\.(?!\.)\s*/, '').trim();
    // "by Wren: a tale", "by Wren. A tale", "by Wren, PG"
    const [, opening, after] =
      /^(.{4,80}?)(?:(?::|(?<=[\p{L}\d]{3}|\p{Lu}\.)\.)\s+|,\s+(?=\p{Ll}(?!nd\b)|\d|(?:G|PG|R|NC)\b))(.*)$/u.exec(
        text,
      ) ?? [];
    const [taken = '', bracketed, parted, all] =
      looksPersonal(text) && !text.endsWith(')') ? [text, undefined, undefined, text] : (LEADING.exec(text) ?? []);
    const piece = trimMarks(bracketed ?? parted ?? all ?? '');
    const author = bylineIn(piece);
    const early = opening && opening.length < piece.length + Number(!taken) * 99 ? bylineIn(opening) : undefined;
    if (early || author) {
      fields.email ??= EMAIL.exec(early ? (opening ?? '') : piece)?.[0];
      fields.author ??= early ?? author;
      text = early ? (after ?? '') : text.slice(taken.length);
    } else if (taken && takeAllShaped(fields, piece)) text = text.slice(taken.length);
    else if (
      taken &&
      mayBeName(piece) &&
      wordsIn(piece) <= MOST_NAME_WORDS &&
      !/\s\p{Ll}+[.!?]$/u.test(piece) &&
      (all || /\p{Lu}\S*$|^\p{L}+\d+$/u.test(piece))
    ) {
      fields.unlabelled.push({ slot: `${slot}.${step}`, text: piece });
      text = text.slice(taken.length);
    } else if (isCodeList(taken)) text = text.slice(taken.length);
    else break;
  }
  for (
    let found = TRAILING.exec(text.slice(-80));
    found && takeAllShaped(fields, found[1] ?? found[2] ?? '');
    found = TRAILING.exec(text.slice(-80))
  )
    text = text.slice(0, -found[0].length);
  const [signature = '', signed = ''] = LAST_BYLINE.exec(text.slice(-80)) ?? [];
  if (signature && !fields.author && splitNames(signed).every(looksPersonal) && mayBeName(signed)) {
    fields.author = cleanName(signed);
    text = text.slice(0, -signature.length);
  }
  return /\p{L}/u.test(text) ? text : '';
}

/** Reads the labelled values of a line. Returns the text before them, and a label that still waits for its value. */
export function readLabels(
  fields: Fields,
  text: string,
): { loose: string; last: LabelName | undefined; isOpen: boolean } {
  // In mid-sentence, "a story: …" is not a label.
  const labels = [...text.matchAll(LABEL)].filter(
    ({ index, 1: word = '' }) =>
      !/\p{L}\s$/u.test(text.slice(Math.max(0, index - 2), index)) ||
      (!/^\p{Ll}/u.test(word) && index < 200 && !/^(?:story|part|chapter|series|title)/i.test(word)),
  );
  let last: LabelName | undefined;
  let value = '';
  for (const [at, { index, 0: label }] of labels.entries()) {
    last = labelNamed(label);
    value = text.slice(index + label.length, labels[at + 1]?.index);
    if (last) setField(fields, last, last === 'summary' ? value : value.replace(/^([^([]*)[)\]].*$/, '$1'));
  }
  return { loose: text.slice(0, labels[0]?.index), last, isOpen: last !== undefined && value.trim() === '' };
}

/** One line or cell of an index entry, with the label of its column if it has one. */
export interface Piece {
  text: string;
  slot: string;
  label?: LabelName;
}

export function readEntryFields(pieces: Piece[]): Fields {
  const fields = noFields();
  const prose: string[] = [];
  let waiting: LabelName | undefined;
  let isInSummary = false;
  for (const { text, slot, label: ofColumn } of pieces) {
    const isLabelled = /[:：]/.test(text) && labelOf(text) !== undefined;
    const label = ofColumn ?? (isLabelled ? undefined : waiting);
    waiting = undefined;
    // A labelled summary may be broken over lines.
    isInSummary &&=
      !label && !startsWithLabel(text) && (wordsIn(text) > MOST_NAME_WORDS || !/[.!?]\W?$/.test(fields.summary ?? ''));
    if (isInSummary) {
      fields.summary += ` ${text}`;
      continue;
    }
    if (label) {
      setField(fields, label, text);
      continue;
    }
    // Fixed-width type wraps a summary in mid-sentence.
    if (/\p{Ll} \p{Ll}+,?$/u.test(prose.at(-1) ?? '') && /^\p{Ll}/u.test(text) && !bylineIn(text) && !isLabelled) {
      prose.push(`${prose.pop()} ${text}`);
      continue;
    }
    const hadSummary = fields.summary !== undefined;
    const { loose, last, isOpen } = readLabels(fields, text);
    if (isOpen) waiting = last;
    isInSummary = last === 'summary' && !isOpen && !hadSummary;
    const [, foreignLabel, value = ''] = /^(\p{L}{2,20})\s?[:：]\s*(.+)$/u.exec(loose) ?? [];
    const isForeign =
      foreignLabel !== undefined &&
      !bylineIn(loose) &&
      wordsIn(value) <= MOST_NAME_WORDS &&
      !/[!?]$|(?<!\s\p{Lu})\.$/u.test(value);
    if (isForeign && !takeShaped(fields, value)) fields.unlabelled.push({ slot: foreignLabel, text: trimMarks(value) });
    if (!isForeign) prose.push(readLoose(fields, loose, slot));
  }
  fields.summary ??= prose.filter(Boolean).join('\n') || undefined;
  return fields;
}
