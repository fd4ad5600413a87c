import { wordsIn } from '../survey/line.js';
import type { Fields, Piece } from '../wording/fields.js';
import { bylineIn, isShaped, mayBeName, splitByline } from '../wording/fields.js';
import { trimMarks } from '../wording/numbering.js';
import { isSubjectLine, titleInSubject } from '../wording/subject.js';
import { labelOf, PART } from '../wording/words.js';
import { MOST_HEADING_WORDS } from './entry-bounds.js';

const PARTS_FOLLOW = new RegExp(`[:,–—-]\\s*(?:${PART})$`, 'iu');
/** Splits a title from what follows it. In "Home by Dark by Wren" the second "by" starts the byline. */
const TITLE_AND_REST =
  /^(["“].*?["”]|.*?)((?:\sby\s(?!\S+\sby\s)|,\sby\s|\s[|–—-]+\s|\s[([](?!\d+\s?\/\s?[\d?]+[)\]])).*|)$/i;
const NAME_AND_QUOTED = /^([^"“«]{2,60}?)[.:,]?\s(["“«][^"“”«»]+["”»])(.*)$/;
const INVITATION = /^(?:click (?:here )?(?:to read|for):? (.+)|read:? (["“].+["”]))$/i;
/** If more than this share of a listing's titles say "… by …", they are all taken to end in a byline. */
const USUAL_BYLINE_SHARE = 0.3;

/** A file's size and date stand between its name and its title. */
function withoutLeadingValues(text: string): string {
  const columns = text.replace(/^[\s|]+/, '').split(' | ');
  const first = columns.findIndex((column) => !isShaped(column));
  return columns.slice(Math.max(0, first)).join(' | ');
}

/** Takes the title off the front of an entry whose links do not give it. */
export function takeTitle(pieces: Piece[]): string | undefined {
  if (pieces.some(({ label, text }) => (label ?? labelOf(text)) === 'title')) return undefined;
  const piece = pieces.find(({ label, text }) => !label && !labelOf(text));
  if (!piece || bylineIn(piece.text)) return undefined;
  const [, name = '', quoted, after = ''] = NAME_AND_QUOTED.exec(piece.text) ?? [];
  if (quoted && mayBeName(name) && /[.:,]$/.test(piece.text.slice(0, name.length + 1)) && wordsIn(after) <= 2) {
    piece.text = name;
    return quoted;
  }
  const [, title = '', rest = ''] = TITLE_AND_REST.exec(withoutLeadingValues(piece.text)) ?? [];
  if (wordsIn(title) > MOST_HEADING_WORDS) return undefined;
  piece.text = rest;
  return trimMarks(trimMarks(title).replace(PARTS_FOLLOW, '')) || undefined;
}

/** Takes bylines and a posting's marks out of a listing's titles. "Home by Dark" and "Saved by the Bell" stay whole. */
export function readLinkedTitles(all: Fields[]): void {
  for (const fields of all) fields.title &&= INVITATION.exec(fields.title)?.slice(1).find(Boolean) ?? fields.title;
  const splits = all.map(({ title = '', author }) => (author ? undefined : splitByline(title)));
  const isUsual = splits.filter(Boolean).length > Math.max(1, USUAL_BYLINE_SHARE * all.length);
  const known = new Set(all.flatMap(({ author, unlabelled }) => [author, ...unlabelled.map(({ text }) => text)]));
  for (const [at, fields] of all.entries()) {
    const [split, { title = '' }] = [splits[at], fields];
    const isPlain = /[,(–—-]\s?by\s|\sby\s(?!(?:the|an?)\s)\S+\s\S|\sby\s\p{Ll}\S*$/u.test(title);
    if (split && (isUsual || isPlain || known.has(split.author))) Object.assign(fields, split);
    if (fields.title && isSubjectLine(fields.title)) fields.title = titleInSubject(fields.title);
  }
}
