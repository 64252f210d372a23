import { expect, test } from 'vitest';
import { dateIn } from '../../source/formats/versions-in-text';

test.each([
  ['Sep. 22nd, 2024', 'MMM. Do, YYYY'],
  ['September. 22nd, 2024', 'MMMM. Do, YYYY'],
  ['2024-September-22nd', 'YYYY-MMMM-Do'],
  ['Sunday, 22/09/2024', 'dddd, DD/MM/YYYY'],
])('%s is found whole in a long line that has other years', (text, format) => {
  const code = `${'x'.repeat(500)} 1999 ${'y'.repeat(500)} `;
  expect(dateIn(`${code}${text} ${code}`)).toEqual({
    start: code.length,
    end: code.length + text.length,
    text,
    format,
  });
});

test('a longer number holds no date, wherever a year stands before or after it', () => {
  for (let gap = 1; gap < 40; gap++) {
    const spaces = ' '.repeat(gap);
    expect(dateIn(`1999${spaces}2024-09-221${spaces}1999${spaces}122/09/2024${spaces}1999`)).toBeUndefined();
  }
});
