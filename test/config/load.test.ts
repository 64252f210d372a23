import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../source/config/load';
import { configSchema } from '../../source/config/schema';
import { lantern } from '../support/repo';
import { json, temporaryDir, writeFiles } from '../support/sandbox';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
const USER_FILE = 'home/.config/release-wizard/config.json';

function load(files, { env = {}, ...request } = {}) {
  const root = temporaryDir();
  writeFiles(root, files);
  return loadConfig({ root, cwd: '', env: { HOME: join(root, 'home'), ...env }, overrides: {}, ...request });
}
const configOf = async (...args) => (await load(...args)).config;
const faultOf = (config) =>
  load({ '.releaserc.json': typeof config === 'string' ? config : json(config) }).then(
    () => 'accepted',
    ({ kind, problems }) => `${kind} ${problems.map(({ message, fix }) => `${message} ${fix}`).join('\n')}`,
  );

describe('the config', () => {
  const homes = {
    '.releaserc.json': '// a comment\n{ "remote": "rc", }',
    'package.json': json({ 'release-wizard': { remote: 'npm' } }),
    'pyproject.toml': '[tool.release-wizard]\nremote = "python"\n',
  };

  test('comes from the first of its three files that has one', async () => {
    const entries = Object.entries(homes);
    const remotes = [0, 1, 2].map(async (from) => (await configOf(Object.fromEntries(entries.slice(from)))).remote);
    expect(await Promise.all(remotes)).toEqual(['rc', 'npm', 'python']);
    const mention = json({ devDependencies: { 'release-wizard': '1' } });
    expect(await configOf({ 'package.json': mention, 'pyproject.toml': homes['pyproject.toml'] })).toEqual({
      remote: 'python',
    });
  });

  test('is the nearest above the working folder, or the one that is named', async () => {
    const files = {
      ...homes,
      'site/.releaserc.json': json({ remote: 'site' }),
      'other.json': json({ remote: 'other' }),
    };
    expect(await load(files, { cwd: 'site/src' })).toEqual({
      config: { remote: 'site' },
      dir: 'site',
      file: 'site/.releaserc.json',
    });
    expect(await configOf(files, { file: 'other.json' })).toEqual({ remote: 'other' });
    await expect(load(files, { file: 'gone.json' })).rejects.toThrow('gone.json does not exist');
  });

  test('lies over the user-wide file, and under variables and flags', async () => {
    const files = {
      [USER_FILE]: json({
        remote: 'user',
        preid: 'user',
        meta: 'user',
        commitMessage: 'user',
        hooks: { beforeBump: 'user' },
      }),
      '.releaserc.json': json({
        preid: 'project',
        meta: 'project',
        commitMessage: 'project',
        hooks: { afterBump: 'project' },
      }),
    };
    const env = {
      RELEASE_WIZARD_META: '7',
      RELEASE_WIZARD_COMMIT_MESSAGE: 'variable',
      RELEASE_WIZARD_PUSH: 'false',
      RELEASE_WIZARD_BRANCHES: '["main"]',
    };
    expect(await configOf(files, { env, overrides: { commitMessage: 'flag', push: undefined } })).toEqual({
      remote: 'user',
      preid: 'project',
      meta: '7',
      commitMessage: 'flag',
      push: false,
      branches: ['main'],
      hooks: { beforeBump: 'user', afterBump: 'project' },
    });
  });

  test('reaches the built program from each of those', async () => {
    const repo = lantern().configure({ tagFormat: 'v${version}', commitMessage: 'project' });
    repo.env.XDG_CONFIG_HOME = temporaryDir();
    writeFiles(repo.env.XDG_CONFIG_HOME, {
      'release-wizard/config.json': json({ tagMessage: 'user', commitMessage: 'user' }),
    });
    Object.assign(repo.env, { RELEASE_WIZARD_META: 'variable', RELEASE_WIZARD_PREID: 'variable' });
    await repo.release('--preid', 'flag');
    expect([repo.subject(), repo.git('tag', '-n1', '--points-at', 'HEAD')]).toEqual([
      'project',
      'v1.5.0-flag.0+variable user',
    ]);
  });

  test('is read in any Unicode encoding, and a legacy code page is not guessed at', async () => {
    const text = json({ commitMessage: 'Veröffentlichung' });
    for (const bytes of [`\ufeff${text}`, Buffer.from(`\ufeff${text}`, 'utf16le')])
      expect(await configOf({ '.releaserc.json': bytes })).toEqual(JSON.parse(text));
    await expect(load({ '.releaserc.json': Buffer.from(text, 'latin1') })).rejects.toThrow(
      'line 2 is in a legacy code page',
    );
  });

  test('names the variable that is wrong', async () => {
    await expect(load({}, { env: { RELEASE_WIZARD_PUSH: 'never' } })).rejects.toThrow(
      'RELEASE_WIZARD_PUSH: "push" is wrong',
    );
  });

  test.each([
    [{ remote: 'a', tagFromat: 'x' }, '.releaserc.json:3: "tagFromat" is not a known key. Did you mean "tagFormat"?'],
    [{ hooks: { beforeBumb: 'x' } }, 'Did you mean "beforeBump"?'],
    [{ files: [{ path: 'a', patern: 'x' }] }, '"files[0].patern" is not a known key. Did you mean "pattern"?'],
    [{ packages: [{ path: 'a', files: [{ path: 'a', kye: 'x' }] }] }, 'Did you mean "key"?'],
    [{ files: [{ key: 'a' }] }, '"files[0].path" is wrong: it is missing'],
    [{ files: ['/etc/version'] }, 'must be a relative path'],
    [{ files: [{ path: 'a', regex: '(' }] }, 'not a regular expression'],
    [{ files: [{ path: 'a', regex: 'v.*' }] }, 'needs a group'],
    [{ files: [{ path: 'a', pattern: 'v{version}' }] }, 'needs a placeholder'],
    [{ files: [{ path: 'a', key: 'a', template: '' }] }, 'cannot be used together'],
    [
      {
        files: [
          { path: 'a', source: true },
          { path: 'b', source: true },
        ],
      },
      'only one entry',
    ],
    [{ commitMessage: '${verison}' }, 'Did you mean "version"?'],
    [{ commitMessage: ' ' }, 'must not be empty'],
    [{ tagFormat: 'latest' }, 'must hold ${version} once'],
    [{ scheme: { calver: 'YYYY.Q' } }, 'a format such as'],
    [{ push: 'no' }, 'should be true or false'],
    ['{\n"push" false}', '.releaserc.json:2 is not valid JSON'],
    ['[]', 'the config is wrong'],
  ])('%j is bad usage', async (config, message) => {
    expect(await faultOf(config)).toMatch(/^usage /);
    expect(await faultOf(config)).toContain(message);
  });

  test('with a mistyped key stops the built program before it writes', async () => {
    const repo = lantern().configure({ branchs: ['main'] });
    const { code, stderr } = await repo.run('--yes');
    expect([code, stderr, repo.tags()]).toEqual([2, expect.stringContaining('Did you mean "branches"?'), ['v1.4.2']]);
  });
});

