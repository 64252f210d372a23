import type { Key } from 'ink';

/** The part of a list that fits in `size` rows and has the cursor in view. */
export function windowAround<T>(items: readonly T[], cursor: number, size: number): { item: T; index: number }[] {
  const start = Math.max(0, Math.min(cursor - Math.floor(size / 2), items.length - size));
  return items.slice(start, start + size).map((item, offset) => ({ item, index: start + offset }));
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

/** How many rows a key moves: the arrows, vi's j and k, and the page keys. */
export function rowsMoved(input: string, key: Key, page: number): number {
  if (key.upArrow || input === 'k') return -1;
  if (key.downArrow || input === 'j') return 1;
  return key.pageUp ? -page : key.pageDown ? page : 0;
}
