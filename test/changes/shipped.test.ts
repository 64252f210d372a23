import { describe, expect, test } from 'vitest';
import { plan } from '../../source';
import { change, preview, skiff, squash, switchTo } from '../support/branches';
import { hideGit } from '../support/no-git';
import { json } from '../support/sandbox';
import { fakeTools } from '../support/tools';

const quiet = (tags: string[], notes: string[]) => ({ tags, notes, codes: [], warnings: [] });

describe('a release branch', () => {
  const MERGES = {
    'not merged yet': () => {},
    merged: (repo) => repo.git('merge', '--no-ff', '--no-edit', 'bump'),
    squashed: (repo) => squash(repo, 'bump', 'chore(release): 1.1.0 (#12)'),
    'squashed under another title': (repo) => squash(repo, 'bump', 'Ship the mast'),
    rebased: (repo) => repo.git('cherry-pick', 'bump'),
  };

  test.each(Object.entries(MERGES))('that is %s has shipped its changes, and only those', async (_, merge) => {
    const repo = skiff();
    change(repo, 'feat: add mast');
    await repo.release('--release-branch', 'bump');
    switchTo(repo, 'main');
    expect(await preview(repo)).toMatchObject(quiet([], []));
    change(repo, 'fix: meanwhile');
    merge(repo);
    expect(await preview(repo)).toMatchObject(quiet(['v1.1.1'], ['meanwhile']));
    hideGit(repo);
    expect(await preview(repo)).toMatchObject(quiet(['v1.1.1'], ['meanwhile']));
  });

  test('that opens the next snapshot and is squashed leaves nothing to release', async () => {
    const repo = skiff().configure({ postRelease: '${nextPatch}-dev' });
    change(repo, 'feat: add mast');
    await repo.release('--release-branch', 'bump');
    switchTo(repo, 'main');
    squash(repo, 'bump', 'Ship the mast');
    expect((await preview(repo)).tags).toEqual([]);
  });

  test('that is not merged yet has used its change files', async () => {
    const repo = skiff().commit('chore: note', { '.changeset/mast.md': '---\nskiff: minor\n---\n\nA mast.\n' });
    change(repo, 'feat: add mast');
    await repo.release('--release-branch', 'bump');
    switchTo(repo, 'main');
    expect((await preview(repo)).tags).toEqual([]);
  });
});

test.each([false, true])('git flow: develop goes on from the tag on main (tags only: %s)', async (tagsOnly) => {
  const repo = skiff({ tagsOnly }).configure({ baseBranch: 'develop' });
  switchTo(repo, '--create', 'develop');
  change(repo, 'feat: add mast');
  switchTo(repo, '--create', 'release/1.1.0');
  change(repo, 'fix: steady it');
  if (!tagsOnly) await repo.release('--no-tag');
  for (const branch of ['main', 'develop']) {
    switchTo(repo, branch);
    repo.git('merge', '--no-ff', '--no-edit', 'release/1.1.0');
    if (branch === 'main') repo.tag('v1.1.0');
  }
  expect((await preview(repo)).tags).toEqual([]);
  change(repo, 'fix: later');
  expect(await preview(repo)).toMatchObject(quiet(['v1.1.1'], ['later']));
});

describe('a hotfix on another branch', () => {
  async function hotfixed() {
    const repo = skiff();
    switchTo(repo, '--create', 'hotfix/leak');
    const fix = change(repo, 'fix: plug the leak');
    await repo.release();
    switchTo(repo, 'main');
    change(repo, 'fix: tighten the knot');
    return { repo, fix };
  }

  test.each([
    ['cherry-picked', (repo, fix) => repo.git('cherry-pick', fix)],
    [
      'cherry-picked with -x and reworded',
      (repo, fix) => [
        repo.git('cherry-pick', fix),
        repo.git('commit', '--amend', '-m', `fix: stop water\n\n(cherry picked from commit ${fix})`),
      ],
    ],
    ['squashed', (repo) => squash(repo, 'hotfix/leak', 'Hotfix (#3)\n\n* fix: plug the leak\n* chore(release): 1.0.1')],
    [
      'cherry-picked and merged too',
      (repo, fix) => [repo.git('cherry-pick', fix), repo.git('merge', '--no-edit', 'v1.0.1')],
    ],
  ])('that is %s is stepped over, and not announced again', async (_, bring) => {
    const { repo, fix } = await hotfixed();
    bring(repo, fix);
    expect(await preview(repo)).toMatchObject(quiet(['v1.0.2'], ['tighten the knot']));
    expect((await preview(repo, 'patch')).tags).toEqual(['v1.0.2']);
  });

  test('that is missing here is stepped over with a warning', async () => {
    const { repo } = await hotfixed();
    expect(await preview(repo)).toMatchObject({
      tags: ['v1.0.2'],
      warnings: [expect.stringContaining('lacks "plug the leak"')],
    });
    expect(await preview(repo, 'minor')).toMatchObject({ tags: ['v1.1.0'], warnings: [] });
  });

  test('does not hide another fix that has the same subject', async () => {
    const { repo, fix } = await hotfixed();
    repo.commit('fix: plug the leak', { [repo.changed(fix)[0]]: 'another leak' });
    expect((await preview(repo)).notes).toEqual(['plug the leak', 'tighten the knot']);
  });

  test('that is squashed with later work hides only itself', async () => {
    const { repo } = await hotfixed();
    switchTo(repo, 'hotfix/leak');
    change(repo, 'fix: bail out');
    switchTo(repo, 'main');
    squash(repo, 'hotfix/leak', 'Hotfix (#3)\n\n* fix: plug the leak\n* fix: bail out');
    expect((await preview(repo)).notes).toEqual(['bail out', 'tighten the knot']);
  });
});

