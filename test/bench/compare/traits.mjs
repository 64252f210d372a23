// The ways in which generated repositories vary. In each table the first entry is the usual one.
import { json } from './projects.mjs';

const sections = (versions, section) => versions.toReversed().map(section).join('\n');
const day = (version) => `2025-0${1 + (Number(version.split('.')[1]) % 9)}-10`;

/** The file's name and text, from the versions so far. */
export const CHANGELOGS = {
  none: () => ({}),
  keep: (versions) => ({
    'CHANGELOG.md': `# Changelog\n\n## [Unreleased]\n\n${sections(versions, (v) => `## [${v}] - ${day(v)}\n\n### Fixed\n\n- A leak.\n`)}`,
  }),
  conventional: (versions) => ({
    'CHANGELOG.md': `# Changelog\n\n${sections(versions, (v) => `## ${v} (${day(v)})\n\n### Bug Fixes\n\n* stop a leak\n`)}`,
  }),
  plain: (versions) => ({ 'HISTORY.md': sections(versions, (v) => `# v${v}\n\n- Less rust.\n`) }),
  rst: (versions) => ({
    'CHANGES.rst': `Changes\n=======\n\n${sections(versions, (v) => `${v}\n${'-'.repeat(v.length)}\n\n- Less rust.\n`)}`,
  }),
};

/** The commits since the last release. */
export const WORK = {
  fix: ['fix: stop the drip', 'docs: explain the spout'],
  feature: ['feat(spout): pour slowly', 'fix: stop the drip'],
  breaking: ['feat!: drop the whistle', 'fix: stop the drip'],
  plain: ['Polish the handle', 'Add a second spout'],
  chores: ['chore: tidy up', 'ci: cache more'],
  nothing: [],
};

export const CHANGE_FILES = {
  none: {},
  changeset: {
    '.changeset/config.json': json({ baseBranch: 'main' }),
    '.changeset/warm-tea.md': "---\n'kettle': minor\n---\n\nIt keeps tea warm.\n",
  },
  'without-config': { '.changeset/warm-tea.md': '---\nkettle: patch\n---\n\nIt keeps tea warm.\n' },
  'config-only': { '.changeset/config.json': '{}\n' },
  towncrier: {
    'towncrier.toml': '[tool.towncrier]\ndirectory = "news"\n',
    'news/12.feature.md': 'It keeps tea warm.\n',
  },
};

/** Other tools' settings, from the version and the tags' prefix. */
export const TOOLS = {
  none: () => ({}),
  'semantic-release': () => ({ '.releaserc.yml': 'branches:\n  - main\n  - name: next\n    prerelease: true\n' }),
  abandoned: () => ({ '.releaserc.yml': 'branches: [production]\n' }),
  'release-please': (version) => ({
    'release-please-config.json': json({ packages: { '.': { 'release-type': 'simple' } } }),
    '.release-please-manifest.json': json({ '.': version }),
  }),
  bumpversion: (version) => ({ '.bumpversion.cfg': `[bumpversion]\ncurrent_version = ${version}\ntag = True\n` }),
  commitizen: (version, prefix) => ({
    '.cz.toml': `[tool.commitizen]\nversion = "${version}"\ntag_format = "${prefix}$version"\n`,
  }),
  'standard-version': () => ({ '.versionrc.json': json({ types: [{ type: 'docs', section: 'Manual' }] }) }),
};

/** Only keys that every release knows. */
export const CONFIGS = {
  none: undefined,
  branches: { branches: ['main', 'release/*'] },
  'post-release': { postRelease: '${nextPatch}-dev' },
  message: { commitMessage: 'Ship ${version}' },
  'no-default-bump': { defaultBump: 'none' },
  'no-learning': { learn: false },
};

const exampleLock = (version) =>
  json({
    name: 'example',
    lockfileVersion: 3,
    packages: {
      '': { name: 'example', dependencies: { kettle: 'file:..' } },
      '..': { name: 'kettle', version },
      'node_modules/kettle': { resolved: '..', link: true },
    },
  });

/** Other files with a version in them: as a release commit leaves them, and as the commit after it does. */
export const BYSTANDERS = {
  none: {},
  readme: { atRelease: (version) => ({ 'README.md': `# Kettle\n\nInstall kettle@${version}.\n` }) },
  'stale-readme': { atRelease: () => ({ 'README.md': '# Kettle\n\nThe lid is there since 1.1.0.\n' }) },
  'own-app-version': { atRelease: () => ({ 'app.json': json({ expo: { name: 'kettle', version: '7.0.0' } }) }) },
  'lagging-example': {
    afterRelease: (version) => ({
      'example/package.json': json({ name: 'example', private: true, dependencies: { kettle: 'file:..' } }),
      'example/package-lock.json': exampleLock(version),
    }),
  },
};

/** A job's variables. GitLab's runner leaves HEAD detached. */
export const JOBS = {
  none: { env: () => ({}) },
  plain: { env: () => ({ CI: 'true' }) },
  github: { env: (branch) => ({ CI: 'true', GITHUB_ACTIONS: 'true', GITHUB_REF: `refs/heads/${branch}` }) },
  'github-pull': {
    isDetached: true,
    env: (branch) => ({ CI: 'true', GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/pull/7/merge', GITHUB_HEAD_REF: branch }),
  },
  gitlab: {
    isDetached: true,
    env: (branch) => ({ CI: 'true', GITLAB_CI: 'true', CI_COMMIT_BRANCH: branch, CI_DEFAULT_BRANCH: 'main' }),
  },
};
