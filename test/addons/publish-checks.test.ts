// The checks before the push. The tools are stand-ins; publish-rehearsal.e2e and test/ecosystems have the real ones.
import { describe, expect, test } from 'vitest';
import { release } from '../../source';
import { withPullRequests } from '../support/forge-pulls';
import { cargoRegistry, privatePythonIndex, TOKEN } from '../support/registries';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { fakeTools } from '../support/tools';

const JOB = { CI: 'true', GITHUB_REPOSITORY: 'lamps/lantern' };
const ID_TOKEN = { ...JOB, ACTIONS_ID_TOKEN_REQUEST_URL: 'http://127.0.0.1:1/', ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'x' };
const repository = 'git+https://example.com/lamps/lantern.git';

/** npm at this version, whose registry has these versions of every package. */
function npm({ version = '11.19.1', has = [], isLoggedIn = true } = {}) {
  const fail = (code) => `echo '{"error": {"code": "${code}"}}'; exit 1`;
  const listing = JSON.stringify({ versions: has, 'dist-tags': { latest: has.at(-1) } });
  return `case $1 in
    config) echo '{"registry": "http://127.0.0.1:1/", "npm-version": "${version}"}';;
    whoami) ${isLoggedIn ? 'true' : `[ -e "$HOME/logged-in" ] && exit; ${fail('ENEEDAUTH')}`};;
    view) case $* in *deprecated) ;; *) ${has.length > 0 ? `echo '${listing}'` : fail('E404')};; esac;;
  esac`;
}

function project(fields = {}, files = {}, env = {}) {
  const repo = lantern({ 'package.json': json({ name: 'lantern', version: '1.4.2', ...fields }), ...files });
  repo.addRemote();
  Object.assign(repo.env, env);
  return repo;
}

/** What a real run is refused for, and warned of. It is stopped by a hook of git's if it gets as far as the commit. */
async function findings(repo: Repo, ...args: string[]) {
  repo.hook('pre-commit', 'exit 1');
  const { code, json: report } = await repo.run(...args, '--publish', '--yes', '--json');
  const codes = (found) => found.map(({ code }) => code);
  return { refused: code === 3 ? codes(report.problems) : [], warned: codes(report.diagnostics) };
}
const NONE = { refused: [], warned: [] };
const refused = (code) => ({ refused: [code], warned: [] });
const warned = (code) => ({ refused: [], warned: [code] });

describe('a login', () => {
  test.each([
    ['is not needed with an ID token', { repository }, {}, ID_TOKEN, {}, NONE],
    [
      'is needed by an npm without trusted publishing',
      { repository },
      {},
      ID_TOKEN,
      { version: '10.9.0' },
      refused('no-login'),
    ],
    ['is needed by Yarn 1', { repository }, { 'yarn.lock': '' }, ID_TOKEN, {}, refused('no-login')],
    ['may be in a variable of Yarn 1', {}, { 'yarn.lock': '' }, { ...JOB, YARN_AUTH_TOKEN: TOKEN }, {}, NONE],
    [
      'is none if its variable is empty',
      {},
      { 'yarn.lock': '', '.yarnrc.yml': 'npmAuthToken: "${NPM_TOKEN-}"\n' },
      {},
      {},
      refused('no-login'),
    ],
    [
      'may be in .yarnrc.yml',
      {},
      { 'yarn.lock': '', '.yarnrc.yml': 'npmAuthToken: "${NPM_TOKEN-}"\n' },
      { NPM_TOKEN: TOKEN },
      {},
      NONE,
    ],
    ['may not be needed by pnpm', {}, { 'pnpm-lock.yaml': '' }, {}, {}, warned('no-login')],
  ])('%s', async (_, fields, files, env, settings, expected) => {
    const repo = project(fields, files, env);
    fakeTools(repo, { npm: npm({ isLoggedIn: false, ...settings }), yarn: '', pnpm: '' });
    expect(await findings(repo)).toEqual(expected);
  });

  test('may come from a hook, and is asked for again before the push', async () => {
    const repo = project().configure({ hooks: { beforePush: '[ -z "$LOG_IN" ] || : > "$HOME/logged-in"' } });
    fakeTools(repo, { npm: npm({ isLoggedIn: false }) });
    expect(await repo.run('--publish', '--yes', '--json')).toMatchObject({ code: 1, codes: ['no-login'] });
    repo.env.LOG_IN = 'yes';
    await repo.release('--publish');
  });
});

