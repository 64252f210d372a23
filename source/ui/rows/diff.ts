import { diffOf, type FileEdit } from '../../store/preview';
import { memoized } from '../../support/collections';
import { withoutCredentials } from '../../support/secrets';
import { withVisibleControls } from '../../support/text';
import { dim, type Row } from './row';
import { widthOf, wrapLine } from './text';

export interface DiffLine {
  mark: ' ' | '-' | '+' | '⋯';
  number?: number;
  text: string;
  /** The part that differs from the line that it replaces. */
  changed?: [start: number, end: number];
}

/** The columns for a row's number and mark. */
const GUTTER = 8;
const COLORS = { '-': 'red', '+': 'green', ' ': undefined, '⋯': undefined } as const;
const MAX_WRAPPED = 5000;
const IN_WORD = /[\w.+-]/;

/** An edit's diff as lines for the screen. */
export const diffLines = memoized((edit: FileEdit): DiffLine[] => {
  const rows: DiffLine[] = [];
  let [oldNumber, newNumber] = [0, 0];
  for (const line of diffOf(edit).split('\n').slice(2, -1)) {
    const hunk = /^@@ -(\d+),\d+ \+(\d+)/.exec(line);
    const mark = line.charAt(0);
    if (hunk) {
      if (rows.length > 0) rows.push({ mark: '⋯', text: '' });
      [oldNumber, newNumber] = [Number(hunk[1]), Number(hunk[2])];
    } else if (mark === ' ' || mark === '-' || mark === '+') {
      rows.push({
        mark,
        number: mark === '-' ? oldNumber : newNumber,
        // A URL's password is hidden before the line is cut into pieces.
        text: withVisibleControls(withoutCredentials(line.slice(1)).replace(/^\ufeff|\r$/g, '')).replaceAll('\t', '  '),
      });
      if (mark !== '+') oldNumber++;
      if (mark !== '-') newNumber++;
    }
  }
  markChangedParts(rows);
  return rows;
});

/** Pairs each run of removed lines with the added lines that follow it, if there are as many. */
function markChangedParts(rows: DiffLine[]): void {
  for (const { 1: removed = '', 2: added = '', index } of rows
    .map(({ mark }) => mark)
    .join('')
    .matchAll(/(-+)(\+*)/g)) {
    for (let offset = 0; removed.length === added.length && offset < removed.length; offset++) {
      const [before, after] = [rows[index + offset], rows[index + removed.length + offset]];
      if (before && after) markPair(before, after);
    }
  }
}

function markPair(before: DiffLine, after: DiffLine): void {
  const [a, b] = [before.text, after.text];
  let head = 0;
  while (head < a.length && a[head] === b[head]) head++;
  let tail = 0;
  while (tail < Math.min(a.length, b.length) - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  // The whole version stands out, not only the digit that differs.
  while (head > 0 && IN_WORD.test(a.charAt(head - 1))) head--;
  while (tail > 0 && IN_WORD.test(a.charAt(a.length - tail))) tail--;
  before.changed = [head, a.length - tail];
  after.changed = [head, b.length - tail];
}

/** An added line, such as an entry of the notes, is wrapped. A replaced line is cut to show the changed part. */
export function drawDiffLine({ mark, number, text, changed }: DiffLine, columns: number): Row[] {
  const room = columns - GUTTER;
  const style = { color: COLORS[mark], isDim: !COLORS[mark] };
  const lead = (own?: number): Row => [
    dim(`${String(own ?? '').padStart(GUTTER - 3)} `),
    { ...style, text: `${mark} ` },
  ];
  if (mark === '+' && !changed && text.length <= MAX_WRAPPED)
    return wrapLine(text, room).map((part, index) => [
      ...lead(index === 0 ? number : undefined),
      { ...style, text: part },
    ]);
  const [start, end] = changed ?? [0, 0];
  const isFar = end > room - 1 || widthOf(text.slice(0, end)) > room - 1;
  const from = isFar ? Math.max(0, start - Math.floor(room / 3)) : 0;
  const part = (begin: number, finish: number): string => text.slice(begin, Math.min(finish, from + room + 1));
  return [
    [
      ...lead(number),
      { ...style, text: `${from > 0 ? '…' : ''}${part(from, start)}` },
      { ...style, text: part(start, end), isInverse: true },
      { ...style, text: part(end, text.length) },
    ],
  ];
}
