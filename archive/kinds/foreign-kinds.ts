import { type FileKind, foreignKind } from './kind.js';

const DOCUMENTS = 'Word, PDF and like documents that no index names';
const WORDPRESS = 'files of WordPress (an export, a dump or an installation)';

export const DOCUMENT = foreignKind('a word processor’s document or an e-book', DOCUMENTS);
export const LIVEJOURNAL = foreignKind('part of a LiveJournal export', 'files of a LiveJournal export');
export const YAHOO_GROUP = foreignKind('part of a Yahoo Groups archive', 'files of a Yahoo Groups archive');
export const WORDPRESS_INSTALLATION = foreignKind('part of a WordPress installation', WORDPRESS);
const WEB_ARCHIVE = foreignKind('a web archive (WARC)', 'web archives (WARC or WACZ)');

const isXml = (start: string): boolean => /^\s*<(?:\?xml|rss\b|feed\b|livejournal\b)/.test(start);

/** Kinds that hold stories which no source reads. `start` is the file's first bytes, a character for each. */
const FOREIGN_KINDS: [kind: FileKind, matches: (start: string, path: string) => boolean][] = [
  [foreignKind('a PDF document', DOCUMENTS), (start) => start.startsWith('%PDF-')],
  [foreignKind('an RTF document', DOCUMENTS), (start) => start.startsWith('{\\rtf')],
  [foreignKind('a WordPerfect document', DOCUMENTS), (start) => start.startsWith('\xffWPC')],
  [
    foreignKind('a Word document', DOCUMENTS),
    (start, path) =>
      (start.startsWith('\xd0\xcf\x11\xe0') && !/\.(?:db|xls|ppt|msi|fla)$/i.test(path)) ||
      (start.startsWith('PK') &&
        /^.{30}(?:\[Content_Types\]|_rels\/|word\/|docProps\/)/s.test(start) &&
        start.includes('word/')),
  ],
  [
    foreignKind('an OpenDocument text', DOCUMENTS),
    (start) => /^PK.{28}mimetypeapplication\/vnd\.oasis\.opendocument\.text/s.test(start),
  ],
  [foreignKind('an EPUB book', DOCUMENTS), (start) => /^PK.{28}mimetypeapplication\/epub/s.test(start)],
  [WEB_ARCHIVE, (start, path) => /^WARC\/\d\.\d+\r?\n/.test(start) || /\.wacz$/i.test(path)],
  [
    foreignKind('a page saved as one file (MHT)', 'pages saved as one file (MHT)'),
    (start, path) =>
      /^[\w-]+:/.test(start) &&
      (/\.mht(?:ml)?$/i.test(path) || /^(?:From: .?Saved by|Snapshot-Content-Location:)/m.test(start.slice(0, 300))),
  ],
  [
    foreignKind('a WordPress export', WORDPRESS),
    (start) => isXml(start) && /<wp:(?:post_type|wxr_version)\b|wordpress\.org\/export\//.test(start),
  ],
  [
    foreignKind('a Blogger export', 'Blogger exports'),
    (start) =>
      isXml(start) &&
      /tag:blogger\.com,1999:blog-\d+\.archive|schemas\.google\.com\/blogger\/20\d\d(?:\/kind|['"]>)/.test(start),
  ],
  [
    LIVEJOURNAL,
    (start) =>
      isXml(start) &&
      (/<livejournal\b/.test(start.slice(0, 300)) ||
        (/<(?:entry|event)\b/.test(start) &&
          /<eventtime>|\bsecurity(?:>|=["'])(?:public|usemask|private)\b/.test(start))),
  ],
];

export const foreignKindOf = (start: string, path: string): FileKind | undefined =>
  FOREIGN_KINDS.find(([, matches]) => matches(start, path))?.[0];

/** A dump lists its tables by name, so WordPress's first is `commentmeta`, whatever the prefix. */
export const wordPressDumpOf = (start: string): FileKind | undefined =>
  /(?:TABLE|INTO)\s+(?:IF (?:NOT )?EXISTS\s+)?`?(?:wp_\w+|\w*(?:commentmeta|postmeta))\b/i.test(start)
    ? foreignKind('a dump of a WordPress database', WORDPRESS)
    : undefined;
