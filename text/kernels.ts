import type { Allocate } from '../support/slab.js';
import { loadWebAssembly, PAGE_BYTES, type WithMemory } from '../support/web-assembly.js';
import { EVERYDAY_BYTES } from './encoding/sample.js';
import { fromWindows1252 } from './encoding/windows-1252.js';

interface Kernels extends WithMemory {
  flags: { value: number };
  highBytes: { value: number };
  transcode(at: number, end: number, out: number, highMask: number): number;
  scanWords(at: number): number;
  countContinuations(at: number, end: number): number;
  mayBeGarbled(at: number, end: number): number;
}

export const kernels = loadWebAssembly<Kernels>('text/kernels.wasm');

/** Where staged text starts in the kernels' memory. */
export const TEXT_START = 1024;
const PADDING = 64;

let memory = Buffer.from(kernels.memory.buffer);
for (let byte = 0x80; byte <= 0xff; byte++) {
  const entry = (byte - 0x80) * 4;
  memory[entry + 3] =
    memory.write(fromWindows1252(String.fromCharCode(byte)), entry) | (EVERYDAY_BYTES.includes(byte) ? 0 : 4);
}

/** Copies text to TEXT_START, with ASCII padding and `spare` bytes after it. The view holds until the next call. */
export function stage(text: Uint8Array, spare = 0): Buffer {
  const end = TEXT_START + text.length;
  const shortfall = end + spare + 2 * PADDING - memory.length;
  if (shortfall > 0) {
    kernels.memory.grow(Math.ceil(shortfall / PAGE_BYTES));
    memory = Buffer.from(kernels.memory.buffer);
  }
  memory.set(text, TEXT_START);
  memory.fill(0x3c, end, end + PADDING);
  return memory;
}

function transcode(text: Uint8Array, highMask: number, growth: number, allocate: Allocate): Buffer | undefined {
  const view = stage(text, text.length * growth);
  const end = TEXT_START + text.length;
  const outEnd = kernels.transcode(TEXT_START, end, end + PADDING, highMask);
  if (outEnd < 0) return undefined;
  const output = allocate(outEnd - end - PADDING);
  view.copy(output, 0, end + PADDING, outEnd);
  return output;
}

export function withLineFeeds(utf8: Buffer, allocate: Allocate = Buffer.allocUnsafe): Buffer {
  return (utf8.includes(13) && transcode(utf8, 0, 1, allocate)) || utf8;
}

/** UTF-8 with LF line ends, or undefined where the bytes may hold some UTF-8 already. */
export function windows1252ToUtf8(
  bytes: Buffer,
  allocate: Allocate,
): { utf8: Buffer; highBytes: number; hasOddBytes: boolean } | undefined {
  const utf8 = transcode(bytes, 0xffff, 3, allocate);
  return utf8 && { utf8, highBytes: kernels.highBytes.value, hasOddBytes: kernels.flags.value !== 0 };
}

export function countCodePoints(utf8: Buffer): number {
  stage(utf8);
  return utf8.length - kernels.countContinuations(TEXT_START, TEXT_START + utf8.length);
}

/** Whether UTF-8 has characters that a wrong conversion leaves. Everyday English has none. */
export function mayBeGarbled(utf8: Buffer): boolean {
  stage(utf8);
  return kernels.mayBeGarbled(TEXT_START, TEXT_START + utf8.length) === 1;
}
