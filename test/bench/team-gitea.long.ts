// Separate pull requests, labels, comments and checks on a real Gitea, through the built program.
import { beforeAll, expect, test, vi } from 'vitest';
import { useBuiltProgram } from '../support/cli';
import { workspace } from '../support/monorepo';
import { lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { startGitea } from './cycle/gitea';

const WAIT = { timeout: 60_000, interval: 300 };
const of = (name: string) => `release-wizard/main--for-${name}`;
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code).filter((code) => code !== 'notice');
let gitea: Awaited<ReturnType<typeof startGitea>>;

vi.setConfig({ testTimeout: 600_000 });
useBuiltProgram();
beforeAll(async () => (gitea = await startGitea()).stop, 200_000);

async function hosted(repo: Repo, name: string, config: object) {
  const api = (method: string, path: string, body?: object) => gitea.api(method, `/repos/tester/${name}${path}`, body);
  await gitea.api('POST', '/user/repos', { name });
  Object.assign(repo.env, { GITEA_SERVER_URL: gitea.url, GITEA_TOKEN: gitea.token });
  repo.configure(config).git('config', 'http.extraheader', `Authorization: token ${gitea.token}`);
  repo.git('remote', 'add', 'origin', `${gitea.url}/tester/${name}.git`);
  repo.git('push', '--set-upstream', '--tags', 'origin', 'main');
  await vi.waitFor(() => api('GET', '/pulls'), WAIT);

  const open = async () =>
    Object.fromEntries((await api('GET', '/pulls?state=open')).map((pull) => [pull.head.ref, pull]));
  const merge = async (branch: string, Do: string) => {
    const { number } = (await open())[branch];
    // Gitea refuses until it has checked for conflicts.
    await vi.waitFor(() => api('POST', `/pulls/${number}/merge`, { Do, delete_branch_after_merge: true }), WAIT);
    repo.git('pull');
    return number;
  };
  /** A contributor's pull request, merged. */
  const land = async (how: string, title: string, body: string, paths: string[]) => {
    const head = `topic-${how}`;
    repo
      .commit(title, Object.fromEntries(paths.map((path) => [path, title])))
      .git('push', 'origin', `HEAD:refs/heads/${head}`);
    repo.git('reset', '--hard', 'HEAD^');
    await vi.waitFor(() => api('POST', '/pulls', { head, base: 'main', title, body }), WAIT);
    return merge(head, how);
  };
  const tags = async () => (await api('GET', '/tags')).map((tag) => tag.name).sort();
  return { api, open, merge, land, tags };
}

test('each package has its labelled pull request, and its release tells what it shipped, once', async () => {
  const repo = workspace({ oar: {}, keel: {}, hull: { oar: '1.0.0' } });
  const config = {
    pullRequest: true,
    separatePullRequests: true,
    pullRequestLabels: ['release', 'kind/chore'],
    releaseComments: true,
  };
  const { api, open, merge, land, tags } = await hosted(repo, 'yard', config);
  await api('POST', '/labels', { name: 'release', color: '#00aa00' });
  for (const title of ['Too short', 'Rust', 'Only mentioned']) await api('POST', '/issues', { title });
  await land('merge', 'feat: longer', 'Closes #1. See #3', ['packages/oar/a.js']);
  await land('squash', 'fix: rust', 'Fixes #2', ['packages/keel/a.js']);
  await land('rebase', 'fix: both', '', ['packages/oar/b.js', 'packages/keel/b.js']);
  const told = async () =>
    (await api('GET', '/issues/comments'))
      .map(({ html_url, body }) => `${/(\d+)#/.exec(html_url)[1]} ${body.match(/(?<=\[`)[^`]+/g)}`)
      .sort();

  expect(codesOf(await repo.release())).toEqual([]);
  expect(await open()).toMatchObject({
    [of('keel')]: { title: 'chore(release): keel@1.0.1', labels: [{ name: 'kind/chore' }, { name: 'release' }] },
    [of('oar')]: { title: 'chore(release): hull@1.0.1, oar@1.1.0', labels: { length: 2 } },
  });
  expect(await api('GET', '/labels')).toHaveLength(2);

  await merge(of('keel'), 'squash');
  expect(codesOf(await repo.release())).toEqual([]);
  expect(await tags()).toEqual(['hull@1.0.0', 'keel@1.0.0', 'keel@1.0.1', 'oar@1.0.0']);
  expect([Object.keys(await open()), repo.git('rev-parse', `origin/${of('oar')}^`)]).toEqual([
    [of('oar')],
    repo.head(),
  ]);
  const first = ['2 keel@1.0.1', '5 keel@1.0.1', '6 keel@1.0.1'];
  expect(await told()).toEqual(first);
  await repo.release();
  expect(await told()).toEqual(first);

  await merge(of('oar'), 'merge');
  for (let run = 0; run < 2; run++) expect(codesOf(await repo.release())).toEqual([]);
  expect([await told(), await open()]).toEqual([[...first, '1 oar@1.1.0', '4 oar@1.1.0', '6 oar@1.1.0'].sort(), {}]);
  const [{ body }] = await api('GET', '/issues/1/comments');
  await vi.waitFor(async () => expect((await fetch(/\((http.*)\)/.exec(body)[1])).status).toBe(200), WAIT);
});

