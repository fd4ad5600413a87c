import { endsInPunctuation, toWindows1252 } from './windows-1252.js';

/** One well-formed multi-byte UTF-8 sequence, in a string that holds one byte a character. */
const UTF8_SEQUENCE = String.raw`[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}`;

function fromUtf8(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('utf8');
}

const SEQUENCE_RUNS = new RegExp(`(?:${UTF8_SEQUENCE}){1,1000}`, 'g');
const MOST_LAYERS = 3;

/** Whether no writer would have typed these characters. `MAÇÃ”`, `Úžasný` and `é…”` are all honest text. */
function isCertain(run: string, before: string): boolean {
  if ([...fromUtf8(run)].length > 1) return true;
  if (/^[\xc2\xc3]/.test(run)) return !(endsInPunctuation(run) && /[A-Z\xc0-\xde]/.test(before));
  if (/^[\xc4\xc5]/.test(run)) return !endsInPunctuation(run);
  return /^(?:\xe2[\x80-\x84\x86\x88\x98\x99]|\xf0\x9f|\xef[\xbb\xbf])/.test(run);
}

function repairOneLayer(text: string): string {
  const bytes = toWindows1252(text);
  const runs = [...bytes.matchAll(SEQUENCE_RUNS)];
  const certain = runs.filter((run) => isCertain(run[0], bytes.charAt(run.index - 1)));
  if (certain.length === 0) return text;
  // Where nothing else is outside ASCII the whole text was encoded twice, the doubtful places too.
  const isWhole = !/[\x80-\uffff]/.test(bytes.replace(SEQUENCE_RUNS, ''));
  let repaired = '';
  let copied = 0;
  for (const run of isWhole ? runs : certain) {
    repaired += text.slice(copied, run.index) + fromUtf8(run[0]);
    copied = run.index + run[0].length;
  }
  return repaired + text.slice(copied);
}

/** Windows-1252 has no character for the last byte of `”`, and editors made a plain space of the one of `à`. */
function withLostBytes(text: string): string {
  const quoted = text.replace(/â€(?:[?\ufffd]|(?=[\0-\x7f]|â€|$))/g, 'â€\x9d');
  const isDoubled = /â€|Ã[\xa1-\xbf]/.test(quoted) && !/[à-áã-ÿ]/.test(quoted);
  const grave = isDoubled ? /(?<![A-Z])Ã /g : /(?<=[a-z])Ã /g;
  const spaced = isDoubled ? quoted.replace(/(?<![A-Z])Â /g, 'Â\xa0') : quoted;
  return spaced.replace(grave, (_, at: number) => (/[ ,.;:!?-]/.test(spaced.charAt(at + 2)) ? 'Ã\xa0' : 'Ã\xa0 '));
}

/** Undoes UTF-8 that was read as Windows-1252 and saved again (`faÃ§ade`), where that is certain. */
export function repairDoubleEncoding(text: string): string {
  let current = text;
  for (let layer = 0; layer < MOST_LAYERS; layer++) {
    const repaired = repairOneLayer(withLostBytes(current));
    if (repaired === current) break;
    current = repaired;
  }
  return current;
}
