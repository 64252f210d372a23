import { expect, test } from 'vitest';
import { releasedNotes, updateChangelog } from '../../source/changelog/changelog';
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
