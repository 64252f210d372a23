import { test } from 'vitest';
import { pressRandomKeys } from './random-keys';

// `npm run keys` tries many more.
test.each([0, 7, 5])(
  'whatever is pressed, frames fit, and only what Confirm showed is written: seed %i',
  async (seed) => {
    await pressRandomKeys(seed, 40);
  },
);
