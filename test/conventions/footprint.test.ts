import { describe, expect, test } from 'vitest';
import { openProject } from '../../source/project/detect-project';
import { createRepo } from '../support/repo';
import { json, type Files } from '../support/sandbox';

const VERSIONS = ['1.0.0', '1.1.0', '1.2.0', '1.2.1'];
const manifest = (version: string, name = 'lantern', more = {}) => json({ name, version, ...more });
const lock = (version: string) =>
  json({ name: 'lantern', version, lockfileVersion: 3, packages: { '': { name: 'lantern', version } } });
const sections = (all: string[]) => `# Changes\n\n${all.map((version) => `## ${version}\n\n- Work.\n`).join('\n')}`;

/** Four releases, each followed by some work. `inRelease` also gets the versions so far, newest first. */
function released(
  inRelease: (version: string, all: string[]) => Files,
  { after = undefined as (version: string) => Files, body = '' } = {},
) {
  const repo = createRepo();
  VERSIONS.forEach((version, index) => {
    const files = inRelease(version, VERSIONS.slice(0, index + 1).reverse());
    repo.commit(`Release ${version}${body}`, { 'package.json': manifest(version), ...files }).tag(`v${version}`);
    repo.commit(`fix: trim the wick ${index}`, { 'wick.js': String(index), ...after?.(version) });
  });
  return repo;
}

async function planned(repo: ReturnType<typeof createRepo>, ...args: string[]) {
  const { files, warnings } = (await repo.run('--dry-run', '--json', ...args)).json;
  return { paths: files.map(({ path }) => path).sort(), warnings };
}

describe('what the last releases left behind', () => {
  const lagging = () => released(() => ({}), { after: (version) => ({ 'package-lock.json': lock(version) }) });

  test('stays, with one warning', async () => {
    expect(await planned(lagging())).toEqual({
      paths: ['package.json'],
      warnings: [expect.stringMatching(/^Left alone: package-lock\.json keeps the old version/)],
    });
  });

  test.each([{ learn: false }, { files: ['package.json', 'package-lock.json'] }])('moves with %j', async (config) => {
    const repo = lagging().configure(config);
    expect((await planned(repo)).paths).toEqual(['package-lock.json', 'package.json']);
  });

  test('moves if one of them moved it', async () => {
    const repo = released((version) => (version === '1.2.0' ? { 'package-lock.json': lock(version) } : {}), {
      after: (version) => ({ 'package-lock.json': lock(version) }),
    });
    expect(await planned(repo)).toEqual({ paths: ['package-lock.json', 'package.json'], warnings: [] });
  });

  test('may be the only manifest, and then the tags hold the version', async () => {
    const repo = released((version) => ({ 'package.json': manifest('1.0.0'), 'built.txt': String(version.length) }));
    expect((await repo.run('show')).stdout.trim()).toBe('1.2.1');
    const { warnings } = await repo.release();
    expect([repo.git('describe'), repo.read('package.json')]).toEqual(['v1.2.2', manifest('1.0.0')]);
    expect(warnings).toEqual([
      expect.stringMatching(/^No manifest gets 1\.2\.2: the last release did not update package\.json \(1\.0\.0\)/),
    ]);
  });

  test.each([
    [{ path: 'about.txt', pattern: 'at ${version}' }, ['about.txt']],
    ['package.json', ['package.json']],
  ])('with %j under "files", only %j moves', async (entry, paths) => {
    const repo = released(() => ({ 'package.json': manifest('1.0.0'), 'about.txt': 'at 1.2.1\n' }));
    expect((await planned(repo.configure({ files: [entry] }))).paths).toEqual(paths);
  });

  test('moves if it must hold the version to be published', async () => {
    const repo = createRepo({ 'pyproject.toml': '[project]\nname = "oar"\nversion = "1.0.0"\n' });
    for (const version of VERSIONS) repo.tag(`v${version}`).commit(`fix: after ${version}`);
    const sitesWith = async (config) => (await openProject({ cwd: repo.dir, env: repo.env, config })).packages[0].sites;
    expect([await sitesWith({}), await sitesWith({ publishing: true })].map(({ length }) => length)).toEqual([0, 1]);
  });

  test('is not a manifest that was set back after them', async () => {
    const repo = released(() => ({})).commit('fix: a bad merge', { 'package.json': manifest('1.0.0') });
    expect((await planned(repo, '1.2.2')).paths).toEqual(['package.json']);
  });
});

