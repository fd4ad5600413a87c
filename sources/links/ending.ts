import { quoted } from '../../support/quoted.js';
import { visibleText } from '../../text/html/plain-text.js';
import { CUT, cut, find, indexesOf, linkedNumber, type Page, type Range, textOf } from './page-view.js';
import { lowerLetters, type PagePatterns } from './patterns.js';

export interface Ending {
  storyEnd: number;
  postNotes: string;
  reviewThreadId: number | undefined;
}

interface ReviewLink extends Range {
  threadId: number | undefined;
}

/** How far the review link's paragraph may reach to either side of its address. */
const REACH = 600;
const MOST_LINKS_TRIED = 20;
const WORDS_OF_A_NOTE = 5;
/** With this many words after it and no marker, a review link is inside the story and not its end. */
const WORDS_OF_A_STORY = 100;
const OPENERS_AT_END = /(?:<(?:font|center|div|b)\b[^<>]{0,200}>\s{0,80}){1,4}$/i;
const CLOSERS = /^(?:[\s!]{0,80}<\/(?:font|span|b|i|u|strong|em|p|center|div|h\d)\s{0,9}>){1,8}/i;

/** Where review addresses occur, last first. The search widens from the end, so a usual story is never scanned. */
function* addressesFromEnd(page: Page, from: number): Generator<number> {
  for (let end = page.view.length, width = 1024; end > from; end -= width, width *= 4) {
    const start = Math.max(from, end - width);
    const found = indexesOf(page.patterns.reviewLink, page.view.slice(start, end + 255), start);
    for (const index of found.reverse()) if (index < end) yield index;
  }
}

let lastWording: { patterns: PagePatterns; markup: string } | undefined;

/** A site's pages differ here only in the link's address, so the last wording that was right is remembered. */
function isReviewWording(page: Page, start: number, anchor: Range): boolean {
  const { view, patterns } = page;
  const markup = `${view.slice(start, anchor.start)}<a>${view.slice(view.indexOf('>', anchor.start) + 1, anchor.end)}`;
  if (lastWording?.patterns === patterns && lastWording.markup === markup) return true;
  const isRight = patterns.reviewTexts.includes(lowerLetters(visibleText(textOf(page, start, anchor.end))));
  if (isRight) lastWording = { patterns, markup };
  return isRight;
}

/** The start of the markup before the link that holds nothing but the link's own wording. */
function paragraphStart(page: Page, anchor: Range, from: number): number | undefined {
  const earliest = Math.max(from, anchor.start - REACH);
  const readsRight = (start: number): boolean => isReviewWording(page, start, anchor);
  const before = page.view.slice(earliest, anchor.start + 2);
  const nearestFirst = (pattern: RegExp): number[] => indexesOf(pattern, before, earliest).reverse();
  const start =
    nearestFirst(/<p\b/gi).slice(0, 1).find(readsRight) ?? nearestFirst(/<[a-z]|(?<=[>\n])[a-z]/gi).find(readsRight);
  return start === undefined ? undefined : (find(page, OPENERS_AT_END, earliest, start)?.start ?? start);
}

/** The last review link. Before the footer it must have the site's wording, since writers link to their threads too. */
function findReviewLink(page: Page, storyStart: number, footer: Range | undefined): ReviewLink | undefined {
  let tried = 0;
  for (const address of addressesFromEnd(page, storyStart)) {
    if (++tried > MOST_LINKS_TRIED) break;
    const start = page.view.lastIndexOf('<', address);
    const tag = start >= storyStart ? find(page, /^<a\s[^<>]*>/i, start, address + REACH) : undefined;
    if (!tag || tag.end < address) continue;
    const anchor = { start, end: (find(page, /<\/a\s{0,9}>|(?=<\/p\b)/i, address, address + REACH) ?? tag).end };
    const isInFooter = footer !== undefined && start >= footer.end;
    const paragraph = paragraphStart(page, anchor, isInFooter ? footer.end : storyStart);
    if (paragraph === undefined && !isInFooter) continue;
    return {
      start: paragraph ?? footer?.end ?? start,
      end: (find(page, CLOSERS, anchor.end, anchor.end + REACH) ?? anchor).end,
      threadId: linkedNumber(textOf(page, tag.start, tag.end), /[?&;](?:threadid|t)=(\d{1,9})(?!\d)/i),
    };
  }
  return undefined;
}

