import { describe, expect, test } from 'vitest';
import { groupChanges } from '../../source/changelog/notes';
import { validateConfig } from '../../source/config/validate';
import { detectScheme } from '../../source/version/detect-scheme';
import { changesOfCommits } from '../support/story';

const oid = (name: string | number) => String(name).padStart(2, '0').repeat(20);
const commit = (id: number, message: string, parents = [id - 1], author = 'Dev <dev@example.com>') => ({
  oid: oid(id),
  parents: parents.map(oid),
  message,
  author,
  authoredAt: id,
  files: [],
});
/** Oldest first. */
const read = (messages: string[], rules = {}) =>
  changesOfCommits(messages.map((message, index) => commit(index + 1, message)).reverse(), rules);

test.each([
  ['Merged PR 482: feat(api)!: drop the rudder', { scope: 'api', level: 'major', pullRequest: '482' }],
  ['Merged in mast (pull request #12)\n\nfeat: add a mast\n\nApproved-by: Ann', { level: 'minor', pullRequest: '12' }],
  ['Pull request #12: feat: add a mast', { description: 'add a mast', pullRequest: '12' }],
  ["Merge pull request 'fix: plug it' (#3) from plug into main", { type: 'fix', pullRequest: '3' }],
  ["Merge branch 'mast' into 'main'\n\nfeat: add a mast\n\nSee merge request yard/skiff!8", { pullRequest: '8' }],
  ['[SKIFF-12] feat: add a mast', { description: 'add a mast', level: 'minor' }],
  [':sparkles: feat: add a mast', { description: 'add a mast', level: 'minor' }],
  ['⚡️ (hull): Glide', { type: 'perf', scope: 'hull', description: 'Glide' }],
  ['💥 Drop the rudder', { level: 'major', description: 'Drop the rudder' }],
  ['📝 Explain knots', { type: 'docs', level: undefined }],
  ['Update maven plugin to 3.2', { level: 'patch' }],
  [
    'fix: a\n\nBREAKING CHANGE: no oars\nBREAKING CHANGE: no sail\nSigned-off-by: Ann',
    { breaking: 'no oars; no sail' },
  ],
  ['fix: a\n\n> BREAKING CHANGE: theirs\n\n```\nBREAKING CHANGE: an example\n```', { level: 'patch' }],
  ['fix: a\n\n<details>\n\nBREAKING CHANGE: theirs\n</details>\n\nBREAKING CHANGE: ours', { breaking: 'ours' }],
  ['chore: settle\n\nRelease-As: v2.0.0\n\nCo-authored-by: Ann', { version: '2.0.0' }],
  ['constructor: tidy', { type: undefined, level: 'patch' }],
])('%j is read as %j', (message, change) => {
  expect(read([message])).toMatchObject([change]);
});

test('a paragraph that starts like a subject is one more change', () => {
  expect(read(['fix: a\n\nfeat(mast): b\n\nBREAKING CHANGE: c'])).toMatchObject([
    { level: 'patch' },
    { breaking: 'c' },
  ]);
});

test("the body of a bot's update is not ours", () => {
  const message = 'Bump rope from 1.0 to 2.0\n\n- feat: knots\n\nBREAKING CHANGE: no splices';
  expect(changesOfCommits([commit(1, message, [0], 'dependabot[bot] <bot@example.com>')], {})).toMatchObject([
    { level: 'patch', category: 'deps' },
  ]);
});

describe('a revert', () => {
  test.each([
    [['feat!: a (#20)', 'Revert "feat!: a" (#21)\n\nReverts yard/skiff#20'], []],
    [['feat: a', 'revert: feat: a'], []],
    [['feat: a', `Revert "feat: a"\n\nThis reverts commit ${oid(99)}.`], []],
    [['feat: a', 'Revert "feat: a"', 'Revert "Revert "feat: a""'], ['a']],
    [
      ['Revert "feat: a"', 'feat: a'],
      ['a', 'Revert "feat: a"'],
    ],
    [
      ['fix: a (#2)', 'Revert "fix: a (#1)" (#3)'],
      ['Revert "fix: a (#1)" (#3)', 'a (#2)'],
    ],
  ])('among %j leaves %j', (messages, left) => {
    expect(read(messages).map(({ description }) => description)).toEqual(left);
  });

  test('of a merged pull request cancels its commits and both titles', () => {
    const commits = [
      commit(5, 'Merge pull request #8 from yard/revert-7\n\nRevert "feat: rigging"', [3, 4]),
      commit(4, 'Revert "feat: rigging"\n\nReverts yard/skiff#7'),
      commit(3, 'Merge pull request #7 from yard/rigging\n\nfeat: rigging', [0, 2]),
      commit(2, 'feat!: drop the oars'),
      commit(1, 'feat: add a mast'),
    ];
    expect(changesOfCommits(commits, {})).toEqual([]);
  });
});

describe('changeTypes', () => {
  const changeTypes = {
    docs: { section: 'Manual' },
    'docs(api-*)': 'minor',
    'docs(api-old)': 'none',
    '*(internal)': { bump: 'none', section: false },
    security: { bump: 'patch', section: 'Security' },
    '/^hotfix\\b/gi': 'minor',
  };

  test.each([
    ['docs: a', undefined, 'Manual'],
    ['docs(api-v2): a', 'minor', 'Manual'],
    ['docs(api-old): a', undefined, 'Manual'],
    ['feat(internal): a', undefined, undefined],
    ['feat(internal)!: a', 'major', 'Breaking changes'],
    ['security: a', 'patch', 'Security'],
    ['HOTFIX for the lid', 'minor', 'Fixes'],
  ])('gives %j the bump %s and the section %s', (message, level, title) => {
    const changes = read([message], { changeTypes });
    expect([changes[0].level, groupChanges(changes)[0]?.title]).toEqual([level, title]);
  });

  test('refuses a key that is no type and no valid pattern', () => {
    expect(() => validateConfig({ changeTypes: { '/(/': 'patch' } }, { name: 'config' })).toThrow('a valid /regular');
  });
});

test('year-based numbers are recognised a few releases after a project took them up', () => {
  const releases = ['25.1 2025', '24.2 2024', '24.1 2024', '23.1 2023', '1.4 2020'].map((line) => ({
    text: line.split(' ')[0],
    date: new Date(`${line.split(' ')[1]}-09-01`),
  }));
  expect(detectScheme('25.1', 'pep440', releases).advance).toBeDefined();
});
