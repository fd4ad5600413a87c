import { expect, test } from 'vitest';
import { likeAmong } from '../../exporters/opt-outs/near-misses.js';
import { bytesRedactor } from '../../exporters/selection.js';
import { NO_TEXT } from '../../store/reading/story-details.js';
import { redactEmails } from '../../text/emails.js';
import { asksRobotsAway } from '../../text/html/robots-meta.js';

const KNOWN = 'wren_h@example.org';

test.each([
  ['__wren_h@example.org__', '__X__'],
  ['wren_h<wbr>@example.<!-- no spam -->org', 'X<wbr>'],
  ['Write to <b>wren_h</b>@<i>example.org</i>.', 'Write to <b>X</b><i></i>.'],
  ['Mail<a href="mailto:wren_h@example.org">wren_h@example.org</a>today', 'Mail<a href="mailto:X">X</a>today'],
  ['&#119;ren&lowbar;h&#64example&period;org', 'X'],
  ['wren_h&shy;@exam\u200bple.o\u00adrg', 'X'],
  ['wren_h@<script>hide()</script>example.org', 'X'],
  ['é wren_h@example.org é wren_h&commat;example.org', 'é X é X'],
  ['wren_h@<p>example.org', 'wren_h@<p>example.org'],
  ['owren_h@example.org', 'owren_h@example.org'],
])('%s is redacted as %s, in text and in bytes', (text, expected) => {
  const short = (result) => String(result).replaceAll('[e-mail removed]', 'X');
  expect(short(redactEmails(text, (address) => address === KNOWN))).toBe(expected);
  expect(short(bytesRedactor(new Set([KNOWN]))({ ...NO_TEXT, body: Buffer.from(text) }).body)).toBe(expected);
});

test.each([
  ['Wren', 'wren', true],
  ['Wren Hale', 'W. Hale', true],
  ['Wren Hale', 'Wren H.', true],
  ['Wren Hale', 'Wren T. Hale', true],
  ['Wren', 'Wren H', true],
  ['Zoë Rook', 'zoe_rook', true],
  ['Wren Hale', 'Will Hale', false],
  ['Writer 1', 'Writer 2', false],
  ['J. K.', 'A. B.', false],
])('%s and %s are alike: %s', (one, other, isAlike) => {
  expect([likeAmong([one])(other) === one, likeAmong([other])(one) === other]).toEqual([isAlike, isAlike]);
});

test.each([
  ['<META NAME=ROBOTS CONTENT="NOARCHIVE">', true],
  ['<meta content="noindex,follow" name="robots">', true],
  ['<meta name="robots" content="index"><meta name="keywords" content="none">', false],
])('%s asks robots away: %s', (head, asks) => expect(asksRobotsAway(Buffer.from(head))).toBe(asks));
