import { describe, expect, test } from 'vitest';
import { change, preview, skiff, squash, switchTo } from '../support/branches';
import { workspace } from '../support/monorepo';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { fakeTools } from '../support/tools';

describe('a maintenance branch', () => {
  test.each([
    ['1.x', 'feat!: new hull', ['outside-range']],
    ['1.x', 'feat: add mast', []],
    ['1.0.x', 'feat: add mast', ['outside-range']],
    ['release/1.0', 'feat: add mast', ['outside-range']],
    ['v1', 'feat!: new hull', ['outside-range']],
    ['1-0-stable', 'feat: add mast', ['outside-range']],
    ['support/1.0.x', 'fix: plug the leak', []],
    ['release/1.0.1', 'feat: add mast', []],
    ['0.x', 'feat!: new hull', []],
  ])('%s with "%s" has the problems %j', async (branch, message, codes) => {
    const repo = skiff();
    switchTo(repo, '--create', branch);
    change(repo, message);
    expect(await preview(repo)).toMatchObject({ codes, warnings: [] });
  });

  test('takes its range from the config, names itself, and only warns of a version that was asked for', async () => {
    const repo = skiff().configure({ branches: ['main', { name: 'legacy', range: '1.0.x' }] });
    switchTo(repo, '--create', 'legacy');
    change(repo, 'feat: add mast');
    expect((await repo.run('--dry-run')).output).toMatch(/On the 1\.0\.x line[^]*legacy releases only 1\.0\.x/);
    expect(await preview(repo, 'minor')).toMatchObject({
      codes: [],
      warnings: [expect.stringContaining('outside 1.0.x')],
    });
  });
});

describe('a channel', () => {
  function onNext() {
    const repo = skiff().configure({ branches: ['main', { name: 'next', prerelease: 'beta' }] });
    switchTo(repo, '--create', 'next');
    change(repo, 'feat!: new hull');
    return repo;
  }

  test('makes only pre-releases, under its own dist-tag', async () => {
    const repo = onNext();
    repo.addRemote();
    const published = fakeTools(repo, { npm: '' });
    await repo.release('--publish');
    expect([repo.tags().at(-1), published()]).toEqual(['v2.0.0-beta.0', ['project: npm publish --tag=beta']]);
    expect((await preview(repo, 'minor')).tags).toEqual(['v2.0.0-beta.1']);
    for (const bump of ['release', '2.0.0']) expect((await preview(repo, bump)).codes).toEqual(['stable-on-channel']);
  });

  test.each([
    ['merged', (repo) => repo.git('merge', '--no-ff', '--no-edit', 'next')],
    ['squashed', (repo) => squash(repo, 'next', 'The new generation')],
  ])('that is %s into main becomes stable there, with all its notes', async (_, merge) => {
    const repo = onNext();
    await repo.release();
    change(repo, 'fix: plug the leak');
    await repo.release();
    switchTo(repo, 'main');
    merge(repo);
    const { tags, notes } = await preview(repo);
    expect([tags, [...new Set(notes)]]).toEqual([['v2.0.0'], ['new hull', 'plug the leak']]);
  });

  test('makes no pre-release of a version that main has released', async () => {
    const repo = onNext();
    switchTo(repo, 'main');
    change(repo, 'feat!: other hull');
    await repo.release();
    switchTo(repo, 'next');
    expect((await preview(repo)).tags).toEqual(['v3.0.0-beta.0']);
    expect((await preview(repo, '2.0.0-beta.0')).codes).toEqual(['version-not-forward']);
  });
});

test('--preid beside an exact version gives a pre-release of it', async () => {
  const repo = skiff();
  expect((await repo.release('2.1.0', '--preid', 'beta')).releases[0].to).toBe('2.1.0-beta.0');
  expect((await preview(repo, '2.1.0', '--preid', 'beta')).tags).toEqual(['v2.1.0-beta.1']);
  expect((await preview(repo, '2.1.0-beta.5', '--preid', 'beta')).tags).toEqual(['v2.1.0-beta.5']);
  expect((await preview(repo, '2.1.0-rc.1', '--preid', 'beta')).codes).toEqual(['invalid-version']);
});

test("release at a monorepo's root makes every pre-release stable, and nothing else", async () => {
  const repo = workspace({ oar: {}, keel: {}, flag: {} });
  change(repo, 'feat: add blade', 'packages/oar');
  change(repo, 'fix: true the line', 'packages/keel');
  await repo.release('--preid', 'beta');
  change(repo, 'fix: hem it', 'packages/flag');
  expect((await preview(repo, 'release')).tags).toEqual(['keel@1.0.1', 'oar@1.1.0']);
});

