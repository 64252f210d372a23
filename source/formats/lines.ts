import { diffArrays } from 'diff';
import { groupBy } from '../support/collections';

/** Lines `start` up to `end` of the old text become `lines`. */
export interface LineChange {
  start: number;
  end: number;
  lines: string[];
}

/** A rewrite past this many lines is shown as one block: finding the smallest diff would take too long. */
const MAX_EDIT_LENGTH = 6000;

/** Each line keeps its line end. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** With `inPlace`, texts with as many lines are compared line by line, which is fast even for a huge lock file. */
export function lineChanges(
  before: readonly string[],
  after: readonly string[],
  { inPlace = false } = {},
): LineChange[] {
  let head = 0;
  while (head < before.length && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < Math.min(before.length, after.length) - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const [old, now] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];

  const changes: LineChange[] = [];
  const add = (start: number, end: number, lines: string[]): void => {
    const last = changes.at(-1);
    if (last?.end !== start) return void changes.push({ start, end, lines });
    last.end = end;
    for (const line of lines) last.lines.push(line);
  };
  if (inPlace && old.length === now.length) {
    now.forEach((line, index) => line !== old[index] && add(head + index, head + index + 1, [line]));
    return changes;
  }
  const parts = old.length > 0 && now.length > 0 ? diffArrays(old, now, { maxEditLength: MAX_EDIT_LENGTH }) : undefined;
  if (!parts) return [{ start: head, end: head + old.length, lines: now }];
  let at = head;
  for (const { added, removed, value } of parts) {
    if (added) add(at, at, value);
    else if (removed) add(at, (at += value.length), []);
    else at += value.length;
  }
  return changes;
}

/**
 * A three-way merge: applies the change between `from` and `to` to `onto`, which has changes of its own. Undefined if
 * they conflict, or if it is not certain which line of `onto` to change.
 */
export function mergeThreeWay(from: string, to: string, onto: string): string | undefined {
  const [base, target] = [splitLines(from), splitLines(onto)];
  const theirs = lineChanges(base, target);
  const isSame = (a: LineChange, b: LineChange): boolean =>
    a.start === b.start && a.end === b.end && a.lines.join('') === b.lines.join('');
  const ours = lineChanges(base, splitLines(to)).filter((change) => !theirs.some((other) => isSame(change, other)));
  const isAnchored = anchorTest(base, target);
  let merged = '';
  let shift = 0;
  let previous: LineChange | undefined;
  for (const change of [...ours, ...theirs].sort((a, b) => a.start - b.start || a.end - b.end)) {
    const { start, end, lines } = change;
    if (previous && (start < previous.end || (start === previous.start && end === previous.end))) return undefined;
    if (theirs.includes(change)) shift += lines.length - (end - start);
    else if (start < end && !isAnchored(change, shift)) return undefined;
    merged += base.slice(previous?.end ?? 0, start).join('') + lines.join('');
    previous = change;
  }
  return merged + base.slice(previous?.end ?? 0).join('');
}

/**
 * A lock file has many lines like `version = "1.0.0"`, and a diff may pair the wrong ones. So both texts must be equal
 * from the change upward, as far as a line that is unique in each, such as `name = "oar"`.
 */
function anchorTest(
  base: readonly string[],
  target: readonly string[],
): (change: LineChange, shift: number) => boolean {
  const occurrences = [base, target].map((lines) => groupBy(lines, (line) => line));
  return ({ end }, shift) => {
    for (let at = end - 1; at >= 0; at--) {
      const line = base[at] ?? '';
      if (line !== target[at + shift]) return false;
      if (occurrences.every((groups) => groups.get(line)?.length === 1)) return true;
    }
    return shift === 0;
  };
}
