import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { pullRequestText } from '../../source/addons/pull-request/text';
import { ForgeStandIn } from '../support/forge';
import { BRANCH, PullRequestStandIn, withPullRequests } from '../support/forge-pulls';
import { addHttpRemote } from '../support/git-server';
import { boatyard } from '../support/monorepo';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json, temporaryDir } from '../support/sandbox';

const push = (repo: Repo, message: string, files = {}) => repo.commit(message, files).git('push');
const tagged = (remote: Repo, tag: string) => remote.git('rev-parse', `${tag}^{commit}`);
const withoutToken = (repo: Repo) => void delete repo.env.GITHUB_TOKEN;

/** Somebody else works on the release branch. */
function onReleaseBranch(remote: Repo, work: (clone: Repo) => unknown) {
  const clone = remote.clone('--branch', BRANCH);
  work(clone);
  clone.git('push', '--force');
  return clone.head();
}

describe('the cycle', () => {
  test.each([
    ['github', 'merge'],
    ['gitlab', 'squash'],
    ['gitea', 'rebase'],
  ] as const)('on %s: opens, updates, and after a %s tags and proposes what followed', async (type, how) => {
    const { repo, remote, pulls, forge } = await withPullRequests(lantern({ 'CHANGELOG.md': '# Changelog\n' }), type, {
      forgeRelease: true,
    });
    const before = { ...repo.snapshot(), refs: expect.any(String) };
    expect(await repo.release()).toMatchObject({
      status: 'proposed',
      releases: [{ to: '1.5.0' }],
      pullRequest: { branch: BRANCH, base: 'main', number: 1, action: 'opened' },
    });
    expect(repo.snapshot()).toMatchObject(before);
    expect([repo.tags(), remote.tags(), remote.head()]).toEqual([['v1.4.2'], ['v1.4.2'], repo.head()]);

    // These push it to a later page, and a stranger's branch has the same name.
    for (const fields of [{}, {}, { branch: BRANCH, isFromFork: true }, { branch: BRANCH, isFromFork: true }])
      pulls.add(fields);
    const [remoteBefore, writes] = [remote.refs(), forge.writes];
    expect((await repo.release()).pullRequest.action).toBe('unchanged');
    expect([remote.refs(), forge.writes]).toEqual([remoteBefore, writes]);

    push(repo, 'feat!: drop the wick');
    expect((await repo.release()).pullRequest).toMatchObject({ number: 1, action: 'updated' });
    expect(pulls.open).toMatchObject([
      { title: 'chore(release): 2.0.0', body: expect.stringMatching(/1\.4\.2 \| 2\.0\.0[^]*drop the wick[^]*dimmer/) },
    ]);
    expect(remote.git('rev-parse', `${BRANCH}^`)).toBe(repo.head());

    const merged = pulls.merge(how);
    repo.git('pull');
    push(repo, 'fix: mend the glass');
    expect(await repo.release()).toMatchObject({
      status: 'released',
      releases: [{ tag: 'v2.0.0' }],
      pullRequest: { action: 'opened' },
    });
    expect(tagged(remote, 'v2.0.0')).toBe(merged);
    expect(JSON.stringify(forge.releases)).toMatch(/^(?!.*glass).*drop the wick/);
    expect(pulls.open).toMatchObject([{ title: 'chore(release): 2.0.1', body: expect.not.stringContaining('wick') }]);
    repo.expectSound();
  });

  test('a monorepo has one pull request, and each package gets its tag', async () => {
    const repo = boatyard()
      .commit('feat!: longer oars', { 'packages/oar/a.js': '' })
      .commit('fix: leak', { 'keel/a.rs': '' });
    const { remote, pulls } = await withPullRequests(repo);
    await repo.release();
    expect(pulls.open[0].body).toMatch(/`keel` \| 1\.2\.3 \| 1\.2\.4[^]*longer oars/);
    const merged = pulls.merge('squash', { title: 'Ship it' });
    repo.git('pull');
    await repo.release();
    expect(remote.git('tag', '--points-at', merged).split('\n')).toEqual(['hull@2.0.1', 'keel/1.2.4', 'oar@2.0.0']);
    expect((await repo.release()).status).toBe('nothing-to-release');
  });

  test.each([
    [
      'a first release',
      () => createRepo({ 'package.json': json({ name: 'lantern', version: '1.0.0' }) }).commit('feat: light'),
      'v1.0.0',
    ],
    [
      'a version that only tags hold',
      () => createRepo({ 'go.mod': 'module example.com/lantern\n' }).tag('v1.0.0').commit('feat: light'),
      'v1.1.0',
    ],
    [
      'a version changed by hand',
      () => lantern().commit('chore: aim higher', { 'package.json': json({ name: 'lantern', version: '1.6.0' }) }),
      'v1.6.0',
    ],
  ])('%s is proposed with a changelog, and tagged only after the merge', async (_, make, tag) => {
    const { repo, remote, pulls } = await withPullRequests(make());
    for (const action of ['opened', 'unchanged']) expect((await repo.release()).pullRequest.action).toBe(action);
    expect([remote.changed(BRANCH), remote.tags().includes(tag)]).toEqual([['CHANGELOG.md'], false]);
    const merged = pulls.merge('squash', { title: 'Ship it' });
    repo.git('pull');
    await repo.release();
    expect(tagged(remote, tag)).toBe(merged);
  });

  test("a change file's note reaches the tag, and the commit does not skip CI", async () => {
    const repo = lantern().commit('chore: note', { '.changeset/a.md': '---\nlantern: minor\n---\n\nIt glows.\n' });
    const { remote, pulls } = await withPullRequests(repo, 'gitea', { commitMessage: 'Release ${version} [skip ci]' });
    await repo.release();
    expect([remote.subject(BRANCH), pulls.open[0].title, repo.status()]).toEqual([
      'Release 1.5.0',
      'Release 1.5.0',
      '',
    ]);
    pulls.merge('squash');
    repo.git('pull');
    await repo.release();
    expect(remote.git('cat-file', 'tag', 'v1.5.0')).toContain('It glows.');
  });

  test('--dry-run shows each half, and changes nothing', async () => {
    const { repo, remote, pulls, forge } = await withPullRequests(lantern());
    const before = [repo.snapshot(), remote.refs()];
    expect((await repo.run('--dry-run')).stdout).toMatch(
      /\+ {2}"version": "1\.5\.0"[^]*Push the commit to release-wizard\/main[^]*Open a pull request into main/,
    );
    expect([repo.snapshot(), remote.refs(), ...forge.writes]).toEqual(before);
    await repo.release();
    const merged = pulls.merge('merge');
    repo.git('pull');
    expect((await repo.run('--dry-run', '--forge-release')).stdout).toMatch(
      new RegExp(`Tag ${merged.slice(0, 7)} as v1.5.0\n +Push v1.5.0 to[^]*GitHub release`),
    );
    expect(repo.tags()).toEqual(['v1.4.2']);
  });

  test('hooks run in their own half, and what they change does not stay in the checkout', async () => {
    const log = (name: string) => `echo ${name} >> ../log`;
    const hooks = {
      afterBump: `${log('afterBump')}; echo built > dimmer.js`,
      beforePush: log('beforePush'),
      afterRelease: log('afterRelease'),
    };
    const { repo, remote, pulls } = await withPullRequests(lantern({ 'notes.txt': '' }), 'github', { hooks });
    repo.write({ 'notes.txt': 'mine' });
    expect((await repo.release('--allow-dirty')).warnings.join()).not.toContain('restored');
    expect([remote.changed(BRANCH), repo.status(), repo.read('../log')]).toEqual([
      ['dimmer.js', 'package.json'],
      ' M notes.txt',
      'afterBump\n',
    ]);
    pulls.merge('rebase');
    repo.git('pull');
    await repo.release('--allow-dirty');
    expect(repo.read('../log')).toBe('afterBump\nbeforePush\nafterRelease\n');
  });
});

