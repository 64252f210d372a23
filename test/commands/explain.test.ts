import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createRepo } from '../support/repo';
import { json, temporaryDir } from '../support/sandbox';

/** The README's line has always moved. The guide's was added before 1.2.0, which moved it too. */
function lantern() {
  const repo = createRepo();
  for (const version of ['1.0.0', '1.0.1', '1.1.0', '1.2.0']) {
    const guide = (at: string) => ({ 'guide.txt': `Tested with ${at}.\n` });
    repo.commit(version.endsWith('0') ? 'feat: a part' : 'fix: a part', {
      'part.js': version.replaceAll('.', ''),
      ...(version === '1.2.0' && guide('1.1.0')),
    });
    repo.commit(`Release ${version}`, {
      'package.json': json({ name: 'lantern', version }),
      'README.md': `npm install lantern@${version}\n`,
      ...(version === '1.2.0' && guide(version)),
    });
    repo.tag(`v${version}`);
  }
  return repo.commit('fix: seal the lid');
}

test('explain shows each rule with its evidence, replays past releases, and changes nothing', async () => {
  const repo = lantern();
  repo.env.TMPDIR = temporaryDir();
  const before = repo.snapshot();
  const { code, stdout, stderr } = await repo.run('explain');
  expect([code, repo.snapshot(), readdirSync(repo.env.TMPDIR)]).toEqual([0, before, []]);
  expect(stdout).toMatch(/next +1\.2\.1/);
  expect(stdout).toMatch(/README.md:1 +follows \$\{version\}.*seen in v1.2.0, v1.1.0 and v1.0.1/);
  expect(stdout).toMatch(/commit +isomorphic-git/);
  expect(stdout).toContain('v1.1.0: exact, 2 of 2 version lines');
  expect(stdout).toContain(
    '1 of 3 releases would have been made exactly. The recommended version was right for 3 of 3.\n',
  );
  expect(stderr).toContain('Replaying v1.2.0 (1 of 3)');
});

test.each(['system', 'isomorphic'])(
  'a release is planned from only what was known before it, with %s git',
  async (git) => {
    const { json: result } = await lantern().configure({ git }).run('explain', '--json');
    expect(result.replays).toMatchObject([
      { status: 'different', missed: [{ path: 'guide.txt', line: 1, text: 'Tested with 1.2.0.' }], wrong: [] },
      { status: 'exact', releases: [{ version: '1.1.0', plannedTag: 'v1.1.0', recommended: '1.1.0' }] },
      { status: 'different', missed: [{ path: 'README.md' }] },
    ]);
    // The README has been learned since, and the guide has not.
    expect(result.mends).toEqual([
      { package: 'lantern', config: { files: [{ path: 'guide.txt', pattern: 'Tested with ${version}.' }] } },
    ]);
  },
);

test('the config that explain gives mends the release', async () => {
  const repo = lantern();
  repo.configure((await repo.run('explain', '--json')).json.mends[0].config);
  const { replays, mends } = (await repo.run('explain', '--json')).json;
  expect([replays.map(({ status }) => status), mends]).toEqual([['exact', 'exact', 'different'], []]);
});

test('a line that the maintainers left alone, and a tag of another form, are differences', async () => {
  const repo = lantern().commit('Release 1.3.0', { 'package.json': json({ name: 'lantern', version: '1.3.0' }) });
  const { replays, mends } = (await repo.tag('1.3.0').run('explain', '--json')).json;
  expect(replays[0]).toMatchObject({
    releases: [{ tag: '1.3.0', plannedTag: 'v1.3.0' }],
    wrong: [{ path: 'README.md', text: 'npm install lantern@1.3.0' }],
  });
  expect(mends).toContainEqual({ package: null, config: { exclude: ['README.md'] } });
});

/** A release of each version, with one fix before it. */
function skiff(versions: string[], filesAt: (version: string) => Record<string, string> = manifestAt) {
  const repo = createRepo();
  for (const version of versions)
    repo.commit('fix: a plank').commit(`Release ${version}`, filesAt(version)).tag(`v${version}`);
  return repo;
}
const manifestAt = (version: string) => ({ 'package.json': json({ name: 'skiff', version }) });
const explained = async (repo) => (await repo.run('explain', '--json')).json;

