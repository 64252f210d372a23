// One contract for both adapters, in every setup. Real git judges the result.
import { describe, expect, test } from 'vitest';
import { hideGit } from '../support/no-git';
import type { Repo } from '../support/repo';
import { setups } from './setups';

const status = (repo: Repo) => repo.git('status', '--porcelain', '--no-branch');

async function expectRightRelease(repo: Repo, args: string[], changed = ['package.json']) {
  const [before, parent, statusBefore] = [repo.snapshot(), repo.head(), status(repo)];
  const { steps } = await repo.release(...args);

  expect(repo.git('rev-parse', 'HEAD^@')).toBe(parent);
  expect(repo.git('rev-parse', 'v1.5.0^{commit}')).toBe(repo.head());
  expect(repo.git('-c', 'core.quotePath=false', 'diff-tree', '-r', '--name-only', parent, 'HEAD').split('\n')).toEqual(
    changed,
  );
  expect(repo.git('diff-tree', '-r', '--summary', parent, 'HEAD')).toBe('');
  for (const path of changed) {
    expect(repo.git('cat-file', 'blob', `HEAD:${path}`)).toBe(
      repo.git('cat-file', 'blob', `${parent}:${path}`).replace('1.4.2', '1.5.0'),
    );
  }
  // Plumbing does not refresh the index, so this also shows that its entries are up to date.
  expect(repo.git('diff-files', '--name-only', '--', ...changed)).toBe('');
  expect(status(repo)).toBe(statusBefore);
  expect(repo.git('rev-parse', 'HEAD@{1}')).toBe(parent);
  repo.expectSound();

  const undo = await repo.run('undo', '--yes');
  expect(undo.code, undo.output).toBe(0);
  expect(repo.snapshot()).toEqual(before);
  expect(status(repo)).toBe(statusBefore);
  repo.expectSound();
  return steps.find(({ name }) => name === 'commit');
}

async function expectRefusal(repo: Repo, args: string[], code: string) {
  const before = repo.snapshot();
  const result = await repo.run(...args, '--yes', '--json');
  expect([result.code, result.codes], result.stderr).toEqual([3, expect.arrayContaining([code])]);
  expect(repo.snapshot()).toEqual(before);
  return result;
}

describe.each(Object.entries(setups))('%s', (_, { make, needsSystem, refusal, args = [], changed }) => {
  if (refusal) {
    test('is refused by both adapters, with nothing written', async () => {
      const repo = make();
      await expectRefusal(repo, [...args, '--git', 'system'], refusal);
      hideGit(repo);
      await expectRefusal(repo, args, refusal);
    });
  } else if (needsSystem) {
    test('goes to system git, and without it is refused with the reason', async () => {
      const repo = make();
      expect(await expectRightRelease(repo, args, changed)).toMatchObject({
        adapter: 'system',
        why: expect.stringMatching(needsSystem),
      });
      hideGit(repo);
      expect((await expectRefusal(repo, args, 'needs-system-git')).stderr).toMatch(needsSystem);
    });
  } else {
    test('is released and undone by system git, and with no git installed', async () => {
      const repo = make();
      expect((await expectRightRelease(repo, [...args, '--git', 'system'], changed)).adapter).toBe('system');
      hideGit(repo);
      expect((await expectRightRelease(repo, args, changed)).adapter).toBe('isomorphic');
    });
  }
});
