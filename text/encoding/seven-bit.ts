import { decodeStrictly } from './charsets.js';

const ESCAPE = 0x1b;
// biome-ignore lint/suspicious/noControlCharactersInRegex: the escape character is what shifts
const REPEATED_SHIFT = /\x1b[$(][@BJI](?=\x1b)/g;
const withHighBit = (bytes: string): Buffer =>
  Buffer.from(Buffer.from(bytes, 'latin1').map((byte) => (byte > 0x20 ? byte | 0x80 : byte)));
const pairs =
  (encoding: string) =>
  (_: string, run: string): string =>
    decodeStrictly(withHighBit(run), encoding);

/** The text of a file that has only ASCII's bytes and shifts into Japanese, Korean or Chinese. Undefined for any other. */
export function fromSevenBit(ascii: Buffer, declared: () => string | undefined): string | undefined {
  if (!ascii.includes(ESCAPE)) {
    if (!ascii.includes('~{')) return undefined;
    const view = ascii.toString('latin1');
    const shifted = /~\{((?:[!-w][!-~])+)~\}/g;
    const isHz = /^hz/i.test(declared() ?? '') || (view.match(shifted)?.length ?? 0) >= 3;
    return isHz ? view.replace(shifted, pairs('gbk')).replace(/~(?:(~)|\n)/g, '$1') : undefined;
  }
  const view = ascii.toString('latin1');
  if (view.includes('\x1b$)C')) return view.replaceAll('\x1b$)C', '').replace(/\cN([ -~]*)\cO?/g, pairs('euc-kr'));
  if (!view.includes('\x1b$B') && !view.includes('\x1b$@')) return undefined;
  // The standard's decoder takes two shifts in a row for an error, and mail programs wrote them.
  return new TextDecoder('iso-2022-jp').decode(Buffer.from(view.replace(REPEATED_SHIFT, ''), 'latin1'));
}
