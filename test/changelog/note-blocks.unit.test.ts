import { expect, test } from 'vitest';
import { editBlocks, noteBlocks } from '../../source/changelog/note-blocks';

const NOTES = 'A big one.\n\n### Added\n\n* A dimmer,\n  at last\n  * with steps\n* A hook\n\n### Fixed\n\n* The lid';
const edited = (edits, added = [], notes = NOTES) => editBlocks(notes, 'markdown', edits, added);

test('an entry is a paragraph, or a bullet with all that is indented below it', () => {
  expect(noteBlocks(NOTES, 'markdown').map(({ section, text }) => [section, text])).toEqual([
    ['', 'A big one.'],
    ['Added', 'A dimmer,\n  at last\n  * with steps'],
    ['Added', 'A hook'],
    ['Fixed', 'The lid'],
  ]);
});

test('a block of code stays in one piece', () => {
  const notes = '- Run it:\n\n```sh\na\n\n- b\n```\n\n- Next';
  expect(noteBlocks(notes, 'markdown').map(({ text }) => text)).toEqual(['Run it:\n\n```sh\na\n\n- b\n```', 'Next']);
});

test('what is not edited keeps every byte', () => {
  expect(edited([])).toBe(NOTES);
  expect(edited([undefined, undefined, { text: 'A ring' }])).toBe(NOTES.replace('A hook', 'A ring'));
});

test('a subheading goes with its last entry, and comes with its first', () => {
  expect(edited([{ section: false }, { section: false }, undefined, { section: 'Changed' }])).toBe(
    '### Added\n\n* A hook\n\n### Changed\n\n* The lid',
  );
});

test("a new entry gets the list's bullet and spacing", () => {
  expect(edited([], [{ text: 'The wick', section: 'Fixed' }])).toBe(`${NOTES}\n* The wick`);
  expect(edited([], [{ text: 'c', section: '' }], '-   a\n\n-   b')).toBe('-   a\n\n-   b\n\n-   c');
  expect(edited([], [{ text: 'b', section: '' }], '### Added\n\n- a')).toBe('- b\n\n### Added\n\n- a');
  expect(edited([], [{ text: 'a', section: '' }], '')).toBe('- a');
});

test('a new subheading is marked as the others are', () => {
  expect(editBlocks('Added\n^^^^^\n\n- a\n- b', 'rst', [undefined, { section: 'Removed' }], [])).toBe(
    'Added\n^^^^^\n\n- a\n\nRemoved\n^^^^^^^\n\n- b',
  );
});
