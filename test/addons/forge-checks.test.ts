// `policy.passingChecks`, and the checks in the wizard.
import { describe, expect, test } from 'vitest';
import { FORGE_TYPES, type Answer, type Call, type ForgeType } from '../support/forge';
import { BRANCH, withPullRequests } from '../support/forge-pulls';
import { workspace } from '../support/monorepo';
import { lantern } from '../support/repo';
import { KEYS } from '../support/terminal';
import { open } from '../support/wizard';

interface Check {
  name: string;
  state: 'passed' | 'failed' | 'running';
  /** Of the workflow run or the pipeline. Run 2 is another workflow's. */
  run?: number;
  /** GitHub has these beside its check runs. */
  isStatus?: boolean;
  mayFail?: boolean;
}

/** The variables of the job `release` in run 7. */
const JOB = {
  github: {
    GITHUB_RUN_ID: '7',
    GITHUB_JOB: 'release',
    GITHUB_WORKFLOW_REF: 'lamps/lantern/.github/workflows/release.yml@refs/heads/main',
  },
  gitlab: { CI_PIPELINE_ID: '7', CI_JOB_NAME: 'release' },
  gitea: { GITHUB_RUN_ID: '907', GITHUB_RUN_NUMBER: '7', GITHUB_JOB: 'release', GITHUB_WORKFLOW: 'CI' },
};

async function checked(type: ForgeType = 'github', config: object = {}, start = lantern()) {
  const site = await withPullRequests(start, type, { pullRequest: false, policy: { passingChecks: true }, ...config });
  const { repo, forge, remote } = site;
  const all: (Check & { id: number; commit: string })[] = [];
  const gate = { opened: Promise.resolve() };
  const list = async (call: Call, shown: (check: Check & { id: number }) => object | false): Promise<Answer> => {
    await gate.opened;
    const [commit] = call.params;
    if (!remote.git('rev-list', '--all').includes(commit))
      return type === 'github'
        ? [422, { message: `No commit found for SHA: ${commit}` }]
        : [404, { message: '404 Commit Not Found' }];
    return forge.page(
      call,
      all
        .filter((check) => check.commit === commit)
        .map(shown)
        .filter(Boolean),
    );
  };
  const pageOf = ({ run = 1, id }) => `${forge.url}/actions/runs/${run}/job/${id}`;
  forge.on('GET /commits/(\\w+)/check-runs', async (call) => {
    const [status, runs, headers] = await list(call, ({ id, name, state, run, isStatus }) => {
      const conclusion = { passed: 'success', failed: 'failure', running: null }[state];
      return (
        !isStatus && {
          id,
          name,
          conclusion,
          status: conclusion ? 'completed' : 'in_progress',
          html_url: pageOf({ run, id }),
        }
      );
    });
    return [status, status === 200 ? { check_runs: runs } : runs, headers];
  });
  forge.on('GET /commits/(\\w+)/statuses', (call) =>
    list(call, ({ id, name, state, run, isStatus }) => {
      const word = { passed: 'success', failed: 'failure', running: 'pending' }[state];
      const common = { id, target_url: pageOf({ run, id }) };
      return type === 'gitea'
        ? { ...common, context: `CI / ${name} (push)`, status: word }
        : isStatus && { ...common, context: name, state: word };
    }),
  );
  forge.on('GET /repository/commits/(\\w+)/statuses', (call) =>
    list(call, ({ id, name, state, run = 1, mayFail = false }) => {
      return { id, name, status: state === 'passed' ? 'success' : state, pipeline_id: run, allow_failure: mayFail };
    }),
  );
  forge.on('GET /actions/runs/(\\d+)', ({ params: [run] }) => [
    200,
    { path: `.github/workflows/${run === '2' ? 'test' : 'release'}.yml` },
  ]);
  const report = (checks: Check[], commit = repo.head()) => {
    for (const check of checks) all.push({ ...check, commit, id: all.length + 1 });
  };
  const verdict = async (...args: string[]) => {
    const { codes, json } = await repo.run('--dry-run', '--json', ...args);
    return [...codes, ...json.diagnostics.map(({ code }) => code)];
  };
  return { ...site, all, gate, report, verdict };
}

test.each(FORGE_TYPES)("%s: a failing check refuses, but not the job's own", async (type) => {
  const { repo, remote, all, report } = await checked(type);
  Object.assign(repo.env, JOB[type]);
  report([
    { name: 'release', state: 'failed', run: 6 },
    { name: 'lint', state: 'passed' },
    { name: 'release', state: 'running', run: 7 },
    { name: 'test', state: 'failed', run: 7 },
  ]);
  const refused = await repo.run('--yes', '--json');
  expect([refused.code, refused.codes, repo.tags()]).toEqual([3, ['checks-failing'], ['v1.4.2']]);
  expect(refused.json.problems[0].message).toMatch(/^1 check failed on \w{7}: .*test/);
  all.at(-1).state = 'passed';
  expect([(await repo.release()).warnings, remote.tags()]).toEqual([[], ['v1.4.2', 'v1.5.0']]);
});

