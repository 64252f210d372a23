// Every tool here is a stand-in, and the Python index is a server on loopback.
import { describe, expect, test } from 'vitest';
import { filesOf, readListing } from '../../source/addons/publish/registries';
import type { PublishStep } from '../../source/plan/step';
import { addHttpRemote } from '../support/git-server';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { listen } from '../support/server';
import { fakeTools, statuses } from '../support/tools';

const NPM = `[ "$1" = view ] && { echo '{"error": {"code": "E404"}}'; exit 1; }; true`;
const BUILD =
  'for dir; do :; done; for file in .gitignore sail_cloth-$RELEASE_VERSION.tar.gz sail_cloth-$RELEASE_VERSION-py3-none-any.whl; do : > "$dir/$file"; done';
const UV = `[ "$1" = build ] && { ${BUILD}; exit; }; [ ! -e "$HOME/broken" ]`;
const PYPROJECT = '[project]\nname = "Sail.Cloth"\nversion = "1.0.0"\n';
const crate = (name: string, rest = '') => `[package]\nname = "${name}"\nversion = "1.0.0"\n${rest}`;
const withoutFolders = (lines: string[]) =>
  lines.map((line) => line.replace(/ \/\S*release-wizard-\w+(\/\d)?/g, ' <tmp>'));

/** A simple index with one project, in the JSON of PEP 691 or the HTML of PEP 503. */
async function pythonIndex(form: 'json' | 'html' = 'json') {
  const files: string[] = [];
  const origin = await listen(({ url }, response) => {
    if (url !== '/simple/sail-cloth/' || files.length === 0) return void response.writeHead(404).end();
    const listed = files.map((filename) => ({ filename, url: `/files/${filename}`, hashes: {} }));
    response.end(
      form === 'json'
        ? json({ meta: { 'api-version': '1.0' }, name: 'sail-cloth', files: listed })
        : listed.map(({ filename, url }) => `<a href="${url}#sha256=00">${filename}</a>`).join('\n'),
    );
  });
  return { files, repository: { uploadUrl: `${origin}/legacy/`, indexUrl: `${origin}/simple` } };
}

function pushable(repo: ReturnType<typeof createRepo>, config = {}) {
  repo.configure(config).addRemote();
  return repo;
}

