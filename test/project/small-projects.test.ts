// The limits of what small bump tools are used for: projects with no manifest, or with no repository.
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createRepo } from '../support/repo';

const listed = async (repo) => (await repo.run('show', '--all')).stdout;

test.each([
  [['api-1.0.0', 'ui-2.0.0'], 'api 1.0.0\nui 2.0.0\n'],
  [['api/1.0.0', 'v3.0.0'], 'project 3.0.0\napi 1.0.0\n'],
  [['api-1.0.0'], 'project 1.0.0\n'],
  [['release/1.0.0'], 'project 1.0.0\n'],
])('folders with no manifest and the tags %j', async (tags, packages) => {
  const repo = createRepo({ 'api/a': '', 'ui/a': '', 'release/a': '' });
  for (const tag of tags) repo.tag(tag);
  expect((await listed(repo)).split('\n').sort()).toEqual(packages.split('\n').sort());
});

test("a copied library's VERSION makes no package", async () => {
  const repo = createRepo({ VERSION: '3.0.0', 'lib/zip/VERSION': '1.0.0', 'apps/web/VERSION': '2.0.0' }).tag('v3.0.0');
  expect(await listed(repo)).toBe('project 3.0.0\nweb 2.0.0\n');
});

test('a version file without a version stops show and a release, and a template does not', async () => {
  const repo = createRepo({ '.version': 'soon\n', 'version.txt': '@VERSION@\n' }).tag('v1.0.0');
  for (const args of [['show'], ['patch', '--yes']])
    expect((await repo.run(...args, '--json')).json.problems).toMatchObject([
      { code: 'invalid-version', path: '.version' },
    ]);
});

test('a watch path that matches nothing is named', async () => {
  const repo = createRepo({ 'ui/VERSION': '1.0.0' }).configure({ packages: [{ path: 'ui', watch: ['aip'] }] });
  expect((await repo.run('check', '--json')).json.warnings).toEqual([expect.stringContaining('watches "aip"')]);
});

test('two numbers stay where the tags have two', async () => {
  const repo = createRepo({ VERSION: '1.2' }).tag('v1.2');
  expect(await repo.release('check', '--fix')).toMatchObject({ status: 'ok', files: [], warnings: [] });
});

test('the audit log is no stray line', async () => {
  const repo = createRepo({ VERSION: '1.0.0', '.releaserc.json': '{ "auditLog": "log.jsonl" }' }).tag('v1.0.0');
  await repo.commit('fix: a').release();
  expect((await repo.commit('fix: b').release()).warnings).toEqual([]);
});

test('outside git, what needs a commit is refused, and a bump can be undone', async () => {
  const repo = createRepo({ 'app/VERSION': '1.0.0' });
  rmSync(repo.path('.git'), { recursive: true });
  const inApp = (line) => repo.run(...line.split(' '), '--json', '-C', 'app');
  expect((await repo.run('patch', '--no-commit', '--yes', '--json')).codes).toEqual(['no-repository']);
  for (const line of ['patch --yes', '--no-commit --yes', 'show --branch', 'undo --yes'])
    expect((await inApp(line)).codes).toEqual(['no-repository']);
  expect([(await inApp('patch --no-commit --yes')).code, repo.read('app/VERSION')]).toEqual([0, '1.0.1']);
  expect([(await inApp('undo --yes')).code, repo.read('app/VERSION')]).toEqual([0, '1.0.0']);
});

test('before the first commit, the files can be bumped', async () => {
  const repo = createRepo();
  repo.write({ VERSION: '1.0.0' });
  await repo.release('minor', '--no-commit');
  expect((await repo.run('show', '--style', 'pep440')).stdout).toBe('1.1.0\n');
});

