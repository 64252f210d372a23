// The release that each tool would have made.
import { describe, expect, test } from 'vitest';
import { change, preview, skiff, switchTo } from '../../support/branches';
import { workspace } from '../../support/monorepo';
import { createRepo } from '../../support/repo';
import { json } from '../../support/sandbox';

const npm = (name: string, version: string, more = {}) => json({ name, version, ...more });
const early = (files: Record<string, string>) =>
  createRepo({ 'package.json': npm('skiff', '0.4.0'), ...files }).tag('v0.4.0');
const after = (repo, ...messages: string[]) => {
  for (const message of messages) change(repo, message);
  return preview(repo);
};

describe('Changesets', () => {
  const record = (repo, name: string, files = {}) =>
    repo.commit('Record a change', {
      '.changeset/config.json': '{}',
      '.changeset/a.md': `---\n${name}: patch\n---\n\nDry.\n`,
      ...files,
    });

  test('a new package waits, a pin that holds stays, and a new changelog has its form', async () => {
    const repo = record(workspace({ oar: {}, boat: { oar: 'workspace:*' }, dock: { oar: '^1.0.0' } }), 'oar', {
      'packages/mast/package.json': npm('mast', '0.1.0'),
      '.changeset/empty.md': '---\n---\n',
    });
    const id = repo.head().slice(0, 7);
    const { releases, warnings } = await repo.release();
    expect([releases.map(({ tag }) => tag), warnings]).toEqual([['boat@1.0.1', 'oar@1.0.1'], []]);
    expect(['oar', 'boat'].map((name) => repo.read(`packages/${name}/CHANGELOG.md`))).toEqual([
      `# oar\n\n## 1.0.1\n\n### Patch Changes\n\n- ${id}: Dry.\n`,
      `# boat\n\n## 1.0.1\n\n### Patch Changes\n\n- Updated dependencies [${id}]\n  - oar@1.0.1\n`,
    ]);
    expect([repo.read('packages/dock/package.json'), repo.exists('.changeset/empty.md')]).toEqual([
      expect.stringContaining('^1.0.0'),
      false,
    ]);
  });

  test('where a recent release had no change file, commits go on counting, and a warning names the package', async () => {
    const repo = workspace({ oar: {}, keel: {} }).commit('chore: set up', { '.changeset/config.json': '{}' });
    change(repo, 'fix: seal it', 'packages/keel');
    await repo.release();
    change(record(repo, 'oar'), 'fix: seal it again', 'packages/keel');
    expect(await preview(repo)).toMatchObject({
      tags: ['keel@1.0.2', 'oar@1.0.1'],
      warnings: [expect.stringMatching(/Changesets would not release keel\..*"changeFilesOnly"/)],
    });
  });
});

