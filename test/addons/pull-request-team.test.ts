// The release pull request among other people's work: late commits, reviewers' edits, merge queues and several jobs.
import { describe, expect, test } from 'vitest';
import { release } from '../../source';
import { BRANCH, withPullRequests } from '../support/forge-pulls';
import { workspace } from '../support/monorepo';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';

const CHANGELOG = '# Changelog\n\n## 1.4.2 (2026-01-05)\n\n### Fixes\n\n- trim the wick\n';
const lock = (version: string) =>
  json({ name: 'lantern', version, lockfileVersion: 3, packages: { '': { name: 'lantern', version } } });
const documented = () => lantern({ 'CHANGELOG.md': CHANGELOG, 'package-lock.json': lock('1.4.2') });
const push = (repo: Repo, message: string, files = {}) => repo.commit(message, files).git('push');
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code).filter((code) => code !== 'notice');
const tagsAt = (remote: Repo, commit: string) => remote.git('tag', '--points-at', commit).split('\n');

/** A reviewer replaces a text in a file of the release branch. */
function review(remote: Repo, path: string, from: string | RegExp, to: string) {
  const clone = remote.clone('--branch', BRANCH);
  clone.git('config', 'user.name', 'Ann');
  push(clone, 'Apply a suggestion', { [path]: clone.read(path).replace(from, to) });
  return clone.head();
}

