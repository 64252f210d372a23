// What the histories of old and large projects hold.
import { expect, test } from 'vitest';
import { boatyard } from '../support/monorepo';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

const plan = async (repo, ...args) => (await repo.run(...args, '--dry-run', '--json')).json;
const tagsOf = ({ releases }) => releases.map(({ tag }) => tag);

test('tags from before a project was split up make no root package', async () => {
  const crate = (version) => ({ 'oar/Cargo.toml': `[package]\nname = "oar"\nversion = "${version}"\n` });
  const repo = createRepo({ 'Cargo.toml': '[workspace]\nmembers = ["oar"]\n', ...crate('0.4.0') });
  repo.env.GIT_COMMITTER_DATE = '2021-01-01T00:00:00Z';
  repo.tag('v0.4.0');
  delete repo.env.GIT_COMMITTER_DATE;
  for (const version of ['0.5.0', '0.6.0', '0.7.0'])
    repo.commit(`chore: ${version}`, crate(version)).tag(`oar-v${version}`);
  expect(tagsOf(await plan(repo.commit('fix: row', { 'oar/lib.rs': '' })))).toEqual(['oar-v0.7.1']);
});

test('two packages of one name can be told apart', async () => {
  const repo = createRepo({
    'js/package.json': json({ name: 'oar', version: '1.0.0' }),
    'py/pyproject.toml': '[project]\nname = "oar"\nversion = "2.0.0"\n',
  });
  expect((await repo.run('show', '--all')).stdout).toBe('oar 2.0.0\njs 1.0.0\n');
});

test('--changed passes over a helper module that has never been released', async () => {
  const repo = createRepo({ 'go.mod': 'module example.com/a\n', 'tools/go.mod': 'module example.com/a/tools\n' }).tag(
    'v1.0.0',
  );
  expect(tagsOf(await plan(repo.commit('fix: both', { 'a.go': '', 'tools/a.go': '' }), '--changed'))).toEqual([
    'v1.0.1',
  ]);
});

test('with releases made on another branch, neither their version nor their notes come again', async () => {
  const repo = createRepo({ VERSION: '1.0.0-dev\n' }).commit('feat: ancient');
  repo.git('switch', '--create', 'stable');
  repo.commit('chore: 1.0.0', { VERSION: '1.0.0\n' }).tag('v1.0.0').git('switch', 'main');
  expect(tagsOf(await plan(repo.commit('feat: recent')))).toEqual(['v1.1.0']);
  const { releases } = await plan(repo.commit('chore: rc', { VERSION: '1.1.0-rc.1\n' }).tag('v1.1.0-rc.1'), 'release');
  expect([releases[0].notes.includes('recent'), releases[0].notes.includes('ancient')]).toEqual([true, false]);
});

test('a file that the last release changed and this one does not is mentioned', async () => {
  const repo = lantern({ 'guard.c': '#if PATCH != 2\n' });
  repo
    .commit('Release 1.4.3', {
      'package.json': json({ name: 'lantern', version: '1.4.3' }),
      'guard.c': '#if PATCH != 3\n',
    })
    .tag('v1.4.3');
  expect((await plan(repo, 'patch', '--changelog')).warnings).toEqual([
    'The commit of v1.4.3 also changed guard.c, which this release does not. If that must change too, use "files" or an afterBump hook.',
    expect.stringContaining('an empty section for v1.4.4'),
  ]);
});

test('a change file that is not committed is not passed over in silence', async () => {
  const repo = boatyard();
  repo.write({ '.changeset/a.md': '---\noar: major\n---\n\nBig.\n' });
  expect(await plan(repo)).toMatchObject({
    status: 'nothing-to-release',
    warnings: [expect.stringContaining('.changeset/a.md')],
  });
});

test('a file that joined only one of several release commits is not mentioned', async () => {
  const repo = lantern();
  const release = (version, files) =>
    repo
      .commit(`Release ${version}`, { 'package.json': json({ name: 'lantern', version }), ...files })
      .tag(`v${version}`);
  release('1.4.3', { 'api.txt': 'a' });
  release('1.4.4', { 'api.txt': 'b', 'logo.svg': 'c' });
  expect((await plan(repo.commit('fix: a leak'))).warnings).toEqual([
    'The commit of v1.4.4 also changed api.txt, which this release does not. If that must change too, use "files" or an afterBump hook.',
  ]);
});

test('a higher tag that later releases stayed below is named', async () => {
  const repo = createRepo({ VERSION: '0.0.5\n' });
  const at = (date) => Object.assign(repo.env, { GIT_COMMITTER_DATE: `${date}T12:00:00Z` });
  at('2030-01-01');
  repo.commit('fix: one').tag('v0.5.0');
  at('2030-02-01');
  repo.commit('Release 0.0.6', { VERSION: '0.0.6\n' }).tag('v0.0.6');
  expect((await plan(repo.commit('fix: two'))).warnings).toContainEqual(
    expect.stringContaining('0.5.1 continues from v0.5.0, although the files and the newer tag v0.0.6 have a lower'),
  );
});
