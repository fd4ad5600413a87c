import { expect, test } from 'vitest';
import { fitWorkers } from '../../store/mysql/connection-shares.js';

test('workers and their command never plan for more than the limit', () => {
  for (let limit = 5; limit < 200; limit++) {
    const { workers, share } = fitWorkers(limit, 16, 0);
    expect(workers).toBeGreaterThan(0);
    expect(2 + workers * (share + 1)).toBeLessThan(limit);
  }
  expect(fitWorkers(200, 16, 0)).toEqual({ workers: 16, share: 4 });
});
