import { describe, expect, test } from 'vitest';
import { nextVersion, plan } from '../../source';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

const at = (repo, options = {}) => ({ cwd: repo.dir, env: repo.env, ...options });
const tagged = (...tags) =>
  tags.reduce((repo, tag) => repo.commit(`fix: toward ${tag}`).tag(tag), createRepo({ a: '' })).commit('fix: seal lid');
const pyproject = (version) => ({ 'pyproject.toml': `[project]\nname = "kettle"\nversion = "${version}"\n` });

describe('a pre-release', () => {
  test('never has the numbers of a version that is released', async () => {
    const repo = tagged('v3.2.0');
    expect((await repo.release('prerelease', '--preid', 'beta')).releases[0].to).toBe('3.2.1-beta.0');
  });

  test('is refused as a step back to an earlier label, before any write', async () => {
    const repo = tagged('v1.0.0', 'v1.0.1-alpha.0', 'v1.0.1-alpha.1', 'v1.0.1-beta.0');
    const before = repo.snapshot();
    const { code, codes } = await repo.run('prerelease', '--preid', 'alpha', '--yes', '--json');
    expect([code, codes]).toEqual([3, ['version-not-forward']]);
    expect(repo.snapshot()).toEqual(before);
  });

  test('takes its base from all changes since the last stable release', async () => {
    const repo = tagged('v1.0.0', 'v1.0.1-beta.0');
    expect(await nextVersion(at(repo))).toBe('1.0.1-beta.1');
    expect(await nextVersion(at(repo.commit('feat: add a spout')))).toBe('1.1.0-beta.0');
  });

  test('is what a level with a label asks for', async () => {
    expect(await nextVersion(at(tagged('v1.0.0'), { bump: 'minor', config: { preid: 'beta' } }))).toBe('1.1.0-beta.0');
  });

  test('keeps the spelling of PEP 440', async () => {
    const repo = createRepo(pyproject('2.5.0rc1')).tag('v2.5.0.dev3').tag('v2.5.0rc1').commit('fix: seal lid');
    await repo.release();
    expect([repo.read('pyproject.toml'), repo.tags().at(-1)]).toEqual([
      pyproject('2.5.0rc2')['pyproject.toml'],
      'v2.5.0rc2',
    ]);
    repo.commit('fix: more', pyproject('2.5.0.post1')).tag('v2.5.0.post1').commit('fix: even more');
    expect(await nextVersion(at(repo))).toBe('2.5.1');
  });

  test('takes its label and metadata from placeholders', async () => {
    const repo = lantern();
    repo.git('switch', '--create', 'feature/log_in');
    const { releases } = await repo.release('--preid', '${branch}', '--meta', '${date:YYYYMMDD}.${distance}.g${sha}');
    expect(releases[0].to).toBe(`1.5.0-feature-log-in.0+20260314.1.g${repo.git('rev-parse', '--short=7', 'HEAD~')}`);
  });

  test('takes them from commands, of which one that prints nothing gives none', async () => {
    const repo = lantern().configure({
      preid: { command: 'echo "$LABEL"' },
      meta: { command: ['echo', 'on ${branch}'] },
    });
    repo.env.LABEL = 'nightly';
    expect((await repo.release()).releases[0].to).toBe('1.5.0-nightly.0+on-main');
    repo.env.LABEL = '';
    expect((await repo.release('release')).releases[0].to).toBe('1.5.0+on-main');
  });
});

describe('the last release', () => {
  test('is found by the whole tag format', async () => {
    const manifests = {
      'pump/package.json': json({ name: 'pump', version: '1.0.0' }),
      'heat-pump/package.json': json({ name: 'heat-pump', version: '6.0.0' }),
    };
    const repo = createRepo(manifests).tag('pump/v1.0.0').tag('heat-pump/v6.0.0');
    expect((await repo.release('patch', '-p', 'pump')).releases).toMatchObject([{ tag: 'pump/v1.0.1' }]);
  });

  test('may be a lightweight tag after an annotated one', async () => {
    const repo = tagged('v1.0.0');
    repo.git('tag', 'v1.1.0');
    expect((await repo.run('show', '--json')).json).toMatchObject({ version: '1.1.0', lastTag: 'v1.1.0' });
  });

  test('is never taken to be missing in a shallow clone', async () => {
    const repo = tagged('v1.0.0');
    for (let count = 0; count < 7; count++) repo.commit(`fix: leak ${count}`);
    const clone = repo.clone('--depth', '1');
    for (const args of [['--yes'], ['show'], ['show', '--next'], ['notes']]) {
      const { code, stderr } = await clone.run(...args);
      expect([code, stderr], args.join(' ')).toEqual([3, expect.stringContaining('git fetch --unshallow --tags')]);
    }
  });
});

