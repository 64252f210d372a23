// Other release tools' settings.
import { describe, expect, test } from 'vitest';
import { change, preview, skiff, switchTo } from '../../support/branches';
import { workspace } from '../../support/monorepo';
import { createRepo } from '../../support/repo';
import { json } from '../../support/sandbox';

const changeFile = (bumps: Record<string, string>) =>
  `---\n${Object.entries(bumps)
    .map(([name, bump]) => `${name}: ${bump}\n`)
    .join('')}---\n\nA change.\n`;
const versionOf = (repo, name) => JSON.parse(repo.read(`packages/${name}/package.json`)).version;

describe('Changesets', () => {
  const withChanges = (config, bumps, files = {}, packages = {}) =>
    workspace({ keel: {}, oar: {}, sail: {}, ...packages }).commit('Record a change', {
      '.changeset/config.json': json(config),
      '.changeset/calm-sea.md': changeFile(bumps),
      ...files,
    });

  test.each([
    [{ fixed: [['oar', 'keel', 'gone']] }, { oar: 'minor' }, ['keel@1.1.0', 'oar@1.1.0']],
    [{ fixed: [['*', '!sail']] }, { oar: 'patch' }, ['keel@1.0.1', 'oar@1.0.1']],
    [{ linked: [['*']] }, { keel: 'patch', oar: 'minor' }, ['keel@1.1.0', 'oar@1.1.0']],
    [{ linked: [['*']] }, { keel: 'minor', oar: 'patch' }, ['keel@1.1.0', 'oar@1.1.0']],
    [{ ignore: ['s*'], fixed: [['*']] }, { oar: 'patch' }, ['keel@1.0.1', 'oar@1.0.1']],
  ])('%j with %j releases %j', async (config, bumps, tags) => {
    expect(await preview(withChanges(config, bumps))).toMatchObject({ tags, codes: [], warnings: [] });
  });

  test.each([
    ['^2.29.0', {}, [expect.stringContaining('would give rig a major release')]],
    ['^2.29.0', { onlyUpdatePeerDependentsWhenOutOfRange: true }, []],
    ['^3.0.0', {}, []],
  ])('with Changesets %s and %j, a peer that it would raise to a major is named', async (version, unsafe, warnings) => {
    const repo = withChanges(
      { ___experimentalUnsafeOptions_WILL_CHANGE_IN_PATCH: unsafe },
      { oar: 'minor' },
      {
        'package.json': json({
          private: true,
          workspaces: ['packages/*'],
          devDependencies: { '@changesets/cli': version },
        }),
        'packages/rig/package.json': json({ name: 'rig', version: '1.0.0', peerDependencies: { oar: '^1.0.0' } }),
      },
      { rig: {} },
    );
    expect(await preview(repo)).toMatchObject({ tags: ['oar@1.1.0'], warnings });
  });

  describe('a release with nothing to list', () => {
    const withVersion = (version, files = {}) =>
      withChanges(
        { fixed: [['oar', 'keel']] },
        { oar: 'minor' },
        {
          'package.json': json({
            private: true,
            workspaces: ['packages/*'],
            devDependencies: { '@changesets/cli': version },
          }),
          ...files,
        },
      );
    const earlier = '## 1.0.0\n\n### Major Changes\n\n- Lay the keel.\n';

    test.each([
      ['^2.29.0', {}, '# keel\n\n## 1.1.0\n'],
      ['^3.0.0', {}, '# keel\n\n## 1.1.0\n\nNo changes in this release.\n'],
      [
        '^3.0.0',
        { 'packages/keel/CHANGELOG.md': `# keel\n\n${earlier}` },
        `# keel\n\n## 1.1.0\n\nNo changes in this release.\n\n${earlier}`,
      ],
      ['^3.0.0', { '.releaserc.json': json({ emptyNote: 'Kept in step.' }) }, '# keel\n\n## 1.1.0\n\nKept in step.\n'],
    ])('gets the line of Changesets %s with %j', async (version, files, changelog) => {
      const repo = withVersion(version, files);
      expect((await repo.release()).warnings).toEqual([]);
      expect(repo.read('packages/keel/CHANGELOG.md')).toBe(changelog);
    });

    test('is still warned of if no group calls for it', async () => {
      expect((await preview(withVersion('^3.0.0'), 'patch', '-p', 'sail')).warnings).toEqual([
        expect.stringContaining('empty section for sail@1.0.1'),
      ]);
    });
  });

  test('an ignored package keeps its change file, is no dependent, and is refused by name', async () => {
    const repo = withChanges(
      { ignore: ['draft'] },
      { oar: 'major' },
      { '.changeset/later.md': changeFile({ draft: 'minor' }) },
      { draft: { oar: '^1.0.0' } },
    );
    expect((await preview(repo, 'patch', '-p', 'draft')).codes).toEqual(['ignored-package']);
    expect((await repo.release()).releases.map(({ tag }) => tag)).toEqual(['oar@2.0.0']);
    expect([repo.exists('.changeset/later.md'), repo.read('packages/draft/package.json')]).toEqual([
      true,
      expect.stringContaining('^2.0.0'),
    ]);
  });

  test('a private package gets versions and no tag, unless the config or Changesets 3 says otherwise', async () => {
    const app = {
      'packages/app/package.json': json({
        name: 'app',
        version: '0.1.0',
        private: true,
        dependencies: { oar: '1.0.0' },
      }),
    };
    const repo = withChanges({}, { oar: 'patch' }, app);
    await repo.release();
    expect([versionOf(repo, 'app'), repo.git('tag', '--points-at', 'HEAD'), (await preview(repo)).tags]).toEqual([
      '0.1.1',
      'oar@1.0.1',
      [],
    ]);
    for (const config of [
      { privatePackages: false },
      { $schema: 'https://example.com/@changesets/config@4.0.0/schema.json' },
    ])
      expect((await preview(withChanges(config, { oar: 'patch' }, app))).tags).toEqual(['oar@1.0.1']);
  });

  test('updateInternalDependencies: minor leaves a range that a patch still meets', async () => {
    const repo = withChanges(
      { updateInternalDependencies: 'minor' },
      { oar: 'patch', hull: 'patch' },
      {},
      { hull: { oar: '^1.0.0' } },
    );
    await repo.release();
    expect(repo.read('packages/hull/package.json')).toContain('"oar": "^1.0.0"');
    await repo.commit('Record more', { '.changeset/more.md': changeFile({ oar: 'minor', hull: 'patch' }) }).release();
    expect(repo.read('packages/hull/package.json')).toContain('"oar": "^1.1.0"');
  });

  test('pre mode makes pre-releases until it is left, and then makes them stable', async () => {
    const pre = { mode: 'pre', tag: 'beta', initialVersions: {}, changesets: [] };
    const repo = withChanges({}, { oar: 'major' }, { '.changeset/pre.json': json(pre) });
    await repo.release();
    expect([versionOf(repo, 'oar'), repo.read('.changeset/pre.json')]).toEqual([
      '2.0.0-beta.0',
      json({ ...pre, changesets: ['calm-sea'] }),
    ]);
    expect([(await preview(repo)).tags, (await preview(repo, 'release')).codes]).toEqual([[], ['stable-on-channel']]);
    await repo
      .commit('Leave pre mode', { '.changeset/pre.json': json({ ...pre, mode: 'exit', changesets: ['calm-sea'] }) })
      .release();
    expect([versionOf(repo, 'oar'), repo.git('ls-files', '.changeset')]).toEqual(['2.0.0', '.changeset/config.json']);
  });

  test('notes for people and agents are no change files, and baseBranch is the usual branch', async () => {
    const others = Object.fromEntries(
      ['README.md', 'AGENTS.md', 'CLAUDE.md', '.draft.md'].map((name) => [`.changeset/${name}`, '# Notes\n']),
    );
    expect(await preview(withChanges({ baseBranch: 'next' }, { oar: 'patch' }, others))).toMatchObject({
      codes: [],
      warnings: [],
    });
    const repo = withChanges({ baseBranch: 'next' }, { oar: 'patch' });
    switchTo(repo, '--create', 'next');
    expect((await preview(repo)).warnings).toEqual([]);
  });

  test('a commit calls for no release, whatever its type', async () => {
    const repo = withChanges({}, { oar: 'patch' });
    change(repo, 'Try something', 'packages/keel');
    change(repo, 'fix: hem it', 'packages/sail');
    expect(await preview(repo)).toMatchObject({ tags: ['oar@1.0.1'], warnings: [] });
    expect((await preview(repo.configure({ changeFilesOnly: false }))).tags).toEqual(['oar@1.0.1', 'sail@1.0.1']);
  });

  test('our own config wins, and can switch their settings off', async () => {
    const repo = withChanges({ fixed: [['*']], stagedPublishing: true }, { oar: 'patch' });
    expect(await preview(repo.configure({ fixed: [] }))).toMatchObject({
      tags: ['oar@1.0.1'],
      warnings: [expect.stringContaining('"stagedPublishing"')],
    });
    expect(await preview(repo.configure({ otherTools: false }))).toMatchObject({ tags: ['oar@1.0.1'], warnings: [] });
  });
});

