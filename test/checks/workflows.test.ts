import { describe, expect, test } from 'vitest';
import { workflowsWaitingFor } from '../../source/checks/tag-workflows';
import { ProjectFiles } from '../../source/files/project-files';
import { createRepo, lantern } from '../support/repo';
import { json, temporaryDir, writeFiles } from '../support/sandbox';

const WORKFLOW = '.github/workflows/publish.yml';
const ON_TAGS = { [WORKFLOW]: 'on:\n  push:\n    tags: ["**"]\n' };
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test.each([
  [WORKFLOW, 'on: {push: {tags: v*}}', 'v1.0.0', true],
  [WORKFLOW, 'on: {push: {tags: [v*]}}', 'oar@1.0.0', false],
  [WORKFLOW, 'on: {push: {tags: ["*"]}}', '@lamps/oar@1.0.0', false],
  [WORKFLOW, 'on: {push: {tags: ["v[0-9]+.[0-9]+.*"]}}', 'v10.2.0', true],
  [WORKFLOW, 'on: {push: {tags: [v*, "!*-rc*"]}}', 'v1.0.0-rc.0', false],
  [WORKFLOW, 'on: {push: {tags-ignore: [nightly]}}', 'v1.0.0', true],
  [WORKFLOW, 'on: [push]', 'v1.0.0', false],
  [WORKFLOW, "on: [push]\njobs:\n  a:\n    if: startsWith(github.ref, 'refs/tags/')", 'v1.0.0', true],
  [WORKFLOW, "on:\n  push:\njobs:\n  a:\n    if: github.ref_type == 'tag'", 'v1.0.0', true],
  [WORKFLOW, "on: push\njobs:\n  a:\n    if: ${{ !startsWith(github.ref, 'refs/tags/') }}", 'v1.0.0', false],
  [WORKFLOW, "on: {push: {branches: [main]}}\njobs:\n  a:\n    if: github.ref_type == 'tag'", 'v1.0.0', false],
  [WORKFLOW, 'on: {push: {tags: ["+(["', 'v1.0.0', false],
  ['.gitlab-ci.yml', 'publish:\n  rules:\n    - if: $CI_COMMIT_TAG', 'v1.0.0', true],
  ['.gitlab-ci.yml', 'publish:\n  only:\n    - tags', 'v1.0.0', true],
  ['.gitlab-ci.yml', 'test:\n  rules:\n    - if: $CI_COMMIT_TAG\n      when: never', 'v1.0.0', false],
])('%s with %j waits for %s: %s', (path, text, tag, waits) => {
  const dir = temporaryDir();
  writeFiles(dir, { [path]: text });
  expect(workflowsWaitingFor(new ProjectFiles(dir, [path]), [tag])).toEqual(waits ? [path] : []);
});

test('more than three tags in a push to GitHub get a warning, if a workflow waits for them', async () => {
  const names = ['a', 'b', 'c', 'd'];
  const repo = createRepo({
    ...ON_TAGS,
    'package.json': json({ private: true, workspaces: ['packages/*'] }),
    ...Object.fromEntries(names.map((name) => [`packages/${name}/package.json`, json({ name, version: '1.0.0' })])),
  });
  for (const name of names) repo.git('tag', `${name}@1.0.0`);
  repo.commit('fix: all', Object.fromEntries(names.map((name) => [`packages/${name}/x.js`, '']))).addRemote();
  expect(codesOf(await repo.release('--changed', '--dry-run'))).toEqual(['workflow-not-started']);
  expect(codesOf(await repo.release('-p', 'a', '-p', 'b', '-p', 'c', '--dry-run'))).toEqual([]);
  expect(codesOf(await repo.release('--changed', '--no-push'))).toEqual([]);
  expect((await repo.run('tag', 'push', '--all', '--dry-run')).stderr).toContain('more than three tags');
  repo.configure({ forge: { type: 'gitea', url: 'http://127.0.0.1:1/a/b' } });
  expect((await repo.run('tag', 'push', '--all', '--dry-run')).stderr).toBe('');
});

describe('[skip ci]', () => {
  test('gets a warning if the tagged commit says it, and a workflow waits for the tag', async () => {
    const repo = createRepo({ ...ON_TAGS, 'go.mod': 'module example.com/pump\n' }).tag('v1.0.0');
    repo.commit('fix: seal [skip ci]', { 'a.go': '' }).addRemote();
    expect(codesOf(await repo.release('--dry-run'))).toEqual(['workflow-not-started']);
    repo.commit('chore: release');
    expect(codesOf(await repo.release('--dry-run'))).toEqual([]);
  });

  test('counts from the template of the message, but not from the notes, nor in a revert', async () => {
    const repo = lantern(ON_TAGS).commit('fix: a typo [ci skip]', { 'a.js': '' });
    repo.configure({ commitMessage: 'Release ${version} [skip ci]\n\n${notes}' }).addRemote();
    expect((await repo.release()).warnings).toEqual([expect.stringContaining('says "[skip ci]"')]);
    expect(repo.git('log', '-1', '--format=%b')).toContain('a typo [\u200bci skip]');
    await repo.release('undo', '--revert');
    expect(repo.subject()).toBe('Revert "Release 1.5.0"');
  });
});

test('a tag that GitHub refuses for its workflows comes with the way out', async () => {
  const repo = lantern();
  const said = 'refusing to allow a GitHub App to create or update workflow a.yml without workflows permission';
  repo.addRemote().hook('pre-receive', `echo ${said}; exit 1`);
  expect((await repo.run('--yes', '--json')).json.problems[0].fix).toContain('git push the tag by hand');
});