describe('release-please', () => {
  const please = (options = {}, version = '0.4.0', dir = '') => ({
    [`${dir}release-please-config.json`]: json({ 'include-component-in-tag': false, packages: { '.': options } }),
    [`${dir}.release-please-manifest.json`]: json({ '.': version }),
  });

  test.each([
    [{}, 'feat!: turn', 'v1.0.0'],
    [{ 'bump-minor-pre-major': true }, 'feat!: turn', 'v0.5.0'],
    [{ 'bump-patch-for-minor-pre-major': true }, 'feat: add', 'v0.4.1'],
    [{ 'bump-patch-for-minor-pre-major': true }, 'feat: add [bump: minor]', 'v0.5.0'],
    [{ 'release-type': 'python' }, 'docs: explain', 'v0.4.1'],
    [{}, 'docs: explain', undefined],
    [{}, 'Try something', undefined],
    [{ 'changelog-sections': [{ type: 'fix', section: 'Mended' }] }, 'perf: hurry', undefined],
    [{}, 'chore: squash\n\ndocs: explain\nfeat: add', 'v0.5.0'],
    [{}, 'feat: add\n\nBEGIN_COMMIT_OVERRIDE\nfix: mend\nEND_COMMIT_OVERRIDE', 'v0.4.1'],
  ])('with %j, %j gives %s', async (options, message, tag) => {
    expect(await after(early(please(options)), message)).toMatchObject({ tags: tag ? [tag] : [], warnings: [] });
  });

  test('every marker is followed, in a config under .github/', async () => {
    const marked = (version: string, date: string) => {
      const [major, minor, patch] = version.split('.');
      return `a ${major} 7 # x-release-please-major\nb ${minor} # x-release-please-minor\nc ${patch} # x-release-please-patch\nd ${version} 9.9.9 ${date} # x-release-please-version-date\n# x-release-please-start-version\ne ${version}\nf ${version}\n# x-release-please-end\ng 0.4.0\n`;
    };
    const lock = (version: string) =>
      json({
        items: [
          { name: 'oar', version: '0.4.0' },
          { name: 'skiff', version },
        ],
      });
    const extras = [
      { type: 'generic', path: 'notes/*.txt', glob: true },
      { type: 'json', path: 'list.json', jsonpath: "$.items[?(@.name=='skiff')].version" },
      'gone.md',
    ];
    const repo = early({
      ...please({ 'extra-files': extras }, '0.4.0', '.github/'),
      'notes/a.txt': marked('0.4.0', '2020-01-01'),
      'list.json': lock('0.4.0'),
    });
    change(repo, 'feat!: turn');
    expect((await repo.release()).warnings).toEqual([]);
    expect(['notes/a.txt', 'list.json', '.github/.release-please-manifest.json'].map(repo.read)).toEqual([
      marked('1.0.0', '2026-03-14'),
      lock('1.0.0'),
      json({ '.': '1.0.0' }),
    ]);
  });

  test('a first release gets its entry in the manifest, and starts after bootstrap-sha', async () => {
    const repo = createRepo({ 'a/main.go': '', 'b/main.go': '' });
    const packages = { a: { component: 'a' }, b: { component: 'b', 'initial-version': '0.2.0' } };
    const config = { 'bootstrap-sha': change(repo, 'feat: a sketch', 'a'), 'release-type': 'go', packages };
    repo.commit('feat: a hull', {
      'release-please-config.json': json(config),
      '.release-please-manifest.json': '{}\n',
      'a/x.go': '',
      'b/x.go': '',
    });
    expect(await preview(repo)).toMatchObject({
      tags: ['a-v1.0.0', 'b-v0.2.0'],
      notes: ['a hull', 'a hull'],
      warnings: [],
    });
    await repo.release();
    expect(JSON.parse(repo.read('.release-please-manifest.json'))).toEqual({ a: '1.0.0', b: '0.2.0' });
  });

  test("its Action's inputs are enough", async () => {
    const workflow =
      'jobs:\n  a:\n    steps:\n      - uses: googleapis/release-please-action@v4\n        with: { release-type: node }\n';
    expect((await after(early({ '.github/workflows/a.yml': workflow }), 'feat!: turn')).tags).toEqual(['v1.0.0']);
  });

  test('a preview tag is not the last release', async () => {
    const repo = early(please());
    change(repo, 'fix: seal it');
    expect((await after(repo.tag('v0.4.1-rc.41'), 'chore: tidy')).tags).toEqual(['v0.4.1']);
  });

  test.each([
    ['its manifest is behind the tags', please({}, '0.2.0'), /is at 0\.2\.0, but v0\.4\.0/],
    ['its folder is gone', { 'release-please-config.json': json({ packages: { gone: {} } }) }, /gone does not exist/],
  ])('a config that is left over refuses nothing: %s', async (_, files, warning) => {
    expect(await after(early(files), 'feat!: turn')).toMatchObject({
      tags: ['v0.5.0'],
      codes: [],
      warnings: [expect.stringMatching(warning)],
    });
  });
});

