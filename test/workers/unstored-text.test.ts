import { expect, test } from 'vitest';
import { unstoredPassages } from '../../workers/unstored-text.js';

test('what a DOS editor kept after the end of the text is not missed, but words after a stray Ctrl-Z are', () => {
  const missed = (end: string) =>
    unstoredPassages(Buffer.from(`Low tide.\n\n${end}`), Buffer.from('<p>Low tide.</p>'), []);
  expect([missed('\x1a\x06\0FRM\0MAC'), missed('\x1aHigh water')]).toMatchObject([[], [{ words: 2 }]]);
});
