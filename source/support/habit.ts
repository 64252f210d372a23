// Counts what a project usually does: in its releases, its changelog's sections, or their entries.
import { groupBy } from './collections';

/** `value` was seen on `hits` of the last `of` occasions. */
export interface Habit<Value> {
  value: Value;
  hits: number;
  of: number;
}

/** The thresholds for counting as a habit. */
export interface Evidence {
  /** How many of the latest occasions count, since projects change their ways. */
  latest: number;
  /** How often the value must have been seen. */
  times: number;
  /** It must have been seen on more than this share of the occasions. */
  share: number;
}

/** At least twice, and on most of the last five occasions. */
const USUAL: Evidence = { latest: 5, times: 2, share: 0.5 };

/** Whatever is most common, even if it was seen only once. For a choice that has to be made either way. */
export const ANY: Partial<Evidence> = { times: 1, share: 0 };

/**
 * The value that `observe` gives most often, if that is often enough. The newer value wins a tie. `observe` returns
 * undefined for an item that does not count, such as a release with no feature when features are counted.
 */
export function habitOf<Item, Value>(
  newestFirst: Iterable<Item>,
  observe: (item: Item) => Value | undefined,
  evidence: Partial<Evidence> = {},
): Habit<Value> | undefined {
  const { latest, times, share } = { ...USUAL, ...evidence };
  const seen: Value[] = [];
  for (const item of newestFirst) {
    if (seen.length >= latest) break;
    const value = observe(item);
    if (value !== undefined) seen.push(value);
  }
  const [same] = [...groupBy(seen, (value) => value).values()].sort((a, b) => b.length - a.length);
  return same && same.length >= times && same.length > seen.length * share
    ? { value: same[0], hits: same.length, of: seen.length }
    : undefined;
}
