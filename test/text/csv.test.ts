import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exactCsvLine, unguarded } from '../../text/csv.js';

test('any cells are read back as they were, and none starts a formula', () => {
  const cell = fc.string({ unit: fc.constantFrom(...`=+-@'" ,;\t\r\n\x1baé`), maxLength: 6 });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 2 }), (cells) => {
      const [read] = parse(exactCsvLine(cells));
      expect(read.filter((text) => /^\s*[=+\-@]/.test(text))).toEqual([]);
      expect(read.map(unguarded)).toEqual(cells);
    }),
    { seed: 1, numRuns: 500 },
  );
});
