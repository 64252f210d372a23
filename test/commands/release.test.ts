import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addHttpRemote } from '../support/git-server';
import { createRepo, lantern } from '../support/repo';
import { json, temporaryDir } from '../support/sandbox';

describe('a release', () => {
  test('is committed, tagged and pushed over HTTP by isomorphic-git', async () => {
    const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
    const { remote, requests } = await addHttpRemote(repo);
    const report = await repo.release();

    expect(report).toMatchObject({
      status: 'released',
      releases: [{ package: 'lantern', from: '1.4.2', to: '1.5.0', tag: 'v1.5.0' }],
      problems: [],
    });
    expect(report.steps.map(({ name, status, adapter }) => [name, status, adapter])).toEqual([
      ['write', 'done', undefined],
      ['commit', 'done', 'isomorphic'],
      ['tag', 'done', 'isomorphic'],
      ['push', 'done', 'isomorphic'],
    ]);
    expect(repo.subject()).toBe('chore(release): 1.5.0');
    expect(repo.changed()).toEqual(['CHANGELOG.md', 'package.json']);
    expect(repo.git('status', '--porcelain', '--branch')).toBe('## main...origin/main');
    expect(repo.git('cat-file', '-t', 'v1.5.0')).toBe('tag');
    expect(remote.git('rev-parse', 'main', 'v1.5.0^{}')).toBe(`${repo.head()}\n${repo.head()}`);
    expect(requests.filter(({ method }) => method === 'POST')).toHaveLength(1);
    repo.expectSound();
    remote.expectSound();
  });

  test('is pushed to a path by system git, without any private tag', async () => {
    const repo = lantern();
    const remote = repo.addRemote();
    repo.tag('private').git('config', 'push.followTags', 'true');
    const { steps } = await repo.release('patch');
    expect(steps.at(-1)).toMatchObject({ name: 'push', status: 'done', adapter: 'system' });
    expect(remote.tags()).toEqual(['v1.4.2', 'v1.4.3']);
  });

  test('skips the push where there is no remote', async () => {
    expect((await lantern().release()).steps.at(-1)).toMatchObject({ name: 'push', status: 'skipped' });
  });

  test('is only a tag where no file holds the version', async () => {
    const repo = createRepo({ 'main.c': '' }).tag('1.0.0').commit('fix: seal lid');
    const before = repo.head();
    await repo.release();
    expect(repo.git('rev-parse', 'HEAD', '1.0.1^{}')).toBe(`${before}\n${before}`);
  });

  test('starts at 0.1.0, or at the version in the files', async () => {
    expect((await createRepo({ 'main.c': '' }).release()).releases).toMatchObject([
      { from: null, to: '0.1.0', tag: 'v0.1.0' },
    ]);
    expect((await createRepo({ VERSION: '2.3.0\n' }).release()).releases).toMatchObject([{ to: '2.3.0' }]);
  });

  test('is made for a project in a folder below the repository', async () => {
    const repo = createRepo({ 'site/package.json': json({ name: 'site', version: '1.0.0' }) });
    await repo.release('minor', '-C', 'site');
    expect([repo.changed(), repo.tags(), repo.status()]).toEqual([['site/package.json'], ['v1.1.0'], '']);
  });

  test('does not happen for changes that affect no user', async () => {
    const repo = createRepo({ VERSION: '1.0.0' }).tag('v1.0.0').commit('docs: explain').commit('ci: cache');
    const before = repo.snapshot();
    expect((await repo.release()).status).toBe('nothing-to-release');
    expect(repo.snapshot()).toEqual(before);
  });

  test.each([
    ['--no-push', 'chore(release): 1.5.0', ['v1.4.2', 'v1.5.0'], ['v1.4.2'], 'feat: add a dimmer'],
    ['--no-tag', 'chore(release): 1.5.0', ['v1.4.2'], ['v1.4.2'], 'chore(release): 1.5.0'],
    ['--no-commit', 'feat: add a dimmer', ['v1.4.2'], ['v1.4.2'], 'feat: add a dimmer'],
  ])('with %s leaves that step out', async (flag, subject, tags, remoteTags, remoteSubject) => {
    const repo = lantern();
    const remote = repo.addRemote();
    await repo.release(flag);
    expect(repo.read('package.json')).toContain('1.5.0');
    expect([repo.subject(), repo.tags(), remote.tags(), remote.subject()]).toEqual([
      subject,
      tags,
      remoteTags,
      remoteSubject,
    ]);
  });

  test('takes its message, tag format and remote from flags', async () => {
    const repo = lantern();
    repo.addRemote();
    const hub = repo.addRemote('hub');
    await repo.release('v2.0.0', '-m', 'Ship ${name} ${version}', '--tag-format', 'r/${version}', '--remote', 'hub');
    expect([hub.subject(), hub.tags()]).toEqual(['Ship lantern 2.0.0', ['r/2.0.0', 'v1.4.2']]);
  });

  test('goes to the upstream branch, not to a stale local branch of that name', async () => {
    const repo = lantern();
    repo.git('branch', '--move', 'trunk');
    const hub = repo.addRemote('hub');
    repo.git('switch', '--create', 'prep', '--track', 'hub/trunk');
    repo.commit('fix: seal lid');
    expect((await repo.run('--dry-run')).stdout).toContain('Push trunk and v1.5.0 to hub');
    repo.git('config', 'push.default', 'upstream');
    await repo.release();
    expect(hub.git('for-each-ref', '--format=%(refname) %(objectname)', 'refs/heads')).toBe(
      `refs/heads/trunk ${repo.head()}`,
    );
  });

  test('reports to GITHUB_OUTPUT', async () => {
    const repo = lantern();
    repo.env.GITHUB_OUTPUT = join(temporaryDir(), 'output');
    await repo.release();
    await repo.release();
    expect(readFileSync(repo.env.GITHUB_OUTPUT, 'utf8')).toMatch(
      /^released=true\nversion=1\.5\.0\ntag=v1\.5\.0\n[^]*released=false\nversion=\ntag=\n/,
    );
  });
});

