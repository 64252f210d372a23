import { expect, test } from 'vitest';
import { fieldRows, textOf, typed, type Field } from '../../source/ui/field';
import { footerOf } from '../../source/ui/keymap';
import { beside, cutRow, type Row } from '../../source/ui/rows/row';
import { fit, wrapLine, wrapMessage } from '../../source/ui/rows/text';

const plain = (row: Row, columns = 200) =>
  cutRow(row, columns)
    .spans.map(({ text }) => text)
    .join('');

test('a word that fits on a row is never split', () => {
  expect(wrapMessage('Open https://example.test/a now', 24)).toEqual(['Open', 'https://example.test/a', 'now']);
});

test('a longer word fills rows of its own, which keep the line’s indent', () => {
  expect(wrapLine('  - abcdefghijkl m', 8)).toEqual(['  -', '  abcdef', '  ghijkl', '  m']);
});

test('a wide character takes two columns, in a message too', () => {
  expect(wrapMessage('修复了一个很严重的问题\n\nok', 10)).toEqual(['修复了一个', '很严重的问', '题', 'ok']);
});

test('cells and rows are cut and padded by their width on the screen', () => {
  expect([fit('修复了', 4), fit('👨‍👩‍👧 ok', 6), fit('packages/修复', 6, { keepEnd: true })]).toEqual([
    '修… ',
    '👨‍👩‍👧 ok ',
    '…/修复',
  ]);
  expect(plain(['ab', { text: '修复了' }], 6)).toBe('ab修…');
  expect(beside([['修复'], ['a']], 4, [['x'], ['y']]).map((row) => plain(row))).toEqual(['修复 │ x', 'a    │ y']);
});

test('a password is hidden before its URL is cut or wrapped', () => {
  const url = 'https://me:hunter2hunter2@example.test';
  expect(plain([url], 16) + wrapLine(url, 14).join('')).not.toContain('hunt');
});

test('the footer drops its last hints, and never the help', () => {
  const bindings = ['one', 'two', 'three'].map((hint) => ({ keys: [hint[0]], hint, help: hint }));
  expect(footerOf(bindings, 24, '? help')).toBe('o one · t two · ? help');
});

test('a field moves and deletes by whole characters, and takes a pasted line break as a space', () => {
  const keys = [['backspace'], ['left'], ['paste', 'x\ny'], ['home'], ['!', '!']];
  const field = keys.reduce<Field>((own, [key, text = '']) => typed(own, key, text), { before: 'a修👨‍👩‍👧', after: '' });
  expect(textOf(field)).toBe('!ax y修');
});

test('a long field scrolls to its cursor', () => {
  expect(fieldRows({ before: 'abcdefgh\nij', after: '' }, 5, 2).map((row) => plain(row))).toEqual(['fgh', 'ij▌']);
});