describe('finding the merge', () => {
  test.each([
    ['its own title', {}],
    ['the branch that is left', { title: 'Ship it', deletesBranch: false }],
  ])('with no token it prints a link, and knows a squash by %s', async (_, options) => {
    const { repo, remote, pulls, forge } = await withPullRequests(lantern());
    withoutToken(repo);
    const { pullRequest } = await repo.release();
    expect(pullRequest.url).toContain(`${forge.url}/compare/main...${BRANCH}?quick_pull=1&title=chore`);
    pulls.add({ branch: BRANCH, title: new URL(pullRequest.url).searchParams.get('title') });
    const merged = pulls.merge('squash', options);
    repo.git('pull');
    push(repo, 'docs: later');
    await repo.release();
    expect([tagged(remote, 'v1.5.0'), forge.requests]).toEqual([merged, []]);
  });

  test('is not misled by the merge that git pull makes', async () => {
    const { repo, remote, pulls } = await withPullRequests(lantern());
    await repo.release();
    const merged = pulls.merge('squash');
    repo.commit('docs: mine', { 'a.md': '' }).git('pull', '--no-rebase', '--no-edit');
    repo.git('push');
    await repo.release();
    expect(tagged(remote, 'v1.5.0')).toBe(merged);
  });

  test('names the changes that an out-of-date pull request took along, also in a job that is behind', async () => {
    const { repo, remote, pulls } = await withPullRequests(lantern());
    await repo.release();
    push(repo, 'fix: slipped in', { 'a.js': '' });
    const merged = pulls.merge('merge');
    repo.git('pull');
    push(remote.clone(), 'docs: later');
    expect((await repo.release()).warnings).toEqual([expect.stringMatching(/out of date.*"slipped in"/)]);
    expect(tagged(remote, 'v1.5.0')).toBe(merged);
  });

  test('tags neither a merge that was only made here, nor the release branch itself', async () => {
    const { repo } = await withPullRequests(lantern());
    await repo.release();
    repo.git('merge', `origin/${BRANCH}`);
    expect((await repo.run('--yes', '--json')).codes).toEqual(['unpushed-commits']);
    repo.git('switch', BRANCH);
    expect((await repo.run('--yes', '--json')).codes).toEqual(['on-release-branch']);
    expect(repo.tags()).toEqual(['v1.4.2']);
  });
});

