export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The first item for each key. */
export function uniqueBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first);
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Each item's group. Lists that share an item are one group. */
export function joinedGroups<T>(lists: Iterable<readonly T[]>): Map<T, T[]> {
  const groups = new Map<T, T[]>();
  for (const members of lists) {
    const group = unique(members.flatMap((member) => groups.get(member) ?? [member]));
    for (const member of group) groups.set(member, group);
  }
  return groups;
}

/** The value that occurs most often; the earliest wins a tie. */
export function mostCommon<T>(items: Iterable<T>): T | undefined {
  return [...groupBy(items, (item) => item).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

/** The map's value for `key`, made on first use. */
export function cached<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

/** Remembers the result for each object, for as long as that object lives. */
export function memoized<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => {
    if (!results.has(key)) results.set(key, make(key));
    return results.get(key) as V;
  };
}

export function once<T>(make: () => T): () => T {
  const results = new Map<undefined, T>();
  return () => cached(results, undefined, make);
}

export function isDefined<T>(value: T | undefined): value is T {
  return value !== undefined;
}

/** Binary search: the index of the first item that passes. All items that fail must come before it. */
export function firstWhere<T>(sorted: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(sorted[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** For work that is started early and awaited later, or never. Its failure reaches only whoever awaits it. */
export function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => {});
  return work;
}

/** One field of each item. */
export function pluck<T, K extends keyof T>(items: readonly T[], key: K): T[K][] {
  return items.map((item) => item[key]);
}

export function sole<T>(items: readonly T[]): T | undefined {
  return items.length === 1 ? items[0] : undefined;
}

/** Like `memoized`, but keeps only an object's latest result, and only while its inputs are the same. */
export function latestFor<V>(): (owner: object, inputs: readonly unknown[], make: () => V) => V {
  const results = new WeakMap<object, { inputs: readonly unknown[]; value: V }>();
  return (owner, inputs, make) => {
    const known = results.get(owner);
    if (known?.inputs.every((input, index) => input === inputs[index])) return known.value;
    const value = make();
    results.set(owner, { inputs, value });
    return value;
  };
}

/** Like `memoized`, with a second key for each object. */
export function cacheFor<V>(): (owner: object, key: string, make: () => V) => V {
  const cacheOf = memoized(() => new Map<string, V>());
  return (owner, key, make) => cached(cacheOf(owner), key, make);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
