import { expect, test } from 'vitest';
import { ANY, habitOf } from '../../source/support/habit';

/** One letter for each item, newest first. A dash was no occasion. */
const habitIn = (letters: string, evidence = {}) =>
  habitOf(letters, (letter) => (letter === '-' ? undefined : letter), evidence);

test('a habit was seen twice, and on most of the last five occasions', () => {
  expect(habitIn('a-b-a')).toEqual({ value: 'a', hits: 2, of: 3 });
  expect(habitIn('aaabbbbbb')).toEqual({ value: 'a', hits: 3, of: 5 });
  expect(['', 'a', 'aabb', 'aabbc'].map((letters) => habitIn(letters))).toEqual(Array(4).fill(undefined));
});

test('where a choice has to be made, the newer value wins a tie', () => {
  expect([habitIn('baab', ANY).value, habitIn('c', ANY).value]).toEqual(['b', 'c']);
});