describe('other people', () => {
  test.each([
    ['commit', (clone: Repo) => clone.commit('docs: polish', { 'notes.md': 'mine' })],
    [
      'amend',
      (clone: Repo) => (clone.write({ 'dimmer.js': 'mine' }), clone.git('commit', '--all', '--amend', '--no-edit')),
    ],
  ])("a colleague's %s is never overwritten, and is released with the rest", async (_, work) => {
    const { repo, remote, pulls } = await withPullRequests(lantern());
    await repo.release();
    const theirs = onReleaseBranch(remote, work);
    expect((await repo.release()).warnings[0]).toContain(`somebody's work: ${theirs.slice(0, 7)}`);
    push(repo, 'docs: more', { 'b.md': '' });
    expect((await repo.release()).diagnostics[0].code).toBe('branch-kept');
    push(repo, 'fix: more', { 'b.js': '' });
    expect((await repo.run('--yes', '--json')).codes).toEqual(['branch-edited']);
    expect(remote.git('rev-parse', BRANCH)).toBe(theirs);

    const merged = pulls.merge('rebase', { deletesBranch: false });
    repo.git('pull');
    await repo.release();
    expect(tagged(remote, 'v1.5.0')).toBe(merged);
    // The old branch holds nothing that is not merged, and git alone can tell.
    withoutToken(repo);
    push(repo, 'fix: next');
    await repo.release();
    expect(remote.subject(BRANCH)).toBe('chore(release): 1.5.1');
  });

  test("a merge of the base into the branch is nobody's work, and a draft stays a draft", async () => {
    const { repo, remote, pulls } = await withPullRequests(lantern(), 'gitlab');
    await repo.release();
    push(repo, 'fix: more', { 'b.js': '' });
    onReleaseBranch(remote, (clone) => clone.git('merge', '--no-edit', 'origin/main'));
    pulls.open[0].title = 'Draft: later';
    await repo.release();
    expect([remote.git('rev-parse', `${BRANCH}^@`), pulls.open[0].title]).toEqual([
      repo.head(),
      'Draft: chore(release): 1.5.0',
    ]);
  });

  test('a closed pull request is followed by a new one, and one with nothing left is closed', async () => {
    const { repo, pulls } = await withPullRequests(lantern());
    await repo.release();
    pulls.open[0].state = 'closed';
    expect((await repo.release()).pullRequest).toMatchObject({ number: 2, action: 'opened' });
    repo.git('revert', '--no-edit', 'HEAD^');
    repo.git('push');
    expect(await repo.release()).toMatchObject({
      status: 'nothing-to-release',
      pullRequest: { number: 2, action: 'closed' },
    });
    expect(pulls.open).toEqual([]);
  });

  test('two jobs at once leave one pull request, and one release', async () => {
    const { repo, remote, pulls, forge } = await withPullRequests(lantern(), 'github', { forgeRelease: true });
    const both = () => {
      const jobs = [remote.clone(), remote.clone()];
      for (const [index, job] of jobs.entries()) {
        Object.assign(job.env, repo.env, { CI: 'true' });
        job.git('config', 'user.name', `Job ${index}`);
      }
      return Promise.all(jobs.map(async (job) => (await job.release()).status));
    };
    expect([await both(), pulls.all.length]).toEqual([['proposed', 'proposed'], 1]);
    pulls.merge('squash');
    expect([(await both()).sort(), forge.releases.length]).toEqual([['nothing-to-do', 'released'], 1]);
  });

  test('the lease stops a push over a commit that arrives at the last moment', async () => {
    const { repo, remote } = await withPullRequests(lantern());
    await repo.release();
    const colleague = remote.clone('--branch', BRANCH).commit('docs: polish', { 'a.md': '' });
    push(repo, 'fix: more');
    repo.hook('pre-push', `unset GIT_DIR; git -C '${colleague.dir}' push --quiet`);
    const result = await repo.run('--yes', '--json');
    expect([result.code, result.codes, remote.git('rev-parse', BRANCH), repo.status()]).toEqual([
      1,
      ['branch-edited'],
      colleague.head(),
      '',
    ]);
  });

  test('a job that has been overtaken leaves the pull request to the newer one', async () => {
    const { repo, remote, pulls } = await withPullRequests(lantern());
    push(remote.clone(), 'fix: newer');
    expect((await repo.run('--yes', '--json')).codes).toEqual(['behind-remote']);
    repo.env.CI = 'true';
    expect([(await repo.release()).status, pulls.all]).toEqual(['nothing-to-do', []]);
  });
});

