import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { conventionsOf } from '../../source/conventions/learn';
import { detectProject } from '../../source/project/detect-project';
import { openCheckout } from '../../source/project/checkout';
import { createRepo, type Repo } from '../support/repo';
import { json, type Files } from '../support/sandbox';

const FIXTURES = join(import.meta.dirname, 'fixtures');

function filesIn(...parts: string[]) {
  const dir = join(FIXTURES, ...parts);
  const paths = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((path) =>
    statSync(join(dir, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(dir, path), 'utf8')]));
}

/** A repository with these releases behind it. */
function released(
  versions: string[],
  filesAt: (version: string) => Files,
  subject = (version: string) => `Release ${version}`,
) {
  const repo = createRepo();
  for (const version of versions) repo.commit(subject(version), filesAt(version)).tag(`v${version}`);
  return repo;
}

/** A fixture has a folder for what each earlier release changed, and the whole project before and after 1.5.0. */
function fixture(name: string) {
  const versions = readdirSync(join(FIXTURES, name)).filter((folder) => /^\d/.test(folder));
  return released(versions, (version) => filesIn(name, version)).commit('feat: add a dimmer', filesIn(name, 'before'));
}

const survey = async (repo: Repo) => detectProject(await openCheckout({ cwd: repo.dir, env: repo.env }));

async function learned(repo: Repo) {
  const project = await survey(repo);
  return [...(await conventionsOf(project, project.packages)).values()][0];
}

const versionFile = (version: string) => ({ VERSION: `${version}\n` });

describe('a release', () => {
  test.each(readdirSync(FIXTURES))('%s', async (name) => {
    const repo = fixture(name);
    await repo.release('1.5.0');
    const paths = repo.git('ls-files').split('\n');
    expect(Object.fromEntries(paths.map((path) => [path, repo.read(path)]))).toEqual(filesIn(name, 'after'));
  });
});

test('a member that history would leave behind moves if the config lists it', async () => {
  const repo = fixture('leaves-a-member-that-has-the-version-by-chance').configure({
    files: ['packages/wick/package.json'],
  });
  await repo.release('1.5.0');
  expect(repo.changed()).toContain('packages/wick/package.json');
});

describe('a tracking line', () => {
  test('has its evidence in the preview, with either git', async () => {
    const repo = fixture('moves-the-lines-that-moved-in-the-last-release');
    const [system, isomorphic] = await Promise.all(
      ['system', 'isomorphic'].map((git) => repo.run('--dry-run', '--git', git)),
    );
    for (const { output } of [system, isomorphic])
      expect(output).toMatch(/README.md.*it went from 1.4.1 to 1.4.2 in v1.4.2/);
  });

  test('in prose waits for the stable release, and one in code does not', async () => {
    const repo = fixture('moves-the-lines-that-moved-in-the-last-release');
    await repo.release('1.5.0-rc.0');
    expect(repo.changed()).toEqual(['deploy/app.yaml', 'package.json', 'src/about.js']);
    await repo.release('1.5.0');
    expect(repo.read('README.md')).toBe(
      filesIn('moves-the-lines-that-moved-in-the-last-release', 'after')['README.md'],
    );
  });

  test('that follows minor versions stays in a patch release', async () => {
    const repo = fixture('moves-a-line-that-follows-minor-versions');
    await repo.release('patch');
    expect(repo.changed()).toEqual(['VERSION']);
  });

  test.each([
    ['catches up if it was forgotten once', '1.0.2', 2],
    ['stays if it has stood still for longer', '1.0.1', 1],
  ])('%s', async (_, stop, sites) => {
    const repo = released(['1.0.0', '1.0.1', '1.0.2', '1.0.3'], (version) => ({
      ...versionFile(version),
      'README.md': `Get lantern ${version < stop ? version : stop}.\n`,
    }));
    expect((await learned(repo)).sites).toHaveLength(sites);
  });

  test('may hold a calendar version', async () => {
    const repo = released(['2026.01.0', '2026.02.0'], (version) => ({
      ...versionFile(version),
      'README.md': `Get ${version}.\n`,
    }));
    await repo.release('2026.03.0');
    expect(repo.read('README.md')).toBe('Get 2026.03.0.\n');
  });

  test('is learned in UTF-16 with CRLF, under a name that is not ASCII', async () => {
    const text = (version: string) => Buffer.from(`\ufeffGröße\r\nlantern ${version}\r\n`, 'utf16le');
    const repo = released(['1.4.1', '1.4.2'], (version) => ({ ...versionFile(version), 'läs mig.txt': text(version) }));
    await repo.release('minor');
    expect(repo.bytes('läs mig.txt')).toEqual(text('1.5.0'));
  });
});

