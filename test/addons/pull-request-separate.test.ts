// One release pull request for each package or group.
import { describe, expect, test } from 'vitest';
import { execute, plan } from '../../source';
import type { ForgeType } from '../support/forge';
import { BRANCH, withPullRequests, type PullRequestStandIn } from '../support/forge-pulls';
import { workspace } from '../support/monorepo';
import type { Repo } from '../support/repo';
import { json } from '../support/sandbox';

const of = (name: string) => `${BRANCH}--for-${name}`;
const push = (repo: Repo, message: string, files = {}) => repo.commit(message, files).git('push');
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code).filter((code) => code !== 'notice');
const newTags = (remote: Repo) => remote.tags().filter((tag) => !tag.endsWith('@1.0.0'));
/** By the end of its branch's name, the tags that each open pull request proposes. */
const proposals = ({ all }: PullRequestStandIn) =>
  Object.fromEntries(
    all
      .filter(({ state }) => state === 'open')
      .map(({ branch, title }) => [branch.replace(/.*(--for-|\/)/, ''), title.replace(/.*: /, '')]),
  );

/** oar has a feature and keel a fix. */
function yard(type: ForgeType = 'github', config: object = {}, more = {}) {
  const start = workspace({ oar: {}, keel: {}, ...more }).commit('feat: blade', {
    'packages/oar/a.js': '',
    'packages/oar/CHANGELOG.md': '# oar\n',
  });
  start.commit('fix: rust', { 'packages/keel/a.js': '' });
  return withPullRequests(start, type, { separatePullRequests: true, ...config });
}

function switchKey(repo: Repo, separatePullRequests: boolean) {
  const config = { ...JSON.parse(repo.read('.releaserc.json')), separatePullRequests };
  push(repo, 'chore: switch', { '.releaserc.json': json(config) });
}

function reword(remote: Repo, branch: string) {
  const [clone, path] = [remote.clone('--branch', branch), 'packages/oar/CHANGELOG.md'];
  push(clone, 'Apply a suggestion', { [path]: clone.read(path).replace('- blade', '- A wider blade') });
}

test.each(['github', 'gitlab'] as const)(
  '%s: merging one releases only that one, and brings the other up to date',
  async (type) => {
    const { repo, remote, pulls } = await yard(type);
    const proposed = await repo.release();
    expect([proposed.status, codesOf(proposed), proposals(pulls), repo.status()]).toEqual([
      'proposed',
      [],
      { keel: 'keel@1.0.1', oar: 'oar@1.1.0' },
      '',
    ]);
    expect(proposed.pullRequests).toMatchObject([
      { branch: of('keel'), number: 1, action: 'opened' },
      { branch: of('oar'), number: 2, action: 'opened' },
    ]);
    expect(proposed.changes.map(({ outcome }) => outcome)).not.toContain('waiting');

    // Nothing but the forge can tell that this is a release.
    const merged = pulls.merge('squash', { branch: of('keel'), title: 'Ship it' });
    repo.git('pull');
    const released = await repo.release();
    expect([released.status, released.releases.length, newTags(remote)]).toEqual(['released', 1, ['keel@1.0.1']]);
    expect([proposals(pulls), remote.git('rev-parse', `${of('oar')}^`)]).toEqual([{ oar: 'oar@1.1.0' }, merged]);
  },
);

describe('groups', () => {
  test('fixed and linked packages go together, and so do those that a requirement ties', async () => {
    const more = { hull: { oar: '1.0.0' }, deck: { oar: '^1.0.0' }, mast: {}, sail: {}, flag: {} };
    const { repo, pulls } = await yard('github', { fixed: [['keel', 'mast']], linked: [['sail', 'flag']] }, more);
    push(repo, 'fix: all', { 'packages/deck/a.js': '', 'packages/sail/a.js': '', 'packages/flag/a.js': '' });
    await repo.release();
    expect(proposals(pulls)).toEqual({
      deck: 'deck@1.0.1',
      flag: 'flag@1.0.1, sail@1.0.1',
      keel: 'keel@1.0.1, mast@1.0.1',
      oar: 'hull@1.0.1, oar@1.1.0',
    });
  });

  test('so does a dependent that the config makes follow, or that requires a first release', async () => {
    const { repo, pulls } = await yard('github', { releaseDependents: 'always' }, { deck: { oar: '^1.0.0' } });
    const manifest = (name: string, dependencies = {}) => json({ name, version: '1.0.0', dependencies });
    push(repo, 'fix: a pin', {
      'packages/pin/package.json': manifest('pin'),
      'packages/keel/package.json': manifest('keel', { pin: '^1.0.0' }),
    });
    await repo.release();
    expect(proposals(pulls)).toEqual({ keel: 'keel@1.0.1, pin@1.0.0', oar: 'deck@1.0.1, oar@1.1.0' });
  });

  test('two pull requests become one after a break, and two again after its revert', async () => {
    const { repo, pulls } = await yard('github', {}, { keel: { oar: '^1.0.0' } });
    await repo.release();
    push(repo, 'feat!: longer', { 'packages/oar/b.js': '' });
    await repo.release();
    expect(proposals(pulls)).toEqual({ keel: 'keel@1.0.1, oar@2.0.0' });
    repo.git('revert', '--no-edit', 'HEAD');
    repo.git('push');
    await repo.release();
    expect(proposals(pulls)).toEqual({ keel: 'keel@1.0.1', oar: 'oar@1.1.0' });
  });

  test('if both have been edited when they must become one, neither edit is lost', async () => {
    const { repo, remote, pulls } = await yard('github', {}, { keel: { oar: '^1.0.0' } });
    await repo.release();
    reword(remote, of('oar'));
    const [clone, path] = [remote.clone('--branch', of('keel')), 'packages/keel/package.json'];
    push(clone, 'Aim higher', { [path]: clone.read(path).replace('1.0.1', '3.0.0') });
    push(repo, 'feat!: longer', { 'packages/oar/b.js': '' });
    expect([codesOf(await repo.release()), proposals(pulls), remote.subject(of('oar'))]).toEqual([
      ['branch-kept'],
      { keel: 'keel@3.0.0, oar@2.0.0', oar: 'oar@1.1.0' },
      'Apply a suggestion',
    ]);
  });

  test('a run for one package leaves the others open, and a revert closes its own', async () => {
    const { repo, pulls } = await yard();
    await repo.release();
    push(repo, 'docs: later');
    await repo.release('-p', 'oar');
    expect(Object.keys(proposals(pulls))).toEqual(['keel', 'oar']);
    repo.git('revert', '--no-edit', ':/fix: rust');
    repo.git('push');
    await repo.release();
    expect(proposals(pulls)).toEqual({ oar: 'oar@1.1.0' });
  });
});

