// A screen is a list of rows, and a row a list of styled texts. So its height is known, and no row can overflow.
import { leading, oneLine, widthOf } from './text';

export interface Span {
  text: string;
  color?: 'red' | 'green' | 'yellow' | 'cyan';
  isBold?: boolean;
  isDim?: boolean;
  isInverse?: boolean;
  /** It is drawn as a turning spinner, one column wide. */
  isSpinner?: boolean;
}

export type Row = readonly (Span | string)[];

export const BLANK: Row = [];
export const SPINNER: Span = { text: '·', isSpinner: true };
/** From this width on, a list and its details stand side by side. */
export const WIDE_COLUMNS = 120;

export const dim = (text: string, isDim = true): Span => ({ text, isDim });
export const bold = (text: string, isBold = true): Span => ({ text, isBold });
export const colored = (color: Span['color'], text: string): Span => ({ text, color });

export const pointer = (isCurrent: boolean): Span => colored('cyan', isCurrent ? '❯ ' : '  ');
export const tick = (isOn: boolean): Span => (isOn ? colored('green', '◉ ') : { text: '○ ' });
export const rule = (title: string, columns: number): Row => [
  dim(`── ${title} ${'─'.repeat(Math.max(0, columns - 4 - widthOf(title)))}`),
];

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

/** The row made safe for a terminal and cut to the width, with the columns that it takes. */
export function cutRow(row: Row, columns: number): { spans: Span[]; width: number } {
  const safe = row.map((part) =>
    typeof part === 'string' ? { text: oneLine(part) } : { ...part, text: oneLine(part.text) },
  );
  const within = (room: number): { spans: Span[]; width: number; isCut?: boolean } => {
    const spans: Span[] = [];
    let width = 0;
    for (const span of safe) {
      const text = leading(span.text, room - width);
      width += widthOf(text);
      if (text !== '') spans.push({ ...span, text });
      if (text !== span.text) return { spans, width, isCut: true };
    }
    return { spans, width };
  };
  const whole = within(columns);
  if (!whole.isCut || columns < 1) return whole;
  const { spans, width } = within(columns - 1);
  return { spans: [...spans, dim('…')], width: width + 1 };
}

/** Two columns of rows. `gutter` stands between them. */
export function beside(left: readonly Row[], leftColumns: number, right: readonly Row[], gutter = ' │ '): Row[] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, index) => {
    const { spans, width } = cutRow(left[index] ?? BLANK, leftColumns);
    return [...spans, ' '.repeat(leftColumns - width), dim(gutter), ...(right[index] ?? BLANK)];
  });
}

/** With a blank row above, or no rows at all. */
export const spaced = (rows: readonly Row[]): Row[] => (rows.length > 0 ? [BLANK, ...rows] : []);

/** At most `height` rows. If some are left off, the last one says so. */
export function limited(rows: readonly Row[], height: number, more: Row = [dim('…')]): Row[] {
  if (rows.length <= height) return [...rows];
  return height < 2 ? rows.slice(0, Math.max(0, height)) : [...rows.slice(0, height - 1), more];
}

/** Exactly `height` rows, so that what is below does not jump as the cursor moves. */
export const padded = (rows: readonly Row[], height: number): Row[] =>
  Array.from({ length: Math.max(0, height) }, (_, index) => rows[index] ?? BLANK);
