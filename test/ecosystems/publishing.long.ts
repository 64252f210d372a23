// The real tools publish to registries on loopback. Run with `npm run test:ecosystems`.
import { execFile } from 'node:child_process';
import { delimiter } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { useBuiltProgram } from '../support/cli';
import { createRepo } from '../support/repo';
import { json, temporaryDir, writeFiles } from '../support/sandbox';
import { listen } from '../support/server';
import { requireTool, writeScripts } from '../support/tools';
import { startVerdaccio } from '../support/verdaccio';
import { installed } from './installed';

useBuiltProgram();

let verdaccio: Awaited<ReturnType<typeof startVerdaccio>>;
beforeAll(async () => (verdaccio = await startVerdaccio()).stop);

test.each([
  ['bun', 'bun', 'workspace:^', {}],
  ['berry', '@yarnpkg/cli-dist@4', 'workspace:^', {}],
  ['pnpm', 'pnpm@12', 'workspace:^', {}],
  ['yarn', 'yarn@1', '^1.0.0', {}],
  ['npm', undefined, '^1.0.0', { publishConfig: { directory: 'dist' } }],
])('%s publishes a workspace with real ranges, and only once', async (tool, npmPackage, range, fields) => {
  const { registry, token } = verdaccio;
  const [oar, hull] = [`oar-${tool}`, `hull-${tool}`];
  const login = `${registry.replace('http:', '')}:_authToken=${token}\nalways-auth=true\n`;
  const settings = {
    bun: { 'bunfig.toml': `[install]\nregistry = { url = "${registry}", token = "${token}" }\n` },
    berry: {
      'yarn.lock': '',
      '.yarnrc.yml': `npmRegistryServer: "\${CORP:-${registry}}"\nnpmAuthToken: "${token}"\nunsafeHttpWhitelist: [127.0.0.1]\nenableTelemetry: false\nenableImmutableInstalls: false\n`,
    },
    pnpm: { 'pnpm-workspace.yaml': 'packages: [oar, hull]\n', '.npmrc': `registry=${registry}\n${login}` },
    yarn: { '.yarnrc': `registry "${registry}"\ndisable-self-update-check true\n`, '.npmrc': login },
    npm: { '.npmrc': `registry=${registry}\nupdate-notifier=false\naudit=false\n${login}` },
  };
  const build = `mkdir -p hull/dist && sed 's/"source"/"built"/' hull/package.json > hull/dist/package.json`;
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['oar', 'hull'] }),
    '.gitignore': 'node_modules\n.yarn\n.pnp.*\ndist\n',
    'oar/package.json': json({ name: oar, version: '1.0.0' }),
    'hull/package.json': json({
      name: hull,
      version: '2.0.0',
      description: 'source',
      dependencies: { [oar]: range },
      ...fields,
    }),
    ...settings[tool],
  });
  // A tool that fell back on its public registry would end at this proxy, which lets nothing through.
  const proxy = await listen((_, response) => void response.writeHead(403).end());
  Object.assign(repo.env, { HTTPS_PROXY: proxy, YARN_HTTPS_PROXY: proxy, NO_PROXY: '127.0.0.1' });
  // The sandbox's own registry setting would outrank .yarnrc.
  writeFiles(repo.env.HOME, { '.npmrc': null });
  if (npmPackage) repo.env.PATH = installed(npmPackage) + delimiter + repo.env.PATH;
  await promisify(execFile)(tool === 'berry' ? 'yarn' : tool, ['install'], { cwd: repo.dir, env: repo.env });
  repo
    .configure({ hooks: { afterBump: build } })
    .tag(`${oar}@1.0.0`)
    .tag(`${hull}@2.0.0`)
    .addRemote();

  await repo.release('minor', '-p', '*', '--publish');
  expect((await (await fetch(registry + hull)).json()).versions['2.1.0']).toMatchObject({
    dependencies: { [oar]: '^1.1.0' },
    description: tool === 'npm' ? 'built' : 'source',
  });
  expect((await repo.release('publish')).status).toBe('nothing-to-do');
});

test('build and twine publish a placeholder version, and a second job uploads only what the first did not', async (context) => {
  requireTool('twine', context);
  requireTool('pyproject-build', context);
  const files: string[] = [];
  let isFull = true;
  const origin = await listen(async (request, response) => {
    if (request.method === 'GET')
      return void response.end(files.map((name) => `<a href="/${name}">${name}</a>`).join('\n'));
    const form = await new Response(await buffer(request), {
      headers: { 'content-type': request.headers['content-type'] },
    }).formData();
    const { name } = form.get('content') as File;
    if (files.includes(name) || (isFull && files.length > 0)) return void response.writeHead(400).end();
    files.push(name);
    response.end();
  });
  const repo = createRepo({
    'pyproject.toml':
      '[build-system]\nrequires = ["setuptools"]\nbuild-backend = "setuptools.build_meta"\n\n[project]\nname = "sail"\nversion = "0.0.0"\n',
    'sail/__init__.py': '',
  });
  const repository = { uploadUrl: `${origin}/legacy/`, indexUrl: `${origin}/simple/` };
  const remote = repo
    .configure({ publishWith: { python: { tool: 'twine', repository } } })
    .tag('v1.0.0')
    .addRemote();
  await repo.release('minor');
  // An isolated build would download setuptools.
  const bin = temporaryDir();
  writeScripts(bin, { 'pyproject-build': 'PATH=${PATH#*:} exec pyproject-build --no-isolation "$@"' });
  Object.assign(repo.env, {
    PATH: bin + delimiter + repo.env.PATH,
    TWINE_USERNAME: '__token__',
    TWINE_PASSWORD: 'secret',
  });

  expect((await remote.clone().run('publish', '--yes')).code).toBe(4);
  isFull = false;
  const job = remote.clone('--depth=1', '--branch=v1.1.0');
  await job.release('publish');
  expect(files).toEqual(['sail-1.1.0-py3-none-any.whl', 'sail-1.1.0.tar.gz']);
  expect((await job.release('publish')).status).toBe('nothing-to-do');
});
