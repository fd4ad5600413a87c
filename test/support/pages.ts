import { DEFAULT_SETTINGS, resolveSettings } from '../../settings/default-settings.js';
import { findSource } from '../../sources/find-source.js';
import { parsePage } from '../../sources/links/page.js';
import { chapterReader } from '../../sources/read-chapter.js';
import { decode } from '../../text/encoding/decode.js';

export const DATA = 'cgi-bin/links/admin/data';
export const REVIEW_LINK = `<p align="center"><font size=6>Read? </font>
<a href="http://forum.example.org/reviews/newreply.php?s=&threadid=42"><font size=6>Review!</font></a></p>`;
export const HEADER = `<b>Title:</b> A Tale (01)<br>
<b>Author name:</b> <a href="http://forum.example.org/member.php?s=&userid=7">Wren</a><br>
<b>Category:</b> Drama<br>
<b>Sub Category:</b> Humor<br>
<b>Rating:</b> PG-13<br>
<b>Spoilers:</b> CoS, PoA<br>
<b>Summary:</b> A summary.<br>
<b>DISCLAIMER:</b> No infringement is intended. Not mine.<br>
<b>Author notes:</b> Some notes.<br>`;

export function page({
  header = HEADER,
  body = '<p>The story.</p>',
  ending = `<!-- footerstart -->\n${REVIEW_LINK}\nMore soon.\n<hr>\n<p>Menu</p>`,
} = {}) {
  return `<html><head><title>A Tale</title></head>\n<body>\n<!-- headerstart -->\n${header}\n<!-- headerend -->\n${body}\n${ending}\n</body></html>\n`;
}

export function linkLine({
  id = 1,
  title = 'A Tale 01',
  file = `tale${id}.html`,
  date = '7-Jan-2003',
  category = 'Wren/Tale',
  description = '',
  email = 'wren@example.org',
  hits = '5',
  keywords = 'harry',
} = {}) {
  return `${id}|${title}|http://example.org/authors/${file}|${date}|${category}|${description}|Wren|${email}|${hits}|No|No|0|0|Yes|${keywords}`;
}

export const CATEGORIES = '1|Wren|An author||||||Wren\n2|Wren/Tale|About a tale. [Completed]||||||A Tale by Wren\n';

/** The files of a one-house archive with one story, a chapter for each page. */
export function storyFiles(
  pages: (string | Buffer)[],
  lines = pages.map((_, at) => linkLine({ id: at + 1, title: `A Tale 0${at + 1}` })),
) {
  return {
    [`schnoogle/${DATA}/links.db`]: `${lines.join('\n')}\n`,
    [`schnoogle/${DATA}/categories.db`]: CATEGORIES,
    ...Object.fromEntries(pages.map((content, at) => [`schnoogle/authors/tale${at + 1}.html`, content])),
  };
}

/** A page's values, with its body as a string and its warnings as codes. */
export function parse(content: string | Buffer, overrides?: object) {
  const settings = overrides ? resolveSettings(overrides) : DEFAULT_SETTINGS;
  const parsed = parsePage(Buffer.from(content), { settings, decode: (bytes) => decode(bytes, settings) } as never);
  return 'failure' in parsed
    ? parsed
    : { ...parsed, body: parsed.body.toString().trim(), warnings: parsed.warnings?.map(({ code }) => code) };
}

/** All that a source makes of a folder, with no database. */
export async function readArchive(folder: string, overrides = {}) {
  const opened = await findSource({ folder, overrides });
  const reader = chapterReader(opened);
  // biome-ignore lint/suspicious/noExplicitAny: tests read records of every kind
  const all: Record<string, any[]> = {
    house: [],
    rating: [],
    author: [],
    story: [],
    chapter: [],
    series: [],
    comment: [],
    'bad-record': [],
    warning: [],
    read: [],
    'left-behind': [],
    fate: [],
  };
  for await (const record of opened.source.records(opened)) {
    const read = record.kind === 'chapter' ? await reader.read(record) : undefined;
    all[record.kind].push(
      read
        ? { ...record, read: 'failure' in read ? read : { ...read, body: read.body.toString(), stamp: '' } }
        : record,
    );
  }
  await reader.close();
  return all;
}
