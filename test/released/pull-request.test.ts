// A pull request that a release has opened, every later one updates, and tags once it is merged.
import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { ForgeStandIn } from '../support/forge';
import { BRANCH, MERGES, PullRequestStandIn } from '../support/forge-pulls';
import { json, temporaryDir, writeFiles } from '../support/sandbox';
import { fixtureOf, releasesSince } from './fixtures';
import { PROPOSING } from './proposing';

const stored = releasesSince('859fa3e').flatMap((release) => Object.keys(PROPOSING).map((name) => [release, name]));

describe.each(stored)('%s %s', (release, name) => {
  const { create, tags } = PROPOSING[name];

  async function opened() {
    const repo = create();
    const remote = repo.addRemote();
    const input = fixtureOf(release, `${name}.fast-export`);
    execFileSync('git', ['fast-import', '--quiet'], { cwd: remote.dir, env: remote.env, input });
    const forge = await new ForgeStandIn('github', remote).start();
    const pulls = new PullRequestStandIn(forge);
    pulls.add(JSON.parse(fixtureOf(release, `${name}.json`)));
    Object.assign(repo.env, forge.env);
    // A committed config would put the forge's port into the commit ids.
    const dir = temporaryDir();
    const run = (config = {}) => {
      writeFiles(dir, { 'config.json': json({ pullRequest: true, forge: { url: forge.url }, ...config }) });
      return repo.release('--config', `${dir}/config.json`);
    };
    return { repo, remote, pulls, run };
  }

  test.each(MERGES)('is tagged after a %s', async (how) => {
    const { repo, remote, pulls, run } = await opened();
    const merged = pulls.merge(how);
    repo.git('pull');
    expect((await run()).status).toBe('released');
    expect(remote.git('tag', '--points-at', merged).split('\n')).toEqual(tags);
  });

  test('is tagged whole if it is merged just as "separatePullRequests" is set', async () => {
    const { repo, remote, pulls, run } = await opened();
    const merged = pulls.merge('squash');
    repo.git('pull');
    await run({ separatePullRequests: true });
    expect([remote.git('tag', '--points-at', merged).split('\n'), pulls.all.length]).toEqual([tags, 1]);
  });

  test('makes way for separate ones, if it has several packages', async () => {
    const { pulls, run } = await opened();
    await run({ separatePullRequests: true });
    expect(pulls.all.filter(({ state }) => state === 'open').map(({ branch }) => branch)).toEqual(
      tags.length > 1 ? [`${BRANCH}--for-keel`, `${BRANCH}--for-oar`] : [BRANCH],
    );
  });

  test('is known by its trailers alone', async () => {
    const { repo, remote, pulls } = await opened();
    repo.git('fetch');
    const trailers = repo.git('log', '-1', '--format=%(trailers)', `origin/${BRANCH}`);
    repo.git('merge', '--squash', `origin/${BRANCH}`);
    const merged = repo.commit(`Ship it\n\n${trailers}\n`).head();
    repo.git('push', 'origin', 'main', `:${BRANCH}`);
    expect((await repo.release('--pull-request')).status).toBe('released');
    expect([remote.git('tag', '--points-at', merged).split('\n'), pulls.forge.requests]).toEqual([tags, []]);
  });

  test('is updated when its base moves on', async () => {
    const { repo, remote, pulls, run } = await opened();
    repo.commit('fix: mend the blade', { 'packages/oar/b.js': '' }).git('push');
    expect((await run()).pullRequest).toMatchObject({ number: 1, action: 'updated' });
    expect([remote.git('rev-parse', `${BRANCH}^`), pulls.all.length]).toEqual([repo.head(), 1]);
  });
});