describe('an npm package', () => {
  test.each([
    [{}, {}, warned('trusted-publishing')],
    [{ repository: 'github:lamps/lantern' }, {}, NONE],
    [{ repository: { url: 'git@example.com:lamps/lantern.git' } }, {}, NONE],
    [{ repository: 'lamps/lantern-old' }, { NPM_CONFIG_PROVENANCE: 'true' }, refused('trusted-publishing')],
  ])("must name the job's repository for trusted publishing: %j", async (fields, env, expected) => {
    const repo = project(fields, {}, { ...ID_TOKEN, ...env });
    fakeTools(repo, { npm: npm({ isLoggedIn: false }) });
    expect(await findings(repo)).toEqual(expected);
  });

  test.each([
    ['new and scoped', { name: '@lamps/lantern' }, {}, [], warned('no-access')],
    ['new, with access', { name: '@lamps/lantern' }, {}, ['--access', 'public'], NONE],
    ['scoped and known', { name: '@lamps/lantern' }, { has: ['1.4.2'] }, [], NONE],
    ['restricted without a scope', {}, {}, ['--access', 'restricted'], refused('registry-rule')],
    ['under a tag that is a range', {}, {}, ['--dist-tag', '1.x'], refused('registry-rule')],
    ['below the latest', {}, { has: ['2.0.0'] }, [], refused('below-latest')],
    ['below the latest, with npm 10', {}, { has: ['2.0.0'], version: '10.9.0' }, [], warned('below-latest')],
    ['below the latest on purpose', {}, { has: ['2.0.0'] }, ['--dist-tag', 'latest'], NONE],
    ['below a pre-release', {}, { has: ['2.0.0-rc.0', '1.4.2'] }, [], NONE],
    [
      'whose list of files lacks its entry',
      { exports: './dimmer.js', files: ['lib'] },
      {},
      [],
      warned('entry-not-packed'),
    ],
  ])('%s', async (_, fields, settings, args, expected) => {
    const repo = project(fields);
    fakeTools(repo, { npm: npm(settings) });
    expect(await findings(repo, ...args)).toEqual(expected);
  });

  test('gets the flags in place of the config, and is staged if that is asked for', async () => {
    const repo = project({ name: '@lamps/lantern' });
    repo.configure({ publishWith: { npm: { tag: 'edge', stage: true, args: ['--access', 'restricted'] } } });
    fakeTools(repo, { npm: npm({ version: '11.5.1', has: ['1.4.2'] }) });
    expect((await repo.run('--publish', '--yes', '--json')).codes).toEqual(['tool-too-old']);
    const log = fakeTools(repo, { npm: npm({ has: ['1.4.2'] }) });
    const { packages } = await repo.release('--publish', '--access', 'public', '--dist-tag', 'latest');
    expect([log().at(-1), packages]).toMatchObject([
      'project: npm stage publish --tag=latest --access=public',
      [{ state: 'staged' }],
    ]);
  });

  test("is not published by a command of the user's own that would miss its dist-tag", async () => {
    const repo = project().configure({ publishWith: { command: 'true' } });
    expect((await repo.run('--dist-tag', 'edge', '--yes', '--json')).codes).toEqual(['bad-usage']);
  });

  test('is checked when its pull request is opened, but for the login', async () => {
    const { repo } = await withPullRequests(lantern(), 'github', { publishing: true });
    fakeTools(repo, { npm: npm({ has: ['1.5.0'] }) });
    expect((await repo.run('--yes', '--json')).codes).toEqual(['already-published']);
    fakeTools(repo, { npm: npm({ isLoggedIn: false }) });
    expect(await repo.release()).toMatchObject({
      status: 'proposed',
      warnings: expect.arrayContaining([expect.stringContaining('not logged in')]),
    });
  });
});

test.each([
  ['one that the registry lacks is named', {}, '^1.1.0', ['1.0.0'], warned('unpublished-dependency')],
  ['a private one is refused', { private: true }, '^1.1.0', [], refused('unpublished-dependency')],
  ['an older version may do', {}, '^1.0.0', ['1.0.0'], NONE],
])('of required siblings, %s', async (_, fields, range, has, expected) => {
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['*'] }),
    'oar/package.json': json({ name: 'oar', version: '1.1.0', ...fields }),
    'hull/package.json': json({ name: 'hull', version: '2.0.0', dependencies: { oar: range } }),
  });
  repo.tag('oar@1.1.0').tag('hull@2.0.0').commit('fix: a leak', { 'hull/a.js': '' }).addRemote();
  fakeTools(repo, { npm: npm({ has }) });
  expect(await findings(repo, '-p', 'hull')).toEqual(expected);
});

test("Cargo's index is asked with Cargo's token, and Cargo must have one", async () => {
  const repo = createRepo({ 'Cargo.toml': '[package]\nname = "chain"\nversion = "1.0.0"\n' });
  repo.tag('v1.0.0').commit('fix: a link', { 'src/lib.rs': '' }).addRemote();
  fakeTools(repo, { cargo: '' });
  const crates = await cargoRegistry(repo);
  crates.push({ name: 'chain', vers: '1.0.0' }, { name: 'chain', vers: '1.0.1' });
  expect(await findings(repo)).toEqual(refused('already-published'));
  expect((await repo.release('publish')).status).toBe('nothing-to-do');
  Object.assign(repo.env, {
    CARGO_REGISTRY_DEFAULT: 'dock',
    CARGO_REGISTRIES_DOCK_INDEX: 'sparse+http://127.0.0.1:1/',
  });
  expect(await findings(repo)).toEqual(refused('no-login'));
});

test('a Python index is found in .pypirc, and asked with the login there', async () => {
  const { files, uploadUrl } = await privatePythonIndex();
  files.set('sail-1.0.1.tar.gz', Buffer.alloc(0));
  const repo = createRepo({ 'pyproject.toml': '[project]\nname = "sail"\nversion = "1.0.0"\n' }).tag('v1.0.0');
  repo.configure({ publishWith: { python: { repository: 'yard' } } }).addRemote();
  repo.write({ '../.pypirc': `[yard]\nrepository = ${uploadUrl}\nusername = tester\npassword = ${TOKEN}\n` });
  fakeTools(repo, { 'pyproject-build': '', twine: '' });
  expect(await findings(repo, 'patch')).toEqual(refused('already-published'));
});

test('"npm run release --dry-run" is a dry run, and the library refuses it', async () => {
  const repo = project({}, {}, { npm_config_dry_run: 'true' });
  const before = repo.snapshot();
  expect((await repo.release()).status).toBe('planned');
  expect((await release({ cwd: repo.dir, env: repo.env })).problems).toMatchObject([{ code: 'npm-dry-run' }]);
  expect(repo.snapshot()).toEqual(before);
});