describe("semantic-release's file", () => {
  const theirs = {
    branches: ['main', { name: 'next', prerelease: true }],
    tagFormat: 'r${version}',
    plugins: ['x'],
    dryRun: true,
  };
  const lent = { branches: theirs.branches, tagFormat: 'r${version}' };

  test('lends its branches and tag format, and its rules for commits only if all of it could be read', async () => {
    expect(await configOf({ '.releaserc.json': json(theirs) })).toMatchObject({ ...lent, defaultBump: 'none' });
    expect(Object.keys(await configOf({ '.releaserc.json': json({ extends: 'x' }) }))).toEqual([
      'firstVersion',
      'prereleaseStart',
      'skipCommits',
    ]);
    expect((await configOf({ '.releaserc.json': json({ branches: 'main' }) })).branches).toEqual(['main']);
  });

  test('takes our settings under our name, there or in the manifest', async () => {
    const ours = { 'release-wizard': { tagFormat: '${version}', push: false } };
    const both = { ...lent, ...ours['release-wizard'] };
    expect(await configOf({ '.releaserc.json': json({ ...theirs, ...ours }) })).toMatchObject(both);
    expect(await configOf({ '.releaserc.json': json(theirs), 'package.json': json(ours) })).toMatchObject(both);
  });

  test('shares no key with ours that it would act on', () => {
    for (const key of ['plugins', 'extends', 'ci', 'prepare', 'publish', 'success', 'fail'])
      expect(configSchema.entries).not.toHaveProperty(key);
  });
});

test("the project's own config is valid", async () => {
  const { file, config } = await loadConfig({ root: CHECKOUT, cwd: '', env: { HOME: temporaryDir() }, overrides: {} });
  expect([file, config.branches]).toEqual(['.releaserc.json', ['main']]);
});

test("one key that could be semantic-release's does not make the rest of the config vanish", async () => {
  const { code, stderr } = await lantern().configure({ publish: true, push: false }).run('--yes');
  expect([code, stderr]).toEqual([2, expect.stringContaining('"publish" is not a known key')]);
  expect((await lantern().configure({ extends: './base.json', push: false }).run('--yes')).code).toBe(2);
  const repo = lantern({ 'guide.txt': 'Get 1.4.2.' }).configure({ plugins: [], files: ['guide.txt'], sign: 'gladly' });
  const { warnings } = await repo.release();
  expect([repo.read('guide.txt'), warnings]).toEqual([
    'Get 1.5.0.',
    [expect.stringContaining('"sign" cannot be applied')],
  ]);
});

test("another tool's config that allows only branches which do not exist refuses nothing on the main branch", async () => {
  const repo = lantern({ '.releaserc.yml': 'branches: [production]\n' });
  expect((await repo.run('--dry-run', '--json')).json).toMatchObject({
    problems: [],
    diagnostics: [{ code: 'other-tool' }],
  });
  repo.git('branch', 'production');
  expect((await repo.run('--dry-run', '--json')).codes).toEqual(['branch-not-allowed']);
});
