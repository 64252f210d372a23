import { expect, test } from 'vitest';
import { mergeNotes } from '../../source/changelog/merge-notes';

test('a title under two parents stays under each', () => {
  const written = '### CLI\n\n#### Fixes\n\n- A flag.\n\n### API\n\n#### Fixes\n\n- A call.';
  expect(mergeNotes([written, '### CLI\n\n#### Added\n\n- A mode.'], 'markdown')).toBe(
    written.replace('### API', '#### Added\n\n- A mode.\n\n### API'),
  );
});

test('lines in a code block are neither split nor dropped as repeats', () => {
  const written = '- Before:\n\n```yaml\n- a\n- b\n```\n\nAfter:\n\n```yaml\n- a\n- b\n```';
  expect(mergeNotes([written, '- More.'], 'markdown')).toBe(`${written}\n- More.`);
});