describe('trouble with one', () => {
  test("somebody's work on its branch refuses that one only", async () => {
    const { repo, remote, pulls } = await yard();
    await repo.release();
    push(remote.clone('--branch', of('keel')), 'docs: mine', { 'mine.md': '' });
    push(repo, 'feat: both', { 'packages/keel/b.js': '', 'packages/oar/b.js': '' });
    const result = await repo.run('--yes', '--json');
    expect([result.code, result.codes, remote.subject(of('keel'))]).toEqual([3, ['branch-edited'], 'docs: mine']);
    expect(pulls.openFrom(of('oar'))[0].body).toContain('both');
  });

  test('a merge that missed a break is proposed again by itself, and a later merge is tagged', async () => {
    const { repo, remote, pulls } = await yard();
    await repo.release();
    push(repo, 'feat!: longer', { 'packages/oar/b.js': '' });
    for (const name of ['oar', 'keel']) pulls.merge('merge', { branch: of(name) });
    repo.git('pull');
    const report = await repo.release();
    expect([codesOf(report), newTags(remote), proposals(pulls)]).toEqual([
      ['release-held'],
      ['keel@1.0.1'],
      { oar: 'oar@2.0.0' },
    ]);
  });
});

describe('switching the key while a pull request is open', () => {
  test('replaces it, in both directions', async () => {
    const { repo, pulls } = await yard('gitlab', { separatePullRequests: false });
    await repo.release();
    switchKey(repo, true);
    await repo.release();
    expect(proposals(pulls)).toEqual({ keel: 'keel@1.0.1', oar: 'oar@1.1.0' });
    switchKey(repo, false);
    await repo.release();
    expect(proposals(pulls)).toEqual({ main: 'keel@1.0.1, oar@1.1.0' });
  });

  test('with no token, names the branch that it cannot close', async () => {
    const { repo } = await yard('github', { separatePullRequests: false });
    delete repo.env.GITHUB_TOKEN;
    await repo.release();
    switchKey(repo, true);
    const report = await repo.release();
    expect([codesOf(report), report.pullRequests.length]).toEqual([['branch-kept'], 2]);
  });

  test.each([
    [false, BRANCH, { main: 'keel@1.0.1, oar@1.1.0' }],
    [true, of('oar'), { main: 'keel@1.0.1', oar: 'oar@1.1.0' }],
  ])('from %s keeps one that a reviewer has edited', async (separatePullRequests, branch, expected) => {
    const { repo, remote, pulls } = await yard('github', { separatePullRequests });
    await repo.release();
    reword(remote, branch);
    push(repo, 'fix: grip', { 'packages/oar/b.js': '' });
    switchKey(repo, !separatePullRequests);
    expect([codesOf(await repo.release()), proposals(pulls)]).toEqual([['branch-kept'], expected]);
    expect(pulls.openFrom(branch)[0].body).toMatch(/A wider blade[^]*grip/);
  });
});

test('the library plans them all as one, and runs them in turn', async () => {
  const { repo, pulls } = await yard();
  const planned = await plan({ cwd: repo.dir, env: repo.env });
  expect([planned.releases.map(({ tag }) => tag), pulls.all]).toEqual([['keel@1.0.1', 'oar@1.1.0'], []]);
  const { status, pullRequests } = await execute(JSON.parse(JSON.stringify(planned)), { env: repo.env });
  expect([status, pullRequests.map(({ number }) => number), repo.status()]).toEqual(['proposed', [1, 2], '']);
});