test("Lerna's ignoreChanges and allowBranch hold, and forcePublish is named", async () => {
  const lerna = {
    version: 'independent',
    ignoreChanges: ['*.md'],
    command: { version: { allowBranch: 'main', forcePublish: true } },
  };
  const repo = workspace({ keel: {}, oar: {} }).commit('chore: use lerna', { 'lerna.json': json(lerna) });
  repo.commit('fix: both', { 'packages/keel/docs/use.md': '', 'packages/oar/blade.js': '' });
  expect(await preview(repo)).toMatchObject({
    tags: ['oar@1.0.1'],
    warnings: [expect.stringContaining('lerna.json: Lerna\'s "forcePublish"')],
  });
  switchTo(repo, '--create', 'try-it');
  expect((await preview(repo)).codes).toEqual(['branch-not-allowed']);
});

describe('semantic-release', () => {
  const branches = ['+([0-9])?(.{+([0-9]),x}).x', 'main', 'next', { name: 'pre/*', prerelease: '${name}' }];

  test.each([
    ['.releaserc.json', json({ branches, plugins: [] }), 'pre/rc', 'v1.1.0-pre-rc.1'],
    ['.releaserc.json', json({ branches, plugins: [] }), '1.x', 'v1.1.0'],
    ['.releaserc.json', json({ plugins: [] }), 'beta', 'v1.1.0-beta.1'],
    ['.releaserc.yml', 'branches:\n  - main\n  - { name: rc, prerelease: true }\n', 'rc', 'v1.1.0-rc.1'],
    [
      'package.json',
      json({ name: 'skiff', version: '1.0.0', release: { branches: [{ name: 'rc', prerelease: 'pre' }] } }),
      'rc',
      'v1.1.0-pre.1',
    ],
  ])('branches in %s: %s', async (file, text, branch, tag) => {
    const repo = skiff({ files: { [file]: text } });
    switchTo(repo, '--create', branch);
    change(repo, 'feat: add mast');
    expect(await preview(repo)).toMatchObject({ tags: [tag], codes: [], warnings: [] });
  });

  test('releaseRules decide the bump, and what cannot be applied is named', async () => {
    const releaseRules = [
      { type: 'docs', scope: 'api', release: 'patch' },
      { scope: 'no-release', release: false },
    ];
    const configWith = (rules) => ({ plugins: [['@semantic-release/commit-analyzer', { releaseRules: rules }]] });
    const repo = skiff().configure(configWith(releaseRules));
    change(repo, 'docs(api): explain');
    change(repo, 'feat(no-release): hide');
    expect(await preview(repo)).toMatchObject({ tags: ['v1.0.1'], warnings: [] });
    repo.configure(configWith([{ subject: '*urgent*', release: 'patch' }]));
    expect((await preview(repo)).warnings).toEqual([expect.stringContaining('"releaseRules"')]);
  });

  test('a config that is a program is not run, and is named if it may matter', async () => {
    const repo = skiff({
      files: {
        'release.config.js':
          "require('fs').writeFileSync('ran', ''); exports.branches = [{ name: 'b', prerelease: true }];",
      },
    });
    expect([(await preview(repo, 'patch')).warnings, repo.exists('ran')]).toEqual([
      [expect.stringContaining('release.config.js')],
      false,
    ]);
  });
});

