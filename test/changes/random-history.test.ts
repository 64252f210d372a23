import { expect, test } from 'vitest';
import { playHistory } from './random-history';
import { playMonorepo } from './random-monorepo';

test.each([1, 2, 3])(
  'random history %i announces no change twice, loses none, and gives no version twice',
  async (seed) => {
    expect(await playHistory(seed, 24)).toBeGreaterThan(0);
  },
);

test.each([1, 2])('random monorepo %i gives each package the version and the notes that it is due', async (seed) => {
  expect(await playMonorepo(seed, 30)).toBeGreaterThan(0);
});