describe('what the last releases all changed', () => {
  const generated = (version: string, code = '') =>
    `// DO NOT EDIT\nv = "${version}"\n${code}${'pad()\n'.repeat(4000)}`;

  test.each(['clock.js', 'file-lock.ts', 'requirements.ts', 'news-feed/README.md', 'history/README.md', 'deps/own.h'])(
    'moves, although it is called %s',
    async (path) => {
      const repo = released((version) => ({ [path]: `VERSION = '${version}'\n` }));
      expect(await planned(repo)).toEqual({ paths: [path, 'package.json'].sort(), warnings: [] });
    },
  );

  test('moves if it is generated and only its version changed, and is named otherwise', async () => {
    const repo = released((version, all) => ({
      'stamped.js': generated(version),
      'rebuilt.js': generated(version, 'more()\n'.repeat(all.length)),
    }));
    expect(await planned(repo)).toEqual({
      paths: ['package.json', 'stamped.js'],
      warnings: [expect.stringContaining('also changed rebuilt.js, which')],
    });
  });

  test("takes a chart's own version one further", async () => {
    const chart = (own: number, version: string) =>
      `apiVersion: v2\nname: pump\nversion: 0.3.${own}\nappVersion: v${version}\n`;
    const repo = released((version, all) => ({ 'charts/pump/Chart.yaml': chart(all.length, version) }));
    await repo.release();
    expect(repo.read('charts/pump/Chart.yaml')).toBe(chart(5, '1.2.2'));
  });

  test('includes the trailers, with a sign-off of our own and no credit to others', async () => {
    const body = '\n\nChangelog: skip\nReviewed-by: Cy <cy@example.com>\nSigned-off-by: Bo <bo@example.com>';
    const repo = released(() => ({}), { body });
    await repo.release();
    const committer = repo.git('log', '-1', '--format=%cn <%ce>');
    expect(repo.git('log', '-1', '--format=%(trailers)')).toBe(`Changelog: skip\nSigned-off-by: ${committer}`);
  });
});

test('a range on another project that rose once with the version stays', async () => {
  const range = (from: string) => ({ 'catalog.yaml': `tide: '>= ${from}'\n` });
  const repo = released(() => ({}), {
    after: (version) => range(version === '1.0.0' || version === '1.1.0' ? '1.2.0' : '1.2.1'),
  });
  expect(await planned(repo)).toEqual({ paths: ['package.json'], warnings: [] });
});

describe('the changelog', () => {
  test('is the file that the last releases wrote to', async () => {
    const repo = released((_, all) => ({ 'CHANGELOG.md': 'See the site.\n', 'site/log/index.md': sections(all) }));
    expect((await planned(repo)).paths).toEqual(['package.json', 'site/log/index.md']);
  });

  test('is left once it has been given up, unless it is asked for', async () => {
    const repo = released(() => ({ 'CHANGELOG.md': sections(['1.0.0']) }));
    expect(await planned(repo)).toEqual({ paths: ['package.json'], warnings: [] });
    expect((await planned(repo, '--changelog')).paths).toContain('CHANGELOG.md');
  });

  test('of a member gets only its own changes', async () => {
    const repo = released((version, all) => ({
      'package.json': manifest(version, 'lantern', { workspaces: ['oar', 'keel', 'mast'] }),
      ...Object.fromEntries(['oar', 'keel', 'mast'].map((name) => [`${name}/package.json`, manifest(version, name)])),
      'oar/CHANGELOG.md': sections(all),
      'keel/CHANGELOG.md': sections(all.filter((other) => other.endsWith('.0'))),
      'mast/CHANGELOG.md': sections(all.filter((other) => other.endsWith('.0'))),
    }));
    await repo.commit('fix: dry the grip', { 'oar/a.js': '' }).commit('fix: scrape', { 'keel/a.js': '' }).release();
    const notes = (name: string) =>
      repo.read(`${name}/CHANGELOG.md`).split('## 1.2.2')[1]?.split('\n## ')[0].toLowerCase();
    expect(notes('oar')).toMatch(/dry the grip/);
    expect(notes('oar')).not.toMatch(/scrape|wick/);
    expect(notes('keel')).toMatch(/scrape/);
    expect(notes('mast')).toBeUndefined();
  });
});

test('a line that followed once and was then forgotten is named', async () => {
  const repo = released((version) =>
    version === '1.0.0' || version === '1.1.0' ? { 'README.md': `npm install lantern@${version}\n` } : {},
  );
  expect(await planned(repo)).toEqual({
    paths: ['package.json'],
    warnings: [expect.stringMatching(/^Left alone: README\.md:1 holds a released version/)],
  });
});

test('"Left alone" names the lines that a user would want moved', async () => {
  const repo = released(() => ({})).commit('docs: more', {
    'docs/conf.py': 'release = "1.2.1"\n',
    'guide.md': '## Lantern 1.2.1\n\nnpm install lantern@1.2.1\n\nNeeds wick 1.2.1.\n\nFor example: lantern@1.2.1\n',
    'module.py': 'version_added: "1.2.1"\nWICK_VERSION = "1.2.1"\n',
    'tools.yml': '- name: wick\n  version: 1.2.1\n',
  });
  expect((await planned(repo)).warnings).toEqual([
    expect.stringMatching(/^Left alone: (?=.*conf\.py:1)(?=.*guide\.md:3)\S+ and \S+ hold /),
  ]);
});
