import { expect, test } from 'vitest';
import { fill, withOwnPlaceholders } from '../../source/support/placeholders';

test.each([
  ['Ship v%s (%s)', 'Ship v1.5.0 (1.5.0)'],
  ['%(version)s {new_version} {{currentTag}} $version', '1.5.0 1.5.0 1.5.0 1.5.0'],
  ['Ship ${version}, which prints %s', 'Ship 1.5.0, which prints %s'],
  ['100%sure of $${version} and $versions', '100%sure of ${version} and $versions'],
])("another tool's placeholder for the version is filled in, and other text stays: %s", (template, message) => {
  expect(fill(withOwnPlaceholders(template), { version: '1.5.0' })).toBe(message);
});
