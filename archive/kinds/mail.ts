import type { FileKind } from './kind.js';

export const MAILBOX: FileKind = { role: 'private', name: 'a mailbox', plural: 'mailboxes' };

/** The line that a mail program puts before each message, with the headers that follow it. */
const MESSAGE = /^From [^\n]{1,200}\n((?:[\w-]{2,40}:[^\n]{0,2000}\n(?:[ \t][^\n]{1,2000}\n){0,40}){2,200})/gm;
const BYLINE = /^[ \t]{0,80}(?:(?:Title|Author|Disclaimer):|(?:.{1,80} )?by \S+(?: \S+){0,3}$)/im;
const PART_NUMBER = /\d+[a-z]?\s*(?:\/|of)\s*(?:\d+|\?+)|\b(?:part|pt|chapter|ch)\.?\s*\d+/gi;

const header = (headers: string, name: string): string =>
  new RegExp(`^${name}:(.*)`, 'im').exec(headers)?.[1]?.trim().toLowerCase() ?? '';

/** The headers of each message. A character's "From: Ada" has a colon, and "From Ada, with love" has no time. */
function messagesIn(text: string): string[] {
  return [...text.matchAll(MESSAGE)].flatMap(([whole, headers = '']) =>
    /^From [^\n]*\d:\d\d/.test(whole) || /^(?:Received|Message-ID|Return-Path):/im.test(headers) ? headers : [],
  );
}

/** One writer's "Salt Road (1/2)" and "Salt Road (2/2)", saved into one file, are a story. */
function isOnePosting(messages: string[]): boolean {
  const subjects = messages.map((headers) => header(headers, 'Subject'));
  const works = subjects.map((subject) => subject.replace(PART_NUMBER, '').replace(/\W+/g, ''));
  return (
    new Set(messages.map((headers) => header(headers, 'From'))).size === 1 &&
    new Set(works).size === 1 &&
    new Set(subjects).size === subjects.length &&
    subjects.every((subject) => subject.search(PART_NUMBER) >= 0)
  );
}

export const hasMessage = (text: string): boolean => text.includes('From ') && messagesIn(text).length > 0;

/** One message alone is a saved posting, which is how many stories were kept. Under a byline, any number are a story. */
export function isMailbox(text: string): boolean {
  const messages = messagesIn(text);
  return (
    messages.length > 1 && !isOnePosting(messages) && !BYLINE.test(text.slice(0, text.search(MESSAGE)).slice(0, 4000))
  );
}
