// Snapshots through the built program, published by the real tools, and installed from a real Verdaccio and Gitea.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { TOOLCHAINS } from '../../source/operations/workflow/toolchains';
import { installed } from '../ecosystems/installed';
import { useBuiltProgram } from '../support/cli';
import { createRepo, type Repo } from '../support/repo';
import { json, temporaryDir, writeFiles, type Files } from '../support/sandbox';
import { startVerdaccio } from '../support/verdaccio';
import { startGitea } from './cycle/gitea';
import { TOOLS } from './cycle/projects';

useBuiltProgram();

let npm: { url: string; token: string };
beforeAll(async () => {
  const { registry, token, stop } = await startVerdaccio();
  npm = { url: registry.slice(0, -1), token };
  return stop;
});

// A tool that fell back on its public registry would end at this proxy, where nothing listens.
const OFFLINE = { HTTPS_PROXY: 'http://127.0.0.1:1', NO_PROXY: '127.0.0.1' };

async function sh({ dir, env }: Repo, script: string, cwd = dir) {
  const { stdout } = await promisify(execFile)('sh', ['-ec', script], { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout.trim();
}

const CASES: [tool: string, npmPackage: string | undefined, range: string, lock: string, files?: Files][] = [
  ['npm', undefined, '^1.0.0', 'npm install'],
  ['pnpm', 'pnpm@10', 'workspace:^', 'pnpm install', { 'pnpm-workspace.yaml': 'packages: ["*"]\n' }],
  ['berry', '@yarnpkg/cli-dist@4', 'workspace:^', 'yarn install --no-immutable', { 'yarn.lock': '' }],
  ['berry', '@yarnpkg/cli-dist@4', '^1.0.0', 'yarn install --no-immutable', { 'yarn.lock': '' }],
  ['yarn', 'yarn@1', '^1.0.0', 'yarn install', { 'yarn.lock': '' }],
  ['bun', 'bun@1', 'workspace:^', 'bun install'],
];

test.each(CASES)(
  'with %s (%s) and %s, the snapshots install and require each other',
  { timeout: 600_000 },
  async (tool, npmPackage, range, lock, files) => {
    const scope = `@${tool}${range.length}`;
    // hull requires deck, which requires oar. So does mast, which does not change.
    const needs = { oar: undefined, deck: 'oar', hull: 'deck', mast: 'oar' };
    const members = Object.entries(needs).flatMap(([name, need]) => [
      [
        `${name}/package.json`,
        json({
          name: `${scope}/${name}`,
          version: '1.0.0',
          main: 'dist/index.js',
          files: ['dist'],
          scripts: { build: 'mkdir -p dist && cp index.js dist', ...(name === 'hull' && { prepack: 'node index.js' }) },
          publishConfig: { access: 'public', tag: 'latest' },
          ...(need && { dependencies: { [`${scope}/${need}`]: range } }),
        }),
      ],
      [`${name}/index.js`, `exports.name = () => ${need ? `require('${scope}/${need}').name()` : "'old'"};\n`],
    ]);
    const repo = createRepo({
      'package.json': json({ private: true, workspaces: Object.keys(needs) }),
      '.gitignore': 'node_modules\ndist\n.yarn\n.pnp.*\n',
      ...Object.fromEntries(members),
      ...files,
    });
    writeFiles(repo.env.HOME, TOOLS.npm.home({ npm } as never));
    writeFiles(repo.env.HOME, { '.yarnrc': `registry "${npm.url}/"\ndisable-self-update-check true\n` });
    Object.assign(repo.env, OFFLINE, {
      PATH: [npmPackage ? installed(npmPackage) : [], process.env.PATH].flat().join(delimiter),
    });
    const build = TOOLCHAINS[tool].build.filter((line) => !/^corepack|--global/.test(line)).join('\n');
    await sh(repo, lock);
    repo.commit('chore: lock');
    for (const name of Object.keys(needs)) repo.tag(`${scope}/${name}@1.0.0`);
    repo.addRemote();
    await sh(repo, build);
    await repo.release('publish');

    repo.git('checkout', '--detach');
    repo.commit('feat: row', { 'oar/index.js': "exports.name = () => 'new';\n" });
    repo.commit('fix: caulk', { 'hull/notes.txt': '' });
    await sh(repo, build);
    const refs = repo.refs();
    const { snapshot, releases } = await repo.release('--snapshot', 'canary');
    expect([repo.status(), repo.refs()]).toEqual(['', refs]);

    const suffix = `-canary.20260314120000.g${repo.head().slice(0, 7)}`;
    const versions = { oar: `1.1.0${suffix}`, deck: `1.0.1${suffix}`, hull: `1.0.1${suffix}`, mast: undefined };
    expect(releases).toHaveLength(3);
    for (const [name, canary] of Object.entries(versions)) {
      const listing = await (await fetch(`${npm.url}/${scope}/${name}`)).json();
      expect(listing['dist-tags']).toEqual({ latest: '1.0.0', canary });
      const need = needs[name];
      if (canary && need)
        expect(listing.versions[canary].dependencies).toEqual({ [`${scope}/${need}`]: versions[need] });
    }
    const user = temporaryDir();
    writeFiles(user, { 'package.json': '{}' });
    await sh(
      repo,
      snapshot.install.find((line) => line.includes('/hull@')),
      user,
    );
    expect(await sh(repo, `node -p "require('${scope}/hull').name()"`, user)).toBe('new');
    const locked = JSON.parse(readFileSync(join(user, 'package-lock.json'), 'utf8')).packages;
    expect(locked[`node_modules/${scope}/oar`].version).toBe(versions.oar);
  },
);

test('with uv, the .dev versions install and require each other', { timeout: 600_000 }, async ({ onTestFinished }) => {
  const gitea = await startGitea();
  onTestFinished(gitea.stop);
  const site = { owner: 'tester', names: ['oar', 'hull'], gitea, npm };
  const files = TOOLS.Python.files(site);
  const repo = createRepo({
    ...files,
    'hull/pyproject.toml': `${String(files['hull/pyproject.toml']).replace('\n\n', '\ndependencies = ["oar"]\n\n')}\n[tool.uv.sources]\noar = { workspace = true }\n`,
    'oar/src/oar/__init__.py': '__version__ = "1.0.0"\n',
    '.releaserc.json': json(TOOLS.Python.config(site)),
  });
  Object.assign(repo.env, OFFLINE, TOOLS.Python.env(site));
  repo.addRemote();
  await repo.release('--changed', '--publish');
  repo.commit('feat: row', { 'oar/src/oar/row.py': '', 'hull/src/hull/row.py': '' });

  const { snapshot } = await repo.release('--snapshot', 'canary');
  const user = temporaryDir();
  await sh(repo, `uv venv; uv ${snapshot.install.find((line) => line.includes('hull'))} --prerelease=allow`, user);
  const seen = `import oar, importlib.metadata as m; print(oar.__version__, m.requires('hull')[0])`;
  expect([await sh(repo, `.venv/bin/python -c "${seen}"`, user), repo.status()]).toEqual([
    '1.1.0.dev20260314120000 oar==1.1.0.dev20260314120000',
    '',
  ]);
});
