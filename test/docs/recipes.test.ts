import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { workflowsWaitingFor } from '../../source/checks/tag-workflows';
import { ProjectFiles } from '../../source/files/project-files';
import { isInstalled } from '../../source/support/programs';
import { temporaryDir, writeFiles } from '../support/sandbox';
import { gitLabJobs, otherBlocks, toolSteps, withTool, workflows } from './recipes';

const BUILT_BY_PUBLISHER = ['Cargo', 'uv'];
const PERMISSIONS = { '--pull-request': 'pull-requests', '--forge-release': 'contents', publish: 'id-token' };

/** The job installs release-wizard, ends with it, and has built the package by then. */
function expectOrder(commands: string[], needsBuild: boolean) {
  expect(commands.at(-1)).toMatch(/^release-wizard .*--yes/);
  expect(commands[0]).toMatch(/^npm install --global .*release-wizard/);
  for (const command of commands) expect(spawnSync('sh', ['-n', '-c', command]).status, command).toBe(0);
  if (needsBuild) expect(commands.slice(-3, -1).join('\n')).toMatch(/ (ci|install)\b.*\n.* build\b/);
}

test('every YAML block is a recipe that is checked here, and each tool has one', () => {
  expect([otherBlocks, Object.keys(toolSteps)]).toEqual([[], ['npm', 'pnpm', 'Yarn', 'Cargo', 'uv']]);
});

describe.each(workflows.flatMap((text) => Object.keys(toolSteps).map((tool) => [parse(text).name, tool, text])))(
  'the workflow %s with %s',
  (_, tool, text) => {
    const recipe = withTool(text, tool);

    test('has the history, the build and the permissions that its command needs', () => {
      const { jobs, permissions } = parse(recipe);
      const [{ steps }] = Object.values<ReturnType<typeof parse>>(jobs);
      expect(steps[0]).toEqual({ uses: expect.stringMatching(/^actions\/checkout@/), with: { 'fetch-depth': 0 } });
      expectOrder(
        steps.flatMap(({ run }) => run ?? []),
        !BUILT_BY_PUBLISHER.includes(tool),
      );
      const { run, env } = steps.at(-1);
      for (const [word, permission] of Object.entries(PERMISSIONS))
        if (run.includes(word)) expect(permissions[permission], word).toBe('write');
      if (permissions.contents === 'write') expect(env).toHaveProperty('GITHUB_TOKEN');
    });

    test.skipIf(!isInstalled('actionlint', '.', process.env))('passes actionlint', () => {
      expect(spawnSync('actionlint', ['-'], { input: recipe, encoding: 'utf8' })).toMatchObject({
        status: 0,
        stdout: '',
      });
    });
  },
);

test.each(['v1.0.0', 'oar@1.0.0', '@lamps/oar@1.0.0'])('the tag %s starts the workflow that publishes', (tag) => {
  const [dir, path] = [temporaryDir(), '.github/workflows/publish.yml'];
  writeFiles(dir, { [path]: workflows[1] });
  expect(workflowsWaitingFor(new ProjectFiles(dir, [path]), [tag])).toEqual([path]);
});

test('the GitLab job runs after the tests, one at a time, with the history and a build', () => {
  const { release } = parse(gitLabJobs[0]);
  expect(release).toMatchObject({ stage: 'deploy', resource_group: 'release', variables: { GIT_DEPTH: 0 } });
  expectOrder(release.script, true);
});
