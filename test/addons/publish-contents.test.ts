// What is published is what the user means. The tools are stand-ins; test/ecosystems has the real ones.
import { describe, expect, test } from 'vitest';
import { ownRegistry } from '../../source/addons/publish/settings/javascript';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json, temporaryDir, writeFiles } from '../support/sandbox';
import { fakeTools } from '../support/tools';

const SHOW_VERSION = `[ "$1" = view ] && exit; while read -r line; do case $line in *'"version"'*) echo "$line" >> "$LOG";; esac; done < package.json; [ ! -e "$HOME/broken" ]`;
const codes = async (repo: Repo, ...args: string[]) => (await repo.run(...args, '--publish', '--yes', '--json')).codes;

function workspace(files: object, hull: object) {
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['*'] }),
    '.gitignore': 'dist\n',
    'oar/package.json': json({ name: 'oar', version: '1.0.0' }),
    'hull/package.json': json({ name: 'hull', version: '2.0.0', ...hull }),
    ...files,
  });
  repo.tag('oar@1.0.0').tag('hull@2.0.0').addRemote();
  return { repo, log: fakeTools(repo, { npm: '', bun: '', yarn: '' }) };
}

describe('publishing', () => {
  test('uses Bun in its workspace, and no tool that would leave workspace: or catalog: in the manifest', async () => {
    const { repo, log } = workspace({ 'bun.lock': '{}' }, { dependencies: { oar: 'workspace:*' } });
    await repo.release('minor', '-p', 'hull', '--publish');
    expect(log()).toEqual(['hull: bun publish']);
    expect(await codes(repo.configure({ publishWith: { npm: { tool: 'npm' } } }), 'patch', '-p', 'hull')).toEqual([
      'unpublishable-range',
    ]);
    const yarn = workspace({ 'yarn.lock': '' }, { peerDependencies: { rope: 'catalog:' } });
    expect(await codes(yarn.repo, 'patch', '-p', 'hull')).toEqual(['unpublishable-range']);
  });

  test('takes publishConfig.directory, once it is built with the new version', async () => {
    const { repo, log } = workspace({}, { publishConfig: { directory: 'dist' } });
    repo.write({ 'hull/dist/package.json': repo.read('hull/package.json') });
    expect(await codes(repo, 'minor', '-p', 'hull')).toEqual(['not-built']);
    repo.configure({ hooks: { afterBump: ' /bin/cp hull/package.json hull/dist/' } });
    await repo.release('minor', '-p', 'hull', '--publish');
    expect(log()).toEqual(['project: npm publish ./hull/dist']);
  });

  test('gives a placeholder the real version, and puts it back, after a failure too', async () => {
    const repo = lantern({ 'package.json': json({ name: 'lantern', version: '0.0.0-development' }) });
    repo.addRemote();
    const log = fakeTools(repo, { npm: SHOW_VERSION });
    repo.write({ '../broken': '' });
    expect([(await repo.run('--publish', '--yes')).code, repo.status()]).toEqual([4, '']);
    repo.write({ '../broken': null });
    await repo.release('resume');
    expect([log().at(-1), repo.status()]).toEqual(['"version": "1.5.0"', '']);
  });

  test('warns of the untracked files that would be packed, and of no others', async () => {
    const repo = lantern({ '.npmignore': 'notes\n', '.gitignore': 'dist\n' });
    repo.addRemote();
    fakeTools(repo, { npm: '' });
    const warnings = async () => (await repo.run('--publish', '--dry-run', '--json')).json.warnings;
    repo.write({ 'notes/a.md': '', 'dist/a.js': '', '.npmrc': '' });
    expect(await warnings()).toEqual([]);
    repo.write({ 'secrets.env': '' });
    expect(await warnings()).toEqual([
      expect.stringContaining('Git does not track secrets.env, which would be packed'),
    ]);
    repo.commit('chore: list files', { 'package.json': json({ name: 'lantern', version: '1.4.2', files: ['lib'] }) });
    repo.write({ 'other.env': '', 'lib/draft.js': '' });
    expect(await warnings()).toEqual([expect.stringContaining('track lib/draft.js, which')]);
  });

  test('says in a real run that it was skipped', async () => {
    expect((await lantern().run('--publish', '--yes')).stdout).toMatch(
      /Skipped: Publish lantern.*\(there is no remote\)/,
    );
  });

  test('uploads no Python file of another version', async () => {
    const repo = createRepo({ 'pyproject.toml': '[project]\nname = "sail"\nversion = "1.0.0"\n' });
    repo.configure({ publishWith: { python: { repository: 'yard' } } }).addRemote();
    fakeTools(repo, { 'pyproject-build': ': > "$2/sail-1.1.1.dev0.tar.gz"', twine: '' });
    expect((await codes(repo, 'minor'))[0]).toBe('wrong-version-built');
  });
});

test.each([
  ['yarn', { '.yarnrc': 'registry "http://a"\n' }, {}, 'http://a'],
  ['yarn', { '.yarnrc': '\ufeffregistry "http://a"\r\n' }, {}, 'http://a'],
  ['yarn', { '.npmrc': '\ufeffregistry=http://a\r\n' }, {}, 'http://a'],
  ['bun', { 'bunfig.toml': '\ufeff[install]\r\nregistry = "http://a"\r\n' }, {}, 'http://a'],
  ['yarn', { '.yarnrc': 'registry "http://a"\n"@boat:registry" "http://b"\n' }, {}, 'http://b'],
  ['berry', { '.yarnrc.yml': 'npmRegistryServer: "${CORP:-http://a}"\n' }, { CORP: '' }, 'http://a'],
  [
    'berry',
    { '.yarnrc.yml': 'npmPublishRegistry: "${CORP}/x"\nnpmRegistryServer: http://a' },
    { CORP: 'http://b' },
    'http://b/x',
  ],
  ['berry', { '.yarnrc.yml': 'npmRegistryServer: http://a\n' }, { YARN_NPM_REGISTRY_SERVER: 'http://b' }, 'http://b'],
  ['bun', { 'bunfig.toml': '[install.scopes]\nboat = { url = "http://a" }\n' }, {}, 'http://a'],
] as const)("%s's registry is read from %j", async (tool, files, env, registry) => {
  const root = temporaryDir();
  writeFiles(root, files);
  expect(await ownRegistry(tool, { root, env } as never, 'oar', 'boat')).toBe(registry);
});
