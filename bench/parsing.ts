import { DEFAULT_SETTINGS } from '../settings/default-settings.js';
import { perlRecords } from '../sources/automated-archive/perl-hash.js';
import { DumpParser } from '../sources/efiction/sql/dump-parser.js';
import { FORMATS } from '../sources/registry.js';
import { page } from '../test/support/pages.js';
import { redactAllEmails } from '../text/emails.js';
import { decode } from '../text/encoding/decode.js';
import { cleanHtml } from '../text/html/clean-html.js';
import { measure } from '../text/html/measure.js';
import { reportAtMost } from './rig.js';

const REPEATS = 1_000_000;
const PIECES = [
  '<b>',
  '<',
  '<!--',
  '<!',
  '<a href="',
  '<script>',
  '<body>',
  '<br>',
  '</p>',
  '<li>',
  '&',
  '&#',
  ' ',
  '\n',
  '\\',
  "'",
  '(',
  '@',
  'a@',
  '\xc3\xa9\x93',
  '\xc3\x83\xc2\xa9',
  'newreply.php',
  '<b>Rating:</b>',
  '\n1=>{a=>',
  '#',
];

/** The slowest of many awkward pages, each with a million of one piece in one place. */
export async function benchParsing() {
  const context = { settings: DEFAULT_SETTINGS, decode: (bytes) => decode(bytes, DEFAULT_SETTINGS) };
  const parser = async (format: string) => {
    const { source } = await FORMATS[format]();
    return (text: string) => {
      const parsed = source.parse(
        Buffer.from(text, 'latin1'),
        { path: 'a.html', hints: { extension: '.html' } } as never,
        context as never,
      );
      if ('body' in parsed) measure(Buffer.from(parsed.body));
    };
  };
  const links = await parser('links');
  const readers = {
    'LINKS, in the story': (junk) => links(page({ body: junk })),
    'LINKS, in the author’s name': (junk) => links(page().replace('Wren', () => junk)),
    'LINKS, in the rating': (junk) => links(page().replace('PG-13', () => junk)),
    'LINKS, in the notes': (junk) => links(page().replace('Some notes.', () => junk)),
    'LINKS, in the footer': (junk) => links(page().replace('More soon.', () => junk)),
    'LINKS, with no markers': (junk) => links(`<b>Title:</b> x<br>${junk}`),
    'an eFiction chapter': await parser('efiction'),
    'an Automated Archive page': await parser('automated-archive'),
    'a page of a site': await parser('site'),
    'an SQL dump': (junk) => new DumpParser(2 ** 24).push(Buffer.from(`INSERT INTO t VALUES (${junk}`, 'latin1')),
    'ARCHIVE_DB.pl': (junk) => [...perlRecords(`1 => { Title => '${junk}`, 2 ** 22)],
    'the HTML cleaner': (junk) => redactAllEmails(cleanHtml(junk)),
  };
  console.log('Seconds a megabyte, for the worst of a million unclosed tags, comment openers and the like');
  for (const [name, read] of Object.entries(readers)) {
    const rates = PIECES.map((piece) => {
      const junk = piece.repeat(REPEATS);
      const started = performance.now();
      read(junk);
      return { piece, rate: (performance.now() - started) / 1000 / (junk.length / 1e6) };
    });
    const [worst] = rates.sort((a, b) => b.rate - a.rate);
    reportAtMost(`${name}: ${JSON.stringify(worst.piece)}`, worst.rate, 1, ' s');
  }
}
