// Unpacks a bzip2 file to its standard output. The library cannot pause, so it has a process to itself.
// The path comes in hexadecimal, since it need not be UTF-8.

import { writeSync } from 'node:fs';
import { bunzip } from './bunzip.js';

try {
  bunzip(Buffer.from(process.argv[2] ?? '', 'hex'), (chunk) => {
    for (let at = 0; at < chunk.length; ) at += writeSync(1, chunk, at);
    return true;
  });
} catch {
  process.exitCode = 1;
}
