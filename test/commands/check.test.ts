import { expect, test } from 'vitest';
import { check } from '../../source';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

const lock = (version) => json({ name: 'lantern', version, lockfileVersion: 1 });
const problemsIn = (repo, config = {}) => check({ cwd: repo.dir, env: repo.env, config });

test('check names each site that disagrees, and --fix mends exactly those', async () => {
  const readme = (version) => `# lantern\r\nget ${version} of 2020-01-01\r\n`;
  const repo = lantern({ 'package-lock.json': lock('1.4.1'), 'a,b.md': readme('1.3.0'), 'ok.md': readme('1.4.2') });
  repo.configure({
    files: [
      { path: '*.md', pattern: 'get ${version} of ${date}' },
      { path: 'v.txt', template: '${version}\n' },
    ],
  });
  const before = repo.snapshot();

  const annotated = await repo.run('check', '--format', 'github');
  expect([annotated.code, ...annotated.stdout.trim().split('\n')]).toEqual([
    1,
    expect.stringMatching(/^::error file=a%2Cb.md,line=2,title=version-mismatch::a,b.md:2 has "get 1.3.0 /),
    expect.stringContaining('v.txt does not exist'),
    expect.stringContaining('::package-lock.json:3 has "1.4.1" instead of "1.4.2": package.json says 1.4.2.'),
  ]);
  expect(await repo.run('check', '--fix', '--dry-run')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('+  "version": "1.4.2",'),
  });
  expect((await repo.run('check', '--fix')).code).toBe(2);
  expect(repo.snapshot()).toEqual(before);

  expect((await repo.run('check', '--fix', '--yes', '--json')).json).toMatchObject({ status: 'fixed', problems: [] });
  expect(repo.status()).toBe(' M a,b.md\n M package-lock.json\n?? v.txt');
  expect([repo.read('package-lock.json'), repo.read('v.txt')]).toEqual([lock('1.4.2'), '1.4.2\n']);
  expect(await repo.run('check')).toMatchObject({ code: 0, stdout: expect.stringContaining('agree') });
});

test('two manifests of one project must agree, unless one is private tooling', async () => {
  const cargo = { 'Cargo.toml': '[package]\nname = "lantern"\nversion = "1.4.2"\n' };
  const withNpm = (fields) => lantern({ ...cargo, 'package.json': json({ name: 'lantern', ...fields }) });
  expect(await problemsIn(withNpm({ version: '1.4.1' }))).toMatchObject([
    { code: 'version-mismatch', path: 'package.json', line: 3 },
  ]);
  expect(await problemsIn(withNpm({ version: '1.0.0', private: true }))).toEqual([]);
});

test('files may be ahead of the last tag, but not behind it or against the tag of this commit', async () => {
  const repo = lantern().commit('chore: prepare', { 'package.json': json({ name: 'lantern', version: '1.6.0' }) });
  expect(await problemsIn(repo)).toEqual([]);
  expect(await problemsIn(repo.tag('v1.5.0'))).toMatchObject([{ code: 'tag-mismatch' }]);
  expect(await problemsIn(repo.tag('v2.0.0'))).toMatchObject([
    { code: 'version-mismatch', message: expect.stringContaining('the tag v2.0.0') },
  ]);
});

test('no two packages share a tag', async () => {
  const repo = createRepo({ 'a/VERSION': '1.0.0', 'b/VERSION': '2.0.0' });
  expect(await problemsIn(repo, { packages: [{ path: '*', tagFormat: 'v${version}' }] })).toMatchObject([
    { code: 'shared-tag' },
  ]);
  expect(await problemsIn(repo, { packages: [{ path: '*' }], fixed: [['a', 'c']] })).toMatchObject([
    { code: 'unknown-package' },
  ]);
});

test('a broken config is a finding, and a shallow clone is not', async () => {
  const repo = lantern();
  expect((await repo.clone('--depth', '1').run('check')).code).toBe(0);
  expect(await repo.configure({ remtoe: 'a' }).run('check', '--format', 'github')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^::error file=.releaserc.json,line=2,title=unknown-config-key::/),
  });
});

test.each(['chore(release): ${tag}', 'Version Packages'])(
  'the lost tag of a joint release is named: %s',
  async (commitMessage) => {
    const repo = createRepo({ 'ui/VERSION': '1.0.0\n', 'dock/VERSION': '2.0.0\n' });
    repo.configure({ commitMessage, packages: [{ path: '*', tagFormat: 'rel-${name}-${version}' }] });
    await repo.tag('rel-ui-1.0.0').tag('rel-dock-2.0.0').release('patch', '-p', '*');
    expect((await repo.run('check', '--require-tags', '--strict')).code).toBe(0);
    repo.git('tag', '--delete', 'rel-ui-1.0.1');
    const lost = [{ code: 'missing-tag', message: expect.stringContaining('rel-ui-1.0.1') }];
    expect((await repo.run('check', '--json')).json).toMatchObject({ status: 'ok', diagnostics: lost });
    expect((await repo.run('check', '--require-tags', '--json')).json).toMatchObject({ problems: lost, warnings: [] });
  },
);

