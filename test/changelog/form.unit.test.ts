import { expect, test } from 'vitest';
import { updateChangelog } from '../../source/changelog/changelog';
import { releasedNotes } from '../../source/changelog/written-notes';
import { changesOfCommits } from '../support/story';

const U = 'https://example.com/yard/skiff';
const [OLD, NEW] = ['1a2b3c4d'.repeat(5), '9f8e7d6c'.repeat(5)];
const fileOf = (text: string) => ({ path: 'CHANGELOG.md', text, encoding: 'utf-8' as const });

function updated(text: string, messages: string[], version = '1.1.0') {
  const author = 'Ann Lee <1+ann@users.noreply.example.com>';
  const changes = changesOfCommits(
    messages.map((message, index) => ({
      oid: index === 0 ? NEW : `${index}`.repeat(40),
      parents: [OLD],
      message,
      author,
      authoredAt: 0,
      files: [],
    })),
    {},
  );
  return updateChangelog(fileOf(text), { version, tag: `v${version}`, date: new Date('2026-03-14'), changes });
}
const notesAfter = (old: string, ...messages: string[]) =>
  releasedNotes(fileOf(updated(`## 1.0.0\n\n${old}\n`, messages)), '1.1.0');

test.each([
  [
    `* **hull:** plug ([#7](${U}/issues/7)) ([1a2b3c4](${U}/commit/${OLD})), closes [#6](${U}/issues/6)`,
    `* **deck:** sand it ([#9](${U}/issues/9)) ([9f8e7d6](${U}/commit/${NEW})), closes [#8](${U}/issues/8)`,
  ],
  [
    `* plug ([1a2b3c4](${U}/commit/${OLD}))`,
    `* **deck:** sand it ([#9](${U}/issues/9)) ([9f8e7d6](${U}/commit/${NEW}))`,
  ],
  [`- *(hull)* Plug by @bo in [#7](${U}/pull/7)`, `- *(deck)* Sand it by @ann in [#9](${U}/pull/9)`],
  [`- fix(hull): plug (${U}/pull/7)`, `- fix(deck): sand it (${U}/pull/9)`],
  [
    `- [#7](${U}/pull/7) Plug ([@bo](https://example.com/bo))`,
    `- [#9](${U}/pull/9) deck: Sand it ([@ann](https://example.com/ann))`,
  ],
  ['* hull: plug (Bo Berg)', '* deck: sand it (#9) (Ann Lee)'],
  ['- Plug it (#7).\n- Tar it (#6).', '- deck: Sand it (#9).'],
])('after %j comes %j', (old, entry) => {
  expect(notesAfter(old, 'fix(deck): sand it (#9)\n\nFixes #8')).toBe(entry);
});

test.each([
  [`- plug ([#7](${U}/pull/7), [@bo](https://example.com/bo))`, '- sand it ([@ann](https://example.com/ann))'],
  ['- plug by @bo in #7', '- sand it by @ann'],
  ['- (#7) plug', '- sand it'],
  ['- plug (See #7)', '- sand it'],
])('a reference that a commit lacks is left out of %j', (old, entry) => {
  expect(notesAfter(old, 'fix: sand it')).toBe(entry);
});

test("titles keep the file's words, order and marking, and internal changes are listed where it lists them", () => {
  const old = '**Bug fixes**\n- a\n\n**New features**\n- b\n\n**Docs**\n- c';
  expect(notesAfter(old, 'feat: d', 'docs: e', 'ci: f', 'fix: g')).toBe(
    '**Bug fixes**\n- g\n\n**New features**\n- d\n\n**Docs**\n- e',
  );
});

test('a flat list marks what breaks', () => {
  expect(notesAfter('- a\n- b', 'fix: c', 'feat!: d')).toBe('- Breaking: d\n- c');
});

