// `npm run histories`: many random histories. HISTORIES sets how many (default 200), and SEED the first.
import { afterAll, test } from 'vitest';
import { playHistory } from '../changes/random-history';
import { playMonorepo } from '../changes/random-monorepo';

const seeds = Array.from(
  { length: Number(process.env.HISTORIES ?? 200) },
  (_, index) => index + Number(process.env.SEED ?? 100),
);
let releases = 0;

test.each(seeds)('random history %i', async (seed) => {
  releases += await playHistory(seed, 40);
});

test.each(seeds)('random monorepo %i', async (seed) => {
  releases += await playMonorepo(seed, 40);
});

afterAll(() => console.log(`${releases} releases in ${2 * seeds.length} histories`));