function notesBetween(page: Page, start: number, end: number): string {
  const html = textOf(page, start, end).trim();
  return visibleText(html) !== '' || /<img\s/i.test(html) ? html : '';
}

/** What a part of the footer says outside its links, up to the site's own boilerplate. */
function proseIn(page: Page, start: number, end: number): string {
  const own = find(page, page.patterns.siteFooter, start, end)?.start ?? end;
  return visibleText(textOf(page, start, own).replace(/<a\s[^<>]*>(?:[^<]|<(?!\/?a\b)){0,300}<\/a>/gi, ' '));
}

const hasWords = (text: string, count: number): boolean =>
  (text.slice(0, 40 * count).match(/\p{L}{2,}/gu)?.length ?? 0) >= count;

/** The footer is not stored, but writers typed notes into it, so sentences there are reported. */
function leaveOut(page: Page, start: number, end: number): void {
  const text = end - start > 4 * WORDS_OF_A_NOTE ? proseIn(page, start, end) : '';
  if (hasWords(text, WORDS_OF_A_NOTE))
    page.warnings.push({ code: 'footer-text', message: `${quoted(text)} is in the footer, and was left out.` });
}

function notesAfterLink(page: Page, review: Range): string {
  const rules = indexesOf(/<hr\b/gi, page.view.slice(review.end), review.end);
  leaveOut(page, rules[0] ?? review.end, rules.at(-1) ?? page.view.length);
  cut(page, { start: rules[0] ?? review.end, end: page.view.length }, CUT.footer);
  return notesBetween(page, review.end, rules[0] ?? review.end);
}

export function readEnding(page: Page, storyStart: number, footer: Range | undefined): Ending {
  const review = findReviewLink(page, storyStart, footer);
  const reviewThreadId = review?.threadId;
  const pageEnd = page.view.length;
  const warn = (code: string, message: string): number => page.warnings.push({ code, message });
  if (reviewThreadId === undefined && (footer || review)) {
    warn('no-review-link', 'The page has no review link with a thread number, so no thread was stored.');
  }
  if (footer) {
    const isLinkLast = review !== undefined && review.start >= footer.end;
    const between = review
      ? notesBetween(page, (isLinkLast ? footer : review).end, (isLinkLast ? review : footer).start)
      : '';
    const storyEnd = review && !isLinkLast ? review.start : footer.start;
    if (between.length > Math.max(1000, storyEnd - storyStart))
      warn('long-notes', 'The end notes are longer than the story, and may be part of it.');
    if (!review) leaveOut(page, footer.end, pageEnd);
    else cut(page, review, CUT.reviewLink);
    if (!isLinkLast) cut(page, { start: footer.start, end: pageEnd }, CUT.footer);
    return {
      storyEnd,
      postNotes: [between, isLinkLast && notesAfterLink(page, review)].filter(Boolean).join('\n'),
      reviewThreadId,
    };
  }
  if (review && !hasWords(proseIn(page, review.end, pageEnd), WORDS_OF_A_STORY)) {
    warn('no-footer-marker', 'The page has no footer marker; the story was ended at the review link.');
    leaveOut(page, review.end, pageEnd);
    cut(page, review, CUT.reviewLink);
    cut(page, { start: review.end, end: pageEnd }, CUT.footer);
    return { storyEnd: review.start, postNotes: '', reviewThreadId };
  }
  warn('cut-short', 'The page ends in neither a footer marker nor a review link; it may be cut short.');
  const closing = [...page.view.slice(storyStart).matchAll(/<\/body\s{0,9}>/gi)].at(-1);
  if (closing) cut(page, { start: storyStart + closing.index, end: pageEnd }, CUT.footer);
  return { storyEnd: closing ? storyStart + closing.index : pageEnd, postNotes: '', reviewThreadId };
}
