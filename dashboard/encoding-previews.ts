import { SliceReader } from '../archive/slice-reader.js';
import { isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import { resolveSettings } from '../settings/default-settings.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { reopenArchive } from '../sources/open-source.js';
import { bytesMeant, unpackReplacement } from '../sources/replacement.js';
import { readEntries } from '../store/ledger/records.js';
import { readRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import { groupBy } from '../support/collections.js';
import { decodeStrictly } from '../text/encoding/charsets.js';
import { oddness } from '../text/encoding/oddness.js';

/** The doubtful words of a file, as one encoding reads them. */
export interface Preview {
  encoding: string;
  words: string;
}

const ENCODINGS =
  `utf-8 windows-1252 cp437 cp850 macintosh mac-mail windows-1250 iso-8859-2 cp852 windows-1251 koi8-r koi8-u cp866
  iso-8859-5 x-mac-cyrillic windows-1253 iso-8859-7 windows-1254 windows-1255 windows-1256 windows-1257 windows-874 shift_jis euc-jp
  gbk big5 euc-kr`.split(/\s+/);
const MOST_WORDS = 12;
const LONGEST_WORD = 40;

async function bytesOf(spec: SourceSpec, { path, slice, replacement }: ChapterRecord): Promise<Buffer | undefined> {
  if (replacement) return unpackReplacement(replacement);
  const archive = await reopenArchive(spec);
  const slices = new SliceReader(archive);
  const read = slice
    ? await slices.read(slice).finally(() => slices.close())
    : archive.readFile(path, resolveSettings(spec.overrides).limits.fileBytes);
  return isFailure(read) ? undefined : Buffer.isBuffer(read) ? read : read.bytes;
}

/** The words with bytes outside ASCII, and first those with a byte that no earlier one has shown. */
function doubtfulWords(bytes: Buffer): Buffer[] {
  const words = new Set(
    bytes
      .toString('latin1')
      .split(/[\t\n\r <>]+/)
      .filter((word) => /[\x80-\xff]/.test(word)),
  );
  const met = new Set<string>();
  const addsAByte = (word: string): boolean =>
    [...word].filter((byte) => byte > '\x7f' && !met.has(byte) && met.add(byte)).length > 0;
  const telling = [...words].filter(addsAByte);
  return [...new Set([...telling, ...words])]
    .slice(0, MOST_WORDS)
    .map((word) => Buffer.from(word.slice(0, 4096), 'latin1'));
}

/** The likeliest first. Empty where the file cannot be read here, or is all ASCII. */
export async function encodingPreviews(session: Session, chapterId: number): Promise<Preview[]> {
  const [chapter] = await readEntries(session, 'chapter', [chapterId]);
  const bytes = chapter && (await bytesOf((await readRun(session)).spec, chapter.entry).catch(() => undefined));
  if (!bytes) return [];
  const [asUtf8, asLegacy] = [bytes, bytesMeant(bytes, 'windows-1252')].map(doubtfulWords) as [Buffer[], Buffer[]];
  const previews = ENCODINGS.map((encoding) => ({
    encoding,
    words: (encoding === 'utf-8' ? asUtf8 : asLegacy)
      .map((word) => decodeStrictly(word, encoding).slice(0, LONGEST_WORD).toWellFormed())
      .join(' '),
  }));
  return [...groupBy(previews, ({ words }) => words).values()]
    .flatMap(([first]) => (first?.words && !first.words.includes('\ufffd') ? first : []))
    .sort((a, b) => oddness(a.words).faults - oddness(b.words).faults);
}
