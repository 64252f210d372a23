import { expect, test } from 'vitest';
import { lantern } from '../support/repo';

/** A stable release from a topic branch gets one warning. */
function onTopicBranch(config?: object) {
  const repo = config ? lantern().configure(config) : lantern();
  repo.git('switch', '--create', 'try-it');
  return repo;
}

test('a warning has a code and a fix, and is printed once, before any hook or write', async () => {
  const repo = onTopicBranch({ hooks: { beforeBump: 'echo the hook ran' } });
  const { stderr, json } = await repo.run('--yes', '--json');
  expect(stderr).toMatch(/^! This is a stable release from try-it.*--preid\. \[topic-branch\]\n[^]*the hook ran/m);
  expect(stderr.match(/topic-branch/g)).toHaveLength(1);
  const [{ code, message, fix }] = json.diagnostics;
  expect([json.status, code, json.warnings]).toEqual(['released', 'topic-branch', [`${message} ${fix}`]]);
});

test('a failed release still reports its warnings', async () => {
  const { json } = await onTopicBranch({ hooks: { afterBump: 'exit 1' } }).run('--yes', '--json');
  expect([json.status, json.diagnostics[0].code]).toEqual(['rolled-back', 'topic-branch']);
});

test('plain output gives the code of a problem', async () => {
  const repo = lantern();
  repo.write({ 'dimmer.js': 'changed' });
  expect((await repo.run('--yes')).stderr).toContain('[dirty-tree]');
});

test.each([
  [{}, ['--strict'], 3, []],
  [{}, ['--strict', '--force'], 3, []],
  [{ strict: true }, [], 3, []],
  [{ warnings: { 'topic-branch': 'error' } }, [], 3, []],
  [{ warnings: { 'topic-branch': 'off' } }, ['--strict'], 0, []],
  [{ warnings: { 'topic-branch': 'warn' } }, ['--strict'], 0, ['topic-branch']],
  [{ warnings: { 'left-alone': 'error' } }, [], 0, ['topic-branch']],
])('with %j and %j, a warning ends in exit code %i', async (config, flags, exitCode, shown) => {
  const repo = onTopicBranch(config);
  const before = repo.snapshot();
  const { code, codes, json } = await repo.run('--yes', '--json', ...flags);
  expect([code, codes]).toEqual([exitCode, exitCode === 3 ? ['topic-branch'] : []]);
  expect(json.diagnostics.map(({ code }) => code)).toEqual(shown);
  if (exitCode === 3) expect(repo.snapshot()).toEqual(before);
});

test('--strict holds for tag create and check too', async () => {
  const repo = onTopicBranch().commit('Release 1.5.0', { 'package.json': '{ "version": "1.5.0" }' });
  expect((await repo.run('tag', 'create', '--strict', '--json')).codes).toEqual(['topic-branch']);
  const { code, codes } = await repo.run('check', '--strict', '--json');
  expect([code, codes, repo.tags()]).toEqual([1, ['missing-tag'], ['v1.4.2']]);
});

test.each([
  [{ 'topic-brunch': 'off' }, 'Did you mean "topic-branch"?'],
  [{ 'dirty-tree': 'off' }, '"warnings.dirty-tree" is not a known key'],
  [{ 'topic-branch': false }, 'it should be "off" or "warn" or "error"'],
])('%j under "warnings" is refused', async (warnings, text) => {
  const { code, stderr } = await lantern().configure({ warnings }).run('--yes');
  expect([code, stderr]).toEqual([2, expect.stringContaining(text)]);
});