test('packages that share a folder have their own manifests and tags, and are the ones meant there', async () => {
  const repo = createRepo({
    'lib/package.json': '{ "name": "x", "version": "1.0.0" }',
    'lib/PROTO': '5.0.0',
    'web/VERSION': '3.0.0',
  });
  repo.configure({
    packages: [{ path: 'lib', name: 'js' }, { path: 'lib', name: 'proto', files: ['PROTO'] }, { path: 'web' }],
  });
  await repo.release('tag', 'create');
  await repo.commit('fix: a', { 'lib/a': '', 'web/a': '' }).release('-C', 'lib');
  expect(await listed(repo)).toBe('js 1.0.1\nproto 5.0.1\nweb 3.0.0\n');
  expect([repo.read('lib/PROTO'), (await repo.run('check')).code]).toEqual(['5.0.1', 0]);
});

test.each(['minor', '1.5.0', '1.5.0.0'])('a fourth number that the tags lack stays as padding: %s', async (bump) => {
  const project = (version: string) =>
    `<Project><PropertyGroup><Version>${version}</Version></PropertyGroup></Project>\n`;
  const repo = createRepo({ 'Lantern.csproj': project('1.4.2.0') }).tag('v1.4.2');
  const { releases, warnings } = await repo.release(bump);
  expect([releases[0].tag, repo.read('Lantern.csproj'), warnings]).toEqual(['v1.5.0', project('1.5.0.0'), []]);
  expect((await repo.run('check')).code).toBe(0);
});

test('the fourth number is padding even if the version has no tag yet, and the first tags had one', async () => {
  const repo = createRepo({
    'Lantern.csproj': '<Project><PropertyGroup><Version>1.5.0.0</Version></PropertyGroup></Project>',
  });
  await repo.tag('v1.0.0.0').commit('fix: a').tag('v1.4.2').commit('feat: b').release();
  expect([repo.tags().at(-1), repo.read('Lantern.csproj')]).toEqual(['v1.5.0', expect.stringContaining('>1.5.0.0<')]);
});

test('an empty section is no surprise in a changelog that has had one lately', async () => {
  const warningsWith = async (notes: string) => {
    const changelog = `# Changelog\n\n## 1.4.2\n\n${notes}## 1.4.1\n\n- A wick.\n`;
    const repo = createRepo({ VERSION: '1.4.2', 'CHANGELOG.md': changelog }).tag('v1.4.2');
    return (await repo.commit('build: tidy', { Makefile: '' }).release('patch')).warnings;
  };
  expect([await warningsWith(''), await warningsWith('- A glass.\n\n')]).toEqual([
    [],
    [expect.stringContaining('empty section')],
  ]);
});

test("a workspace whose members all stay at 0.0.0 follows the project's tags", async () => {
  const crate = (name, more = '') => `[package]\nname = "${name}"\nversion.workspace = true\n${more}`;
  const repo = createRepo({
    'Cargo.toml': '[workspace]\nmembers = ["oar", "hull"]\n\n[workspace.package]\nversion = "0.0.0"\n',
    'oar/Cargo.toml': crate('oar'),
    'hull/Cargo.toml': crate('hull', '[dependencies]\noar = { path = "../oar", version = "0.0.0" }\n'),
  });
  for (const tag of ['v1.0.0', 'v1.1.0', 'v2.0.0']) repo.commit('fix: a leak').tag(tag);
  repo.commit('feat: row', { 'oar/lib.rs': '' });
  expect(await repo.release('--changed')).toMatchObject({ releases: [{ tag: 'v2.1.0' }], files: [], warnings: [] });
});

test("a Flutter plugin's android folder is part of the plugin", async () => {
  const repo = createRepo({
    'pubspec.yaml': 'name: lantern\nversion: 1.0.0\n',
    'android/settings.gradle': "rootProject.name = 'lantern'\n",
    'android/build.gradle': "version '1.0-SNAPSHOT'\n",
  }).tag('v1.0.0');
  repo.commit('fix: ask for the permission', { 'android/Main.kt': '' });
  expect(await repo.release('--changed')).toMatchObject({ releases: [{ tag: 'v1.0.1' }], warnings: [] });
});

