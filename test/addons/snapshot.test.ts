// Every tool here is a stand-in. test/bench/snapshots.long.ts has the real ones.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { boatyard } from '../support/monorepo';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { fakeTools } from '../support/tools';

const COPY = 'while IFS= read -r line; do printf "%s\\n" "$line"; done';

/** An npm that lists these versions, and keeps the manifest that it is given. */
function withNpm(repo: Repo, { versions = ['0.0.1'], publish = '' } = {}) {
  const listing =
    versions.length > 0 ? `echo '${JSON.stringify({ versions })}'` : `echo '{"error": {"code": "E404"}}'; exit 1`;
  return fakeTools(repo, {
    npm: `case $1 in view) ${listing};; publish) ${publish}\n${COPY} < package.json > "$HOME/\${PWD##*/}.json";; esac`,
  });
}
const published = (repo: Repo, folder = 'project') =>
  JSON.parse(readFileSync(join(repo.env.HOME, `${folder}.json`), 'utf8'));
const suffix = (repo: Repo) => `-canary.20260314120000.g${repo.head().slice(0, 7)}`;
const snapshot = (repo: Repo, ...args: string[]) => repo.run('--snapshot', 'canary', '--yes', '--json', ...args);

test('publishes the coming version under its tag, whatever the config does in a release, and changes nothing', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' }).configure({
    branches: ['main'],
    pullRequest: true,
    forgeRelease: true,
    releaseComments: true,
    policy: { passingChecks: true },
    hooks: { afterBump: 'exit 1' },
    publishWith: { npm: { tag: 'latest', args: ['--tag', 'latest'] } },
  });
  repo.git('checkout', '--detach');
  const output = (repo.env.GITHUB_OUTPUT = join(repo.env.HOME, 'output'));
  const [log, before, version] = [withNpm(repo), repo.snapshot(), `1.5.0${suffix(repo)}`];
  expect((await snapshot(repo, '--dry-run')).json).toMatchObject({ status: 'planned', releases: [{ to: version }] });
  expect(log()).toEqual([]);

  const { code, stdout } = await repo.run('--snapshot', 'canary', '--yes');
  expect([code, log(), published(repo).version]).toEqual([0, ['project: npm publish --tag=canary'], version]);
  expect(stdout).toContain(`\nnpm install lantern@${version}\n`);
  expect(stdout).toContain('Skipped: Run afterBump (a snapshot runs no hooks');
  expect(readFileSync(output, 'utf8')).toContain(`released=true\nversion=${version}\ntag=\n`);
  expect(repo.snapshot()).toEqual(before);
});

test('siblings require each other exactly, with the packages between them, and others are left alone', async () => {
  const manifests = {
    oar: { description: 'Ärmel 🚣', config: { version: '1.0.0' }, publishConfig: { tag: 'latest' } },
    deck: { peerDependencies: { oar: '>=1' }, devDependencies: { oar: '^1.0.0' } },
    hull: { dependencies: { deck: '~1.0.0', mast: '^1.0.0', old: 'npm:oar@^0.1.0', now: 'npm:oar@^1.0.0' } },
    mast: {},
    sail: { dependencies: { oar: '^1.0.0' } },
  };
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['*'] }),
    ...Object.fromEntries(
      Object.entries(manifests).map(([name, rest]) => [
        `${name}/package.json`,
        json({ ...rest, name, version: '1.0.0' }),
      ]),
    ),
  });
  for (const name of Object.keys(manifests)) repo.tag(`${name}@1.0.0`);
  repo.commit('feat: row', { 'oar/row.js': '', 'hull/row.js': '' });
  const [log, before] = [withNpm(repo, { versions: ['1.0.0'] }), repo.snapshot()];
  const [minor, patch] = ['1.1.0', '1.0.1'].map((version) => version + suffix(repo));

  expect((await snapshot(repo)).json.snapshot.install).toEqual(
    [`deck@${patch}`, `hull@${minor}`, `oar@${minor}`].map((name) => `npm install ${name}`),
  );
  expect(log().map((line) => line.split(':')[0])).toEqual(['oar', 'deck', 'hull']);
  expect(['oar', 'deck', 'hull'].map((name) => published(repo, name))).toMatchObject([
    { ...manifests.oar, version: minor, publishConfig: { tag: 'canary' } },
    { peerDependencies: { oar: minor }, devDependencies: { oar: minor } },
    { dependencies: { deck: patch, mast: '^1.0.0', old: 'npm:oar@^0.1.0', now: `npm:oar@${minor}` } },
  ]);
  expect(repo.snapshot()).toEqual(before);
});

test("a placeholder, and the copy of the manifest in a build's folder, get the version too", async () => {
  const manifest = json({ name: 'lantern', version: '0.0.0-development', publishConfig: { directory: 'dist' } });
  const repo = lantern({ 'package.json': manifest, '.gitignore': 'dist\n' });
  repo.write({ 'dist/package.json': manifest });
  withNpm(repo, { publish: 'cd dist' });
  const before = repo.snapshot();
  expect((await snapshot(repo)).code).toBe(0);
  expect([published(repo, 'dist').version, repo.snapshot()]).toEqual([`1.5.0${suffix(repo)}`, before]);
});

