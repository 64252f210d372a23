import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plan } from '../../source';
import { createRepo, lantern } from '../support/repo';
import { json, temporaryDir, writeFiles } from '../support/sandbox';

const planned = (repo, config, options = {}) => plan({ cwd: repo.dir, env: repo.env, config, ...options });
const textsOf = ({ work }) => Object.fromEntries(work.plan.steps[0].files.map(({ path, after }) => [path, after]));

describe('an entry of "files"', () => {
  // The path, its entry, its text at 1.4.2, and at 1.5.0.
  const CASES = [
    [
      'a.json',
      { key: 'items[1].v' },
      '{"items":[{"v":"1.4.2"},{"v":"1.4.2"}]}',
      '{"items":[{"v":"1.4.2"},{"v":"1.5.0"}]}',
    ],
    ['b.json', { key: 'minor', value: '${minor}' }, '{"minor": 4}', '{"minor": 5}'],
    ['a.yaml', { key: 'image' }, 'image: r2/app:1.4.2-alpine # x\n', 'image: r2/app:1.5.0-alpine # x\n'],
    ['b.yaml', { key: 'tag' }, 'tag: "v1.0.0"\n', 'tag: "v1.5.0"\n'],
    ['c.yaml', { key: 'tag' }, 'tag: latest\n', 'tag: 1.5.0\n'],
    [
      'd.yaml',
      { key: 'url', pattern: '/v${major}.${minor}/' },
      'url: /v1.4/x\nold: /v1.4/x\n',
      'url: /v1.5/x\nold: /v1.4/x\n',
    ],
    ['a.toml', { key: 'app.v' }, "[app]\r\nv = '^1.4.2'\r\n", "[app]\r\nv = '^1.5.0'\r\n"],
    ['a.xml', { key: 'w.@version' }, '<w version="1.4.2"/>', '<w version="1.5.0"/>'],
    ['a.ini', { key: 'app.v' }, '[app]\nv = 1.4.2\n', '[app]\nv = 1.5.0\n'],
    ['main.tf', { key: 'locals.v' }, 'locals {\n  v = "1.4.2"\n}\n', 'locals {\n  v = "1.5.0"\n}\n'],
    ['sub/Makefile', { key: 'V' }, 'V ?= 1.4.2\n', 'V ?= 1.5.0\n'],
    ['settings', { key: 'v', format: 'ini' }, 'v=1.4.2', 'v=1.5.0'],
    [
      'a.md',
      { pattern: 'lantern@${major}.${minor}' },
      'lantern@1.4, lantern@1.4.2 xlantern@1.4.',
      'lantern@1.5, lantern@1.4.2 xlantern@1.4.',
    ],
    [
      'b.md',
      { pattern: '${name} ${version} of ${date:D MMMM YYYY}' },
      'lantern 1.4.2 of 1 May 2020.',
      'lantern 1.5.0 of 14 March 2026.',
    ],
    ['c.md', { pattern: 'get ${version}' }, 'get 0.9.0', 'get 1.5.0'],
    ['d.md', { pattern: '(c) 2020-${date:YYYY}' }, '(c) 2020-2021', '(c) 2020-2026'],
    ['a.h', { pattern: 'MAJOR ${major}\nMINOR ${minor}' }, 'MAJOR 1\r\nMINOR 4\r\n', 'MAJOR 1\r\nMINOR 5\r\n'],
    ['b.h', { regex: '^V "(?<version>[^"]+)"$' }, 'V "0"\r\nV "1.4.2"\r\n', 'V "1.5.0"\r\nV "1.5.0"\r\n'],
    ['a.py', { regex: `v = (?P<q>['"])(?P<version>.+)(?P=q)` }, "v = '1.4.2'", "v = '1.5.0'"],
    [
      'a.txt',
      {},
      '11.4.2 1.4.20 1.4.2.1 1.4.2-rc.1 1.3.0 app-1.4.2.tgz v1.4.2.',
      '11.4.2 1.4.20 1.4.2.1 1.4.2-rc.1 1.3.0 app-1.5.0.tgz v1.5.0.',
    ],
    ['e.md', { pattern: 'v: ${version}', value: 'v: sheep_${version}' }, 'v: 1.4.2', 'v: sheep_1.5.0'],
    ['f.md', { pattern: 'v: ${version}', value: 'v: sheep_${version}' }, 'v: sheep_1.4.2', 'v: sheep_1.5.0'],
    ['g.md', { pattern: 'Next', value: 'Next\n${version}' }, 'Next\r\n1.4.2', 'Next\r\n1.5.0\r\n1.4.2'],
    ['[id]/a.txt', {}, '0.0.1\n', '1.5.0\n'],
    ['a.sh', { template: 'V=${version}\necho $${V}\n' }, 'old\r\n', 'V=1.5.0\r\necho ${V}\r\n'],
    ['new/v.swift', { template: 'let v = "${tag}"\n' }, undefined, 'let v = "v1.5.0"\n'],
  ];

  test('replaces its place and nothing else, after which all agree', async () => {
    const repo = lantern(Object.fromEntries(CASES.flatMap(([path, , before]) => (before ? [[path, before]] : []))));
    repo.configure({ files: CASES.map(([path, entry]) => ({ path, ...entry })) });
    await repo.release();
    expect(CASES.map(([path]) => [path, repo.read(path)])).toEqual(CASES.map(([path, , , after]) => [path, after]));
    expect(repo.status()).toBe('');
    expect((await repo.run('check', '--json')).json).toMatchObject({ status: 'ok', problems: [] });
  });

  test('never renames what a pattern without a version has become', async () => {
    const files = [{ path: 'a.txt', pattern: 'Next', value: 'Version ${version}' }];
    expect((await planned(lantern({ 'a.txt': 'Version 1.4.2' }), { files })).problems).toMatchObject([
      { code: 'no-match' },
    ]);
  });

  test('has a part whose separator vanishes with it', async () => {
    const pattern = 'V ${major}.${minor}.${patch}${prerelease:-}${build:+}';
    const repo = createRepo({ 'v.h': 'V 1.4.2\n', 'extra.txt': 'EXTRA ""\n', 'b.txt': 'b=""\n' }).configure({
      files: [
        { path: 'v.h', pattern, source: true },
        { path: 'extra.txt', pattern: 'EXTRA "${prerelease:-}"' },
        { path: 'b.txt', regex: 'b="(.*)"', value: '${build:.}' },
      ],
    });
    const texts = () => ['v.h', 'extra.txt', 'b.txt'].map(repo.read).join('');
    await repo.release('preminor', '--meta', '7');
    expect(texts()).toBe('V 1.5.0-rc.0+7\nEXTRA "-rc.0"\nb=".7"\n');
    expect((await repo.run('check')).code).toBe(0);
    expect((await repo.release('release')).releases).toMatchObject([{ from: '1.5.0-rc.0+7' }]);
    expect(texts()).toBe('V 1.5.0\nEXTRA ""\nb=""\n');
  });

  test('is filled from a template file, which stays as it is', async () => {
    const repo = lantern({
      'v.h.in': 'V ${version} $${HOME}\n',
      'app.in': 'app:{{ version }} ${HOME}\n',
      'bad.in': '${verison}',
    });
    const files = [
      { path: 'gen/v.h', templateFile: 'v.h.in' },
      { path: 'app.yml', templateFile: 'app.in', pattern: '{{ version }}', value: '${version}' },
    ];
    expect(textsOf(await planned(repo, { files }))).toEqual({
      'gen/v.h': 'V 1.5.0 ${HOME}\n',
      'app.yml': 'app:1.5.0 ${HOME}\n',
      'package.json': expect.any(String),
    });
    const wrong = ['gone.in', 'bad.in', 'dimmer.js', 'v.h.in', '../x'].map((templateFile) => ({
      path: 'v.h.in',
      templateFile,
    }));
    expect((await planned(repo, { files: wrong })).problems.map(({ code }) => code)).toEqual([
      'no-match',
      'invalid-config',
      'no-match',
      'invalid-config',
      'outside-repository',
    ]);
  });

  test('whose only match has a higher version is lowered with a warning', async () => {
    const repo = lantern({ 'a.txt': 'lantern@3.0.0' }).configure({
      files: [{ path: 'a.txt', pattern: 'lantern@${version}' }],
    });
    expect((await repo.release()).warnings).toEqual([expect.stringContaining('a.txt:1 has lantern@3.0.0')]);
  });

  test('whose only match is stale is mended by check --fix, which says what it assumes', async () => {
    const repo = lantern({ 'a.html': '<p>v1.3.0</p>', 'b.html': 'v1.4.2 for node v20.1.0' });
    repo.configure({ files: [{ path: '*.html', pattern: 'v${version}' }] });
    expect((await repo.release('check', '--fix')).warnings).toEqual([
      'a.html:1 has v1.3.0, which is taken for an outdated version of lantern. If it is something else, give its entry under "files" a more specific "pattern".',
    ]);
    expect([repo.read('a.html'), repo.read('b.html')]).toEqual(['<p>v1.4.2</p>', 'v1.4.2 for node v20.1.0']);
  });

  test('has a style and an encoding of its own', async () => {
    const wide = (text) => Buffer.from(text, 'utf16le');
    const repo = lantern({ 'v.py': 'v = "1.4.2"', 'v.rc': wide('版本 1.4.2') });
    repo.configure({
      files: [
        { path: 'v.py', style: 'pep440' },
        { path: 'v.rc', encoding: 'utf-16le' },
      ],
    });
    await repo.release('prerelease');
    expect([repo.read('v.py'), repo.bytes('v.rc')]).toEqual(['v = "1.5.0rc0"', wide('版本 1.5.0-rc.0')]);
    await repo.release('release');
    expect(repo.read('v.py')).toBe('v = "1.5.0"');
  });

  test("leaves another's version alone, in a manifest and under the same words", async () => {
    const manifest = (version) => json({ name: 'lantern', version, dependencies: { wick: '1.4.2' } });
    const repo = lantern({ 'package.json': manifest('1.4.2'), 'a.cfg': 'version = 1.4.2\nversion = 7.0.0\n' });
    const report = await planned(repo, { files: ['package.json', { path: 'a.cfg', pattern: 'version = ${version}' }] });
    expect(textsOf(report)).toEqual({
      'package.json': manifest('1.5.0'),
      'a.cfg': 'version = 1.5.0\nversion = 7.0.0\n',
    });
    expect(report.warnings).toContain(
      'Left alone: a.cfg:2 has another version: version = 7.0.0. If it should move, correct it by hand once.',
    );
  });

  test('brings a manifest of another version in line, with its lock file and without its dependencies', async () => {
    const web = (version) => ({
      'web/package.json': json({ name: 'web', version, private: true, dependencies: { wick: '1.4.2' } }),
      'web/package-lock.json': json({ name: 'web', version, lockfileVersion: 1 }),
    });
    const report = await planned(lantern(web('0.3.0')), { files: ['web/package.json'] });
    expect(textsOf(report)).toMatchObject(web('1.5.0'));
  });

  test('may be a glob, over tracked files that are not excluded', async () => {
    const values = 'tag: 1.4.2\n';
    const repo = lantern({ 'c/a/v.yaml': values, 'c/b/v.yaml': values, 'c/c/v.yaml': 'x: 1\n', 'c/d/v.yaml': values });
    repo.write({ 'c/e/v.yaml': values });
    const entry = { path: 'c/*/v.yaml', key: 'tag' };
    expect((await planned(repo, { files: [entry] })).problems).toMatchObject([
      { code: 'no-match', path: 'c/c/v.yaml', fix: expect.stringContaining('optional') },
    ]);
    const report = await planned(repo, { files: [{ ...entry, optional: true }], exclude: ['c/d'] });
    expect(Object.keys(textsOf(report))).toEqual(['c/a/v.yaml', 'c/b/v.yaml', 'package.json']);
  });

  test('with no version in its file, third of three, stops the release and changes none', async () => {
    const repo = lantern({ one: '1.4.2', two: '1.4.2', three: 'nothing' }).configure({
      files: ['one', 'two', 'three'],
    });
    const before = repo.snapshot();
    const { code, stderr } = await repo.run('--yes');
    expect([code, stderr]).toEqual([
      3,
      expect.stringContaining('three is listed under "files", and does not hold the version.'),
    ]);
    expect(repo.snapshot()).toEqual(before);
    expect((await repo.run('show')).stdout).toBe('1.4.2\n');
  });

  test('that finds nothing, or several things, is a problem, and all are told at once', async () => {
    const repo = lantern({
      'a.xml': '<p><v>1.4.2</v>\n<v>2.0</v></p>',
      'a.txt': 'node 20.1.0\nnode 22.0.0',
      'a.json': '{',
      'a.yml': 'a: x/y:latest',
    });
    repo.write({ loose: '1.4.2' });
    const entries = [
      ['no-match', 'gone.txt'],
      ['no-match', '*.none'],
      ['no-match', 'a.txt'],
      ['no-match', { path: 'a.t*', regex: 'V(.)', optional: true }],
      ['no-match', { path: 'a.xml', key: 'p.x' }],
      ['no-match', { path: 'a.yml', key: 'a' }],
      ['unclear-site', { path: 'a.xml', key: 'p.v' }],
      ['unclear-site', { path: 'a.txt', pattern: 'node ${version}' }],
      ['unknown-format', { path: 'a.txt', key: 'v' }],
      ['invalid-file', { path: 'a.json', key: 'v' }],
      ['untracked-file', 'loose'],
    ];
    const { problems } = await planned(repo, { files: entries.map(([, entry]) => entry) });
    expect(problems.map(({ code }) => code)).toEqual(entries.map(([code]) => code));
  });

  test('never leads outside the work tree', async () => {
    const outside = temporaryDir();
    writeFiles(outside, { v: '1.4.2' });
    const repo = lantern();
    symlinkSync(outside, repo.path('out'));
    symlinkSync(join(outside, 'v'), repo.path('v.link'));
    const template = '${version}';
    repo.configure({
      files: [
        'out/v',
        '*.link',
        { path: '../new', template },
        { path: 'out/new', template },
        { path: '.git/x', template },
      ],
    });
    const { code, codes } = await repo.run('--yes', '--json');
    expect([code, codes]).toEqual([3, Array(5).fill('outside-repository')]);
    expect(readFileSync(join(outside, 'v'), 'utf8')).toBe('1.4.2');
  });

  test('has a value of its own after the release, and finds it again the next time', async () => {
    const repo = lantern({ 'a.yml': 'tag: latest\n', 'a.md': 'uses: lantern@main\n' }).configure({
      files: [
        { path: 'a.yml', key: 'tag', value: 'v${major}.${minor}', postRelease: 'latest' },
        { path: 'a.md', pattern: 'lantern@${tag}', postRelease: 'lantern@main' },
      ],
    });
    for (const minor of [5, 6]) {
      await repo.release('minor');
      expect(repo.git('show', `v1.${minor}.0:a.yml`, `v1.${minor}.0:a.md`)).toBe(
        `tag: v1.${minor}\nuses: lantern@v1.${minor}.0`,
      );
      expect([repo.read('a.yml'), repo.read('a.md')]).toEqual(['tag: latest\n', 'uses: lantern@main\n']);
    }
    expect((await repo.run('check')).code).toBe(0);
  });

  test('belongs to its package, whose folder its path starts from', async () => {
    const member = (name, version) => ({
      [`p/${name}/package.json`]: json({ name, version }),
      [`p/${name}/src/v.ts`]: `'${version}'`,
    });
    const repo = createRepo({ ...member('oar', '1.0.0'), ...member('hull', '2.0.0') });
    const packages = [{ path: 'p/*', files: ['src/*.ts'] }];
    expect(textsOf(await planned(repo, { packages }, { packages: ['oar'], bump: 'minor' }))).toEqual(
      member('oar', '1.1.0'),
    );
    const alone = { packages: [{ path: 'p/hull', files: ['src/v.ts'] }] };
    expect(textsOf(await planned(repo, alone, { bump: 'major' }))).toEqual(member('hull', '3.0.0'));
    expect((await planned(repo, { packages, files: ['x'] })).problems[0].message).toContain('no version of its own');
  });
});

