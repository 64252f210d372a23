// A text that is being typed, with its cursor.
import { printable } from '../support/text';
import type { Row } from './rows/row';
import { graphemesOf, widthOf } from './rows/text';

export interface Field {
  before: string;
  after: string;
}

export const fieldOf = (text: string): Field => ({ before: text, after: '' });
export const textOf = ({ before, after }: Field): string => before + after;

/** The field after a key. Undefined if that is no key for editing. */
export function typed({ before, after }: Field, key: string, text: string, hasLines = false): Field | undefined {
  const at = (offset: number): Field => ({
    before: (before + after).slice(0, offset),
    after: (before + after).slice(offset),
  });
  const last = graphemesOf(before.slice(-32)).at(-1) ?? '';
  const lineStart = before.lastIndexOf('\n') + 1;
  const lineEnd = before.length + `${after}\n`.indexOf('\n');
  switch (key) {
    case 'left':
      return at(before.length - last.length);
    case 'right':
      return at(before.length + (graphemesOf(after.slice(0, 32))[0] ?? '').length);
    case 'home':
    case 'ctrl-a':
      return at(lineStart);
    case 'end':
    case 'ctrl-e':
      return at(lineEnd);
    case 'up':
      return hasLines ? at(Math.max(0, lineStart - 1)) : undefined;
    case 'down':
      return hasLines ? at(lineEnd + 1 + `${after.slice(lineEnd - before.length + 1)}\n`.indexOf('\n')) : undefined;
    case 'backspace':
      return { before: before.slice(0, before.length - last.length), after };
    case 'ctrl-w':
      return { before: before.replace(/\S*\s*$/, ''), after };
    case 'ctrl-u':
      return { before: before.slice(0, lineStart), after };
    case 'ctrl-k':
      return { before, after: after.slice(lineEnd - before.length) };
    default:
      if (text === '') return undefined;
      return { before: before + printable(text).replace(hasLines ? /\t/g : /[\t\n]/g, ' '), after };
  }
}

/** At most `height` rows, with the cursor in view. Rows break at the edge, so that every character keeps its place. */
export function fieldRows({ before, after }: Field, columns: number, height = 1): Row[] {
  const [under = '', ...rest] = graphemesOf(after.slice(0, columns * height * 2));
  const isAtEnd = under === '' || under === '\n';
  const cells = [
    ...graphemesOf(before.slice(-columns * height * 2)).map((text) => ({ text, isCursor: false })),
    { text: isAtEnd ? '▌' : under, isCursor: true },
    ...[...(under === '\n' ? [under] : []), ...rest].map((text) => ({ text, isCursor: false })),
  ];
  const rows: { before: string; cursor: string; after: string }[] = [{ before: '', cursor: '', after: '' }];
  let used = 0;
  for (const { text, isCursor } of cells) {
    const width = text === '\n' ? 0 : widthOf(text);
    if (text === '\n' || used + width > columns) {
      rows.push({ before: '', cursor: '', after: '' });
      used = 0;
    }
    const row = rows.at(-1);
    used += width;
    if (row && text !== '\n') row[isCursor ? 'cursor' : row.cursor ? 'after' : 'before'] += text;
  }
  const top = Math.max(0, rows.findIndex(({ cursor }) => cursor) + 1 - height);
  return rows
    .slice(top, top + height)
    .map((row) => [row.before, { text: row.cursor, color: 'cyan', isInverse: !isAtEnd }, row.after]);
}