describe('semantic-release', () => {
  const config = {
    plugins: [['@semantic-release/commit-analyzer', { releaseRules: [{ type: 'style', release: 'minor' }] }]],
  };

  test.each([
    ['.config/releaserc.json', json(config)],
    ['.config/releaserc', json(config)],
    ['release.config.mjs', `const config = ${json(config)}\nexport default config;`],
    [
      '.releaserc.ts',
      `import type { Options } from 'semantic-release';\nexport default ${json(config)} satisfies Options;`,
    ],
    ['package.json', npm('skiff', '0.4.0', { release: { extends: './base.cjs' } })],
  ])('its rules are read from %s', async (file, text) => {
    const repo = early({ [file]: text, 'base.cjs': `module.exports = ${json(config)}` });
    expect(await after(repo, 'style: paint')).toMatchObject({ tags: ['v0.5.0'], warnings: [] });
  });

  test('a "release" key deeper in package.json is no config', async () => {
    const repo = early({ 'package.json': npm('skiff', '0.4.0', { config: { release: { branches: ['gone'] } } }) });
    expect(await after(repo, 'Try something')).toMatchObject({ tags: ['v0.4.1'], warnings: [] });
  });

  test('a marked commit and one with no type call for no release, and the first release is 1.0.0', async () => {
    const files = { '.releaserc': json({ branches: ['main'] }) };
    expect((await after(early(files), 'feat!: turn [skip release]', 'fix: a\n\n[Release Skip]', 'Try')).tags).toEqual(
      [],
    );
    expect(
      (await after(createRepo({ ...files, 'package.json': npm('skiff', '0.0.0-development') }), 'fix: a')).tags,
    ).toEqual(['v1.0.0']);
  });
});

test.each([
  ['feat!: turn', '0.5.0', 'v0.6.0', 'belowOne'],
  ['Try something', '0.4.1', 'v0.4.2', 'defaultBump'],
])(
  'a rule yields to a release that went against it: after %s as %s, the next is %s',
  async (message, version, tag, key) => {
    const repo = early({ '.releaserc': json({ preset: 'conventionalcommits' }) });
    change(repo, message);
    await repo.release(version);
    expect(await after(repo, `${message} again`)).toMatchObject({
      tags: [tag],
      warnings: [expect.stringMatching(`v${version} did not follow.*"${key}"`)],
    });
  },
);

test('where commits with no type are released after all, they are guessed at and listed as in any project', async () => {
  const repo = early({ '.releaserc': '{}' });
  change(repo, 'Stop a leak');
  await repo.release('0.4.1');
  change(repo, 'Add a sail');
  change(repo, 'Add a mast');
  expect(await preview(repo)).toMatchObject({ tags: ['v0.5.0'], notes: ['Add a mast', 'Add a sail'] });
  expect(await preview(repo, 'patch')).toMatchObject({ notes: ['Add a mast', 'Add a sail'], warnings: [] });
});

test.each([
  [{}, 'feat!: turn', 'v0.5.0', /"feat!: turn" counts as breaking here.*footer/],
  [{}, 'feat: turn\n\nBREAKING CHANGE: gone', 'v1.0.0', undefined],
  [
    { preset: 'conventionalcommits', releaseRules: [{ scope: 'site', release: false }] },
    'feat(site)!: turn',
    'v1.0.0',
    /releaseRules matches first/,
  ],
])('a break that semantic-release would not count is named: %j, %j', async (config, message, tag, warning) => {
  const warnings = warning ? [expect.stringMatching(warning)] : [];
  expect(await after(early({ '.releaserc': json(config) }), message)).toMatchObject({ tags: [tag], warnings });
});