describe('a dry run', () => {
  test('changes nothing, runs no hook, and prints diffs that give the same files as the release', async () => {
    const repo = lantern({
      'CHANGELOG.md': '# Changelog\r\n\r\n## 1.4.2\r\n\r\n- old',
      VERSION: '\ufeff1.4.2',
    }).configure({ hooks: { beforeBump: 'touch ../ran' } });
    const before = repo.snapshot();
    const { code, stdout } = await repo.run('--dry-run');
    expect([code, repo.snapshot(), repo.exists('../ran')]).toEqual([0, before, false]);
    expect(stdout).not.toContain('isomorphic-git');

    const patched = repo.clone();
    execFileSync('git', ['apply', '--index'], { cwd: patched.dir, env: repo.env, input: stdout, stdio: 'pipe' });
    await repo.release();
    expect(patched.git('write-tree')).toBe(repo.git('rev-parse', 'HEAD^{tree}'));
  });

  test('shows the diff beside its problems, and exits with 3', async () => {
    const repo = lantern();
    repo.write({ 'dimmer.js': 'edited' });
    const { code, json: report } = await repo.run('--dry-run', '--json');
    expect([code, report.status, report.files[0].path]).toEqual([3, 'refused', 'package.json']);
  });

  test('has colour with FORCE_COLOR, and none in a pipe', async () => {
    const repo = lantern();
    expect((await repo.run('-n')).output).not.toContain('\x1b');
    repo.env.FORCE_COLOR = '1';
    expect((await repo.run('-n')).stdout).toContain('\x1b[32m+  "version": "1.5.0"');
  });
});

