// Unpacks a bzip2 file to its standard output. The library cannot pause, so it has a process to itself.

import { writeSync } from 'node:fs';
import { bunzip } from './bunzip.js';

try {
  bunzip(process.argv[2] ?? '', (chunk) => {
    for (let at = 0; at < chunk.length; ) at += writeSync(1, chunk, at);
    return true;
  });
} catch {
  process.exitCode = 1;
}