describe('the source of truth', () => {
  test('beats the manifest, which follows', async () => {
    const repo = lantern({ 'v.h': '#define A 2\n#define B 0\n#define C 1\n' });
    repo.configure({
      files: [{ path: 'v.h', pattern: 'A ${major}\n#define B ${minor}\n#define C ${patch}', source: true }],
    });
    expect((await repo.release('patch')).releases).toMatchObject([{ from: '2.0.1', to: '2.0.2' }]);
    expect([repo.read('v.h'), JSON.parse(repo.read('package.json')).version]).toEqual([
      '#define A 2\n#define B 0\n#define C 2\n',
      '2.0.2',
    ]);
  });

  test('is the first listed file, where there is no manifest and no tag', async () => {
    const repo = createRepo({ 'a.tf': 'v = "3.1.0"' });
    expect((await planned(repo, { files: [{ path: 'a.tf', key: 'v' }] }, { bump: 'minor' })).releases).toMatchObject([
      { from: '3.1.0', to: '3.2.0' },
    ]);
  });

  test('is a bare path, if its file holds only one version', async () => {
    const repo = createRepo({ 'v.h': '#define V "3.1.0"', 'two.txt': 'v 3.1.0, node 20.1.0' });
    expect(textsOf(await planned(repo, { files: ['v.h'] }, { bump: 'minor' }))).toEqual({ 'v.h': '#define V "3.2.0"' });
    expect((await planned(repo, { files: ['two.txt'] })).problems).toMatchObject([{ code: 'unclear-site' }]);
  });

  test('must hold a version', async () => {
    const repo = lantern({ 'a.yml': '\nv: soon' });
    const problemFor = async (key) => (await planned(repo, { files: [{ path: 'a.yml', key, source: true }] })).problems;
    expect(await problemFor('v')).toMatchObject([{ code: 'invalid-version', path: 'a.yml', line: 2 }]);
    expect(await problemFor('w')).toMatchObject([{ code: 'no-match' }]);
  });
});

