import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openFolder } from '../../archive/archive.js';
import { kindOfFile } from '../../archive/kinds/file-kind.js';
import { fileKinds, readableFiles } from '../../archive/kinds/file-kinds.js';
import { keptPassages } from '../../settings/kept-passages.js';
import { findSource } from '../../sources/find-source.js';
import { writeFiles } from '../support/files.js';
import { zipOf } from '../support/packing.js';

const PROSE = 'The miller walked down to the river, and the river did not wait for him. '.repeat(12);
const page = (title = 'Salt Road') =>
  `<html><title>${title}</title><body><h1>${title}</h1><p>${PROSE}</p></body></html>`;
const times = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join('\n');
const mail = (from: string, subject: string, body = PROSE) =>
  `From ${from}@example.org Mon Mar  7 10:00:00 2005\nFrom: ${from}@example.org\nSubject: ${subject}\n\n${body}\n\n`;
const request = (at: number) => `192.0.2.${at} - - [10/Oct/2004:13:55:36 -0700] "GET /a.html HTTP/1.0" 200 2326`;
const journal = `<?xml version="1.0"?><livejournal><entry><itemid>519</itemid><subject>Low Tide</subject><event>x</event><security>usemask</security></entry></livejournal>`;

const kindOf = (path: string, content: string | Buffer) =>
  kindOfFile(path, (length) => Buffer.from(content).subarray(0, length));

describe('a file by itself', () => {
  test.each([
    ['page', 'tale.php', page()],
    ['page', 'tale.asp', page()],
    ['page', 'view.cgi?file=tale.css', page()],
    ['page', 'tale', Buffer.from(`\ufeff${page()}`, 'utf16le')],
    ['page', 'tale.php', `<?php include('top.php'); ?><h1>Salt Road</h1><p>${PROSE}<p>${PROSE}`],
    ['asset', 'login.php', `<html><body><?php ${'$a = load($b);\n'.repeat(30)} ?><p>Your name:<p>Password:</body>`],
    ['asset', 'post.cgi', `#!/usr/bin/perl\nprint "${page()}";`],
    ['asset', 'feed.php', '<?xml version="1.0"?><rss><p>a<p>b<p>c</rss>'],
    ['picture', 'cover.html', Buffer.from('ffd8ffe000104a464946', 'hex')],
    ['packed', 'old', zipOf({ 'a.html': page() })],
  ])('is a %s: %s', (role, path, content) => expect(kindOf(path, content).role).toBe(role));

  test.each([
    ['a mailbox', '2005-March.txt', mail('ada', 'Salt Road (1/1)', PROSE.repeat(60)) + mail('bo', 'Re: Salt Road')],
    ['a mailbox', 'sent', (mail('ada', 'Salt Road (1/1)') + mail('ada', 'Low Tide (1/1)')).replaceAll('\n', '\r\n')],
    ['a mailbox', '2005-March.txt.gz', gzipSync(mail('ada', 'a') + mail('bo', 'b'))],
    ['a server’s log', 'october.txt', times(9, request)],
    [
      'a server’s log',
      'ex0410.txt',
      `#Software: IIS\n${times(9, () => '2004-10-10 13:55:36 192.0.2.1 GET /a.html 200')}`,
    ],
    ['a server’s log', 'oops.txt', times(4, () => '[10-Oct-2004 13:55:36] PHP Warning: no such file')],
    ['a list of passwords', 'users.txt', 'ada:$apr1$abcdefgh$0123456789abcdefghijkl\nbo:rl0uE4PLyl7.k'],
    ['a list of passwords', 'passwords.txt', 'ada: lantern\nbo: harbour'],
    ['a list of addresses', 'list.txt', times(5, (at) => `Reader ${at} <r${at}@example.org>`)],
    ['a list of addresses', 'list.txt', times(5, (at) => `r${at}@example.org,`).replaceAll('\n', ' ')],
    ['a list of addresses', 'list.html', `<html><body>${times(5, (at) => `r${at}@example.org<br>`)}`],
    [
      'the results of a form',
      'sent.txt',
      times(3, (at) => `Name: R${at}\nEmail: r${at}@example.org\nComments: ${PROSE}\n****`),
    ],
    [
      'the results of a form',
      'sent.htm',
      `<html>${times(3, (at) => `<dl><dt>Name:<dd>R<dt>Email:<dd>r${at}@example.org</dl>`)}`,
    ],
    [
      'a table of visitors or members, with their addresses',
      'book.txt',
      times(3, (at) => `R${at}|192.0.2.${at}|${PROSE}`),
    ],
    ['a web server’s statistics', 'october.html', page('Usage Statistics for example.org - October 2004')],
  ])('is private, as %s: %s', (name, path, content) =>
    expect(kindOf(path, content)).toMatchObject({ role: 'private', name }),
  );

  test.each([
    ['a saved posting', mail('ada', 'FIC: Salt Road (1/1)')],
    ['a posting in two parts', mail('ada', 'FIC: Salt Road (1/2)') + mail('ada', 'FIC: Salt Road (2/2)')],
    [
      'a story told in e-mails',
      times(9, (at) => `From: c${at}@example.org\nTo: d${at}@example.org\nSubject: Tea\n\nNo.\n`),
    ],
    ['letters signed "From"', times(4, () => `From Ada, with love\nDate: Monday\nPlace: the mill\n\n${PROSE}`)],
    ['a story that quotes a log', `${times(3, request)}\n${times(3, () => PROSE)}`],
    ['a round robin under its writers’ addresses', `${times(9, (at) => `W${at} <w${at}@example.org>`)}\n${PROSE}`],
    [
      'parts with a header each',
      times(3, (at) => `Title: Salt\nAuthor: W${at}\nEmail: w${at}@example.org\n\n${PROSE}`),
    ],
    [
      'a play',
      times(30, (at) => `${at % 2 ? 'ADA' : 'BO'}: Write to me at c${at}@example.org, or the river will have it all.`),
    ],
    ['a text index', times(9, (at) => `tale${at}.txt | Tale ${at} | w${at}@example.org`)],
    ['e-mails under a byline', `Salt Road\nby Ada Quill\n\n${mail('ada', 'Tea')}${mail('bo', 'Re: Tea')}`],
    ['a chat', times(30, (at) => `10:${at}\tc${at % 3}@example.org\tAre you there?`)],
    ['a story that opens like a dump', `-- a backup of my heart\n${PROSE}`],
  ])('is no private file: %s', (_, content) => {
    expect(kindOf('captains_log.txt', content).role).toBe('text');
    expect(kindOf('tale.html', `<html><body><p>${content.replaceAll('\n', '<br>\n')}`).role).toBe('page');
  });

  test.each([
    ['a WordPress export', '<?xml version="1.0"?><rss><wp:post_type>post</wp:post_type></rss>'],
    ['a dump of a WordPress database', '-- MySQL dump\nCREATE TABLE `wp_posts` (\n'],
    ['a Blogger export', '<?xml version="1.0"?><feed><id>tag:blogger.com,1999:blog-1.archive</id></feed>'],
    ['part of a LiveJournal export', journal],
    ['a web archive (WARC)', gzipSync('WARC/1.0\r\nWARC-Type: warcinfo\r\n')],
    ['part of a LiveJournal export', Buffer.from(`\ufeff${journal}`, 'utf16le')],
    ['a PDF document', '%PDF-1.4'],
    ['an RTF document', '{\\rtf1 tale}'],
    ['a Word document', zipOf({ '[Content_Types].xml': '', 'word/document.xml': '' })],
  ])('is named as %s, even when called a text file', (name, content) =>
    expect(kindOf('tale.txt', content)).toMatchObject({ role: 'foreign', name }),
  );
});

