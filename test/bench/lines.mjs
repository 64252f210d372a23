// What the replay and the comparison share for looking at changed lines.
export const CHANGELOG = /(^|\/)(change(s|log)|history|news|release[-_]?notes|releases)([^/]*$|\/)/i;
const DATE = /\d{4}-\d\d-\d\d(T[\d:]+Z)?/g;

export const lines = (text) => text.split('\n').filter(Boolean);
export const withoutDates = (line) => line.replace(DATE, 'DATE');

/** Multiset difference. */
export function minus(items, others) {
  const counts = new Map();
  for (const item of others) counts.set(item, (counts.get(item) ?? 0) + 1);
  return items.filter((item) => counts.set(item, (counts.get(item) ?? 0) - 1).get(item) < 0);
}
