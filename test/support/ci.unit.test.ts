import { expect, test } from 'vitest';
import { isCi } from '../../source/support/ci';

test('CI=false, CI=0 and an empty CI mean that this is no CI job', () => {
  expect(['true', '1', 'false', 'False', '0', '', undefined].map((CI) => isCi({ CI }))).toEqual([
    true,
    true,
    false,
    false,
    false,
    false,
    false,
  ]);
});