describe('what was tested', () => {
  test('the version before is recognised whatever its label', async () => {
    const { replays } = await explained(skiff(['2.0.0-2', '2.0.0-3', '2.0.0']));
    expect(replays).toMatchObject([1, 1].map((moved) => ({ status: 'exact', moved })));
  });

  test('a release that is only a tag has its tag and its recommendation tested, and is not called exact', async () => {
    const { stdout } = await skiff(['1.0.0', '1.0.1', '1.1.0'], () => ({})).run('explain');
    expect(stdout).toContain(
      '- v1.1.0: the tag is right, and no line was compared: the tag alone is the release\n    would recommend 1.0.2, not 1.1.0',
    );
    expect(stdout).toMatch(/\n2 releases had no line to compare. The recommended version was right for 1 of 2.\n$/);
  });

  test('a version that was set before the last tag tests neither lines nor the recommendation', async () => {
    const repo = createRepo(manifestAt('1.1.0')).tag('v1.0.0').commit('fix: a plank').tag('v1.1.0');
    expect((await explained(repo)).replays).toMatchObject([
      {
        status: 'untested',
        untested: { lines: expect.stringContaining('no commit'), recommendation: expect.stringContaining('already') },
      },
    ]);
  });

  test('the version may have been set long before its tag, and then the recommendation says nothing', async () => {
    const filesAt = (version: string) => ({ ...manifestAt(version), 'guide.txt': `Tested with ${version}.\n` });
    const repo = skiff(['1.0.0'], filesAt).commit('Start 1.1.0', filesAt('1.1.0'));
    for (let plank = 0; plank < 16; plank++) repo.commit('fix: a plank', { 'hull.js': `${plank}` });
    const { stdout } = await repo.tag('v1.1.0').run('explain');
    expect(stdout).toContain('v1.1.0: different, 1 of 2 version lines\n    would miss guide.txt:1');
    expect(stdout).not.toContain('would recommend');
    expect(stdout).toContain('No recommendation could be tested.');
  });

  test('a line that the tagged commit moved is compared, although no file is known to hold the version', async () => {
    const repo = skiff(['1.0.0', '1.0.1'], (version) => ({ 'guide.txt': `Tested with ${version}.\n` }));
    const { replays } = await explained(repo.configure({ learn: false }));
    expect(replays).toMatchObject([{ status: 'different', missed: [{ path: 'guide.txt' }] }]);
  });

  test('a built file is compared if the plan edits it', async () => {
    const repo = skiff(['1.0.0'], (version) => ({ ...manifestAt(version), 'dist/skiff.js': `// skiff ${version}\n` }));
    repo.commit('Release 1.0.1', manifestAt('1.0.1')).tag('v1.0.1');
    const { replays } = await explained(
      repo.configure({ files: [{ path: 'dist/skiff.js', pattern: 'skiff ${version}' }] }),
    );
    expect(replays).toMatchObject([{ status: 'different', wrong: [{ path: 'dist/skiff.js' }] }]);
  });

  test('a tag that cannot be planned does not end the command', async () => {
    const repo = skiff(['1.0.0']).commit('Release 1.1.0', manifestAt('1.1.0')).tag('v1.1');
    const { code, stdout } = await repo.commit('Release 1.2.0', manifestAt('1.2.0')).tag('v1.2.0').run('explain');
    expect(code).toBe(0);
    expect(stdout).toContain('v1.1: could not be planned');
    expect(stdout).toContain('1 of 1 release would have been made exactly. 1 release could not be planned.');
  });
});