test.each<[string, ForgeType, Check[], string[]]>([
  ["another service's status", 'github', [{ name: 'circle', state: 'failed', isStatus: true }], ['checks-failing']],
  [
    'a status that has passed since',
    'gitea',
    [
      { name: 'test', state: 'failed' },
      { name: 'test', state: 'passed' },
    ],
    [],
  ],
  [
    "one of two workflows' jobs of one name",
    'github',
    [
      { name: 'test', state: 'failed' },
      { name: 'test', state: 'passed', run: 2 },
    ],
    ['checks-failing'],
  ],
  [
    "another workflow's job with the name of this one",
    'github',
    [
      { name: 'release', state: 'failed', run: 2 },
      { name: 'release', state: 'running', run: 7 },
    ],
    ['checks-failing'],
  ],
  [
    'another part of its matrix',
    'github',
    [
      { name: 'release (20)', state: 'failed', run: 7 },
      { name: 'release (22)', state: 'running', run: 7 },
    ],
    ['checks-failing'],
  ],
  ['a job that may fail', 'gitlab', [{ name: 'audit', state: 'failed', mayFail: true }], []],
  ['an unfinished check', 'github', [{ name: 'test', state: 'running' }], ['checks-unfinished']],
  [
    'an own job with a display name',
    'github',
    [
      { name: 'Ship', state: 'failed' },
      { name: 'Ship', state: 'running', run: 7 },
    ],
    [],
  ],
])('%s', async (_, type, checks, codes) => {
  const { repo, report, verdict } = await checked(type);
  Object.assign(repo.env, JOB[type]);
  report(checks);
  expect(await verdict()).toEqual(codes);
});

test('checks that cannot be read refuse, a commit that is not pushed warns, and --force passes', async () => {
  const { repo, forge, verdict } = await checked();
  forge.fail(/check-runs/, [404, { message: 'Not Found' }]);
  expect(await verdict()).toEqual(['checks-unknown']);
  repo.commit('fix: local');
  expect(await verdict()).toEqual(['checks-unfinished']);
  delete repo.env.GITHUB_TOKEN;
  expect([await verdict(), await verdict('--force')]).toEqual([['checks-unknown'], []]);
});

test('a pull request is proposed anyway, and its merge is judged by its own checks and holds up no other', async () => {
  const start = workspace({ oar: {}, keel: {} }).commit('fix: both', {
    'packages/oar/a.js': '',
    'packages/keel/a.js': '',
  });
  const { repo, remote, pulls, report } = await checked(
    'github',
    { pullRequest: true, separatePullRequests: true },
    start,
  );
  report([{ name: 'test', state: 'failed' }]);
  await repo.release();
  const [oar, keel] = ['oar', 'keel'].map((name) => pulls.merge('merge', { branch: `${BRANCH}--for-${name}` }));
  repo.git('pull');
  repo.commit('docs: later').git('push');
  Object.assign(repo.env, JOB.github, { GITHUB_SHA: repo.head() });
  report([{ name: 'test', state: 'failed' }], oar);
  report([{ name: 'Ship', state: 'failed' }], keel);
  report([
    { name: 'Ship', state: 'running', run: 7 },
    { name: 'test', state: 'failed' },
  ]);
  const { code, codes } = await repo.run('--yes', '--json');
  expect([code, codes, remote.tags(), pulls.all.length]).toEqual([
    3,
    ['checks-failing'],
    ['keel@1.0.0', 'keel@1.0.1', 'oar@1.0.0'],
    2,
  ]);
});

describe('the wizard', () => {
  test('reaches Confirm before the forge has answered, and refuses once it has', async () => {
    const { repo, gate, report } = await checked();
    report([{ name: 'test', state: 'failed' }]);
    let answer: () => void;
    gate.opened = new Promise((resolve) => (answer = resolve));
    const { press, see } = open(repo);
    await press(KEYS.enter, KEYS.enter);
    await see(/ checks\n[^]*Release lantern 1\.5\.0\?/);
    answer();
    await see(/✖ 1 check failed[^]*Cannot release[^]*f to let it pass/);
  });

  test('asks again at the last Enter', async () => {
    const { repo, report } = await checked();
    report([{ name: 'lint', state: 'passed' }]);
    const { press, see } = open(repo);
    await press(KEYS.enter, KEYS.enter);
    await see(/✔ 1 check passed[^]*Release lantern 1\.5\.0\?/);
    report([{ name: 'test', state: 'failed' }]);
    await press(KEYS.enter);
    await see('Cannot release');
    expect(repo.tags()).toEqual(['v1.4.2']);
  });

  test('goes by the checks of the merge that it is to tag', async () => {
    const { repo, pulls, report } = await checked('github', { pullRequest: true });
    await repo.release();
    report([{ name: 'test', state: 'failed' }], pulls.merge('squash'));
    repo.git('pull');
    repo.commit('docs: later').git('push');
    report([{ name: 'test', state: 'passed' }]);
    await open(repo).see(/✖ 1 check failed[^]*Cannot release[^]*on the merge/);
  });

  test('only shows them without the key', async () => {
    const { repo, report } = await checked('gitlab', { policy: {} });
    report([{ name: 'test', state: 'failed' }]);
    const { press, see } = open(repo);
    await see('✖ 1 check failed');
    await press(KEYS.enter, KEYS.enter, KEYS.enter);
    await see('Released lantern 1.5.0');
  });
});
