import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { isInstalled } from '../../source/support/programs';
import { ACTION, actionlint, JOB_TOKEN, runAction } from '../support/action';
import { lantern, Repo } from '../support/repo';
import { isolatedEnv, json, temporaryDir, writeFiles } from '../support/sandbox';

test('releases from a shallow checkout, and gives the outputs', async () => {
  const remote = lantern().addRemote();
  const { code, log, outputs } = await runAction(remote.clone('--depth=1', '--no-tags'), {});
  expect([code, remote.tags()], log).toEqual([0, ['v1.4.2', 'v1.5.0']]);
  expect(outputs).toEqual({
    released: 'true',
    version: '1.5.0',
    tag: 'v1.5.0',
    releases: '[{"package":"lantern","version":"1.5.0","tag":"v1.5.0"}]',
    'pull-request': '',
  });
});

test("checks a pull request against its base, from the job's shallow merge commit", async () => {
  const repo = lantern();
  repo.git('switch', '--create', 'topic');
  repo.commit('Trim the wick', { 'wick.js': '' }).git('checkout', '--detach', 'main');
  repo.git('merge', '--no-ff', 'topic');
  const job = repo.clone('--depth=1', '--no-tags');
  job.env.GITHUB_BASE_REF = 'main';
  const { code, log } = await runAction(job, { command: 'status', 'require-change': true });
  expect([code, log]).toEqual([1, expect.stringContaining('::error file=wick.js,title=undescribed-change::')]);
});

test('an input that is false beats the config', async () => {
  const repo = lantern().configure({ publishing: true, forgeRelease: true, pullRequest: true });
  repo.addRemote();
  const { code, log } = await runAction(repo, { publish: false, 'forge-release': false, 'pull-request': false });
  expect([code, repo.tags()], log).toEqual([0, ['v1.4.2', 'v1.5.0']]);
});

/** Runs the action with a stand-in for the program, which its first step has to build. */
async function wordsFor(inputs: Record<string, unknown>, env = {}, isBuilt = true) {
  const [path, home] = [temporaryDir(), temporaryDir()];
  writeFiles(path, {
    'package.json': json({ scripts: { build: 'mkdir dist && cp cli.js dist' } }),
    [isBuilt ? 'dist/cli.js' : 'cli.js']:
      'console.log("\\nRAN", JSON.stringify([process.env.GITHUB_TOKEN, ...process.argv.slice(2)]))',
  });
  const { code, log } = await runAction(new Repo(home, { ...isolatedEnv(home), ...env }), inputs, path);
  return code === 0 ? JSON.parse(/^RAN (.*)/m.exec(log)[1]) : code;
}

test('builds the program, and passes each input as one word, which the shell does not read', async () => {
  const odd = `$(echo a) \`echo b\`; * "c" 'd' \\e`;
  const inputs = { bump: 'minor', packages: `@boat/*\n\n ${odd}\n`, 'dry-run': true, strict: false, preid: odd };
  expect(await wordsFor({ ...inputs, args: `--message\n${odd}` }, {}, false)).toEqual([
    JOB_TOKEN,
    '--yes',
    'minor',
    '--package=@boat/*',
    `--package=${odd}`,
    '--dry-run',
    `--preid=${odd}`,
    '--message',
    odd,
  ]);
  for (const { run } of ACTION.runs.steps) expect(run).not.toContain('${{');
});

test("a token that is given beats the job's own", async () => {
  expect(await wordsFor({ command: 'publish' }, { GITHUB_TOKEN: 'set' })).toEqual(['set', 'publish', '--yes']);
  expect(await wordsFor({ token: 'given' }, { GITHUB_TOKEN: 'set' })).toEqual(['given', '--yes']);
});

test.each([{ 'dry-run': 'yes' }, { command: 'undo' }, { bump: 'undo' }, { bump: '--force' }])(
  'refuses %j, and runs nothing',
  async (inputs) => expect(await wordsFor(inputs)).toBe(2),
);

test.skipIf(!isInstalled('actionlint', '.', process.env))('it passes actionlint, and so do its steps', () => {
  // actionlint reads no composite steps, so they become those of a workflow with the same inputs.
  const inputs = Object.fromEntries(Object.keys(ACTION.inputs).map((name) => [name, { type: 'string' }]));
  const steps = [...ACTION.runs.steps, { uses: './', id: 'own' }, { run: 'echo "${{ steps.own.outputs.released }}"' }];
  expect(
    actionlint(stringify({ on: { workflow_call: { inputs } }, jobs: { all: { 'runs-on': 'ubuntu-latest', steps } } })),
  ).toBe('');
});
