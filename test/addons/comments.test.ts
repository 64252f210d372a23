// Labels on the release pull request, and comments on what a release shipped.
import { describe, expect, test, vi } from 'vitest';
import { issuesClosedBy } from '../../source/addons/comments/threads';
import { ForgeClient } from '../../source/addons/forge/client';
import { FORGE_TYPES, type Answer, type ForgeType } from '../support/forge';
import { CommentStandIn } from '../support/forge-comments';
import { withPullRequests, type MERGES } from '../support/forge-pulls';
import { workspace } from '../support/monorepo';
import { lantern, type Repo } from '../support/repo';

const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code).filter((code) => code !== 'notice');
const REFUSED: Answer = [403, { message: 'Resource not accessible by integration' }];

async function team(type: ForgeType = 'github', config: object = {}, start: Repo = lantern()) {
  const site = await withPullRequests(start, type, { pullRequest: false, releaseComments: true, ...config });
  const { repo, pulls } = site;
  const comments = new CommentStandIn(pulls);
  /** A contributor's pull request, merged. */
  const land = (how: (typeof MERGES)[number], title: string, body = '', paths = [`${pulls.all.length}.js`]) => {
    repo.commit(title, Object.fromEntries(paths.map((path) => [path, title]))).git('push', 'origin', 'HEAD:topic');
    repo.git('reset', '--hard', 'HEAD^');
    pulls.add({ title, body });
    pulls.merge(how, { branch: 'topic' });
    repo.git('pull');
  };
  /** A commit that closes issues. */
  const close = (...numbers: number[]) => {
    for (const number of numbers) comments.issues[number] = 'closed';
    repo.commit(`fix: leaks\n\n${numbers.map((number) => `Fixes #${number}`).join('\n')}`).git('push');
  };
  return { ...site, comments, land, close };
}

test.each(FORGE_TYPES)('%s: the pull request is labelled, and its merge tells each thread once', async (type) => {
  const config = { pullRequest: true, pullRequestLabels: ['release', 'skip notes'] };
  const { repo, forge, pulls, comments, land, close } = await team(type, config);
  Object.assign(comments.issues, { 21: 'closed', 22: 'open', 23: 'closed', 24: 'closed' });
  land('merge', 'fix: the wick', 'Closes #21\nCloses #22\nCloses other/repo#23\nCloses #99\nSee #24');
  land('squash', 'docs: the glass');
  close(25);
  await repo.release();
  expect([pulls.open[0].labels, comments.all]).toEqual([['release', 'skip notes'], []]);

  pulls.merge('merge');
  repo.git('pull');
  expect([codesOf(await repo.release()), comments.told]).toEqual([
    [],
    ['1 v1.5.0', '2 v1.5.0', '21 v1.5.0', '25 v1.5.0'],
  ]);
  expect(comments.all[0].body).toContain(`(${forge.url}/${type === 'gitlab' ? '-/tags' : 'releases/tag'}/v1.5.0)`);
  forge.requests.length = 0;
  expect([(await repo.release()).status, forge.writes]).toEqual(['nothing-to-release', []]);
});

test('a label that is refused is a warning, and the next run adds it', async () => {
  const { repo, forge, pulls } = await team('github', { pullRequest: true, pullRequestLabels: ['release'] });
  forge.fail(/labels$/, REFUSED);
  expect(codesOf(await repo.release('--strict'))).toEqual(['not-labelled']);
  expect([codesOf(await repo.release()), pulls.open[0].labels]).toEqual([[], ['release']]);
});

describe('what a release shipped', () => {
  test('is not what was reverted, or merged after its pull request', async () => {
    const { repo, pulls, comments, land } = await team('github', { pullRequest: true });
    land('squash', 'fix: kept');
    land('squash', 'fix: taken back');
    repo.git('revert', '--no-edit', 'HEAD');
    repo.git('push');
    await repo.release();
    pulls.merge('squash');
    repo.git('pull');
    land('squash', 'fix: later');
    await repo.release();
    expect(comments.told).toEqual(['1 v1.5.0']);
  });

  test('is told in one comment for the packages of a run, and in another for a later one', async () => {
    const { repo, comments, land } = await team('github', {}, workspace({ oar: {}, keel: {}, hull: {} }));
    land(
      'rebase',
      'fix: all',
      '',
      ['oar', 'keel', 'hull'].map((name) => `packages/${name}/a.js`),
    );
    land('squash', 'fix: hull', '', ['packages/hull/b.js']);
    await repo.release('-p', 'oar', '-p', 'keel');
    await repo.release();
    expect(comments.told).toEqual(['1 hull@1.0.1', '1 keel@1.0.1 oar@1.0.1', '2 hull@1.0.1']);
  });

  test('is told only once a draft is published', async () => {
    const { repo, comments, close } = await team();
    close(21);
    await repo.release('--draft');
    expect(comments.told).toEqual([]);
    await repo.release('publish', '--no-draft');
    expect(comments.told).toEqual(['21 v1.5.0']);
  });

  test.each([
    ['Fixes #1, and resolves https://forge.example/lamps/lantern/issues/2', [1, 2]],
    ['closes lamps/lantern#3, closes other/lamps/lantern#4, fixes BOAT-5, see #6', [3]],
    ['<details>fixes #7</details> <!-- Fixes #8 -->\n> closes #9', []],
  ])('by the words %j', (text, numbers) => {
    const site = { type: 'github' as const, url: 'https://forge.example/lamps/lantern', releasesUrl: '' };
    expect(issuesClosedBy(text, site)).toEqual(numbers);
  });
});

describe('a comment', () => {
  test('that is refused is a warning, even in strict mode, and its advice adds only that one', async () => {
    const { repo, forge, comments, close } = await team();
    close(21, 22);
    forge.fail(/^POST \/issues\/21/, REFUSED);
    const report = await repo.release('--strict');
    expect([report.status, codesOf(report), comments.told]).toEqual(['released', ['not-commented'], ['22 v1.5.0']]);
    repo.commit('docs: later').git('push');
    await repo.release(...report.diagnostics[0].fix.split('release-wizard ')[1].split(' '));
    expect(comments.told).toEqual(['21 v1.5.0', '22 v1.5.0']);
  });

  test('needs a token, and says so', async () => {
    const { repo, close } = await team();
    close(21);
    delete repo.env.GITHUB_TOKEN;
    expect((await repo.release()).warnings).toEqual([expect.stringContaining('There is no token')]);
  });

  test('stays single if its answer is lost, or another job makes it at the same moment', async () => {
    const { repo, forge, comments, close } = await team('gitlab');
    close(21, 22);
    forge.fail(/^POST \/issues\/21/, 'lost');
    forge.fail(/^POST \/issues\/22/, () => void comments.add(22, comments.all[0].body));
    expect([codesOf(await repo.release()), comments.told]).toEqual([[], ['21 v1.5.0', '22 v1.5.0']]);
  });
});

describe("the forge's limits", () => {
  const numbers = (length: number) => Array.from({ length }, (_, index) => 21 + index);

  test('at most 60 comments go out in a minute, and 400 in a run', async () => {
    const { repo, comments, close } = await team();
    close(...numbers(401));
    let clock = 0;
    const times: number[] = [];
    const wait = vi.spyOn(ForgeClient.prototype, 'wait').mockImplementation(async (seconds) => {
      times[comments.all.length] = clock += seconds;
    });
    vi.stubEnv('BUILT', '');
    const report = await repo.release().finally(() => (wait.mockRestore(), vi.unstubAllEnvs()));
    expect([codesOf(report), comments.all.length]).toEqual([['not-commented'], 400]);
    expect(times.filter((time, index) => time - (times[index - 60] ?? (index < 60 ? -Infinity : 0)) <= 60)).toEqual([]);
  });

  test("the token's last requests are left to others", async () => {
    const { repo, forge, comments, close } = await team();
    close(21, 22);
    const reset = String(Math.round(Date.now() / 1000) + 1800);
    forge.fail(/^GET \/issues\/22$/, [
      200,
      { state: 'closed' },
      { 'x-ratelimit-limit': '1000', 'x-ratelimit-remaining': '99', 'x-ratelimit-reset': reset },
    ]);
    const { warnings } = await repo.release();
    expect([warnings[0], comments.told]).toEqual([expect.stringMatching(/Try again in 3\d minutes/), ['21 v1.5.0']]);
    expect(forge.requests.at(-1)).toBe('GET /issues/22');
  });

  test('a token that may not comment is not tried on every issue', async () => {
    const { repo, forge, close } = await team();
    close(...numbers(8));
    forge.fail(/^POST/, ...numbers(8).map(() => REFUSED));
    expect([codesOf(await repo.release()), forge.writes.length]).toEqual([['not-commented'], 5]);
  });
});
