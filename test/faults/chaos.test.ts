import { afterAll, beforeAll, expect, test } from 'vitest';
import { startChaos } from '../support/chaos.js';
import { scratchFolder } from '../support/files.js';

let chaos;
beforeAll(async () => {
  chaos = await startChaos(scratchFolder());
});
afterAll(() => chaos.stop());

test.each([1, 2, 3])('fault schedule %i ends with the tables of an undisturbed run', async (seed) => {
  const { struck, problem } = await chaos.runSchedule(seed);
  expect(problem).toBeUndefined();
  expect(struck).not.toEqual([]);
});
