import { posix } from 'node:path';
import { percentDecoded, readAddress } from '../../archive/typed-address.js';
import { LARGEST_INT } from '../../model/check-record.js';
import type { Warning } from '../../model/problems.js';
import type { Timestamp } from '../../model/records.js';
import { quoted } from '../../support/quoted.js';
import { parseDate } from '../../text/dates.js';
import { plainText } from '../../text/html/plain-text.js';
import type { Fields } from './flat-file.js';

export const LINK_FIELDS = 15;

/** One line of links.db. */
export interface Link {
  /** The same however the address is cased, as it is to a file system that ignores case. */
  key: string;
  id: number;
  title: string;
  url: string;
  /** From the archive's root. */
  path: string;
  date: Timestamp;
  category: string;
  description: string;
  contactName: string;
  email: string;
  hits: number;
  keywords: string;
  /** Fields after the last known one. */
  surplus: string[];
  warnings: Warning[];
}

const isAddress = (value = ''): boolean => /^(?:[a-z]+:\/\/|\/)|\.(?:s?html?|txt)$/i.test(value);
const isFlag = (value = ''): boolean => /^(?:yes|no)$/i.test(value);

/** With nothing in its path to decode or tidy. */
const USUAL_ADDRESS = /^https?:\/\/[\w.-]+((?:\/\w[\w.-]*)+)$/;

/** Dot segments are kept, not clamped as a browser would, so that a path that leaves the archive is seen to. */
function pathOf(url: string, houseFolder: string): string {
  const usual = USUAL_ADDRESS.exec(url)?.[1];
  if (usual && houseFolder !== '.') return houseFolder + usual;
  // The house's folder stands for whatever host is named, under any scheme. A drive letter is just a missing folder.
  const typed = plainText(url)
    .replace(/^(?:[a-z]+:[/\\]{2}|(?=www\.))/i, '//')
    .replace(/^(?=[a-z]+:)/i, './');
  const path = percentDecoded(readAddress(typed).path);
  return posix.join(houseFolder, path.endsWith('/') || path === '' ? `${path}index.html` : path);
}

/** Puts a `|` that was typed into the title or the description back, where the other fields show that it was. */
function mendPipes(values: string[], warnings: Warning[]): string[] {
  if (values.length <= LINK_FIELDS) return values;
  const mended = [...values];
  const join = (at: number, extra: number): void => {
    if (extra > 0) mended.splice(at, extra + 1, mended.slice(at, at + extra + 1).join(' | '));
  };
  join(1, mended.findIndex((value, at) => at >= 2 && isAddress(value)) - 2);
  join(5, mended.findIndex((value, at) => at >= 9 && isFlag(value) && isFlag(mended[at + 1])) - 9);
  if (mended.length < values.length)
    warnings.push({ code: 'mended-record', message: 'A "|" inside a field was read as text.' });
  return mended;
}

function readHits(typed: string, warnings: Warning[]): number {
  const digits = /^\d{1,3}(?:[,.'\s]\d{3})+$/.test(typed) ? typed.replace(/\D/g, '') : typed;
  if (/^\d*$/.test(digits) && +digits <= LARGEST_INT) return +digits;
  warnings.push({ code: 'bad-number', message: `The hit count ${quoted(typed)} cannot be read; 0 was stored.` });
  return 0;
}

const MOST_DATES = 10_000;
const dates = new Map<string, Timestamp>();

/** An archive has far fewer days than links. */
function dateOf(typed: string): Timestamp {
  const known = dates.get(typed);
  if (known !== undefined) return known;
  const date = parseDate(typed);
  if (dates.size < MOST_DATES) dates.set(Buffer.from(typed).toString(), date);
  return date;
}

/** A link, or the reason why the line is not one. */
export function readLink({ values, warnings }: Fields, houseFolder: string): Link | string {
  if (values.length < 5) return `it has ${values.length} of the ${LINK_FIELDS} fields`;
  const fields = mendPipes(values, warnings);
  const [id = '', title = '', url = '', typedDate = '', category = '', description = '', contactName = '', email = ''] =
    fields;
  if (!isAddress(url)) return `its third field, ${quoted(url)}, is not an address`;
  if (fields.length < LINK_FIELDS) {
    warnings.push({
      code: 'mended-record',
      message: `The line has ${fields.length} of the ${LINK_FIELDS} fields; the rest were left empty.`,
    });
  }
  const date = dateOf(typedDate);
  if (date === null)
    warnings.push({
      code: 'bad-date',
      message: `The date ${quoted(typedDate)} is unreadable or ambiguous; none was stored.`,
    });
  const path = pathOf(url, houseFolder);
  return {
    key: path.toLowerCase(),
    id: Number.parseInt(id, 10) || 0,
    title: plainText(title),
    url,
    path,
    date,
    category: categoryName(category),
    description,
    contactName: plainText(contactName),
    email,
    hits: readHits(fields[8] ?? '', warnings),
    keywords: fields[14] ?? '',
    surplus: fields.slice(LINK_FIELDS).filter(Boolean),
    warnings,
  };
}

export function categoryName(typed: string): string {
  if (/^\w+(?:\/\w+)?$/.test(typed)) return typed;
  const parts = typed
    .normalize('NFC')
    .split('/')
    .map((part) => part.trim());
  return parts.filter(Boolean).join('/');
}
