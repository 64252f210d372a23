import { expect, test } from 'vitest';
import { boatyard } from '../support/monorepo';
import { hideGit } from '../support/no-git';
import { lantern } from '../support/repo';
import { json } from '../support/sandbox';

const withoutIds = (text: string) => text.replace(/\b[0-9a-f]{7}\b/g, 'abc1234');

test('status shows the next version, the changes behind it and what is not counted, and changes nothing', async () => {
  const repo = lantern()
    .commit('docs: say how \x1b[31mto light it', { 'guide.txt': '' })
    .commit('fix: trim the wick\n\nBREAKING CHANGE: old wicks do not fit');
  const before = repo.snapshot();
  const { code, stdout, stderr } = await repo.run('status');
  expect([code, stderr, repo.snapshot()]).toEqual([0, '', before]);
  expect(withoutIds(stdout)).toContain(`lantern 1.4.2 → 2.0.0 ("trim the wick" calls for a major release)
  major  abc1234  fix: trim the wick
         its body says "BREAKING CHANGE: old wicks do not fit"
  minor  abc1234  feat: add a dimmer
         its type is feat

Not counted (1 no-bump)
  no-bump  abc1234  docs: say how to light it
           its type is docs
`);
});

test("status --json has the same changes as a release's report", async () => {
  const repo = boatyard()
    .commit('feat: a grip', { 'packages/oar/grip.js': '' })
    .commit('ci: test it', { '.github/ci.yml': '' });
  const { json: status } = await repo.run('status', '--json');
  expect(status.packages.filter(({ next }) => next)).toMatchObject([
    { name: 'oar', version: '1.2.0', next: '1.3.0', isSelected: true },
  ]);
  expect(status.changes).toEqual([
    {
      commit: repo.git('rev-parse', 'HEAD~'),
      subject: 'feat: a grip',
      package: 'oar',
      bump: 'minor',
      outcome: 'counted',
      why: 'its type is feat',
    },
    {
      commit: repo.head(),
      subject: 'ci: test it',
      package: null,
      bump: null,
      outcome: 'no-package',
      why: 'it changes only files outside every package',
    },
  ]);
  expect((await repo.release()).changes).toEqual(status.changes);
});

test('in a shallow clone, status says that it cannot tell, and doubts no override', async () => {
  const repo = lantern()
    .configure({ commitOverrides: { abcdef0: false } })
    .clone('--depth=1');
  const { code, codes, json: status } = await repo.run('status', '--json');
  expect([code, codes, status.diagnostics]).toEqual([3, ['shallow-history'], []]);
});

test.each([false, true])(
  'an override of a released commit is no warning, and holds for its notes (no git: %s)',
  async (hidesGit) => {
    const repo = lantern();
    repo.configure({ commitOverrides: { [repo.head().slice(0, 8)]: 'fix: dim the light', abcdef0: false } });
    if (hidesGit) hideGit(repo);
    expect((await repo.release()).releases[0].to).toBe('1.4.3');
    expect((await repo.run('status', '--json')).json.warnings).toEqual([
      expect.stringContaining('names abcdef0, which'),
    ]);
    expect((await repo.run('notes', 'v1.4.3')).stdout).toContain('dim the light');
  },
);

test("a past release's notes are those that it was released with", async () => {
  const repo = lantern()
    .configure({ ignoreChanges: ['site'] })
    .commit('feat!: redo the site', { 'site/a.html': '' });
  repo.commit('Shade it', { '.changeset/a.md': '---\nlantern: patch\n---\n\nA shade.\n', 'shade.js': '' });
  const [{ notes, tag }] = (await repo.release()).releases;
  expect(notes).toMatch(/dimmer[^]*A shade\./);
  expect((await repo.commit('fix: more').run('notes', tag)).stdout.trim()).toBe(notes);
});

test('"nothing to release" gives the counts and the reasons, and no advice that was followed already', async () => {
  const repo = boatyard().commit('chore: set it up', { '.changeset/config.json': json({}) });
  expect((await repo.run('patch', '--changed', '--yes')).stdout).not.toContain('add a bump');
  const { stdout } = await repo.commit('Mend the blade', { 'packages/oar/a.js': '' }).run('--yes');
  expect(stdout).toMatch(
    /\(1 no-bump, 1 no-package\)[^]*"Mend the blade": it has no conventional type, and "defaultBump" is none/,
  );
});

test('a change file outside a sparse checkout still counts, and stops the release that would have to delete it', async () => {
  const repo = lantern({ '.changeset/a.md': '---\nlantern: major\n---\n\nNo wick.\n' });
  repo.git('sparse-checkout', 'set', '--cone', 'src');
  const { json: report, codes } = await repo.run('--yes', '--json');
  expect([report.releases[0].to, codes]).toEqual(['2.0.0', ['unread-file']]);
});