describe('bad input', () => {
  test('a repository with no commits is refused', async () => {
    const { code, codes } = await createRepo().run('--yes', '--json');
    expect([code, codes]).toEqual([3, ['no-commits']]);
  });

  test.each([
    ['no terminal', {}, [], 2, /^✖ There is no terminal.*--yes.*\n$/],
    [
      'a broken manifest',
      { 'package.json': '{\n  "version": "1.4.2"\n  "name": "x"\n}' },
      ['-y'],
      3,
      /package\.json:3 is not valid JSON: comma expected/,
    ],
    [
      'a broken TOML manifest',
      { 'Cargo.toml': '[package]\nversion = \n' },
      ['-y'],
      3,
      /Cargo\.toml:2 is not valid TOML/,
    ],
    [
      'a manifest with no valid version',
      { 'package.json': json({ version: 'soon' }) },
      ['-y'],
      3,
      /package\.json:2 has the version "soon"/,
    ],
    ['a broken config', { '.releaserc.json': '{ "push": }' }, ['-y'], 2, /\.releaserc\.json:1 is not valid JSON/],
    ['an invalid version', {}, ['1.2.x', '-y'], 2, /"1\.2\.x" is neither a bump nor a valid semver version/],
    ['a version that is too short', {}, ['1.5', '-y'], 2, /does not have three numbers/],
    ['a mistyped bump', {}, ['minr', '-y'], 2, /Did you mean "minor"/],
    ['a mistyped command', {}, ['reusme'], 2, /Did you mean "resume"/],
    ['a mistyped option', {}, ['--dryrun'], 2, /Did you mean --dry-run/],
    ['a step that is no number', {}, ['patch', '--by', 'x', '-y'], 2, /whole number/],
    ['an unknown remote', {}, ['--remote', 'hub', '-y'], 2, /no remote named "hub"/],
    ['a missing folder', {}, ['-C', 'nowhere', '-y'], 2, /nowhere is not a folder/],
  ])('%s gives its cause, no stack trace, and no change', async (_, files, args, exitCode, message) => {
    const repo = lantern(files);
    const before = repo.snapshot();
    const { code, output } = await repo.run(...args);
    expect(output).toMatch(message);
    expect(output).not.toMatch(/^\s+at /m);
    expect([code, repo.snapshot()]).toEqual([exitCode, before]);
  });
});

test('%s is the version in the messages and in the name of a branch', async () => {
  const repo = lantern().configure({ tagMessage: 'Tag %s' });
  await repo.release('-m', 'Ship %s', '--release-branch', 'ship/%s');
  const tagMessage = repo.git('tag', '--list', '--format=%(subject)', 'v1.5.0');
  expect([repo.subject(), tagMessage, repo.git('branch', '--show-current')]).toEqual([
    'Ship 1.5.0',
    'Tag 1.5.0',
    'ship/1.5.0',
  ]);
});

test("in a CI job, no text from the repository is a command to the job's runner", async () => {
  const subject = 'fix: print `##[error]` and `##vso[task.complete]` as text';
  const repo = lantern({ 'CHANGELOG.md': '## Unreleased\n\n- Run\n  ::set-output name=a::b\n' }).commit(subject);
  const command = /##(vso)?\[|^\s*::set-output/m;
  expect((await repo.run('status')).stdout).toMatch(command);
  repo.configure({ hooks: { beforeBump: 'echo ::group::Tests' } }).env.GITHUB_ACTIONS = 'true';
  for (const args of [['status'], ['notes'], ['--dry-run'], ['status', '--json']])
    expect((await repo.run(...args)).output).not.toMatch(command);
  expect((await repo.run('status', '--json')).json.changes).toContainEqual(expect.objectContaining({ subject }));
  expect((await repo.run('show', '--style', '::notice::${version}')).stdout).toBe('::notice::1.4.2\n');
  expect((await repo.run('--yes')).stderr).toContain('  ::group::Tests\n');
});
