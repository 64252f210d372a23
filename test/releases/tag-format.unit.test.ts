import { expect, test } from 'vitest';
import { isPlainPrefix, leadingFamily, tagFamilies } from '../../source/releases/tag-format';

test.each([
  ['the only one', 'release-1.0.0 release-1.1.0', undefined, 'release-'],
  ['the one taken up last', '1.0.0 1.1.0 v1.2.0', '1.2.0', 'v'],
  ['not that of a late fix to an old line', '4.2.0 v5.0.0 v5.1.0 4.2.1', undefined, 'v'],
  ['one that carried on from the plain tags', '1.0.0 parent-1.1.0 parent-1.2.0', '1.3.0-SNAPSHOT', 'parent-'],
  ['not that of a stray tag', 'parent-1.1.0 1.1.1 parent-1.2.0', undefined, 'parent-'],
  ['not that of nightly builds', 'v1.0.0 nightly-2026.01.05', undefined, 'v'],
  ['not that of a part with numbers of its own', 'v2.13.0 core-v2.46.0', '2.14.0.dev0', 'v'],
])("the project's tag format is %s", (_, names, current, prefix) => {
  const tags = names
    .split(' ')
    .map((name, index) => ({ name, oid: name, commit: name, date: new Date(index * 86_400_000) }));
  expect(leadingFamily(tagFamilies(tags), (family) => isPlainPrefix(family.prefix), current)?.prefix).toBe(prefix);
});
