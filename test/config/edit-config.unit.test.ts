import { expect, test } from 'vitest';
import { withSetting } from '../../source/config/edit-config';

const exclude = { keys: ['exclude', -1], value: 'b' };
const override = { keys: ['commitOverrides', 'abc1234'], value: false };

test.each([
  ['{}\n', '{\n  "exclude": ["b"]\n}\n'],
  ['{"push":false}', '{"push":false, "exclude": ["b"]}'],
  ['{ "exclude": [] }', '{ "exclude": ["b"] }'],
  ['{ "exclude": ["a"] }', '{ "exclude": ["a", "b"] }'],
  [
    '{\r\n\t"exclude": [\r\n\t\t"a", // why\r\n\t],\r\n}',
    '{\r\n\t"exclude": [\r\n\t\t"a", // why\r\n\t\t"b",\r\n\t],\r\n}',
  ],
  ['{\n  "plugins": []\n}', '{\n  "plugins": [],\n  "release-wizard": { "exclude": ["b"] }\n}'],
])('a setting is only inserted into %j', (before, after) => {
  expect(withSetting('.releaserc.json', before, exclude)).toBe(after);
});

test('a value that is there is replaced', () => {
  expect(withSetting('.releaserc.json', '{"commitOverrides":{"abc1234":"x"}}', override)).toBe(
    '{"commitOverrides":{"abc1234":false}}',
  );
});

test.each([
  [exclude, 'push = false\n', 'exclude = ["b"]\npush = false\n'],
  [exclude, 'exclude = [\n  "a]", # [why\n]\n', 'exclude = [\n  "a]", "b" # [why\n]\n'],
  [override, 'commitOverrides = { def5678 = "x" }\n', 'commitOverrides = { def5678 = "x", abc1234 = false }\n'],
])('pyproject.toml is edited in place', (setting, before, after) => {
  const header = '[tool.ruff]\nexclude = []\n\n[tool.release-wizard]\n';
  expect(withSetting('pyproject.toml', header + before, setting)).toBe(header + after);
});

test('an edit that would not give the setting is refused', () => {
  expect(() => withSetting('pyproject.toml', '[tool]\nrelease-wizard = { push = false }\n', exclude)).toThrow(
    'cannot be edited',
  );
});
