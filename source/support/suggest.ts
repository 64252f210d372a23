import { closest, distance } from 'fastest-levenshtein';

/** 'Did you mean "x"? ' for a near miss, else nothing. */
export function didYouMean(typed: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const nearest = closest(typed, [...known]);
  const isNear = distance(typed.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, typed.length / 3);
  return isNear ? `Did you mean "${nearest}"? ` : '';
}