describe('--publish', () => {
  test('publishes a monorepo of npm, Cargo and Python packages, each after what it needs', async () => {
    const { repository } = await pythonIndex();
    const repo = createRepo({
      'Cargo.toml': '[workspace]\nmembers = ["anchor", "chain", "tools"]\n',
      'anchor/Cargo.toml': crate('anchor', '[dependencies]\nchain = { path = "../chain", version = "1.0.0" }\n'),
      'chain/Cargo.toml': crate('chain', '[dev-dependencies]\nanchor = { path = "../anchor" }\n'),
      'tools/Cargo.toml': crate('tools', 'publish = false\n'),
      'sail/pyproject.toml': PYPROJECT,
      'oar/package.json': json({ name: 'oar', version: '1.0.0' }),
      'chart/VERSION': '1.0.0\n',
      'log/VERSION': '1.0.0\n',
    });
    const publishWith = {
      cargo: { registry: 'yard', args: ['--locked'] },
      python: { repository },
      packages: { chart: ['upload', '${tag}'] },
    };
    const packages = ['chain', 'anchor', 'tools', 'sail', 'oar', 'chart', 'log'].map((path) => ({ path }));
    pushable(repo, { packages, publishWith });
    const log = fakeTools(repo, { npm: NPM, cargo: '', uv: UV, upload: '' });

    const { stdout } = await repo.run('minor', '-p', '*', '--publish', '--dry-run');
    expect(stdout).toContain('skip: Publish tools 1.1.0 (it is private)');
    expect(stdout).toContain('skip: Publish log 1.1.0 (no tool is known for it)');
    expect(log()).toEqual([]);
    await repo.release('minor', '-p', '*', '--publish');
    expect(withoutFolders(log())).toEqual([
      'sail: uv build --out-dir <tmp>',
      'chain: cargo publish --package=chain --registry=yard --locked',
      'anchor: cargo publish --package=anchor --registry=yard --locked',
      `sail: uv publish --publish-url=${repository.uploadUrl} <tmp>/sail_cloth-1.1.0-py3-none-any.whl <tmp>/sail_cloth-1.1.0.tar.gz`,
      'oar: npm publish',
      'chart: upload chart@1.1.0',
    ]);
  });

  test('is off unless asked for, and skipped with its reason without a pushed tag', async () => {
    const repo = lantern().configure({ publishWith: { npm: { tag: 'edge' } }, forge: { type: 'gitea' } });
    const log = fakeTools(repo, { npm: NPM });
    expect((await repo.run('--publish', '--dry-run')).stdout).toMatch(/skip: Publish lantern.*\(there is no remote\)/);
    repo.addRemote();
    expect((await repo.run('--publish', '--no-tag', '--dry-run')).stdout).toMatch(/skip: Publish.*\(there is no tag\)/);
    expect(statuses(await repo.release()).at(-1)).toBe('push done');
    expect(log()).toEqual([]);
    repo.env.RELEASE_WIZARD_PUBLISHING = 'true';
    await repo.release('patch');
    expect(log()).toEqual(['project: npm publish --tag=edge']);
  });

  test.each([
    [
      { 'package.json': json({ name: 'lantern', version: '1.4.2', publishConfig: { tag: 'latest' } }) },
      'npm publish --tag=rc',
    ],
    [{ 'pnpm-lock.yaml': '' }, 'pnpm publish --no-git-checks --tag=rc'],
    [{ 'yarn.lock': '' }, 'yarn publish --new-version=1.5.0-rc.0 --no-git-tag-version --tag=rc'],
    [
      { 'package.json': json({ name: 'lantern', version: '1.4.2', packageManager: 'yarn@4.1.0' }) },
      'yarn npm publish --tag=rc',
    ],
  ])("uses the project's own package manager: %j", async (files, command) => {
    const repo = pushable(lantern(files));
    const log = fakeTools(repo, { npm: NPM, pnpm: '', yarn: '' });
    repo.env.YARN_NPM_AUTH_TOKEN = 'an-invented-token';
    await repo.release('--preid', 'rc', '--publish');
    expect(log()).toEqual([`project: ${command}`]);
  });

  test('is refused before any write for a missing tool, uncommitted changes, or no known tool', async () => {
    const repo = pushable(lantern({ 'pnpm-lock.yaml': '' }));
    fakeTools(repo, {});
    repo.write({ 'dimmer.js': 'unsaved' });
    const before = repo.snapshot();
    expect(await repo.run('--publish', '--allow-dirty', '--yes', '--json')).toMatchObject({
      code: 3,
      codes: ['tool-missing', 'dirty-package'],
    });
    expect(repo.snapshot()).toEqual(before);
    const plain = pushable(createRepo({ VERSION: '1.0.0\n' }));
    expect((await plain.run('--publish', '--yes', '--json')).codes).toEqual(['no-publisher']);
  });

  test('refuses a token in a URL of the config, without repeating it', async () => {
    const repo = lantern().configure({ publishWith: { npm: { registry: 'http://me:hunter22@127.0.0.1/' } } });
    const { code, output } = await repo.run('--yes', '--json');
    expect([code, output.includes('must not hold a user name or a token'), output.includes('hunter22')]).toEqual([
      2,
      true,
      false,
    ]);
  });

  test('asks a Python index, and uploads only what a failure left out', async () => {
    const { files, repository } = await pythonIndex();
    files.push('sail_cloth-1.2.0.tar.gz');
    const repo = pushable(createRepo({ 'pyproject.toml': PYPROJECT }), {
      publishing: true,
      publishWith: { python: { repository } },
    });
    const log = fakeTools(repo, { 'pyproject-build': BUILD, twine: '[ ! -e "$HOME/broken" ]' });
    expect((await repo.run('1.2.0', '--yes', '--json')).codes).toEqual(['already-published']);
    const belowLatest = async (version) =>
      (await repo.run(version, '--dry-run', '--json')).json.warnings.filter((text) => text.includes('below 1.2.0'));
    expect([await belowLatest('1.1.0'), await belowLatest('1.3.0')]).toMatchObject([{ length: 1 }, []]);
    repo.write({ '../broken': '' });
    expect((await repo.run('1.1.0', '--yes')).code).toBe(4);
    files.push('sail_cloth-1.1.0-py3-none-any.whl');
    repo.write({ '../broken': null });
    await repo.release('resume');
    expect(withoutFolders(log()).at(-1)).toBe(
      `project: twine upload --repository-url=${repository.uploadUrl} <tmp>/sail_cloth-1.1.0.tar.gz`,
    );
  });

  test('takes a crate that is there already as published, but only on a second attempt', async () => {
    const repo = pushable(createRepo({ 'Cargo.toml': crate('chain') }));
    fakeTools(repo, { cargo: 'echo "error: crate chain@1.1.0 already exists on crates.io index" >&2; exit 101' });
    expect((await repo.run('minor', '--publish', '--yes')).code).toBe(4);
    expect((await repo.release('resume')).warnings).toEqual(['chain 1.1.0 had been published already.']);
  });

  test('does not publish commits that were made since the tag', async () => {
    const repo = pushable(lantern(), { publishWith: { command: 'echo tried >> "$LOG"; false' } });
    const log = fakeTools(repo, {});
    await repo.run('--publish', '--yes');
    repo.commit('feat: more', { 'more.js': '' });
    expect((await repo.run('resume', '--yes', '--json')).codes).toEqual(['head-moved', 'unfinished']);
    await repo.release('resume', '--skip');
    expect(log()).toEqual(['tried']);
  });

  test('publishes the release, not the development version that follows it', async () => {
    const publishWith = { command: 'read version < VERSION; echo $version >> "$LOG"' };
    const repo = createRepo({ VERSION: '1.0.0-dev\n' }).configure({ postRelease: '${nextPatch}-dev', publishWith });
    const { remote } = await addHttpRemote(repo);
    const log = fakeTools(repo, {});
    await repo.release('release', '--publish');
    expect([log(), remote.git('show', 'v1.0.0:VERSION'), remote.git('show', 'main:VERSION')]).toEqual([
      ['1.0.0'],
      '1.0.0',
      '1.0.1-dev',
    ]);
  });
});

test.each(['json', 'html'] as const)("a version's files are read from a Python index in %s", async (form) => {
  const { files, repository } = await pythonIndex(form);
  const own = ['Sail.Cloth-1.1.tar.gz', 'sail_cloth-1.1.0-py3-none-any.whl'];
  files.push('sail_cloth-1.1.0rc1.tar.gz', 'sail_cloth-11.1.0-py3-none-any.whl', ...own);
  const registry = { kind: 'python', indexUrl: repository.indexUrl };
  const step = {
    package: 'Sail.Cloth',
    version: '1.1.0',
    build: ['uv'],
    command: ['twine'],
    registry,
    timeoutSeconds: 60,
  } as PublishStep;
  expect(filesOf(step, await readListing({ root: '/', env: {} } as never, step))).toEqual(own);
});