test('--require-tags fails on a lost tag at the next development version too', async () => {
  const repo = createRepo({ VERSION: '1.0.0\n' }).configure({ postRelease: '${nextPatch}-SNAPSHOT' }).tag('v1.0.0');
  await repo.release('patch');
  repo.git('tag', '--delete', 'v1.0.1');
  expect((await repo.run('check', '--require-tags', '--json')).codes).toEqual(['missing-tag']);
});

test('--require-tags needs no release commit, and lets a development version pass', async () => {
  const codeAt = async (VERSION) => (await createRepo({ VERSION }).run('check', '--require-tags')).code;
  expect([await codeAt('1.0.0'), await codeAt('1.0.0-dev')]).toEqual([1, 0]);
});

test("a file's value for the time between releases is wrong on a tag, and its released value after it", async () => {
  const entry = { path: 'antora.yml', key: 'version', value: 'v${major}.${minor}', postRelease: 'latest' };
  const repo = lantern({ 'antora.yml': 'version: latest\n' }).configure({ files: [entry] });
  const found = async () => {
    const { problems, diagnostics } = (await repo.run('check', '--json')).json;
    return [...problems, ...diagnostics].map(({ code }) => code);
  };
  repo.commit('chore: prepare', { 'package.json': json({ name: 'lantern', version: '1.5.0' }) });
  expect(await found()).toEqual([]);
  expect((await repo.run('tag', 'create', '--json')).codes).toEqual(['version-mismatch']);
  repo.tag('v1.5.0');
  expect(await found()).toEqual(['version-mismatch']);

  repo.commit('docs: name the version', { 'antora.yml': 'version: v1.5\n' });
  expect(await found()).toEqual(['outdated-site']);
  await repo.run('check', '--fix', '--yes');
  expect(repo.read('antora.yml')).toBe('version: latest\n');

  // Git's hook runs for the second commit while HEAD is the tag.
  await repo.commit('docs: go on').release('minor');
  repo.git('reset', '--soft', 'v1.6.0');
  expect(await found()).toEqual([]);
  repo.git('reset', '--hard');
  expect(await found()).toEqual([]);
});

test('a file in the style describe gets the position from --fix, and the version from a release', async () => {
  const files = [
    { path: 'a.txt', pattern: 'build ${version}', style: 'describe' },
    { path: 'b.yml', key: 'image', style: 'describe' },
    { path: 'c.h', regex: 'V "(.*)"', style: 'describe' },
  ];
  const texts = (version) => ({
    'a.txt': `build ${version}.\n`,
    'b.yml': `image: app:${version}\n`,
    'c.h': `V "${version}"\n`,
  });
  const repo = lantern(texts('1.4.2')).configure({ files });
  const fixed = async () => {
    expect((await repo.run('check', '--fix', '--yes', '--strict')).code).toBe(0);
    return files.map(({ path }) => repo.read(path));
  };
  const described = repo.git('describe').slice('v'.length);
  expect(await fixed()).toEqual(Object.values(texts(described)));
  expect(await fixed()).toEqual(Object.values(texts(described)));
  repo.write({ 'dimmer.js': '' });
  expect(await fixed()).toEqual(Object.values(texts(`${described}-dirty`)));
  expect(await problemsIn(repo.commit('fix: dim'))).toEqual([]);
  expect((await repo.release()).warnings).toEqual([]);
  expect(files.map(({ path }) => repo.read(path))).toEqual(Object.values(texts('1.5.0')));
});

test("a pattern's match with another version is named, also beside a current one", async () => {
  const repo = lantern({ 'guide.txt': 'Get v1.4.2.\nUnpack v1.4.0.\n' });
  repo.configure({ files: [{ path: 'guide.txt', pattern: 'v${version}' }] });
  expect((await repo.release()).diagnostics).toMatchObject([{ code: 'left-alone', path: 'guide.txt', line: 2 }]);
  expect(repo.read('guide.txt')).toBe('Get v1.5.0.\nUnpack v1.4.0.\n');
});

test("on a tag, a detected place may keep its value for development, as Maven's scm tag does", async () => {
  const pom = '<project><artifactId>a</artifactId><version>1.0.0</version><scm><tag>HEAD</tag></scm></project>';
  expect(await problemsIn(createRepo({ 'pom.xml': pom }).tag('v1.0.0'))).toEqual([]);
});