test.each([
  ['its manifest', 'version = "1.0.0"', 'sed'],
  ['the tag', 'dynamic = ["version"]\n[tool.setuptools_scm]', 'scm'],
])('a Python package whose version comes from %s gets a .dev version', async (_, line, how) => {
  const repo = createRepo({ 'pyproject.toml': `[project]\nname = "sail"\n${line}\n` })
    .configure({ publishWith: { python: { repository: { uploadUrl: 'http://127.0.0.1:1/upload' } } } })
    .tag('v1.0.0')
    .commit('feat: hoist it', { 'sail.py': '' });
  const read =
    how === 'scm'
      ? 'version=$SETUPTOOLS_SCM_PRETEND_VERSION'
      : `while IFS='"' read -r key value; do [ "$key" = 'version = ' ] && version=$value; done < pyproject.toml`;
  const log = fakeTools(repo, { uv: `[ $1 = build ] || exit 0; ${read}; : > "$3/sail-$version.tar.gz"` });
  repo.env.UV_PUBLISH_TOKEN = 'an-invented-token';
  const { json, output } = await snapshot(repo);
  expect(json.snapshot?.install, output).toEqual(['pip install sail==1.1.0.dev20260314120000']);
  expect([log().at(-1), repo.status()]).toEqual([
    expect.stringMatching(/uv publish .*sail-1\.1\.0\.dev20260314120000\.tar/),
    '',
  ]);
});

test('a failed upload puts the files back, and resume publishes that same version', async () => {
  const repo = lantern();
  withNpm(repo, { publish: '[ -e "$HOME/mended" ] || exit 1' });
  expect([(await snapshot(repo)).code, repo.status()]).toEqual([4, '']);
  repo.write({ '../mended': '' });
  await repo.release('resume');
  expect([published(repo).version, repo.status()]).toEqual([`1.5.0${suffix(repo)}`, '']);
});

test('warns if those who follow a pre-release would get it', async () => {
  const repo = lantern();
  await repo.release('--preid', 'beta');
  withNpm(repo.commit('fix: dim less'));
  expect((await snapshot(repo, '--dry-run')).json.diagnostics).toMatchObject([{ code: 'above-prerelease' }]);
});

test('with no change there is nothing to publish', async () => {
  const repo = boatyard();
  const log = withNpm(repo);
  expect([await snapshot(repo), log()]).toMatchObject([{ code: 0, json: { status: 'nothing-to-release' } }, []]);
});

describe('refuses', () => {
  test.each([
    ['latest'],
    ['LATEST'],
    ['v1'],
    ['x'],
    ['feature/login'],
    [''],
    ['canary', '--dist-tag', 'latest'],
    ['canary', '--pull-request'],
  ])('--snapshot %j', async (...args) =>
    expect((await lantern().run('--yes', '--json', '--snapshot', ...args)).codes).toEqual(['bad-usage']),
  );

  test('a crate, before anything is published, unless other packages are chosen', async () => {
    const repo = boatyard().commit('fix: caulk', { 'keel/lib.rs': '', 'packages/oar/blade.js': '' });
    const log = withNpm(repo);
    expect([await snapshot(repo), log()]).toMatchObject([{ code: 3, codes: ['no-snapshot'] }, []]);
    expect([(await snapshot(repo, '-p', 'oar')).code, log()]).toEqual([0, ['oar: npm publish --tag=canary']]);
  });

  test.each([
    ['no-snapshot', () => lantern().configure({ publishWith: { command: 'npm publish' } })],
    ['no-snapshot', () => createRepo({ 'go.mod': 'module example.com/lamp\n' })],
    [
      'no-snapshot',
      () =>
        lantern({
          'package.json': json({ private: true, version: '1.4.2' }),
          'Cargo.toml': '[package]\nname = "lantern"\nversion = "1.4.2"\n',
        }),
    ],
    ['shallow-history', () => lantern().commit('fix: trim').clone('--depth=1')],
    ['dirty-package', (repo = lantern()) => (repo.write({ 'dimmer.js': 'edited' }), repo)],
  ])('with %s', async (code, make) => {
    const repo = make();
    const log = withNpm(repo);
    expect([await snapshot(repo), log()]).toMatchObject([{ code: 3, codes: [code] }, []]);
  });

  test('a package that the registry lacks, whose first version would become latest, unless it is forced', async () => {
    const repo = createRepo({ 'package.json': json({ name: 'lantern', version: '1.0.0' }) });
    withNpm(repo, { versions: [] });
    expect(await snapshot(repo)).toMatchObject({ code: 3, codes: ['first-snapshot'] });
    expect((await snapshot(repo, '--force')).code).toBe(0);
  });
});

test("what the tool's scripts change in tracked files is put back", async () => {
  const repo = lantern();
  const before = repo.snapshot();
  withNpm(repo, { publish: 'echo built > dimmer.js' });
  expect([(await snapshot(repo)).code, repo.snapshot()]).toEqual([0, before]);
});