test('the first tags for members are named, where only the root has had any', async () => {
  const repo = createRepo({
    'Cargo.toml': '[package]\nname = "boat"\nversion = "2.0.0"\n\n[workspace]\nmembers = ["oar"]\n',
    'oar/Cargo.toml': '[package]\nname = "oar"\nversion = "0.3.0"\n',
  }).tag('v2.0.0');
  expect((await repo.release('patch', '-p', 'oar')).warnings).toEqual([
    expect.stringContaining('only boat has had tags, and this release starts others: oar@0.3.1'),
  ]);
  expect((await repo.commit('fix: row', { 'oar/lib.rs': '' }).release('--changed')).warnings).toEqual([]);
});

test.each([
  ['.version', 'soon\n', '1.0.0\n'],
  ['VERSION', '# Ours\r\n  1.x \r\n', '# Ours\r\n  1.0.0 \r\n'],
  ['VERSION', '', '1.0.0\n'],
  ['VERSION', '1.2.3_x!\n', '1.0.0\n'],
  ['package.json', '{ "version": "1.2.3_x!" }', '{ "version": "1.0.0" }'],
])('a version that is named with --force replaces an invalid one: %s with %j', async (path, before, after) => {
  const repo = createRepo({ [path]: before });
  for (const args of [['1.0.0'], ['patch', '--force']])
    expect((await repo.run(...args, '--yes', '--json')).codes).toContain('invalid-version');
  await repo.release('1.0.0', '--force');
  expect([repo.read(path), repo.tags()]).toEqual([after, ['v1.0.0']]);
});

test.each([[['dock@1.0.0', 'pier@2.0.0']], [[]]])(
  'a module whose version file is broken fails the check, and is named in a release of another: tags %j',
  async (tags) => {
    const modules = { 'services/dock/.version': '1.0.0\n', 'services/pier/.version': 'soon\n' };
    const repo = createRepo({ ...modules, 'docs/version': 'Any\n', 'services/pier/lib/VERSION': 'trunk\n' });
    for (const tag of tags) repo.tag(tag);
    const named = [{ path: 'services/pier/.version' }];
    expect((await repo.run('check', '--json')).json).toMatchObject({ status: 'failed', problems: named, warnings: [] });
    expect((await repo.release('patch', '-p', 'dock')).diagnostics).toMatchObject(named);
  },
);

test.each([
  [{ scheme: 'semver' }, '0.8.0-rc.1', '0.8.0-rc.2'],
  [{ scheme: 'semver' }, '0.8.0-alpha', '0.8.0-alpha.1'],
  [{ scheme: 'semver' }, '0.8.0-nightly.3', '0.8.0-nightly.4'],
  [{}, '0.8.0-rc.1', '0.8.0-rc.2'],
])('with %j, check and the next release read %s in each spelling that it got', async (config, version, next) => {
  const repo = createRepo({
    'pyproject.toml': '[project]\nname = "skiff"\nversion = "0.7.0"\n',
    'package.json': '{ "name": "skiff", "version": "0.7.0" }',
    'label.cmake': 'set(LABEL "")\n',
    'get.txt': '0.7.0, not 0.1.0\n',
  });
  const files = [{ path: 'label.cmake', pattern: 'LABEL "${prerelease:-}"' }, 'get.txt'];
  await repo
    .configure({ ...config, files })
    .tag('v0.7.0')
    .release(version);
  expect((await repo.run('check', '--json')).json).toMatchObject({ problems: [], warnings: [] });
  await repo.commit('fix: a knot').release();
  expect(['package.json', 'get.txt', 'label.cmake'].map(repo.read)).toEqual([
    `{ "name": "skiff", "version": "${next}" }`,
    `${next}, not 0.1.0\n`,
    `set(LABEL "${next.slice('0.8.0'.length)}")\n`,
  ]);
});
