import { wideEncodingOf } from '../../text/encoding/charsets.js';
import { nonTextKind } from '../../text/encoding/file-kind.js';
import { isAssetName, isDocumentName, isPageName, isPictureName } from '../file-names.js';
import { gunzippedHead } from '../packed/gunzip.js';
import { looksLikeSql } from '../packed/looks-like-sql.js';
import { packedKind, unsupportedKind } from '../packed/packed-kind.js';
import { pictureType } from '../picture-type.js';
import { DOCUMENT, foreignKindOf, wordPressDumpOf } from './foreign-kinds.js';
import type { FileKind } from './kind.js';
import { hasMessage, isMailbox, MAILBOX } from './mail.js';
import { privateKindByName, privateKindOfPage, privateKindOfText } from './private-kinds.js';

/** Gives a file's first bytes, or all of a shorter file. */
export type ReadStart = (length: number) => Buffer;

const START_BYTES = 16 * 1024;
/** A mailbox's second message may come after a whole novel. */
const MAILBOX_BYTES = 8 * 1024 * 1024;

const PAGE: FileKind = { role: 'page', name: 'a web page' };
const EMPTY_PAGE: FileKind = { role: 'page', name: 'an empty or unreadable page' };
const TEXT: FileKind = { role: 'text', name: 'a text file' };
const SPARE_PAGE: FileKind = { role: 'page', name: 'a template, or an editor’s copy of a page', needsLink: true };
const ODD_TEXT: FileKind = { role: 'text', name: 'text under an unusual name', needsLink: true };
const MESSAGE: FileKind = { role: 'text', name: 'a saved e-mail', plural: 'saved e-mails (.eml)', needsLink: true };
const PICTURE: FileKind = { role: 'picture', name: 'a picture' };
const SCRIPT: FileKind = { role: 'asset', name: 'a program’s source' };
const ASSET: FileKind = { role: 'asset', name: 'a style sheet, script, font, sound or data file' };
const BINARY: FileKind = { role: 'asset', name: 'binary data' };
const EMPTY: FileKind = { role: 'asset', name: 'empty' };
const FOR_ROBOTS: FileKind = { role: 'asset', name: 'a note to search engines' };
const FOR_SERVER: FileKind = { role: 'asset', name: 'a web server’s rules' };
const DUMP: FileKind = { role: 'foreign', name: 'a dump of a database', plural: 'database dumps that were not read' };

/** Files of these names are never opened: there are many of them, and none is a story. */
const PLAIN_ASSET =
  /\.(?:css|js|map|ico|psd|[ot]tf|woff2?|eot|swf|mp[34]|mpe?g|midi?|wav|avi|mov|wm[av]|ra?m|ogg|exe|dll|class|jar|xlsx|pptx|ods)$/i;
const SCRIPT_NAME = /\.(?:php\d?|phtml|aspx?|jsp|cfm|cgi|pl|pm|py|rb|sh|inc)$/i;
const SPARE_NAME = /(?:~|\.(?:bak|old|orig|tmp|swp|save|tpl|tmpl|dwt|lbi|inc))$/i;
/** Stories from Usenet and FTP have no extension, or a part's number for one. */
const TEXT_NAME = /(?:^|\/)[^./]*$|\.(?:(?:p|pt|ch|part)?\d{1,3}|asc|text|fic|story)$/i;

const DOCUMENT_START =
  /^\s*(?:<\?xml[^>]{0,200}>\s*)?(?:<!--[\s\S]{0,2000}?-->\s*){0,4}<(?:!doctype html|html|head|body)\b/i;
const LAYOUT_TAG = /<(?:html|body|p|br|div|pre|table|h[1-6]|a\s+href|frameset|li|center|font)[\s>=/]/gi;
const SERVER_CODE = /<\?(?:php|=|\s)[\s\S]*?(?:\?>|$)|<%[\s\S]*?(?:%>|$)/gi;
/** Fewer words than these around a script's code are only its labels and messages. */
const PROSE_WORDS = 80;

function asText(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  const narrow = wideEncodingOf(bytes) ? text.replaceAll('\0', '') : text;
  return narrow.replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '').replace(/\r\n?/g, '\n');
}