describe('a folder', () => {
  const OTHERS = {
    WordPress: { 'wp-config.php': '<?php $a;', 'readme.html': page(), 'license.txt': PROSE, 'wp-admin/a.html': page() },
    LiveJournal: { 'lj/2004-03.xml': journal, 'lj/519.html': page('Low Tide'), 'lj/2004-03.html': page() },
    'Yahoo Groups': { 'email/1.json': '{}', 'email/1_raw.json': '{}', 'files/tale.txt': PROSE },
    statistics: { 'stats/webalizer.hist': '10 2004 5', 'stats/index.html': page() },
    mailbox: { 'mail/cur/1110189600.M5P77.host': `Subject: a\n\n${page()}` },
  };

  test.each(Object.entries(OTHERS))('of %s is refused by name, and hides no story beside it', async (name, files) => {
    await expect(findSource({ folder: writeFiles(files), overrides: {} })).rejects.toThrow(new RegExp(` is .*${name}`));
    const archive = openFolder(writeFiles({ ...files, 'fic/519.html': page(), 'index.html': page() }));
    expect([...readableFiles(archive)].map(({ path }) => path)).toEqual(['index.html', 'fic/519.html']);
  });

  test('is not judged by its name alone', () => {
    const files = {
      'stats/ada.html': page(),
      'wp-login.php': page(),
      'wp-content/a.html': page(),
      'readme.html': page(),
    };
    const kinds = fileKinds(openFolder(writeFiles(files)));
    expect(Object.keys(files).map((path) => kinds.of(path).role)).toEqual(['page', 'page', 'page', 'page']);
  });
});

test('site.keep names a passage by any run of its words', () => {
  const keep = ['written for the Winter Challenge', '* * *', 'A first long line of the note. And a second line of it.'];
  const isKept = keptPassages({ site: { keep } } as never);
  const kept = ['Note: Written for the winter  challenge!', '* * *', 'A first long line of the note.'];
  expect(kept.filter(isKept)).toEqual(kept);
  expect(['Home', 'the', '---', 'rewritten for the winter challenge'].filter(isKept)).toEqual([]);
});