test('switching the key replaces the open pull requests', async () => {
  const repo = workspace({ oar: {}, keel: {} }).commit('fix: both', {
    'packages/oar/a.js': '',
    'packages/keel/a.js': '',
  });
  const { open } = await hosted(repo, 'switched', { pullRequest: true });
  await repo.release();
  for (const separatePullRequests of [true, false]) {
    repo.commit('chore: switch', { '.releaserc.json': json({ pullRequest: true, separatePullRequests }) }).git('push');
    await repo.release();
    expect(Object.keys(await open()).sort()).toEqual(
      separatePullRequests ? [of('keel'), of('oar')] : ['release-wizard/main'],
    );
  }
});

test('a failing status refuses until it passes, and the job itself is left aside', async () => {
  const job = 'runs-on: none\n    steps: [{ run: "true" }]';
  const repo = lantern({
    '.gitea/workflows/ci.yml': `name: CI\non: push\njobs:\n  release:\n    ${job}\n  deploy:\n    needs: release\n    ${job}\n`,
  });
  const { api, tags } = await hosted(repo, 'checked', { policy: { passingChecks: true } });
  const report = (context: string, state: string) => api('POST', `/statuses/${repo.head()}`, { context, state });
  const verdict = async () => {
    const { codes, json } = await repo.run('--dry-run', '--json');
    return [...codes, ...codesOf(json)];
  };
  // With no runner, the workflow's jobs stay pending.
  await vi.waitFor(async () => expect(await api('GET', `/commits/${repo.head()}/statuses`)).toHaveLength(2), WAIT);
  expect(await verdict()).toEqual(['checks-unfinished']);
  Object.assign(repo.env, { GITHUB_WORKFLOW: 'CI', GITHUB_JOB: 'release', GITHUB_RUN_NUMBER: '1' });
  expect(await verdict()).toEqual([]);

  await report('test', 'failure');
  // More than a page.
  for (let index = 0; index < 60; index++) await report(`lint ${index}`, 'success');
  expect([(await repo.run('--yes', '--json')).codes, await tags()]).toEqual([['checks-failing'], ['v1.4.2']]);
  await report('test', 'success');
  await report('CI / release (push)', 'failure');
  await report('CI / deploy (push)', 'skipped');
  // The job has failed, and is started again by hand.
  repo.env.GITHUB_RUN_NUMBER = '2';
  expect(await verdict()).toEqual([]);

  repo.commit('fix: local');
  expect(await verdict()).toEqual(['checks-unfinished']);
  repo.git('reset', '--hard', 'HEAD^');
  for (const path of ['tester/other', 'nobody/checked']) {
    repo.env.RELEASE_WIZARD_FORGE = JSON.stringify({ url: `${gitea.url}/${path}` });
    expect(await verdict()).toEqual(['checks-unknown']);
  }
  delete repo.env.RELEASE_WIZARD_FORGE;
  await repo.release();
  expect(await tags()).toEqual(['v1.4.2', 'v1.5.0']);
});
