import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

const written = (repo) => JSON.parse(repo.read('.releaserc.json'));

test('init writes what it has found, which changes nothing about the release', async () => {
  const repo = createRepo({ VERSION: '2026.02.1\n', 'CHANGELOG.md': '# Changelog\n' })
    .tag('release-2026.02.1')
    .commit('fix: seal lid');
  const planned = async () => (await repo.run('--dry-run', '--json')).json;
  const before = await planned();
  expect((await repo.run('init')).code).toBe(2);
  expect((await repo.run('init', '--dry-run')).stdout).toContain('+++ b/.releaserc.json');
  expect(repo.status()).toBe('');
  await repo.release('init');
  expect(written(repo)).toMatchObject({
    scheme: { calver: 'YYYY.0M.MICRO' },
    tagFormat: 'release-${version}',
    changelog: 'CHANGELOG.md',
  });
  expect(repo.status()).toBe('?? .releaserc.json');
  expect(await planned()).toEqual(before);
});

test('init writes down what the last releases have taught', async () => {
  const repo = createRepo({ VERSION: '0.9.0\n' });
  for (const version of ['1.0.0', '1.1.0', '1.2.0'])
    repo
      .commit('feat: more')
      .commit(`Ship ${version}`, { VERSION: `${version}\n` })
      .git('tag', version);
  await repo.release('init');
  expect(written(repo)).toEqual({
    scheme: 'semver',
    tagFormat: '${version}',
    commitMessage: 'Ship ${version}',
    tagMessage: false,
  });
});

test('a version file is started where there is none', async () => {
  const repo = createRepo({ 'main.c': '' });
  await repo.release('init');
  expect([repo.read('VERSION'), (await repo.run('show')).stdout]).toEqual(['0.1.0\n', '0.1.0\n']);
  expect((await repo.commit('chore: set up').release('minor')).releases[0].to).toBe('0.2.0');

  const tagged = createRepo({ 'main.c': '' }).tag('v3.1.0');
  expect((await tagged.run('init', '--dry-run')).stdout).toContain('+3.1.0');
  await tagged.release('init', '--no-version-file');
  expect(tagged.exists('VERSION')).toBe(false);
});

test('nothing is overwritten without --force', async () => {
  const repo = lantern({ '.releaserc.json': '{ broken' });
  expect((await repo.run('init', '--yes', '--json')).codes).toEqual(['config-exists']);
  await repo.release('init', '--force');
  expect(written(repo)).toMatchObject({ tagFormat: 'v${version}' });
  expect((await createRepo({ VERSION: 'see the tags' }).run('init', '--yes', '--json')).codes).toEqual(['file-exists']);
  const embedded = lantern({ 'package.json': json({ name: 'lantern', version: '1.4.2', 'release-wizard': {} }) });
  expect((await embedded.run('init', '--yes', '--json')).codes).toEqual(['config-exists']);
});

test.each([
  { '.releaserc.json': json({ plugins: [] }) },
  { 'release.config.js': '' },
  { 'package.json': json({ name: 'lantern', version: '1.4.2', release: { branches: ['main'] } }) },
])("semantic-release's config is neither replaced nor hidden, even by force: %j", async (files) => {
  const repo = lantern(files);
  const { code, codes } = await repo.run('init', '--yes', '--force', '--json', '--config', '.releaserc.json');
  expect([code, codes, repo.status()]).toEqual([3, ['semantic-release-config'], '']);
  await repo.release('init');
  expect(repo.status()).toBe('?? .release-wizard.json');
  expect((await repo.run('init', '--yes', '--json')).codes).toEqual(['config-exists']);
  expect((await repo.run('explain', '--json')).json.configFile).toBe('.release-wizard.json');
});

test("a monorepo's config leaves its packages to detection", async () => {
  const repo = createRepo({
    'oar/package.json': json({ name: 'oar', version: '1.0.0' }),
    'hull/package.json': json({ name: 'hull', version: '2.0.0' }),
  });
  await repo.tag('oar-v1.0.0').tag('hull-v2.0.0').release('init');
  expect([written(repo), repo.status()]).toEqual([{ tagFormat: '${name}-v${version}' }, '?? .releaserc.json']);
});

test.each(['outside git', 'before the first commit'])('init starts a version file %s', async (place) => {
  const repo = createRepo();
  if (place === 'outside git') rmSync(repo.path('.git'), { recursive: true });
  expect((await repo.run('init', '1.0.0', '--yes')).code).toBe(0);
  await repo.release('minor', '--no-commit');
  expect(repo.read('VERSION')).toBe('1.1.0\n');
});

test('outside git, init takes a folder of projects for none', async () => {
  const repo = createRepo({ 'oar/VERSION': '1.0.0\n', 'keel/VERSION': '2.0.0\n' });
  rmSync(repo.path('.git'), { recursive: true });
  expect((await repo.run('init', '--yes', '--json')).codes).toEqual(['no-repository']);
});
