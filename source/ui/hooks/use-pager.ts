// Scrolls through text that has no cursor: a diff, a commit's message, the notes or the help.
import { directionOf, type Binding } from '../keymap';
import { clamp, type Row } from '../rows/row';
import { useKept } from './use-view';

/** Wrapping is slow, so a longer text scrolls by whole lines, and only those on the screen are wrapped. */
const WRAPPED_AT_ONCE = 150;

export interface Pager {
  rows: Row[];
  /** "lines 1–12 of 80". Empty if all fits. */
  place: string;
  /** Gives false if it is at that end already. */
  scroll: (key: string) => boolean;
  keys: Binding[];
}

interface PagerOptions<T> {
  id: string;
  /** When this changes, the text scrolls back to its start. */
  subject?: string;
  lines: readonly T[];
  draw: (line: T) => Row[];
  height: number;
  /** The index of a line that must be in view at first. */
  focus?: number;
}

export function usePager<T>({ id, subject, lines, draw, height, focus = 0 }: PagerOptions<T>): Pager {
  const [kept, keep] = useKept<{ subject?: string; top: number }>(id);
  const drawn = lines.length <= WRAPPED_AT_ONCE ? lines.map(draw) : undefined;
  const flat = drawn?.flat();
  const total = (flat ?? lines).length;
  const rowsAt = (index: number): Row[] => (flat ? flat.slice(index, index + 1) : draw(lines[index] as T));
  /** The first index from which all up to `end` fits. */
  const topFor = (end: number): number => {
    let [top, used] = [Math.min(end, total), 0];
    while (top > 0 && (used += rowsAt(top - 1).length) <= height) top--;
    return Math.min(top, Math.max(0, total - 1));
  };
  const last = topFor(total);
  const focusEnd = drawn ? drawn.slice(0, focus + 2).flat().length : focus + 2;
  const top = clamp(kept && kept.subject === subject ? kept.top : focus > 0 ? topFor(focusEnd) : 0, 0, last);
  const rows: Row[] = [];
  let end = top;
  while (end < total && rows.length < height) rows.push(...rowsAt(end++));

  const scroll = (key: string): boolean => {
    const distance = /home|end/.test(key) ? total : key.startsWith('page') ? Math.max(1, end - top - 1) : 1;
    const next = clamp(top + directionOf(key) * distance, 0, last);
    if (next !== top) keep({ subject, top: next });
    return next !== top;
  };
  return {
    rows: rows.slice(0, Math.max(0, height)),
    place: last > 0 ? `lines ${top + 1}–${end} of ${total}` : '',
    scroll,
    keys: [
      {
        keys: ['up', 'down', 'k', 'j'],
        label: '↑↓',
        hint: last > 0 ? 'scroll' : undefined,
        help: 'Scroll',
        run: scroll,
      },
      { keys: ['pageup', 'pagedown'], label: 'pgup pgdn', help: 'Scroll a page', run: scroll },
      { keys: ['home', 'end'], label: 'home end', help: 'Go to the start or the end', run: scroll },
    ],
  };
}