describe('the forge', () => {
  test('a rate limit is waited out, and a lost answer opens no second pull request', async () => {
    const { repo, forge, pulls } = await withPullRequests(lantern());
    forge.fail(/^POST/, [403, { message: 'secondary rate limit' }, { 'retry-after': '0' }], 'lost');
    expect([(await repo.release()).pullRequest.number, pulls.all.length]).toEqual([1, 1]);
  });

  test('a wrong token stops it before any write, and after a refusal it is simply run again', async () => {
    const { repo, forge, remote } = await withPullRequests(lantern());
    const before = remote.refs();
    forge.fail(/^GET/, [401, { message: 'Bad credentials' }]);
    expect([(await repo.run('--yes', '--json')).codes, remote.refs()]).toEqual([['forge-refused'], before]);
    forge.fail(/^POST/, [403, { message: 'GitHub Actions is not permitted to create or approve pull requests.' }]);
    const { code, output } = await repo.run('--yes');
    expect([code, repo.status(), repo.head()]).toEqual([1, '', remote.head()]);
    expect(output).toMatch(/allow GitHub Actions to create[^]*Only the branch release-wizard\/main was pushed/);
    expect((await repo.release()).pullRequest.action).toBe('opened');
  });

  test('a job that failed after the tag is simply run again', async () => {
    const { repo, forge, remote, pulls } = await withPullRequests(lantern(), 'github', { forgeRelease: true });
    await repo.release();
    pulls.merge('merge');
    const job = () => Object.assign(remote.clone(), { env: repo.env }).run('--yes', '--json');
    forge.fail(/^POST \/releases/, [403, { message: 'Forbidden' }]);
    expect([(await job()).code, remote.tags(), forge.releases]).toEqual([4, ['v1.4.2', 'v1.5.0'], []]);
    expect([(await job()).json.status, forge.releases.length]).toEqual(['released', 1]);
    const { writes } = forge;
    expect([(await job()).json.status, forge.writes]).toEqual(['nothing-to-release', writes]);
  });

  test("a publishing command of the user's own runs only at the merge, and not a second time", async () => {
    const config = { publishing: true, publishWith: { command: 'ls *.js >> ../log' } };
    const { repo, pulls } = await withPullRequests(lantern(), 'github', config);
    await repo.release();
    pulls.merge('squash');
    repo.git('pull');
    push(repo, 'docs: later', { 'later.js': '' });
    expect([(await repo.run('--yes', '--json')).codes, repo.tags()]).toEqual([['head-moved'], ['v1.4.2']]);
    repo.git('reset', '--hard', 'HEAD^');
    await repo.release();
    expect((await repo.release()).warnings).toEqual([expect.stringContaining('If not, run release-wizard publish')]);
    expect(repo.read('../log')).toBe('dimmer.js\n');
  });

  test('notes past the limit are cut', async () => {
    const notes = Array.from({ length: 3000 }, (_, index) => `- a line of the notes, number ${index}`).join('\n');
    const { repo, pulls } = await withPullRequests(
      lantern({ 'CHANGELOG.md': `# Changelog\n\n## Unreleased\n\n${notes}\n` }),
    );
    await repo.release();
    expect(pulls.open[0].body).toMatch(/1\.5\.0[^]*number 1000\n[^]*too long for a pull request/);
  });

  test('notes mention nobody and run no quick action', () => {
    const notes = '- thanks @ann, a@b.c `@boat/hull`\n/merge\n```\n/usr/bin @x\n```';
    const { body } = pullRequestText('x', [
      { package: 'oar', from: null, to: '1.0.0', tag: 'v1.0.0', notes, reason: '' },
    ]);
    expect(body).toContain('- thanks @&#8203;ann, a@b.c `@boat/hull`\n\\/merge\n```\n/usr/bin @x\n```');
  });
});