test("release-please's packages, tags, extra files and linked versions hold, and release-as is named", async () => {
  const config = {
    'tag-separator': '@',
    packages: {
      oar: {
        component: 'oar',
        'extra-files': ['about.js', { type: 'json', path: 'app.json', jsonpath: '$.app.version' }],
        'exclude-paths': ['oar/docs'],
      },
      keel: { component: 'keel', 'include-v-in-tag': false, 'release-as': '3.0.0' },
    },
    plugins: [{ type: 'linked-versions', components: ['oar', 'keel'] }],
  };
  const repo = createRepo({
    'release-please-config.json': json(config),
    '.release-please-manifest.json': json({ oar: '1.0.0', keel: '1.0.0' }),
    'oar/package.json': json({ name: '@boat/oar', version: '1.0.0' }),
    'oar/about.js': "version = '1.0.0'; // x-release-please-version\nneeds = '0.9.0';\n",
    'oar/app.json': json({ app: { version: '1.0.0' } }),
    'keel/package.json': json({ name: '@boat/keel', version: '1.0.0' }),
  })
    .tag('oar@v1.0.0')
    .tag('keel@1.0.0');
  change(repo, 'feat: only docs', 'oar/docs');
  change(repo, 'fix: seal it', 'oar');
  const { releases, warnings } = await repo.release();
  expect(releases.map(({ tag }) => tag)).toEqual(['oar@v1.0.1', 'keel@1.0.1']);
  expect(warnings.join('\n')).toMatch(/^release-please-config.json: .*"release-as".*$/);
  expect(['.release-please-manifest.json', 'oar/about.js', 'oar/app.json'].map(repo.read)).toEqual([
    json({ oar: '1.0.1', keel: '1.0.1' }),
    "version = '1.0.1'; // x-release-please-version\nneeds = '0.9.0';\n",
    json({ app: { version: '1.0.1' } }),
  ]);
});