/** A story between two `<?php include … ?>` is a page. Code with a little markup around it is not. */
function isProgram(text: string, path: string): boolean {
  if (/^#! ?\//.test(text)) return true;
  if (!SCRIPT_NAME.test(path) && !/^\s*<\?php/.test(text)) return false;
  const markup = text.replace(SERVER_CODE, '');
  if (markup.length === text.length) return false;
  const prose = markup.replace(/<(script|style)\b[\s\S]*?(?:<\/\1|$)|<[^<>]*>/gi, ' ');
  return (prose.match(/\S+/g)?.length ?? 0) < PROSE_WORDS || prose.length < text.length - markup.length;
}

function kindOfText(text: string, path: string, read: ReadStart): FileKind {
  const isDocument = DOCUMENT_START.test(text);
  if (!isDocument && hasMessage(text) && isMailbox(asText(read(MAILBOX_BYTES)))) return MAILBOX;
  if (isProgram(text, path)) return SCRIPT;
  if (/\.eml$/i.test(path)) return MESSAGE;
  if (/\.(?:mbox|mbx)$/i.test(path)) return MAILBOX;
  const isHtml = isDocument || (text.match(LAYOUT_TAG)?.length ?? 0) >= (/\.s?html?$/i.test(path) ? 1 : 3);
  const secret =
    isHtml && !/\.(?:txt|dat|db|csv)$/i.test(path) ? privateKindOfPage(text, path) : privateKindOfText(text, path);
  if (secret) return secret;
  if (isPageName(path)) return isHtml ? PAGE : TEXT;
  if (/\.(?:md|log)$/i.test(path)) return ODD_TEXT;
  // A mirror's `view.php?file=a.css` is known by its content alone.
  if (
    (isAssetName(path) && !(isDocument && path.includes('?'))) ||
    (!isDocument && /^\s*(?:<\?xml|<rss|<feed|[{[]\s*["{])/.test(text))
  )
    return ASSET;
  if (isHtml) return SPARE_NAME.test(path) ? SPARE_PAGE : PAGE;
  if (SCRIPT_NAME.test(path)) return /[;{}]$/m.test(text) ? SCRIPT : ODD_TEXT;
  return TEXT_NAME.test(path) ? TEXT : ODD_TEXT;
}

/** A story may open with "-- a backup of my heart", so a dump must have a statement too. */
function kindOfDump(bytes: Buffer, path: string): FileKind | undefined {
  if (/\.s?html?$/i.test(path) || !looksLikeSql(bytes)) return undefined;
  const text = asText(bytes);
  return /^(?:(?:CREATE|DROP) TABLE|INSERT INTO) .*[(;]/m.test(text) ? (wordPressDumpOf(text) ?? DUMP) : undefined;
}

function kindOfPacked(bytes: Buffer, path: string): FileKind | undefined {
  const packing = packedKind(bytes) ?? unsupportedKind(bytes);
  if (!packing) return undefined;
  const inner = packing === 'gzip' ? gunzippedHead(bytes) : Buffer.alloc(0);
  const text = asText(inner);
  return (
    foreignKindOf(text, path) ??
    kindOfDump(inner, path) ??
    (hasMessage(text) ? MAILBOX : undefined) ?? { role: 'packed', name: `a ${packing} file` }
  );
}

/** What one file is, from its path and its first bytes. `FileKinds` also knows what its folder makes it. */
export function kindOfFile(path: string, read: ReadStart): FileKind {
  const named = privateKindByName(path);
  if (named) return named;
  if (/(?:^|\/)(?:\.htaccess|web\.config)$/i.test(path)) return FOR_SERVER;
  if (/(?:^|\/)robots\.txt$/i.test(path)) return FOR_ROBOTS;
  if (!path.includes('?') && isPictureName(path)) return PICTURE;
  if (!path.includes('?') && PLAIN_ASSET.test(path)) return ASSET;
  const bytes = read(START_BYTES);
  // An empty page is a story that was lost, which its source must be able to say.
  if (bytes.length === 0) return isPageName(path) ? EMPTY_PAGE : EMPTY;
  const known = foreignKindOf(bytes.toString('latin1'), path) ?? foreignKindOf(asText(bytes), path);
  if (known) return known;
  if (isDocumentName(path)) return DOCUMENT;
  if (pictureType(bytes)) return PICTURE;
  return (
    kindOfPacked(bytes, path) ??
    (nonTextKind(bytes) ? BINARY : (kindOfDump(bytes, path) ?? kindOfText(asText(bytes), path, read)))
  );
}
