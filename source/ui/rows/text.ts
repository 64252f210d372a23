// Measures, cuts and wraps text by its width on the screen, where a Chinese character or an emoji takes two columns.
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { once } from '../../support/collections';
import { withoutCredentials } from '../../support/secrets';
import { printable } from '../../support/text';

/** ASCII, and the signs that the screens draw with. Measuring anything else is slow. */
const NARROW = /^[ -~·…←→↑↓─│❯◉○●›✔✖–]*$/;

const segmenter = once(() => new Intl.Segmenter());

export const graphemesOf = (text: string): string[] =>
  NARROW.test(text) ? text.split('') : Array.from(segmenter().segment(text), ({ segment }) => segment);

export const widthOf = (text: string): number => (NARROW.test(text) ? text.length : stringWidth(text));

/** Text from the repository as one line, without passwords or anything that a terminal would act on. */
export const oneLine = (text: string): string =>
  printable(withoutCredentials(text)).replace(/[\t\n\u2028\u2029]/g, ' ');

/** As much of the start as fits. */
export function leading(text: string, columns: number): string {
  if (NARROW.test(text)) return text.slice(0, Math.max(0, columns));
  let [kept, used] = ['', 0];
  for (const { segment } of segmenter().segment(text)) {
    if ((used += widthOf(segment)) > columns) break;
    kept += segment;
  }
  return kept;
}

/** Exactly `columns` wide. A path or a name that is too long loses its start with `keepEnd`, since its end says more. */
export function fit(text: string, columns: number, { keepEnd = false } = {}): string {
  const reversed = (own: string): string => graphemesOf(own).reverse().join('');
  const line = oneLine(text);
  const cut =
    widthOf(line) <= columns
      ? line
      : keepEnd
        ? `…${reversed(leading(reversed(line), columns - 1))}`
        : `${leading(line, columns - 1)}…`;
  return cut + ' '.repeat(Math.max(0, columns - widthOf(cut)));
}

export function widest(texts: Iterable<string>, limit = Infinity): number {
  let width = 0;
  for (const text of texts) width = Math.max(width, widthOf(text));
  return Math.min(width, Math.floor(limit));
}

/** Breaks one line into rows, and keeps its white space. Only a word that is longer than a row is split. */
export function wrapLine(text: string, columns: number): string[] {
  // A URL's password is hidden first, since it could not be recognised in pieces.
  const line = oneLine(text.replaceAll('\t', '  '));
  if (line.length <= columns && widthOf(line) <= columns) return [line];
  const indent = /^ */.exec(line.slice(0, columns / 2))?.[0] ?? '';
  const rows = wrapAnsi(line.slice(indent.length), Math.max(2, columns - indent.length), { hard: true }).split('\n');
  return rows.map((row) => indent + row);
}

/** The rows of a message, without its blank lines and indentation. */
export function wrapMessage(text: string, columns: number): string[] {
  return text.split('\n').flatMap((line) => (line.trim() ? wrapLine(line.trim(), columns) : []));
}

/** For a terminal that wraps by itself: a long word such as a URL stays whole, and colours are kept. */
export const wrapSoftly = (text: string, columns: number): string[] => wrapAnsi(text, columns).split('\n');
