import { expect, test } from 'vitest';
import { currentVersion } from '../../source';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

const shown = async (repo, ...args) => (await repo.run('show', ...args)).stdout;

test('show prints the bare version, or its parts', async () => {
  const repo = createRepo({ VERSION: '1.4.2-rc.1+b.9\n' });
  expect(await repo.run('show')).toMatchObject({ code: 0, stdout: '1.4.2-rc.1+b.9\n', stderr: '' });
  expect((await repo.run('show', '--json', '--style', 'docker')).json).toEqual({
    package: 'project',
    version: '1.4.2-rc.1-b.9',
    scheme: 'semver',
    major: 1,
    minor: 4,
    patch: 2,
    prerelease: 'rc.1',
    build: 'b.9',
    tag: 'v1.4.2-rc.1+b.9',
    lastTag: null,
    commit: repo.head(),
    branch: 'main',
  });
  const inStyle = (style) => currentVersion({ cwd: repo.dir, env: repo.env, style });
  const styles = ['semver', 'public', 'pep440', '${major}.${minor}-${distance}'];
  expect(await Promise.all(styles.map(inStyle))).toEqual(['1.4.2-rc.1+b.9', '1.4.2-rc.1', '1.4.2rc1+b.9', '1.4-1']);
  await expect(inStyle('dokcer')).rejects.toMatchObject({
    kind: 'usage',
    problems: [{ fix: expect.stringContaining('Did you mean "docker"?') }],
  });
  await expect(inStyle('${mjaor}')).rejects.toThrow('Did you mean "major"?');
});

test('describe agrees with git, and adds the branch on request', async () => {
  const repo = createRepo({ a: '' }).tag('0.0.1');
  expect(await shown(repo, '--style', 'describe', '--branch')).toBe('0.0.1\n');
  repo.commit('one').commit('two').git('switch', '--create', 'bugfix/482');
  const described = repo.git('describe');
  expect(await shown(repo, '--style', 'describe')).toBe(`${described}\n`);
  expect(await shown(repo, '--style', 'branch')).toBe(`bugfix-482-${repo.head().slice(0, 7)}\n`);
  repo.write({ a: 'edited' });
  expect(await shown(repo, '--style', 'describe', '--branch')).toBe(`${described}-bugfix-482-dirty\n`);
});

test('--next gives what a release would, and the current version where there is nothing to release', async () => {
  const repo = lantern();
  expect(await shown(repo, '--next')).toBe('1.5.0\n');
  expect(await shown(repo, '--next', 'premajor', '--preid', 'beta', '--style', 'pep440')).toBe('2.0.0b0\n');
  expect((await repo.run('show', '--preid', 'beta')).code).toBe(2);
  await repo.release();
  expect((await repo.run('show', '--next', '--json')).json).toMatchObject({ version: '1.5.0', isNew: false });
});

test('--exact fails unless HEAD is tagged', async () => {
  const repo = lantern();
  expect(await repo.run('show', '--exact')).toMatchObject({ code: 3, stdout: '' });
  repo.git('checkout', 'v1.4.2');
  expect(await repo.run('show', '--exact')).toMatchObject({ code: 0, stdout: '1.4.2\n' });
});

test('a project without a version has none made up', async () => {
  const repo = createRepo({ a: '' });
  expect((await repo.run('show', '--json')).codes).toEqual(['no-version']);
  expect(await shown(repo, '--next')).toBe('0.1.0\n');
  expect(await shown(repo, '--style', 'describe')).toBe(`0.0.0-1-g${repo.head().slice(0, 7)}\n`);
});

test('packages are listed with their names, or chosen by name or folder', async () => {
  const repo = createRepo({
    'oar/package.json': json({ name: 'oar', version: '1.0.0' }),
    'hull/package.json': json({ name: 'hull', version: '2.0.0' }),
  });
  repo.tag('oar@1.0.0').tag('hull@2.0.0').commit('feat: add a blade', { 'oar/blade': '' });
  expect(await shown(repo, '--all', '--next', '-C', 'hull')).toBe('hull 2.0.0\noar 1.1.0\n');
  expect([await shown(repo, '-p', 'oar'), await shown(repo, '-C', 'hull')]).toEqual(['1.0.0\n', '2.0.0\n']);
  expect((await repo.run('show', '--json')).json.packages).toMatchObject([{ package: 'hull' }, { package: 'oar' }]);
});

test('only a package whose own or watched files have uncommitted changes is described as dirty', async () => {
  const repo = createRepo({ 'oar/VERSION': '1.0.0', 'oar/a': '', 'keel/VERSION': '2.0.0', 'hull/VERSION': '3.0.0' });
  repo.configure({ packages: [{ path: 'oar' }, { path: 'keel' }, { path: 'hull', watch: ['../oar'] }] });
  repo.tag('oar@1.0.0').tag('keel@2.0.0').tag('hull@3.0.0').write({ 'oar/a': 'x' });
  expect(await shown(repo, '--style', 'describe')).toBe('oar 1.0.0-dirty\nkeel 2.0.0\nhull 3.0.0-dirty\n');
  expect(await shown(repo, '-p', 'oar', '--style', 'app:${version:describe}')).toBe('app:1.0.0-dirty\n');
});
