import { afterAll, test } from 'vitest';
import { pressRandomKeys } from '../ui/random-keys';

const [first, count] = [Number(process.env.SEED ?? 0), Number(process.env.SEEDS ?? 90)];
let released = 0;

test.each(Array.from({ length: count }, (_, index) => first + index))('seed %i', async (seed) => {
  released += Number(await pressRandomKeys(seed, 120));
});

afterAll(() => console.log(`${released} of ${count} sessions ended in a release.`));
