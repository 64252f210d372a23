// The manifests of the generated repositories. `files` gives them at a version.
export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

/** The second package of an independent workspace is always three majors ahead. */
const ahead = (version) => version.replace(/^\d+/, (major) => Number(major) + 3);

const crate = (name, version) => `[package]\nname = "${name}"\n${version}\nedition = "2021"\n`;
const cargoLock = (versions) =>
  `version = 4\n${Object.entries(versions)
    .map(([name, version]) => `\n[[package]]\nname = "${name}"\nversion = "${version}"\n`)
    .join('')}`;
const pep440 = (version) => version.replace('-rc.', 'rc').replace('-dev', '.dev0');

function npmWorkspace(version, lidVersion, root) {
  const members = {
    'packages/kettle': { name: 'kettle', version },
    'packages/lid': { name: 'lid', version: lidVersion, dependencies: { kettle: `^${version}` } },
    'packages/site': { name: 'site', version: '0.0.0', private: true, dependencies: { lid: `^${lidVersion}` } },
  };
  const top = { name: 'kitchen', ...root, private: true, workspaces: ['packages/*'] };
  return {
    'package.json': json(top),
    'package-lock.json': json({ name: 'kitchen', ...root, lockfileVersion: 3, packages: { '': top, ...members } }),
    ...Object.fromEntries(Object.entries(members).map(([dir, member]) => [`${dir}/package.json`, json(member)])),
  };
}

function cargoWorkspace(version, lidVersion) {
  const isShared = version === lidVersion;
  const own = (value) => (isShared ? 'version.workspace = true' : `version = "${value}"`);
  const shared = isShared ? `\n[workspace.package]\nversion = "${version}"\n` : '';
  return {
    'Cargo.toml': `[workspace]\nmembers = ["packages/*"]\n${shared}`,
    'Cargo.lock': cargoLock({ kettle: version, lid: lidVersion, xtask: '0.0.0' }),
    'packages/kettle/Cargo.toml': crate('kettle', own(version)),
    'packages/lid/Cargo.toml': `${crate('lid', own(lidVersion))}\n[dependencies]\nkettle = { path = "../kettle", version = "${version}" }\n`,
    'packages/xtask/Cargo.toml': crate('xtask', 'version = "0.0.0"\npublish = false'),
  };
}

export const PROJECTS = {
  npm: {
    files: (version) => ({
      'package.json': json({ name: 'kettle', version }),
      'package-lock.json': json({
        name: 'kettle',
        version,
        lockfileVersion: 3,
        packages: { '': { name: 'kettle', version } },
      }),
    }),
  },
  cargo: {
    files: (version) => ({
      'Cargo.toml': crate('kettle', `version = "${version}"`),
      'Cargo.lock': cargoLock({ kettle: version }),
    }),
  },
  python: {
    spell: pep440,
    files: (version) => ({
      'pyproject.toml': `[project]\nname = "kettle"\nversion = "${version}"\n`,
      'kettle/__init__.py': `__version__ = "${version}"\n`,
    }),
  },
  go: { files: () => ({ 'go.mod': 'module example.com/kettle\n\ngo 1.22\n' }) },
  maven: {
    spell: (version) => version.replace('-dev', '-SNAPSHOT'),
    files: (version) => ({
      'pom.xml': `<project>\n  <modelVersion>4.0.0</modelVersion>\n  <groupId>com.example</groupId>\n  <artifactId>kettle</artifactId>\n  <version>${version}</version>\n</project>\n`,
    }),
  },
  'version-file': { files: (version) => ({ VERSION: `${version}\n` }) },
  'tags-only': { files: () => ({ 'kettle.sh': 'echo boiling\n' }) },
  'npm-lockstep': { isWorkspace: true, files: (version) => npmWorkspace(version, version, { version }) },
  'npm-independent': {
    isWorkspace: true,
    tags: (version) => [`kettle@${version}`, `lid@${ahead(version)}`],
    files: (version) => npmWorkspace(version, ahead(version), {}),
  },
  'cargo-lockstep': { isWorkspace: true, files: (version) => cargoWorkspace(version, version) },
  'cargo-independent': {
    isWorkspace: true,
    tags: (version) => [`kettle-v${version}`, `lid-v${ahead(version)}`],
    files: (version) => cargoWorkspace(version, ahead(version)),
  },
};