describe('a pair of version commands', () => {
  const versionCommand = { read: 'rev store', write: 'echo "$RELEASE_VERSION" | rev > store' };
  const stored = () => createRepo({ store: '2.4.1\n' }).tag('v1.4.2').commit('feat: add a dimmer');

  test('reads and writes the version, also the one after the release', async () => {
    const repo = stored().configure({ versionCommand, postRelease: '${nextPatch}-dev' });
    await repo.release('--no-hooks');
    expect([repo.git('show', 'v1.5.0:store'), repo.git('show', 'HEAD:store'), repo.status()]).toEqual([
      '0.5.1',
      'ved-1.5.1',
      '',
    ]);
    expect((await repo.run('show')).stdout).toBe('1.5.1-dev\n');
  });

  test('has its reading half alone run by the commands that only look', async () => {
    const command = 'touch ran';
    const repo = stored().configure({
      versionCommand: { read: 'rev store', write: command },
      meta: { command },
      hooks: { beforeBump: command },
    });
    for (const args of [['show', '--next'], ['check'], ['notes'], ['--dry-run']])
      expect((await repo.run(...args)).code).toBe(0);
    expect(repo.exists('ran')).toBe(false);
  });

  test('is reported if it fails, and what it wrote is taken back', async () => {
    const repo = stored();
    const problemsWith = async (read) => (await planned(repo, { versionCommand: { read, write: 'true' } })).problems;
    expect(await problemsWith('echo oops >&2; exit 3')).toMatchObject([
      { code: 'command-failed', message: expect.stringContaining('oops') },
    ]);
    expect(await problemsWith(['echo', 'soon'])).toMatchObject([
      { code: 'invalid-version', message: expect.stringContaining('printed "soon"') },
    ]);
    const before = repo.configure({ versionCommand: { read: 'rev store', write: 'echo x > store; false' } }).snapshot();
    expect((await repo.run('--yes')).code).toBe(1);
    expect(repo.snapshot()).toEqual(before);
  });
});