describe('the check before the tag', () => {
  test.each([
    ['merge', {}],
    ['squash', { title: 'Ship it' }],
  ] as const)(
    'a break ahead of a %s gets no tag, and a new pull request renumbers the release',
    async (how, options) => {
      const { repo, remote, pulls } = await withPullRequests(documented());
      await repo.release();
      push(repo, 'feat!: drop the wick', { 'a.js': '' });
      pulls.merge(how, options);
      repo.git('pull');
      const held = await repo.release();
      expect([held.status, codesOf(held), remote.tags()]).toEqual(['proposed', ['release-held'], ['v1.4.2']]);
      expect(remote.git('show', `${BRANCH}:CHANGELOG.md`)).toMatch(
        /^# Changelog\n\n## 2\.0\.0 \(.*\)\n\n### Breaking.*\n\n- drop the wick \(\w+\)\n\n### Features\n\n- add a dimmer \(\w+\)\n\n## 1\.4\.2/,
      );
      const merged = pulls.merge(how, options);
      repo.git('pull');
      expect([codesOf(await repo.release()), tagsAt(remote, merged)]).toEqual([[], ['v2.0.0']]);
    },
  );

  test('if that break is then reverted, the tag goes on the revert', async () => {
    const { repo, remote, pulls } = await withPullRequests(lantern());
    await repo.release();
    push(repo, 'feat!: drop the wick', { 'a.js': '' });
    pulls.merge('squash');
    repo.git('pull');
    repo.git('revert', '--no-edit', 'HEAD^');
    push(repo, 'docs: later');
    expect([codesOf(await repo.release()), tagsAt(remote, 'main^')]).toEqual([[], ['v1.5.0']]);
  });

  test('a version that was chosen with the changes in view stands, and so does one that is insisted on', async () => {
    const { repo, remote, pulls } = await withPullRequests(lantern());
    await repo.release('patch');
    pulls.merge('squash', { title: 'Ship it' });
    repo.git('pull');
    expect([codesOf(await repo.release()), remote.tags()]).toEqual([[], ['v1.4.2', 'v1.4.3']]);

    await repo.release('patch');
    push(repo, 'feat: late', { 'a.js': '' });
    pulls.merge('rebase');
    repo.git('pull');
    expect([codesOf(await repo.release('1.4.4')), remote.tags().at(-1)]).toEqual([['stale-pull-request'], 'v1.4.4']);
  });

  test('a version that a reviewer changed in one file is brought to the others first', async () => {
    const { repo, remote, pulls } = await withPullRequests(documented());
    await repo.release();
    review(remote, 'package.json', '1.5.0', '3.0.0');
    pulls.merge('rebase');
    repo.git('pull');
    expect([codesOf(await repo.release()), remote.tags()]).toEqual([['release-held'], ['v1.4.2']]);
    const merged = pulls.merge('squash', { title: 'Ship it' });
    repo.git('pull');
    await repo.release();
    expect([tagsAt(remote, merged), repo.read('package-lock.json')]).toEqual([['v3.0.0'], lock('3.0.0')]);
    expect(repo.read('CHANGELOG.md').match(/^## \S+|dimmer/gm)).toEqual(['## 3.0.0', 'dimmer', '## 1.4.2']);
  });

  test("in a monorepo, all of the merge's packages wait, and a dependent keeps its entry for the sibling", async () => {
    const start = workspace({ oar: {}, hull: { oar: '1.0.0' } }).commit('fix: sand', { 'packages/oar/a.js': '' });
    const { repo, remote, pulls } = await withPullRequests(start);
    await repo.release();
    push(repo, 'feat!: longer', { 'packages/oar/b.js': '' });
    pulls.merge('merge');
    repo.git('pull');
    await repo.release();
    const merged = pulls.merge('squash', { title: 'Ship it' });
    repo.git('pull');
    const { releases } = await repo.release();
    expect(tagsAt(remote, merged)).toEqual(['hull@1.0.1', 'oar@2.0.0']);
    expect(releases[0].notes).toContain('Update oar to 2.0.0');
  });
});

describe("a reviewer's edits", () => {
  test('to the notes go through every update, beside new entries and without reverted ones', async () => {
    const { repo, remote, pulls } = await withPullRequests(documented());
    push(repo, 'fix: mend the glass', { 'glass.js': '' });
    const glass = repo.head();
    await repo.release();
    const theirs = review(remote, 'CHANGELOG.md', '- add a dimmer', '- A dimmer, at last.');
    push(repo, 'docs: more', { 'a.md': '' });
    expect([codesOf(await repo.release()), remote.git('rev-parse', BRANCH)]).toEqual([[], theirs]);

    push(repo, 'feat!: drop the wick', { 'a.js': '' });
    await repo.release();
    repo.git('revert', '--no-edit', glass);
    push(repo, 'feat: add a hook', { 'b.js': '' });
    await repo.release();
    expect(remote.git('show', `${BRANCH}:CHANGELOG.md`).match(/^(## \S+|- [^(\n]*[^( \n])/gm)).toEqual([
      '## 2.0.0',
      '- drop the wick',
      '- A dimmer, at last.',
      '- add a hook',
      '## 1.4.2',
      '- trim the wick',
    ]);
    expect([pulls.open[0].body, remote.git('log', '-1', '--format=%B', BRANCH)]).toEqual([
      expect.stringContaining('at last'),
      expect.stringContaining('Co-authored-by: Ann'),
    ]);
    expect((await repo.release()).pullRequest.action).toBe('unchanged');

    // The branch is left behind, and its notes must not reach the next release.
    pulls.merge('squash', { deletesBranch: false });
    repo.git('pull');
    push(repo, 'fix: next', { 'c.js': '' });
    await repo.release();
    expect([remote.git('cat-file', 'tag', 'v2.0.0'), pulls.open[0].body]).toEqual([
      expect.stringContaining('at last'),
      expect.not.stringContaining('at last'),
    ]);
  });

  test('to the version reach every file, and stand until a later change calls for more', async () => {
    const { repo, remote } = await withPullRequests(documented());
    await repo.release();
    review(remote, 'package.json', '1.5.0', '1.7.0');
    await repo.release();
    expect(`${remote.git('show', `${BRANCH}:package-lock.json`)}\n`).toBe(lock('1.7.0'));
    push(repo, 'feat: add a hook', { 'a.js': '' });
    expect((await repo.release()).releases).toMatchObject([{ to: '1.7.0', notes: expect.stringContaining('hook') }]);
    push(repo, 'feat!: drop the wick', { 'b.js': '' });
    expect((await repo.release()).releases).toMatchObject([{ to: '2.0.0' }]);
  });

  test('to an older section are not lost to a rewrite', async () => {
    const { repo, remote } = await withPullRequests(documented());
    await repo.release();
    review(remote, 'CHANGELOG.md', 'trim the wick', 'trim the wicks');
    push(repo, 'fix: more', { 'a.js': '' });
    expect((await repo.run('--yes', '--json')).codes).toEqual(['branch-edited']);
  });
});

test("a merge queue's lock on the branch fails no job, and its trial branch is not released", async () => {
  const { repo, remote } = await withPullRequests(lantern());
  await repo.release();
  push(repo, 'docs: ahead in the queue');
  remote.hook('pre-receive', 'echo "A pull request for this branch has been added to a merge queue."; exit 1');
  expect(codesOf(await repo.release())).toEqual(['merge-queue']);
  repo.git('switch', '--no-track', '-c', 'gh-readonly-queue/main/pr-1-abc', `origin/${BRANCH}`);
  expect([codesOf(await repo.release()), repo.tags()]).toEqual([['merge-queue'], ['v1.4.2']]);
});

test("each package's job tags its own merge, also after another package's later release", async () => {
  const start = workspace({ oar: {}, keel: {} })
    .commit('feat: blade', { 'packages/oar/a.js': '' })
    .commit('fix: rust', { 'packages/keel/a.js': '' });
  const { repo, remote, pulls } = await withPullRequests(start);
  const job = (name: string) => repo.release('-p', name, '--release-branch', `release-${name}`);
  await job('oar');
  await job('keel');
  const [oar, keel] = ['oar', 'keel'].map((name) => pulls.merge('merge', { branch: `release-${name}` }));
  repo.git('pull');
  push(repo, 'docs: later');
  await job('keel');
  expect([tagsAt(remote, oar), tagsAt(remote, keel)]).toEqual([[''], ['keel@1.0.1']]);
  expect([codesOf(await job('oar')), tagsAt(remote, oar)]).toEqual([[], ['oar@1.1.0']]);
});

test('the next snapshot has a pull request of its own, in the library too and cycle after cycle', async () => {
  const version = (text: string) => ({ 'gradle.properties': `version=${text}\n` });
  const start = createRepo({ 'build.gradle': 'plugins { id "java" }\n', ...version('1.0.0') })
    .tag('v1.0.0')
    .commit('Prepare the next version', version('1.1.0-SNAPSHOT'));
  const { repo, remote, pulls } = await withPullRequests(start);
  const branch = `${BRANCH}--next`;
  for (const next of ['1.2.0-SNAPSHOT', '1.3.0-SNAPSHOT']) {
    push(repo, 'feat: more', { [`${next}.java`]: '' });
    expect(codesOf(await repo.release())).toEqual([]);
    pulls.merge('squash');
    repo.git('pull');
    expect((await release({ cwd: repo.dir, env: repo.env })).status).toBe('released');
    expect(remote.git('show', `${branch}:gradle.properties`)).toBe(`version=${next}`);
    push(repo, 'docs: meanwhile');
    pulls.merge('squash', { branch });
    repo.git('pull');
  }
  expect([(await repo.release()).status, remote.tags()]).toEqual([
    'nothing-to-release',
    ['v1.0.0', 'v1.1.0', 'v1.2.0'],
  ]);
});