describe('a version', () => {
  test('goes down only with --force', async () => {
    const repo = lantern();
    expect((await repo.run('minor=3', '--yes', '--json')).codes).toEqual(['version-not-forward']);
    expect((await repo.release('minor=3', '--force')).releases[0].to).toBe('1.3.2');
  });

  test('counts builds, keeps metadata and takes larger steps on request', async () => {
    const repo = createRepo({ VERSION: '1.0.0+build.99\n' }).tag('v1.0.0+build.99');
    await repo.release('build');
    await repo.release('patch', '--by', '4', '--keep-meta');
    expect(repo.tags()).toEqual(['v1.0.0+build.100', 'v1.0.0+build.99', 'v1.0.4+build.100']);
    expect((await repo.run('patch', '--by', '0', '--yes')).code).toBe(2);
  });

  test('follows the calendar, as detected or from the first release on', async () => {
    const repo = tagged('2026.02.3');
    await repo.release();
    expect(await nextVersion(at(repo.commit('feat: add a spout')))).toBe('2026.03.1');
    expect(await nextVersion(at(createRepo({ a: '' }), { config: { scheme: { calver: 'YYYY0M.MICRO' } } }))).toBe(
      '202603.0',
    );
  });

  test('in development stands for the next release, unless the changes call for more', async () => {
    const repo = createRepo({ VERSION: '1.4.2' }).tag('v1.4.2').commit('fix: seal lid', { VERSION: '1.4.3-SNAPSHOT' });
    expect(await nextVersion(at(repo))).toBe('1.4.3');
    expect(await nextVersion(at(repo.commit('feat: add a spout')))).toBe('1.5.0');
  });
});

describe('postRelease', () => {
  test('opens the next version in a second commit, in the same push', async () => {
    const repo = createRepo({ VERSION: '1.2.4.BUILD-SNAPSHOT\n', 'a.md': 'get 1.2.3.RELEASE' });
    repo.configure({
      postRelease: '${nextPatch}.BUILD-SNAPSHOT',
      files: [{ path: 'a.md', pattern: 'get ${version}', postRelease: false }],
    });
    const remote = repo.addRemote();
    await repo.release();
    expect(remote.git('show', 'v1.2.4.RELEASE:VERSION', 'main:VERSION', 'main:a.md')).toBe(
      '1.2.4.RELEASE\n1.2.5.BUILD-SNAPSHOT\nget 1.2.4.RELEASE',
    );
    expect([repo.subject(), repo.git('rev-parse', 'v1.2.4.RELEASE^{}')]).toEqual([
      'chore: start 1.2.5.BUILD-SNAPSHOT',
      repo.git('rev-parse', 'HEAD~'),
    ]);
    expect((await repo.run('check')).code).toBe(0);
  });

  test('must give a version', async () => {
    expect((await plan(at(lantern(), { config: { postRelease: 'next' } }))).problems).toMatchObject([
      { code: 'invalid-config' },
    ]);
  });
});

test('a level with a label stays in its series, and says so where it cannot', async () => {
  const repo = lantern();
  const next = async (label) => {
    const { releases, diagnostics } = await repo.commit('fix: trim the wick').release('minor', '--preid', label);
    return [releases[0].to, ...diagnostics.map(({ message }) => message)];
  };
  expect(await next('beta')).toEqual(['1.5.0-beta.0']);
  expect(await next('beta')).toEqual(['1.5.0-beta.1']);
  expect(await next('alpha')).toEqual(['1.6.0-alpha.0', expect.stringContaining('skips 1.5.0')]);
});
