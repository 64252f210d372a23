// Apart from values.ts, so that a release with no config does not load the validator.
import type { Command } from './values';

export function commandList(value: string | Command[] | undefined): Command[] {
  return typeof value === 'string' ? [value] : (value ?? []);
}
