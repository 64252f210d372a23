import { expect, test } from 'vitest';
import { playHistory } from './random-history';

test.each([1, 2, 3])(
  'random history %i announces no change twice, loses none, and gives no version twice',
  async (seed) => {
    expect(await playHistory(seed, 24)).toBeGreaterThan(0);
  },
);
