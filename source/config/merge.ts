import { isRecord } from '../support/collections';

/** An object such as `hooks` merges key by key, at every depth. `true` keeps a weaker layer's value, such as a `changelog` path. */
export function merged<T extends object>(lower: T, upper: T): T {
  const result: Record<string, unknown> = { ...(lower as Record<string, unknown>) };
  for (const [key, value] of Object.entries(upper) as [string, unknown][]) {
    if (value === undefined) continue;
    const below = result[key];
    result[key] = isRecord(value) && isRecord(below) ? merged(below, value) : value === true && below ? below : value;
  }
  return result as T;
}
