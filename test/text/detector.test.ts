import { expect, test, vi } from 'vitest';
import { detect } from '../../text/encoding/detector.js';

// Alone in its file, because the library gives each warning only once in a process.
test('a doubtful text with no spaces puts none of the library’s warnings on the terminal', () => {
  const warn = vi.spyOn(console, 'warn');
  const noise = Buffer.from(Array.from({ length: 600 }, (_, at) => 0xa1 + ((at * at * 7 + at) % 94)));
  expect(detect(noise, undefined)).not.toEqual([]);
  expect(warn).not.toHaveBeenCalled();
});
