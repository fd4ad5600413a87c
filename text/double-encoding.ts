import { endsInPunctuation, fromUtf8, toWindows1252, UTF8_SEQUENCE } from './windows-1252.js';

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

/** Undoes UTF-8 that was read as Windows-1252 and saved again (`faÃ§ade`), where that is certain. */
export function repairDoubleEncoding(text: string): string {
  let current = text;
  for (let layer = 0; layer < MOST_LAYERS; layer++) {
    const repaired = repairOneLayer(current);
    if (repaired === current) break;
    current = repaired;
  }
  return current;
}