test('the level of the heading follows the kind of release', () => {
  expect(updated('## 1.0.2\n\n## 1.0.1\n\n# 1.0.0\n', [])).toMatch(/^# 1\.1\.0\n/);
});

test.each([
  ['20.Jul.2026.', '14.Mar.2026.'],
  ['Monday, January 5, 2026', 'Saturday, March 14, 2026'],
  ['Mon, 05 Jan 2026', 'Sat, 14 Mar 2026'],
])('the date after %s is %s', (old, date) => {
  expect(updated(`## 1.0.1 - ${old}\n\n## 1.0.0 - ${old}\n`, []).split('\n')[0]).toBe(`## 1.1.0 - ${date}`);
});

test("a stable release gathers its pre-releases' written notes under each title", () => {
  const text =
    '## Unreleased\n\n### Fixed\n\n- C.\n\n## 1.1.0-rc.1\n\n### Fixed\n\n- B.\n\n## 1.1.0-rc.0\n\n### Added\n\n- A.\n\n## 1.0.0\n\n- Old.\n';
  expect(releasedNotes(fileOf(updated(text, ['wip'])), '1.1.0')).toBe('### Added\n\n- A.\n\n### Fixed\n\n- B.\n- C.');
});

const T = 'https://tickets.example.com/browse';
const COMMIT = `([1a2b3c4](${U}/commit/${OLD}))`;
const NEW_COMMIT = `([9f8e7d6](${U}/commit/${NEW}))`;

test.each([
  [`- plug [\`#7\`](${U}/pull/7)`, 'fix: sand it (#9)', `- sand it [\`#9\`](${U}/pull/9)`],
  [
    `- plug [\`#7\`](${U}/pull/7)\n- tar [\`1a2b3c4\`](${U}/commit/${OLD})`,
    'fix: sand it',
    `- sand it [\`9f8e7d6\`](${U}/commit/${NEW})`,
  ],
  [
    `* plug ${COMMIT}, closes [BOAT-2](${T}/BOAT-2)`,
    'fix: sand it\n\nCloses BOAT-7, BOAT-8 and UTF-8. Like BOAT-3.',
    `* sand it ${NEW_COMMIT}, closes [BOAT-7](${T}/BOAT-7) [BOAT-8](${T}/BOAT-8)`,
  ],
  [
    `* plug ${COMMIT}, refs [#2](${U}/issues/2), [#3](${U}/issues/3)`,
    'fix: sand it\n\nSee #4 and dock/crane#5.',
    `* sand it ${NEW_COMMIT}, refs [#4](${U}/issues/4), [dock/crane#5](https://example.com/dock/crane/issues/5)`,
  ],
  [
    `* plug ${COMMIT}, closes [#2](${T}/BOAT-2)`,
    'fix: sand it\n\nFixes BOAT-7',
    `* sand it ${NEW_COMMIT}, closes [#7](${T}/BOAT-7)`,
  ],
  [`- plug ([AB#2](${T}/2))`, 'fix: sand it\n\nFixes AB#7', `- sand it ([AB#7](${T}/7))`],
  [`- plug ([BOAT-2](${T}/2))`, 'fix: sand it\n\nRefs: BOAT-7', `- sand it ([BOAT-7](${T}/7))`],
  [`- [BOAT-2](${T}/BOAT-2) plug`, '[BOAT-7] fix: sand it', `- [BOAT-7](${T}/BOAT-7) sand it`],
  [`- plug ([BOAT-2](${T}/BOAT-2))`, 'fix: BOAT-7 and `BOAT-8`', `- [BOAT-7](${T}/BOAT-7) and \`BOAT-8\``],
  [`- plug ([BOAT-2](${T}/BOAT-2))`, 'fix: read UTF-8', '- read UTF-8'],
  ['- plug\n  Submitted by @bo (See #7)', 'fix: sand it (#9)', '- sand it\n  Submitted by @ann (See #9)'],
])('after %j, %j is linked alike', (old, message, entry) => {
  expect(notesAfter(old, message)).toBe(entry);
});

test.each([
  ['⚠ BREAKING CHANGES\n\n* drop the raft\n\n### Miscellaneous Chores\n\n* drop the raft', false],
  ['Miscellaneous Chores\n\n* release 1.0.0', false],
  ['Miscellaneous Chores\n\n* tar the hull', true],
])('after %j, chores are listed: %s', (old, isListed) => {
  expect(notesAfter(`### ${old}`, 'fix: a leak', 'chore: sweep').includes('sweep')).toBe(isListed);
});

test.each([
  ['### Contributors\n\n- Bo Ek', '### Contributors\n\n- Ann Lee'],
  [
    '### ❤️ Contributors\n\n- Bo Ek ([@bo](https://example.com/bo))',
    '### ❤️ Contributors\n\n- Ann Lee ([@ann](https://example.com/ann))',
  ],
  ['### Thanks\n\n- [Bo Ek](https://example.com/bo)', '### Thanks\n\n- [Ann Lee](https://example.com/ann)'],
  ['### Committers: 2\n\n* @bo\n* @cy', '### Committers: 1\n\n* @ann'],
  ['### Authors\n\n- Ann Lee <ann@example.com>', '### Authors\n\n- Ann Lee <ann@example.com>'],
  ['### New Contributors\n\n- @bo made their first contribution in #3', ''],
])('after the people in %j come %j', (old, people) => {
  expect(notesAfter(`### Fixes\n\n- a\n- b\n\n${old}`, 'fix: c')).toBe(`### Fixes\n\n- c\n\n${people}`.trim());
});

const UPDATES = ['oar', 'keel'].map((name) => ({
  source: name,
  kind: 'dependency' as const,
  description: `Update ${name} to 2.1.0`,
  update: { name, from: '2.0.0', to: '2.1.0', causes: [] },
}));
const notesOf = (changes: typeof UPDATES, ...old: string[]) => {
  const text = old.map((notes, index) => `## 1.0.${old.length - index}\n\n${notes}\n`).join('\n');
  const entry = { version: '1.1.0', tag: 'v1.1.0', date: new Date(0), changes };
  return releasedNotes(fileOf(updateChangelog(fileOf(text), entry)), '1.1.0');
};

test.each([
  [
    '### Dependencies\n\n* The following workspace dependencies were updated\n  * devDependencies\n    * sail bumped from ^1.0.0 to ^1.0.1',
    '### Dependencies\n\n* The following workspace dependencies were updated\n  * dependencies\n    * oar bumped from ^2.0.0 to ^2.1.0\n    * keel bumped from ^2.0.0 to ^2.1.0',
  ],
  [
    '### Other\n\n- updated the following local packages: sail',
    '### Other\n\n- updated the following local packages: oar, keel',
  ],
  [
    '### Dependencies\n\n* **sail:** upgraded to 1.0.1',
    '### Dependencies\n\n* **oar:** upgraded to 2.1.0\n* **keel:** upgraded to 2.1.0',
  ],
  [
    '### Patch Changes\n\n- abc1234: A sail.',
    '### Patch Changes\n\n- Updated dependencies\n  - oar@2.1.0\n  - keel@2.1.0',
  ],
  ['### Support\n\n- Bump MSRV to 1.85', '### Dependencies\n\n- Update oar to 2.1.0\n- Update keel to 2.1.0'],
  ['**Note:** Version bump only for package boat', '**Note:** Version bump only for package boat'],
])('updated packages are told as in %j', (old, notes) => {
  expect(notesOf(UPDATES, old)).toBe(notes);
});

test("a release with no changes gets a tool's line for that, or one that the file has used twice", () => {
  const [lerna, own] = ['**Note:** Version bump only for package boat', '- No code changes.'];
  expect([notesOf([], '- a', lerna), notesOf([], own, own), notesOf([], own)]).toEqual([lerna, own, undefined]);
});
