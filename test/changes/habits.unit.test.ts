import { expect, test } from 'vitest';
import { recommend } from '../../source/changes/bump';
import { habitFor } from '../../source/changes/habits';
import { changeReader } from '../../source/commits/read-changes';
import type { Level } from '../../source/version/scheme';

const read = changeReader({});
const changesOf = (subjects: string) =>
  subjects.split(', ').flatMap((message) => read({ oid: message, parents: [], authoredAt: 0, message, files: [] }));

/** Each past release is written like "minor: Add a, Fix b", newest first. */
function next(subjects: string, past: string[], isBelowOne = false) {
  const changes = changesOf(subjects);
  const releases = past.map((release) => ({
    level: release.slice(0, 5) as Level,
    isBelowOne,
    changes: changesOf(release.slice(7)),
  }));
  const { level, reason } = recommend(changes.map(habitFor(changes, releases)), { text: '1.0.0', release: [1, 0, 0] });
  return `${level}, ${reason}`;
}

test.each([
  [
    'too few releases leave the default',
    'Add a, Add b',
    ['patch: Add c, Add d'],
    'minor, a guess: 2 commits add something',
  ],
  ['a patch is called a guess too', 'Add a', [], 'patch, a guess: commits with no conventional type count as a patch'],
  [
    'the guess that was right most often is used',
    'Add a, Add b',
    ['minor: Add c, Add d', 'patch: Add e', 'patch: Fix f', 'minor: Fix g'],
    'minor, a guess: "minor for two additions" was right for 3 of the last 4 such releases',
  ],
  [
    'a project may need many additions',
    'Add a, Add b',
    ['minor: Add c, Add d, Add e, Add f, Add g', 'patch: Add h, Add i'],
    'patch, a guess: "minor for five additions" was right for 2 of the last 2 such releases',
  ],
  [
    'a tie goes to the simpler guess',
    'Add a, Add b',
    ['minor: Add c, Add d', 'patch: Add e, Add f', 'patch: Fix g'],
    'patch, a guess: "always patch" was right for 2 of the last 3 such releases',
  ],
  [
    'a major release counts against every guess, and one that its types decided for none',
    'Fix a',
    ['minor: Fix b', 'major: Fix c', 'minor: feat: d', 'patch: fix: e', 'minor: Tidy f'],
    'minor, a guess: "always minor" was right for 2 of the last 3 such releases',
  ],
  [
    'a typed fix is no guess',
    'fix: a, Tidy b',
    ['patch: Fix c', 'patch: Fix d'],
    'patch, 2 changes call for a patch release',
  ],
])('%s', (_, subjects, past, expected) => {
  expect(next(subjects, past)).toBe(expected);
});

test('below 1.0.0 a feature is a patch if most of the last ones were, even if there was only one', () => {
  expect(next('feat: a', ['patch: feat: b'], true)).toBe(
    'patch, below 1.0.0 this project made a feature a patch release the last time',
  );
  expect(next('feat: a', ['patch: feat: b', 'minor: feat: c'], true)).toMatch(/^minor/);
});