describe('the config that is offered', () => {
  /** The files that the next release changes, before and after the mends are applied. */
  async function mended(repo) {
    const edited = async () =>
      (await repo.run('patch', '--dry-run', '--json')).json.files.map(({ path }) => path).sort();
    const before = await edited();
    const { mends, unmended } = await explained(repo);
    repo.configure(Object.assign({}, ...mends.map(({ config }) => config)));
    return {
      mends: mends.map(({ config }) => config),
      unmended,
      before,
      after: await edited(),
      again: await explained(repo),
    };
  }
  /** The files came after 1.0.0, and only the last release moved them. */
  const movedOnce = (filesAt: (version: string) => Record<string, string>) =>
    skiff(['1.0.0'])
      .commit('fix: a sail', filesAt('1.0.0'))
      .commit('Release 1.0.1', { ...manifestAt('1.0.1'), ...filesAt('1.0.1') })
      .tag('v1.0.1');

  test('finds a lock entry by the name above it, and leaves a dependency with the same version', async () => {
    const lock = (version: string) =>
      `[[package]]\nname = "oar"\nversion = "1.0.1"\n\n[[package]]\nname = "skiff"\nversion = "${version}"\n`;
    const repo = movedOnce((version) => ({ 'app/app.lock': lock(version) }));
    expect(await mended(repo)).toMatchObject({
      mends: [{ files: [{ path: 'app/app.lock', pattern: 'name = "skiff"\nversion = "${version}"' }] }],
      before: ['package.json'],
      again: { replays: [{ status: 'exact', moved: 2 }], mends: [] },
    });
    await repo.run('patch', '--yes');
    expect(repo.read('app/app.lock')).toBe(lock('1.0.2'));
  });

  test('lists a manifest with no pattern', async () => {
    const repo = movedOnce((version) => ({
      'examples/app/package.json': json({ name: 'app', version, private: true }),
    }));
    expect(await mended(repo)).toMatchObject({
      mends: [{ files: [expect.not.objectContaining({ pattern: expect.anything() })] }],
      before: ['package.json'],
      after: ['examples/app/package.json', 'package.json'],
      again: { replays: [{ status: 'exact', moved: 2 }], mends: [] },
    });
  });

  test('excludes a lock file that the last release left behind', async () => {
    const lockAt = (version: string) => ({ 'package-lock.json': json({ name: 'skiff', version, lockfileVersion: 1 }) });
    const repo = skiff(['1.0.0'], (version) => ({ ...manifestAt(version), ...lockAt(version) }));
    repo.commit('Release 1.0.1', manifestAt('1.0.1')).tag('v1.0.1').commit('fix: catch up', lockAt('1.0.1'));
    expect(await mended(repo)).toMatchObject({
      mends: [{ exclude: ['package-lock.json'] }],
      before: ['package-lock.json', 'package.json'],
      after: ['package.json'],
      again: { replays: [{ status: 'exact' }], mends: [] },
    });
  });

  test('has no pattern that would move another line too, and names the file instead', async () => {
    const repo = movedOnce((version) => ({ 'parts.txt': `oar\nat 1.0.1\nhull\nat ${version}\n` })).configure({
      learn: false,
    });
    expect(await explained(repo)).toMatchObject({ mends: [], unmended: ['parts.txt'] });
  });

  test('has nothing for a new form of tag, which the next release follows by itself', async () => {
    const repo = skiff(['1.0.0', '1.0.1']).commit('Release 1.0.2', manifestAt('1.0.2')).tag('1.0.2');
    expect(await explained(repo)).toMatchObject({ mends: [], unmended: [] });
    expect((await repo.run('patch', '--dry-run', '--json')).json.releases[0].tag).toBe('1.0.3');
  });
});

test('a manifest and a changelog that releases leave alone are shown with the reason', async () => {
  const repo = skiff(['1.0.0', '1.1.0', '1.1.1', '1.1.2', '1.1.3'], () => ({
    ...manifestAt('1.0.0'),
    'CHANGELOG.md': '## 1.0.0\n\n- A hull.\n',
  }));
  const { stdout } = await repo.run('explain');
  expect(stdout).toMatch(
    /package.json:3 +stays at 1.0.0, since the last releases all left it so.*seen in v1.1.3, v1.1.2 and v1.1.1/,
  );
  expect(stdout).toMatch(/CHANGELOG.md:1 +is no longer kept, since the last releases wrote nothing to it/);
});

test('explain runs nothing from the repository', async () => {
  const command = 'touch ../ran; echo 1.2.0';
  const repo = lantern().configure({
    versionCommand: { read: command, write: command },
    meta: { command },
    hooks: { beforeBump: command },
  });
  const { code, json: result } = await repo.run('explain', '--json');
  expect([code, repo.exists('../ran'), result.replays.length]).toEqual([0, false, 3]);
  expect(result.warnings).toContainEqual(expect.stringContaining('"versionCommand" is not run'));
});

test('packages that were released on one commit are replayed together', async () => {
  const repo = createRepo({ 'package.json': json({ private: true, workspaces: ['*'] }) });
  for (const minor of [0, 1]) {
    const versions = Object.entries({ oar: `1.${minor}.0`, hull: `2.${minor}.0` });
    for (const [name, version] of versions) repo.write({ [`${name}/package.json`]: json({ name, version }) });
    repo.commit('Publish');
    for (const [name, version] of versions) repo.tag(`${name}@${version}`);
  }
  const { packages, replays } = (await repo.run('explain', '-p', 'oar', '--json')).json;
  expect(packages.map(({ name }) => name)).toEqual(['oar']);
  expect(replays).toMatchObject([{ status: 'exact', moved: 2, releases: [{}, {}] }]);
});

test('a project with no release has nothing to replay', async () => {
  const { code, stdout } = await createRepo({ VERSION: '0.1.0\n' }).run('explain');
  expect([code, stdout.includes('There is no past release to replay.')]).toEqual([0, true]);
});
