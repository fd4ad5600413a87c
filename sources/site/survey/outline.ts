import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { ArchiveFiles } from '../../../archive/archive.js';
import { isFailure } from '../../../model/problems.js';
import type { Settings } from '../../../settings/settings.js';
import { toldEncoding } from '../../../settings/told-encoding.js';
import { sum } from '../../../support/collections.js';
import { decode } from '../../../text/encoding/decode.js';
import { nonTextKind } from '../../../text/encoding/file-kind.js';
import { isErrorPage } from '../../../text/html/error-page.js';
import { type ReadersComment, readComments } from './comments.js';
import { type Declared, readDeclarations } from './declarations.js';
import type { Place } from './element-stack.js';
import { outlineLines } from './kept-lines.js';
import type { Line } from './line.js';
import { type PageText, readPageText } from './page-text.js';
import { printsOf } from './prints.js';
import { entriesInScript, pagesNamedIn } from './script-lists.js';
import { type SelectedEntry, selectEntries } from './select.js';
import { textBytes } from './split-lines.js';
import { isCopyOf, type SurveyedFile } from './text-copies.js';
import { withNamesAsLinks } from './text-index.js';

/**
 * All that later stages know of a file. It is made from that file alone, except that a text file is compared with its
 * twin: the HTML page of the same name.
 */
export interface Outline {
  path: string;
  /** `data` is a script, a sitemap or a feed. `broken` is empty, unreadable or an error page. */
  kind: 'html' | 'text' | 'data' | 'broken';
  /** The checksum of the file, so that cuts planned for a page are never made in another version of it. */
  checksum: number;
  lines: Line[];
  places: Place[];
  declared: Declared;
  comments: ReadersComment[];
  /** The same for copies of one page. */
  content: string;
  prints: Int32Array;
  /** The entries that the settings' selectors find, and those that its scripts hold as data. */
  selected: SelectedEntry[];
  scripted: SelectedEntry[];
  /** Addresses that it has outside its links. */
  named: string[];
  /** Why it could not be outlined. */
  failure?: string;
}

/** On a page with fewer bytes of text than this, the links' addresses also count in telling copies apart. */
const SHORT_PAGE = 300;
const LONGEST_DATA = 4_000_000;

export const blankOutline = (path: string, kind: Outline['kind']): Outline => ({
  path,
  kind,
  checksum: 0,
  lines: [],
  places: [],
  declared: {},
  comments: [],
  content: path,
  prints: new Int32Array(),
  selected: [],
  scripted: [],
  named: [],
});

/** A hash of the visible text and the pictures' names. Markup is left out, since mirroring tools stamp each copy. */
function contentOf({ utf8, lines }: PageText): string {
  const text = Buffer.allocUnsafe(sum(lines, textBytes));
  const hash = createHash('sha1');
  let length = 0;
  for (const { pieces, picture, links } of lines) {
    for (let at = 0; at < pieces.length; at += 2) length += utf8.copy(text, length, pieces[at], pieces[at + 1]);
    if (picture) hash.update(picture);
    if (text.length < SHORT_PAGE) hash.update(links.map(({ href }) => href).join());
  }
  return hash.update(text).digest('base64');
}

export function readUtf8(
  path: string,
  archive: ArchiveFiles,
  settings: Settings,
): [Buffer, checksum: number] | undefined {
  const file = archive.readFile(path, settings.limits.fileBytes);
  if (isFailure(file) || nonTextKind(file.bytes)) return undefined;
  return [decode(file.bytes, settings, toldEncoding(settings, path)).utf8, crc32(file.bytes)];
}

const inScripts = (script: string): Pick<Outline, 'scripted' | 'named'> =>
  script.length > LONGEST_DATA
    ? { scripted: [], named: [] }
    : { scripted: entriesInScript(script), named: pagesNamedIn(script) };

export function outlineFile({ path, twin, isData }: SurveyedFile, archive: ArchiveFiles, settings: Settings): Outline {
  const [utf8, checksum = 0] = readUtf8(path, archive, settings) ?? [];
  if (isData) return { ...blankOutline(path, 'data'), ...inScripts(utf8?.toString() ?? '') };
  const page = utf8 && readPageText(utf8, path);
  if (!page) return blankOutline(path, 'broken');
  const declared = readDeclarations(page);
  if (declared.type === 'feed')
    return { ...blankOutline(path, 'data'), declared, named: pagesNamedIn(utf8.toString()) };
  const scripts = page.declaring
    .map(({ start, end }) => utf8.toString('utf8', start, end))
    .filter((tag) => /^<script(?![^>]*ld\+json)/i.test(tag));
  const data = inScripts(scripts.join('\n'));
  if (page.lines.length === 0 || isErrorPage(utf8)) return { ...blankOutline(path, 'broken'), declared, ...data };
  const [twinText] = (twin && readUtf8(twin, archive, settings)) || [];
  const original = twin && twinText && readPageText(twinText, twin);
  return {
    path,
    kind: page.isHtml ? 'html' : 'text',
    checksum,
    lines: outlineLines(withNamesAsLinks(page)),
    places: page.places,
    declared,
    comments: readComments(page),
    content: contentOf(original && isCopyOf(page, original) ? original : page),
    prints: printsOf(
      page,
      page.lines.filter(({ links, first }) => links.length === 0 && !first?.comment),
    ),
    selected: page.isHtml ? selectEntries(utf8, settings.site.selectors) : [],
    ...data,
  };
}