describe('Lerna', () => {
  const fixed = (lerna = {}) => {
    const manifests = (version: string, ...names: string[]) =>
      Object.fromEntries(
        names.map((name) => [
          `packages/${name}/package.json`,
          npm(name, version, name === 'boat' ? { devDependencies: { keel: 'workspace:^2.0.0' } } : {}),
        ]),
      );
    const repo = createRepo({
      'package.json': json({ private: true, workspaces: ['packages/*'] }),
      'lerna.json': json({ version: '2.0.0', ...lerna }),
      ...manifests('2.0.0', 'oar', 'keel', 'mast', 'boat'),
    }).tag('v2.0.0');
    change(repo, 'fix: dry it', 'packages/oar');
    return { repo, manifests };
  };
  const versions = (repo) =>
    ['oar', 'keel', 'mast', 'boat']
      .map((name) => JSON.parse(repo.read(`packages/${name}/package.json`)).version)
      .join(' ');

  test('in fixed mode any change moves a member and its dependents, and a break moves all', async () => {
    const { repo, manifests } = fixed();
    repo.commit('v2.0.1', { 'lerna.json': json({ version: '2.0.1' }), ...manifests('2.0.1', 'oar') }).tag('v2.0.1');
    change(repo, 'chore: sand it', 'packages/keel');
    expect(await repo.release()).toMatchObject({ releases: [{ tag: 'v2.0.2' }], warnings: [] });
    expect([versions(repo), repo.read('packages/boat/package.json')]).toEqual([
      '2.0.1 2.0.2 2.0.0 2.0.2',
      expect.stringContaining('workspace:^2.0.2'),
    ]);
    expect((await repo.run('check', '--json')).json).toMatchObject({ problems: [], warnings: [] });
    expect((await after(repo, 'feat: a script at the root', 'chore: tidy')).tags).toEqual([]);
    change(repo, 'feat!: turn it', 'packages/oar');
    await repo.release();
    expect(versions(repo)).toBe('3.0.0 3.0.0 3.0.0 3.0.0');
  });

  test('where the last release moved every member, all go on moving, and a warning names the key', async () => {
    const { repo, manifests } = fixed();
    repo
      .commit('v2.0.1', {
        'lerna.json': json({ version: '2.0.1' }),
        ...manifests('2.0.1', 'oar', 'keel', 'mast', 'boat'),
      })
      .tag('v2.0.1');
    change(repo, 'fix: dry it again', 'packages/oar');
    expect((await preview(repo)).warnings).toEqual([
      expect.stringMatching(/would not release boat, keel and mast.*"moveMembers"/),
    ]);
    repo.commit('chore: say so', {
      'package.json': json({
        private: true,
        workspaces: ['packages/*'],
        scripts: { a: 'lerna version --force-publish' },
      }),
    });
    expect([(await repo.release()).warnings, versions(repo)]).toEqual([[], '2.0.2 2.0.2 2.0.2 2.0.2']);
  });

  test.each([
    [['oar@1.0.1', 'boat@1.0.1'], ['boat@1.0.2', 'oar@1.0.2'], []],
    [['oar@1.0.1'], ['oar@1.0.2'], [expect.stringMatching(/would give boat 1\.0\.1.*"releaseDependents"/)]],
  ])('after a release of %j, a development dependent leads to %j', async (last, tags, warnings) => {
    const needs = { devDependencies: { oar: 'workspace:*' } };
    const repo = workspace({ oar: {}, boat: {} }).commit('Publish', {
      'lerna.json': json({ version: 'independent' }),
      'packages/oar/package.json': npm('oar', '1.0.1'),
      'packages/boat/package.json': npm('boat', last.length > 1 ? '1.0.1' : '1.0.0', needs),
    });
    for (const tag of last) repo.tag(tag);
    change(repo, 'fix: dry it', 'packages/oar');
    expect(await preview(repo)).toMatchObject({ tags, warnings });
  });
});

test('Nx releases the projects that it lists, under their own names and by its own types', async () => {
  const release = {
    projects: ['tag:ship'],
    projectsRelationship: 'independent',
    releaseTag: { pattern: 'rel/{projectName}/{version}' },
    version: { conventionalCommits: true },
    conventionalCommits: { types: { docs: { semverBump: 'patch' } } },
  };
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['libs/*'] }),
    'nx.json': json({ release }),
    ...Object.fromEntries(
      ['oar', 'keel', 'demo'].flatMap((name) => [
        [`libs/${name}/package.json`, npm(`@yard/${name}`, '1.0.0')],
        [`libs/${name}/project.json`, json({ name, tags: name === 'demo' ? [] : ['ship'] })],
      ]),
    ),
  })
    .tag('rel/oar/1.0.0')
    .tag('rel/keel/1.0.0');
  change(repo, 'docs: explain', 'libs/oar');
  change(repo, 'perf: hurry', 'libs/keel');
  change(repo, 'feat: show off', 'libs/demo');
  expect(await preview(repo)).toMatchObject({ tags: ['rel/oar/1.0.1'], warnings: [] });
  await repo.release('init');
  repo.git('rm', 'nx.json');
  repo.git('add', '.');
  repo.git('commit', '--message', 'chore: switch');
  expect((await preview(repo)).tags).toEqual(['rel/oar/1.0.1']);
});