test('says what a pull request cannot do without', async () => {
  const repo = lantern();
  const codes = async (...args: string[]) => (await repo.run('--pull-request', '--yes', '--json', ...args)).codes;
  expect(await codes()).toEqual(['no-remote']);
  repo.addRemote();
  expect(await codes('--no-push')).toEqual(['step-needed']);
  expect(await codes('--release-branch', 'main')).toEqual(['on-release-branch']);
  repo.git('push', 'origin', 'main:release-wizard');
  expect(await codes()).toEqual(['branch-exists']);
  const { warnings } = await repo.release('--pull-request', '--release-branch', 'next-${branch}');
  expect(warnings).toEqual([expect.stringContaining('Open a pull request from next-main into main')]);
});

describe('in a CI job with a detached HEAD and no git identity', () => {
  test.each([
    ['github', { GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/heads/main' }, 'github-actions[bot]'],
    [
      'gitlab',
      { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main', GITLAB_USER_NAME: 'Ann', GITLAB_USER_EMAIL: 'ann@example.com' },
      'Ann',
    ],
  ] as const)('both halves work on %s, over HTTP', async (type, variables, name) => {
    const repo = lantern();
    const { remote } = await addHttpRemote(repo);
    const forge = await new ForgeStandIn(type, remote).start();
    const pulls = new PullRequestStandIn(forge);
    const url = repo.git('remote', 'get-url', 'origin');
    const home = temporaryDir();
    const job = () => {
      const clone = remote.clone('--single-branch');
      clone.git('remote', 'set-url', 'origin', url);
      clone.git('switch', '--detach');
      Object.assign(clone.env, forge.env, variables, { CI: 'true', HOME: home, GITHUB_OUTPUT: `${home}/output` });
      return clone.release('--pull-request', '--forge-release');
    };
    push(remote.clone().configure({ forge: { url: forge.url } }), 'docs: start');
    await job();
    push(remote.clone(), 'fix: more');
    const { steps, pullRequest } = await job();
    expect([pullRequest.action, steps.at(-2).adapter]).toEqual(['updated', 'isomorphic']);
    expect(remote.git('log', '-1', '--format=%an', BRANCH)).toBe(name);
    expect(readFileSync(`${home}/output`, 'utf8')).toMatch(/^released=false\nversion=1\.5\.0\n[^]*pull-request=1\n$/);
    const merged = pulls.merge('squash');
    await job();
    expect([tagged(remote, 'v1.5.0'), forge.releases.length]).toEqual([merged, 1]);
  });
});