test('a backport is announced on its own line, and on the later one', async () => {
  const repo = skiff();
  repo.git('branch', '1.x');
  change(repo, 'feat!: new hull');
  await repo.release();
  const fix = change(repo, 'fix: plug the leak');
  switchTo(repo, '1.x');
  repo.git('cherry-pick', '-x', fix);
  expect(await preview(repo)).toMatchObject(quiet(['v1.0.1'], ['plug the leak']));
  await repo.release();
  switchTo(repo, 'main');
  expect(await preview(repo)).toMatchObject(quiet(['v2.0.1'], ['plug the leak']));
});

test('a commit that was released as a copy is not announced when its branch is merged', async () => {
  const repo = skiff();
  switchTo(repo, '--create', 'work');
  const fix = change(repo, 'fix: plug the leak');
  change(repo, 'fix: bail out');
  switchTo(repo, 'main');
  change(repo, 'docs: explain');
  repo.git('cherry-pick', fix);
  await repo.release();
  repo.git('merge', '--no-edit', 'work');
  expect(await preview(repo)).toMatchObject(quiet(['v1.0.2'], ['bail out']));
});

test('a commit that is applied again after its revert is a change', async () => {
  const repo = skiff();
  const fix = change(repo, 'fix: plug the leak');
  repo.git('revert', '--no-edit', fix);
  await repo.release('patch');
  repo.git('cherry-pick', fix);
  expect((await preview(repo)).notes).toEqual(['plug the leak']);
});

test("an old branch does not take a number after a later line's release", async () => {
  const repo = skiff();
  repo.git('branch', 'legacy');
  change(repo, 'feat: add mast');
  await repo.release();
  switchTo(repo, 'legacy');
  change(repo, 'feat: add oar');
  expect((await preview(repo)).codes).toEqual(['tag-exists']);
});

test('a tag of a tag is a release', async () => {
  const repo = skiff({ tagsOnly: true });
  change(repo, 'feat!: new hull');
  repo.tag('v2.0.0-rc.1').git('tag', '--annotate', '--message', 'Out', 'v2.0.0', 'v2.0.0-rc.1');
  change(repo, 'fix: plug the leak');
  expect(await preview(repo)).toMatchObject(quiet(['v2.0.1'], ['plug the leak']));
});

describe('a new tag format', () => {
  test.each([false, true])('carries on from the old tags (tags only: %s)', async (tagsOnly) => {
    const repo = skiff({ tagsOnly }).configure({ tagFormat: 'rel-${version}' });
    change(repo, 'fix: plug the leak');
    expect((await repo.release()).warnings).toEqual([expect.stringContaining('rel-1.0.1 continues from v1.0.0')]);
    change(repo, 'fix: bail out');
    expect(await preview(repo)).toMatchObject(quiet(['rel-1.0.2'], ['bail out']));
  });

  test("does not carry on from another product's tags", async () => {
    const repo = skiff().commit('feat: a client', { 'package.json': json({ name: 'client', version: '0.1.0' }) });
    expect((await preview(repo, '--tag-format', 'client-${version}')).tags).toEqual(['client-0.1.0']);
  });
});

describe('a clone that lacks tags', () => {
  test.each([false, true])('is refused with the command that mends it (tags only: %s)', async (tagsOnly) => {
    const source = skiff({ tagsOnly });
    change(source, 'feat: add mast');
    await source.release();
    change(source, 'fix: plug the leak');
    const repo = source.addRemote().clone('--no-tags');
    expect((await preview(repo, '--no-push')).warnings).toContainEqual(expect.stringContaining('without tags'));
    const { problems } = (await repo.run('--yes', '--json')).json;
    repo.git(.../git (.*)\./.exec(problems.find(({ code }) => code === 'missing-tags').fix)[1].split(' '));
    expect((await repo.release()).releases[0].to).toBe('1.1.1');
  });

  test.each(['1.x', 'legacy'])('of a later line releases a backport from %s that is not the latest', async (branch) => {
    const source = skiff().configure({ forge: { url: 'https://github.com/yard/skiff' } });
    source.git('branch', branch);
    await source.release('major');
    const remote = source.addRemote();
    source.git('push', 'origin', branch);
    const repo = remote.clone('--single-branch', '--branch', branch);
    change(repo, 'fix: plug the leak');
    const { work } = await planWithTools(repo, { publishing: true, forgeRelease: true });
    expect(work.plan.steps.slice(-2)).toMatchObject([
      { command: ['npm', 'publish', '--tag=release-1.0'] },
      { release: { tag: 'v1.0.1', isBackport: true } },
    ]);
  });
});

function planWithTools(repo, config) {
  fakeTools(repo, { npm: '' });
  return plan({ cwd: repo.dir, env: repo.env, config });
}