test.each([
  ['feat(oar): turn', {}, ['keel@1.0.1', 'oar@1.1.0']],
  ['feat(oar)!: turn', {}, ['keel@1.0.1', 'oar@2.0.0']],
  ['feat(oar, keel): turn', {}, ['keel@1.1.0', 'oar@1.1.0']],
  ['feat: turn', {}, ['keel@1.1.0', 'oar@1.1.0']],
  ['feat(oar): turn', { useCommitScope: false }, ['keel@1.1.0', 'oar@1.1.0']],
])('under Nx, %j is a patch for the projects that its scope does not name: %j', async (message, options, tags) => {
  const release = { projectsRelationship: 'independent', version: { conventionalCommits: true } };
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['libs/*'] }),
    'nx.json': json({ release: { ...release, conventionalCommits: options } }),
    'libs/oar/package.json': npm('oar', '1.0.0'),
    'libs/keel/package.json': npm('keel', '1.0.0'),
  });
  repo.tag('oar@1.0.0').tag('keel@1.0.0').commit(message, { 'libs/oar/a.js': '', 'libs/keel/a.js': '' });
  expect(await preview(repo)).toMatchObject({ tags, warnings: [] });
});

describe('release-plz', () => {
  const crate = (name: string, more = '') => `[package]\nname = "${name}"\nversion = "0.2.0"\n${more}`;

  test('its parsers, changelog_path and changelog_include decide the notes, and only packaged files count', async () => {
    const repo = createRepo({
      'Cargo.toml': '[workspace]\nmembers = ["crates/*"]\n',
      'crates/oar/Cargo.toml': crate('oar'),
      'crates/oar/src/lib.rs': '',
      'crates/boat/Cargo.toml': crate('boat'),
      'crates/mast/Cargo.toml': crate('mast', 'include = ["/src"]\n'),
      'release-plz.toml': `[[package]]\nname = "boat"\nchangelog_path = "NOTES.md"\nchangelog_include = ["oar"]\n
[changelog]\ncommit_parsers = [{ message = "^ci", skip = true }, { message = "^feat", group = "new" }, { message = ".*", group = "rest" }]\n`,
    });
    for (const name of ['oar', 'boat', 'mast']) repo.tag(`${name}-v0.2.0`);
    repo
      .commit('feat: a grip', { 'crates/oar/src/lib.rs': 'grip' })
      .commit('fix: a test', { 'crates/mast/tests/a.rs': '' });
    change(repo, 'ci: hidden', 'crates/boat');
    change(repo, 'chore: tidy', 'crates/boat');
    const { releases, warnings } = await repo.release();
    expect([releases.map(({ tag }) => tag), warnings]).toEqual([
      ['boat-v0.2.1', 'oar-v0.2.1'],
      [expect.stringContaining('would check the API of oar,')],
    ]);
    expect(
      repo
        .read('NOTES.md')
        .match(/###.*\n\n.*(?= \()|hidden/g)
        .sort(),
    ).toEqual(['### New\n\n- a grip', '### Rest\n\n- tidy']);
  });

  test("crates that go out under one crate's tag stay together", async () => {
    const repo = createRepo({
      'Cargo.toml': crate('oar', '[workspace]\nmembers = ["grip"]\n'),
      'grip/Cargo.toml': crate('grip'),
      'release-plz.toml':
        '[workspace]\ngit_tag_enable = false\n[[package]]\nname = "oar"\ngit_tag_enable = true\ngit_tag_name = "v{{ version }}"\n',
    }).tag('v0.2.0');
    change(repo, 'fix: a', 'grip');
    expect(await preview(repo)).toMatchObject({ tags: ['v0.2.1'], warnings: [] });
  });

  test('any commit makes a release, unless release_commits says which', async () => {
    const files = { 'Cargo.toml': crate('oar'), 'release-plz.toml': '' };
    expect((await after(createRepo(files).tag('v0.2.0'), 'docs: explain')).tags).toEqual(['v0.2.1']);
    const picky = createRepo({ ...files, 'release-plz.toml': '[workspace]\nrelease_commits = "^(feat|docs)"\n' }).tag(
      'v0.2.0',
    );
    expect([(await after(picky, 'fix: a')).tags, (await after(picky, 'docs: b')).tags]).toEqual([[], ['v0.2.1']]);
  });
});

describe('the Python tools', () => {
  const project = (config: string, files = {}) =>
    createRepo({ 'pyproject.toml': `[project]\nname = "oar"\nversion = "1.2.0"\n\n${config}`, ...files }).tag('v1.2.0');

  test('python-semantic-release: variables, types, exclusions and channels', async () => {
    const repo = project(
      `[tool.semantic_release]\nversion_variables = ["a.cfg:built", "a.cfg:ref:tf", "a.cfg:gone"]
commit_parser_options = { patch_tags = ["fix", "refactor"] }
changelog = { exclude_commit_patterns = ['chore\\(deps\\)', 'refactor'] }
branches = { main = { match = "main" }, other = { match = "(?!main$)", prerelease = true, prerelease_token = "rc" } }\n`,
      { 'a.cfg': 'built = "1.1.0"\nref: v1.2.0\nrebuilt = "1.2.0"\n' },
    );
    expect(await after(repo, 'refactor: split', 'chore(deps): update', 'test: check', 'Try')).toMatchObject({
      tags: ['v1.2.1'],
      notes: ['check', 'split'],
      warnings: [expect.stringContaining('writes the version to a.cfg, but its place there was not found')],
    });
    switchTo(repo, '--create', 'try-it');
    expect((await preview(repo)).tags).toEqual([expect.stringMatching(/^v1\.2\.1.?rc/)]);
    switchTo(repo, 'main');
    await repo.release();
    expect(repo.read('a.cfg')).toBe('built = "1.2.1"\nref: v1.2.1\nrebuilt = "1.2.0"\n');
  });

  test('commitizen: a refactor is a patch, only the lines that it picks move, and no hook is run', async () => {
    const config =
      '[tool.commitizen]\nversion_provider = "pep621"\nversion_files = ["a.cfg:^ours"]\npre_bump_hooks = ["touch ran"]\n';
    const repo = project(config, { 'a.cfg': 'ours 1.2.0\ntheirs 1.2.0\n' });
    change(repo, 'refactor: split');
    const { warnings } = await repo.release();
    expect([repo.read('a.cfg'), repo.exists('ran'), warnings]).toEqual([
      'ours 1.2.1\ntheirs 1.2.0\n',
      false,
      [expect.stringContaining('"pre_bump_hooks"')],
    ]);
  });
});

describe('smaller settings', () => {
  test('.cliffignore leaves a commit out', async () => {
    const repo = skiff();
    repo.commit('chore: ignore', { '.cliffignore': `# wrongly marked\n${change(repo, 'feat!: tidy')}\n0000000\n` });
    expect(await after(repo, 'fix: plug')).toMatchObject({ tags: ['v1.0.1'], notes: ['plug'], warnings: [] });
  });

  test('.npmrc gives the message and the first tag, but a history of other tags wins and is named', async () => {
    const files = {
      'package.json': npm('skiff', '1.0.0'),
      '.npmrc': 'message = "Ship %s"\ntag-version-prefix=""\n//a/:_authToken=secret\n',
    };
    const repo = createRepo(files);
    await repo.release('minor');
    expect([repo.tags(), repo.git('log', '-1', '--format=%s')]).toEqual([['1.1.0'], 'Ship 1.1.0']);
    expect((await repo.run('init', '--dry-run')).stdout).not.toMatch(/authToken|secret/);
    expect(await after(createRepo(files).tag('v1.0.0'), 'fix: a')).toMatchObject({
      tags: ['v1.0.1'],
      warnings: [expect.stringContaining('its last tag is v1.0.0')],
    });
  });

  test("cargo-release's replacements are made, in stable releases", async () => {
    const repo = createRepo({
      'Cargo.toml': '[package]\nname = "oar"\nversion = "1.0.0"\n',
      'release.toml': `tag-name = "{{crate_name}}-{{version}}"\npre-release-replacements = [{ file = "a.txt", search = "get [0-9.]+", replace = "get {{version}}" }]\n`,
      'a.txt': 'get 0.1\n',
    });
    await repo.release('1.1.0-rc.1');
    expect(repo.read('a.txt')).toBe('get 0.1\n');
    await repo.release('1.1.0');
    expect([repo.read('a.txt'), repo.tags()]).toEqual(['get 1.1.0\n', ['oar-1.1.0', 'oar-1.1.0-rc.1']]);
  });

  test("knope's changelog and its bumps below 1.0.0 hold, and its scopes are named", async () => {
    const repo = early({
      'knope.toml': '[package]\nversioned_files = ["package.json"]\nchangelog = "NEWS.md"\nscopes = ["a"]\n',
    });
    change(repo, 'feat: add');
    repo.commit('Record it', { '.changeset/a.md': '---\ndefault: patch\n---\n\nMend.\n' });
    expect(await repo.release()).toMatchObject({
      releases: [{ tag: 'v0.4.1' }],
      warnings: [expect.stringContaining('"scopes"')],
    });
    expect(repo.read('NEWS.md')).toContain('add');
  });

  test.each([
    ['release-plz.toml', '[workspace]\nrelease = \n', 2, 0],
    ['nx.json', '{\n"release": {\n"a" 1 }}', 3, 0],
    ['release.config.js', 'module.exports = {\n  a: [\n};', 3, 0],
    ['.releaserc.yml', 'branches: [main]\nplugins: &a [*a]\n', 2, 3],
    ['.changeset/config.json', '{\n"a" 1 }', 2, 3],
  ])('a broken %s is named with its line', async (file, text, line, exit) => {
    const { code, stderr, stdout } = await skiff({ files: { [file]: text } }).run('patch', '--dry-run');
    expect([code, stderr + stdout]).toEqual([exit, expect.stringContaining(`${file}:${line} is not valid`)]);
  });

  test('of two tools, the one whose rules are not followed is named', async () => {
    const repo = early({ '.releaserc': '{}', 'pyproject.toml': '[tool.semantic_release]\n' });
    expect((await after(repo, 'fix: a')).warnings).toEqual([
      expect.stringContaining("python-semantic-release's rules are not followed"),
    ]);
  });
});

test('init writes the rules, lists each setting, replays the last releases, and the old config can go', async () => {
  const config = '[workspace]\npr_labels = ["release"]\n\n[[package]]\nname = "oar"\nchangelog_path = "NOTES.md"\n';
  const manifest = (version: string) => ({ 'Cargo.toml': `[package]\nname = "oar"\nversion = "${version}"\n` });
  const repo = createRepo({ ...manifest('0.2.0'), 'release-plz.toml': config }).tag('v0.2.0');
  for (const version of ['0.2.1', '0.3.0']) {
    change(repo, 'feat: add');
    repo.commit(`chore: release v${version}`, manifest(version)).tag(`v${version}`);
  }
  const { stdout, stderr } = await repo.run('init', '--yes');
  expect(stdout + stderr).toMatch(
    /Taken over: name, changelog_path[^]*v0\.3\.0: oar would get 0\.2\.2\n.*v0\.2\.1: the same\n.*1 of the last 2 releases/,
  );
  expect(stdout + stderr).toContain('Not carried over from release-plz.toml: pr_labels');
  repo.git('rm', 'release-plz.toml');
  repo.git('add', '.');
  repo.commit('feat: switch');
  expect(await repo.release()).toMatchObject({ releases: [{ tag: 'v0.3.1' }], warnings: [] });
  expect(repo.read('NOTES.md')).toContain('### Added');
});

test("a release commit that only moves another package's pin is no change of that package", async () => {
  const repo = workspace({ oar: {}, boat: { oar: '^1.0.0' } }).configure({ commitMessage: 'Ship it' });
  await repo.release('minor', '-p', 'oar');
  expect([repo.read('packages/boat/package.json'), (await preview(repo)).tags]).toEqual([
    expect.stringContaining('^1.1.0'),
    [],
  ]);
});

test('"packageSettings" refines a detected package, and a key that matches none is an error', async () => {
  const repo = workspace({ oar: {}, keel: {} }).configure({
    packageSettings: { 'packages/oar': { changelog: 'docs/oar.md', watch: ['shared'] } },
  });
  change(repo, 'fix: share it', 'shared');
  expect([(await repo.release()).releases.map(({ tag }) => tag), repo.exists('docs/oar.md')]).toEqual([
    ['oar@1.0.1'],
    true,
  ]);
  expect((await repo.configure({ packageSettings: { ore: {} } }).run('status', '--json')).codes).toEqual([
    'no-package',
  ]);
});