describe('a topic branch', () => {
  test('gets a warning for a stable release that names the usual branch', async () => {
    const repo = skiff();
    switchTo(repo, '--create', 'try-it');
    change(repo, 'feat: half done');
    expect((await preview(repo)).warnings).toEqual([expect.stringContaining('usually come from main')]);
    expect((await preview(repo, '--preid', 'try')).warnings).toEqual([]);
    expect((await preview(repo, '--no-tag')).warnings).toEqual([]);
  });

  test("is not the remote's default, a listed branch, or one with releases of its own", async () => {
    const repo = skiff();
    repo.addRemote();
    switchTo(repo, '--create', 'ship');
    change(repo, 'feat: add mast');
    repo.git('push', '--set-upstream', 'origin', 'ship');
    repo.git('remote', 'set-head', 'origin', 'ship');
    expect((await preview(repo)).warnings).toEqual([]);
    repo.git('remote', 'set-head', 'origin', 'main');
    repo.env.RELEASE_WIZARD_BRANCHES = '["sh*"]';
    expect((await repo.release()).warnings).toEqual([]);
    delete repo.env.RELEASE_WIZARD_BRANCHES;
    expect((await preview(repo, 'patch')).warnings).toEqual([]);
  });
});

describe('a detached checkout in CI', () => {
  const GITLAB = { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' };
  function detached(variables) {
    const repo = skiff();
    change(repo, 'fix: plug the leak');
    const remote = repo.addRemote();
    switchTo(repo, '--detach');
    Object.assign(repo.env, variables);
    return { repo, remote };
  }

  test.each(['isomorphic', 'system'])('is released and undone with %s git', async (git) => {
    const { repo, remote } = detached(GITLAB);
    const before = repo.snapshot();
    for (const more of [[], ['--release-branch', 'bump']]) {
      await repo.release('--no-push', '--git', git, ...more);
      await repo.release('undo');
      expect(repo.snapshot()).toEqual(before);
    }
    await repo.release('--git', git === 'system' ? git : 'auto');
    expect([remote.git('tag', '--points-at', 'main'), remote.head(), repo.status()]).toEqual([
      'v1.0.1',
      repo.head(),
      '',
    ]);
  });

  test('sends nothing but the release to the branch', async () => {
    const { repo } = detached(GITLAB);
    change(repo, 'feat: from another checkout');
    expect((await preview(repo)).codes).toEqual(['unpushed-commits']);
  });

  test('of a pull request is refused', async () => {
    const { repo } = detached({ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/pull/7/merge', GITHUB_HEAD_REF: 'try-it' });
    expect((await preview(repo)).codes).toEqual(['detached-head']);
  });
});

test('newer tags of another line do not split packages that share one version', async () => {
  const at = (version) => ({
    'package.json': json({ private: true, version, workspaces: ['*'] }),
    'hull/package.json': json({ name: 'hull', version }),
    'oar/package.json': json({ name: 'oar', version }),
  });
  const repo = createRepo(at('1.0.0')).tag('v1.0.0');
  switchTo(repo, '--create', 'minor');
  for (const number of [1, 2, 3]) {
    repo.env.GIT_COMMITTER_DATE = `2090-01-0${number}T00:00:00Z`;
    repo.commit('Release', at(`1.1.0-rc.${number}`)).tag(`v1.1.0-rc.${number}`);
  }
  switchTo(repo, 'main');
  await repo.release('patch');
  expect(['hull', 'oar'].map((name) => JSON.parse(repo.read(`${name}/package.json`)).version)).toEqual([
    '1.0.1',
    '1.0.1',
  ]);
});

test("main stands for the master that another tool's config names, but only if there is no master", async () => {
  const repo = lantern({ '.releaserc': json({ branches: ['master'] }) });
  repo.git('branch', 'master');
  expect((await repo.run('--yes', '--json')).codes).toEqual(['branch-not-allowed']);
  repo.git('branch', '--delete', 'master');
  expect((await repo.release()).warnings).toEqual([
    expect.stringContaining('names the branch master, which does not exist'),
  ]);

  const own = lantern().configure({ branches: ['master'] });
  expect((await own.run('--yes', '--json')).codes).toEqual(['branch-not-allowed']);
});
