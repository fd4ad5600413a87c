import { readFileSync } from 'node:fs';
import { builtFile } from './built-file.js';
import { FicferryError } from './errors.js';

export const PAGE_BYTES = 65536;

export interface WithMemory {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
}

// Node's type definitions leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** The exports of a module that the build compiled. `path` is inside dist/. */
export function loadWebAssembly<Exports extends WithMemory>(path: string): Exports {
  const module = new WebAssembly.Module(readFileSync(builtFile(path)));
  try {
    return new WebAssembly.Instance(module).exports as Exports;
  } catch (error) {
    // However little a module uses, Node sets about 10 GB of addresses aside for it, to be spared checking each access.
    if (!(error instanceof RangeError)) throw error;
    throw new FicferryError(
      'This account’s limit on address space (ulimit -v) leaves Node no room for WebAssembly; raise the limit, or set NODE_OPTIONS=--disable-wasm-trap-handler and run the same command again.',
    );
  }
}
