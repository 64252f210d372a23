// Runs the steps of action.yml as a runner would, and lints workflows.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { parse } from 'yaml';
import { CHECKOUT, readPage } from './manual';
import type { Repo } from './repo';
import { temporaryDir, writeFiles } from './sandbox';

export const ACTION = parse(readPage('action.yml'));
export const JOB_TOKEN = 'the-token-of-the-job';

/** `path` is the folder that the action was downloaded to. */
export async function runAction(job: Repo, given: Record<string, unknown>, path = CHECKOUT) {
  const values = { 'github.action_path': path, 'github.token': JOB_TOKEN };
  for (const [name, input] of Object.entries<{ default?: string }>(ACTION.inputs))
    values[`inputs.${name}`] = String(given[name] ?? input.default ?? '');
  const filled = (template: string) => template.replace(/\$\{\{ (\S+) \}\}/g, (_, name) => values[name] ?? '');

  let [code, log] = [0, ''];
  for (const step of ACTION.runs.steps) {
    const dir = temporaryDir();
    writeFiles(dir, { script: step.run, output: '' });
    const own = Object.entries<string>(step.env ?? {}).map(([name, value]) => [name, filled(value)]);
    const child = spawn('bash', ['--noprofile', '--norc', '-eo', 'pipefail', join(dir, 'script')], {
      cwd: resolve(job.dir, filled(step['working-directory'] ?? '.')),
      env: {
        ...job.env,
        CI: 'true',
        GITHUB_ACTIONS: 'true',
        GITHUB_OUTPUT: join(dir, 'output'),
        ...Object.fromEntries(own),
      },
    });
    const [stdout, stderr, closed] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    [code, log] = [closed[0], log + stdout + stderr];
    for (const [, name, value] of readFileSync(join(dir, 'output'), 'utf8').matchAll(/^(.+?)=(.*)/gm))
      values[`steps.${step.id}.outputs.${name}`] = value;
    if (code !== 0) break;
  }
  const outputs = Object.entries<{ value: string }>(ACTION.outputs).map(([name, { value }]) => [name, filled(value)]);
  return { code, log, outputs: Object.fromEntries(outputs) };
}

/** What actionlint finds. It checks a local action's file and inputs, so ours is made one. */
export function actionlint(workflow: string) {
  const cwd = temporaryDir();
  writeFiles(cwd, {
    '.git/HEAD': '',
    '.github/actionlint.yaml': 'self-hosted-runner:\n  labels: [docker]\n',
    '.github/workflows/test.yml': workflow.replace(/uses: \S*\/release-wizard@\S+/g, 'uses: ./'),
    'action.yml': readPage('action.yml'),
  });
  const { status, stdout, stderr } = spawnSync('actionlint', { cwd, encoding: 'utf8' });
  return status === 0 ? '' : `${stdout}${stderr}exit ${status}`;
}
