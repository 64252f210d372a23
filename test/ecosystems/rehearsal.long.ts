// The real tools rehearse and publish to private registries on loopback. Run with `npm run test:ecosystems`.
import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { useBuiltProgram } from '../support/cli';
import { cargoRegistry, npmRegistry, privatePythonIndex, TOKEN } from '../support/registries';
import { createRepo, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { listen } from '../support/server';
import { openLog, requireTool } from '../support/tools';
import { installed } from './installed';

useBuiltProgram();

/** A tool that fell back on its public registry would end at this proxy, which lets nothing through. */
async function fenceIn(repo: Repo) {
  const proxy = await listen((_, response) => void response.writeHead(403).end());
  Object.assign(repo.env, { HTTPS_PROXY: proxy, YARN_HTTPS_PROXY: proxy, NO_PROXY: '127.0.0.1' });
}
const codes = async (repo: Repo, ...args: string[]) => (await repo.run(...args, '--yes', '--json')).codes;

test.each([
  ['npm', 'npm@10'],
  ['pnpm', 'pnpm@9'],
  ['pnpm', 'pnpm@10'],
  ['pnpm', 'pnpm@12'],
  ['yarn', 'yarn@1'],
  ['berry', '@yarnpkg/cli-dist@4'],
  ['bun', 'bun'],
])('%s (%s) is asked with its own login, rehearsed, and given the flags', async (tool, npmPackage) => {
  const registry = await npmRegistry();
  registry.isPrivate = true;
  const { url } = registry;
  const scripts = Object.fromEntries(['prepack', 'postpublish'].map((name) => [name, `sh log.sh ${name}`]));
  const manifest = { name: '@boat/oar', version: '1.0.0', exports: './oar.js', files: ['oar.js'], scripts };
  const settings = {
    berry: {
      'yarn.lock': '',
      '.yarnrc.yml': `npmRegistryServer: ${url}\nunsafeHttpWhitelist: [127.0.0.1]\nenableTelemetry: false\nenableImmutableInstalls: false\n`,
    },
    yarn: { '.yarnrc': 'disable-self-update-check true\n' },
  };
  const repo = createRepo({
    'package.json': json(manifest),
    '.gitignore': 'node_modules\n.yarn\n.pnp.*\n',
    'log.sh': 'echo $1 >> "$LOG"\n',
    'oar.js': '',
    ...settings[tool],
  });
  await fenceIn(repo);
  const log = openLog(registry.login(repo, ''));
  Object.assign(repo.env, { PATH: installed(npmPackage) + delimiter + repo.env.PATH, CI: 'true' });
  if (tool === 'berry') await promisify(execFile)('yarn', ['install'], { cwd: repo.dir, env: repo.env });
  const npm = { tool: tool === 'berry' ? 'yarn' : tool, registry: tool === 'pnpm' ? url : undefined };
  const remote = repo.configure({ publishWith: { npm } }).tag('v1.0.0').addRemote();
  expect((await repo.run('publish', '--dry-run', '--json')).json.diagnostics).toMatchObject([{ code: 'no-login' }]);

  if (tool === 'berry') repo.write({ '../.yarnrc.yml': `npmAuthToken: ${TOKEN}\n` });
  else if (tool === 'bun')
    repo.write({ '../.bunfig.toml': `[install]\nregistry = { url = "${url}", token = "${TOKEN}" }\n` });
  else registry.login(repo);
  const first = await repo.release('publish', '--access', 'public', '--dist-tag', 'latest', '--otp', '246810');
  expect([first.warnings, first.packages]).toMatchObject([[], [{ state: 'listed' }]]);
  expect(registry.uploads).toMatchObject([{ access: 'public', tag: 'latest', otp: '246810' }]);
  expect(log()).toEqual(tool === 'berry' ? ['prepack', 'prepack'] : ['prepack', 'postpublish']);

  const withBlade = { ...manifest, exports: { '.': './oar.js', './blade': './blade.js' } };
  repo.commit('feat: a blade', { 'package.json': json(withBlade), 'blade.js': '' });
  expect([await codes(repo, '--publish'), remote.tags()]).toEqual([['entry-not-packed'], ['v1.0.0']]);
  repo.commit('fix: pack it', { 'package.json': json({ ...withBlade, files: ['*.js'] }) });
  registry.mode = 'holds';
  expect((await repo.release('--publish')).packages).toMatchObject([
    { state: 'unlisted', contents: { since: { version: '1.0.0', added: ['blade.js'], removed: [] } } },
  ]);
  expect((await repo.release('publish')).packages).toMatchObject([{ state: 'staged' }]);
});

test('Cargo verifies crates that require each other, before either is published', async (context) => {
  requireTool('cargo', context);
  const crate = (name, rest = '') =>
    `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\ninclude = ["src/**"]\n${rest}`;
  const repo = createRepo({
    'Cargo.toml': '[workspace]\nmembers = ["anchor", "chain"]\nresolver = "2"\n',
    '.gitignore': 'target\nCargo.lock\n',
    'anchor/Cargo.toml': crate(
      'anchor',
      '[dependencies]\nchain = { path = "../chain", version = "1.0.0", registry = "yard" }\n',
    ),
    'anchor/src/lib.rs': '',
    'chain/Cargo.toml': crate('chain'),
    'chain/src/lib.rs': '',
  });
  await fenceIn(repo);
  repo.env.RUSTUP_HOME = process.env.RUSTUP_HOME ?? join(homedir(), '.rustup');
  const crates = await cargoRegistry(repo);
  const remote = repo.tag('anchor@1.0.0').tag('chain@1.0.0').addRemote();
  expect(await codes(repo, 'publish', '-p', 'anchor')).toEqual(['unpublished-dependency']);
  await repo.release('publish');

  repo.commit('feat: tides', {
    'anchor/tides.txt': '',
    'anchor/src/lib.rs': 'pub const T: &str = include_str!("../tides.txt");',
  });
  expect([await codes(repo, 'minor', '-p', '*', '--publish'), remote.tags().length]).toEqual([['command-failed'], 2]);
  repo.commit('fix: tides', {
    'anchor/src/tides.txt': '',
    'anchor/src/lib.rs': 'pub const T: &str = include_str!("tides.txt");',
  });
  expect(await repo.release('minor', '-p', '*', '--publish')).toMatchObject({
    warnings: [],
    packages: [{ state: 'listed' }, { state: 'listed', contents: { since: { added: ['src/tides.txt'] } } }],
  });
  expect([crates.length, (await repo.release('publish')).status]).toEqual([4, 'nothing-to-do']);
});

test.for([true, false])(
  'uv publishes once to an index that it names, whose list is open to it: %s',
  async (lists, context) => {
    requireTool('uv', context);
    const { files, uploadUrl } = await privatePythonIndex({ lists });
    const repo = createRepo({
      'pyproject.toml': `[project]\nname = "sail"\nversion = "1.0.0"\n[project.scripts]\nsail = "sail.cli:main"\n[build-system]\nrequires = ["uv_build"]\nbuild-backend = "uv_build"\n[tool.uv]\npublish-url = "${uploadUrl}"\n`,
      'src/sail/__init__.py': '',
      'src/sail/cli.py': '',
    });
    await fenceIn(repo);
    Object.assign(repo.env, {
      UV_PUBLISH_USERNAME: 'tester',
      UV_PUBLISH_PASSWORD: TOKEN,
      UV_PYTHON_DOWNLOADS: 'never',
    });
    repo.tag('v1.0.0').addRemote();
    expect((await repo.release('publish')).warnings).toEqual([]);
    repo.commit('feat: a reef', { 'src/sail/reef.py': '', 'src/sail/cli.py': null });
    const { packages, warnings } = await repo.release('--publish');
    expect(packages[0].contents.since).toEqual(
      lists ? { version: '1.0.0', added: ['sail/reef.py'], removed: ['sail/cli.py'] } : undefined,
    );
    expect(warnings).toEqual([expect.stringContaining('without sail/cli.py')]);
    files.delete('sail-1.1.0.tar.gz');
    await repo.release('publish');
    expect(files.size).toBe(4);
  },
);
