import { diffArrays } from 'diff';

/** Lines `start` up to `end` of the old text become `lines`. */
export interface LineChange {
  start: number;
  end: number;
  lines: string[];
}

/** A rewrite past this many lines is shown as one block; finding the least edit would take too long. */
const MAX_EDIT_LENGTH = 6000;

/** Each line keeps its line end. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function lineChanges(before: readonly string[], after: readonly string[]): LineChange[] {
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
  // Replacing spans keeps the number of lines, so those edits need no search, even in a huge lock file.
  if (old.length === now.length) {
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

/** Makes the change from `from` to `to` in `onto`, which has changes of its own. Undefined if they meet on a line. */
export function transplant(from: string, to: string, onto: string): string | undefined {
  const base = splitLines(from);
  const theirs = lineChanges(base, splitLines(onto));
  const isSame = (a: LineChange, b: LineChange): boolean =>
    a.start === b.start && a.end === b.end && a.lines.join('') === b.lines.join('');
  const ours = lineChanges(base, splitLines(to)).filter((change) => !theirs.some((other) => isSame(change, other)));
  let merged = '';
  let previous: LineChange | undefined;
  for (const change of [...ours, ...theirs].sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (previous && (change.start < previous.end || (change.start === previous.start && change.end === previous.end)))
      return undefined;
    merged += base.slice(previous?.end ?? 0, change.start).join('') + change.lines.join('');
    previous = change;
  }
  return merged + base.slice(previous?.end ?? 0).join('');
}