test('lines without evidence are left alone, and mentioned in one sentence', async () => {
  const repo = released(['1.4.1', '1.4.2'], versionFile).commit('docs: say how to get it', {
    ...Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map((name) => [`${name}.md`, 'Get 1.4.2, not 11.4.2.\n'])),
    'api.md': 'Deprecated since 1.4.2.\n',
  });
  expect((await learned(repo)).sites).toHaveLength(1);
  const { warnings } = (await repo.run('patch', '--dry-run', '--json')).json;
  expect(warnings).toEqual([expect.stringContaining('a.md:1, b.md:1, c.md:1 and 2 more hold 1.4.2')]);
});

test.each([
  ['shallow', '--depth=2', 'isomorphic'],
  ['partial', '--filter=blob:none', 'system'],
])('a %s clone that cannot show its past is released without tracking lines', async (_, option, git) => {
  const origin = fixture('moves-the-lines-that-moved-in-the-last-release');
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const repo = origin.clone(option);
  repo.git('remote', 'set-url', 'origin', origin.path('gone'));
  await repo.release('--no-push', '--git', git);
  expect(repo.changed()).toEqual(['package.json']);
});

describe('the commit subject', () => {
  test.each([
    ['Release v% (#12)', 'Release v${version}'],
    ['🔖 Light up %', '🔖 Light up ${version}'],
    ['2026.01.05, Version %', '${date:YYYY.MM.DD}, Version ${version}'],
    ['Version bump', 'Version bump'],
    ['Ship ${name} %', 'Ship $${name} ${version}'],
    ['Fix the wick', undefined],
    ['Release %, with wick 3.1.0', undefined],
  ])('after %j is %j', async (subject, expected) => {
    const repo = released(['1.4.1', '1.4.2'], versionFile, (version) => subject.replace('%', version));
    expect((await learned(repo)).commitMessage).toBe(expected);
  });

  test('is not one that was about a single release', async () => {
    const repo = released(
      ['1.4.1', '1.4.2'],
      versionFile,
      (version) => `${version}: mend the ${version === '1.4.1' ? 'wick' : 'lid'}`,
    );
    expect((await learned(repo)).commitMessage).toBeUndefined();
  });

  test('is found behind a tagged merge, and gives way to the config', async () => {
    const repo = released(['1.4.1'], versionFile);
    repo.git('switch', '--create', 'prepare');
    repo.commit('Bump version: 1.4.1 → 1.4.2', versionFile('1.4.2')).git('switch', 'main');
    repo.git('merge', '--no-ff', 'prepare', '--message', 'Merge release 1.4.2');
    await repo.tag('v1.4.2').release('minor');
    expect(repo.subject()).toBe('Bump version: 1.4.2 → 1.5.0');
    await repo.release('patch', '--message', 'Mine');
    expect(repo.subject()).toBe('Mine');
  });
});

test.each([
  ['lightweight', [[], []], 'commit '],
  [
    'worded alike',
    [
      ['-m', 'Lantern 1.4.1'],
      ['-m', 'Lantern 1.4.2'],
    ],
    'tag Lantern 1.5.0',
  ],
  ['not alike', [['-m', 'Lantern 1.4.1'], []], 'tag v1.5.0'],
])('the tag follows the last two, which are %s', async (_, options, expected) => {
  const repo = createRepo();
  ['1.4.1', '1.4.2'].forEach((version, index) =>
    repo.commit('Work', versionFile(version)).git('tag', ...options[index], `v${version}`),
  );
  await repo.release('minor');
  const [type, subject] = repo.git('tag', '--list', '--format=%(objecttype)%0a%(subject)', 'v1.5.0').split('\n');
  expect(`${type} ${type === 'tag' ? subject : ''}`).toBe(expected);
});

describe('a development version', () => {
  const filesAt = (version: string, readme = version) => ({
    'gradle.properties': `version=${version}\n`,
    'build.gradle': '',
    'README.md': `Get lantern:${readme}\n`,
    'About.java': `String VERSION = "${version}";\n`,
    'version.h': ['MAJOR', 'MINOR', 'PATCH', 'IS_RELEASE']
      .map(
        (name, index) =>
          `#define L_${name} ${index < 3 ? version.split(/\D/)[index] : Number(!version.includes('-'))}\n`,
      )
      .join(''),
  });

  test('is opened as it was after the last release, in the files that had it', async () => {
    const repo = released(['1.3.0', '1.4.0'], (version) => filesAt(version))
      .commit('Start work on 1.5.0-SNAPSHOT', filesAt('1.5.0-SNAPSHOT', '1.4.0'))
      .commit('feat: add a dimmer');
    await repo.release();
    expect([repo.subject('v1.5.0'), repo.subject()]).toEqual(['Release 1.5.0', 'Start work on 1.6.0-SNAPSHOT']);
    for (const [path, text] of Object.entries(filesAt('1.5.0')))
      expect(repo.git('show', `v1.5.0:${path}`)).toBe(text.trimEnd());
    for (const [path, text] of Object.entries(filesAt('1.6.0-SNAPSHOT', '1.5.0'))) expect(repo.read(path)).toBe(text);
    expect((await repo.release()).status).toBe('nothing-to-release');
  });

  test('does not keep a citation, which skips it, from the next release', async () => {
    const citation = (version: string, date: string) =>
      `cff-version: 1.2.0\nversion: ${version}\ndate-released: ${date}\n`;
    const repo = released(['1.4.0'], (version) => ({
      ...versionFile(version),
      'CITATION.cff': citation(version, '2026-01-05'),
    }));
    await repo.commit('Start 1.5.0-dev', versionFile('1.5.0-dev')).release('1.5.0');
    expect(repo.read('CITATION.cff')).toBe(citation('1.5.0', '2026-03-14'));
  });

  test('is not opened where it came only later', async () => {
    const repo = released(['1.4.0'], versionFile)
      .commit('fix: seal lid')
      .commit('Start 1.4.1', versionFile('1.4.1-dev'));
    expect((await learned(repo)).postRelease).toBeUndefined();
  });

  test('that was written without the usual v does not lose it for the release', async () => {
    const citing = (version: string) => ({
      ...versionFile(version.replace(/^v/, '')),
      'CITATION.cff': `cff-version: 1.2.0\nversion: ${version}\n`,
    });
    const repo = released(['1.4.0'], (version) => citing(`v${version}`)).commit('Work', citing('1.5.0-dev'));
    await repo.release('1.5.0');
    expect(repo.git('show', 'v1.5.0:CITATION.cff')).toContain('\nversion: v1.5.0');
  });
});

test('many packages share their reads of git, and each keeps to its own lines', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `part${index}`);
  const repo = createRepo({ 'package.json': json({ private: true, workspaces: ['*'] }) });
  for (const version of ['1.0.0', '1.1.0']) {
    for (const name of names)
      repo.write({ [`${name}/package.json`]: json({ name, version }), [`${name}/about.js`]: `v = '${version}';\n` });
    repo.commit('Publish');
    for (const name of names) repo.tag(`${name}@${version}`);
  }
  const project = await survey(repo);
  const calls: string[] = [];
  project.repository.reader = new Proxy(project.repository.reader, {
    get: (reader, name) => (calls.push(String(name)), reader[name]),
  });
  const pathsFor = async (packages) =>
    [...(await conventionsOf(project, packages)).values()].map(({ sites }) => sites.map(({ path }) => path));

  const expected = project.packages.map(({ dir }) => [`${dir}/package.json`, `${dir}/about.js`]);
  expect(await pathsFor(project.packages)).toEqual(expected);
  expect(calls.length).toBeLessThan(names.length);
  expect(await pathsFor(project.packages.slice(0, 1))).toEqual(expected.slice(0, 1));
});
