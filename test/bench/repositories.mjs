// Generates the repositories that the benchmark releases.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';

const TYPES = ['feat', 'fix', 'chore', 'docs', 'fix', 'refactor'];
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

/** The entries of a lock file of about 0.5 MB. */
const INSTALLED = Object.fromEntries(
  Array.from({ length: 1200 }, (_, index) => [
    `node_modules/dependency-${index}`,
    {
      version: `${index % 9}.${index % 23}.${index % 5}`,
      resolved: `https://registry.example.com/dependency-${index}/-/dependency-${index}.tgz`,
      integrity: `sha512-${createHash('sha512').update(String(index)).digest('base64')}`,
      dev: true,
      license: 'MIT',
      dependencies: { [`dependency-${index + 1}`]: '^1.0.0', [`dependency-${index + 2}`]: '^2.1.0' },
    },
  ]),
);

/** Collects commits and annotated tags as a stream for `git fast-import`. */
function history() {
  const parts = [];
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  let commits = 0;
  const who = () => `Bench <bench@example.com> ${1_600_000_000 + commits * 600} +0000`;
  return {
    commit(message, files) {
      const changes = Object.entries(files).map(([path, content]) => `M 644 inline ${path}\n${data(content)}`);
      parts.push(
        `commit refs/heads/main\nmark :${++commits}\ncommitter ${who()}\n${data(`${message}\n`)}${changes.join('')}`,
      );
    },
    tag: (name) => parts.push(`tag ${name}\nfrom :${commits}\ntagger ${who()}\n${data(`${name}\n`)}`),
    writeTo(cwd, env) {
      mkdirSync(cwd);
      const git = (args, input) => execFileSync('git', args, { cwd, env, input, stdio: 'pipe' });
      git(['init', '--initial-branch=main']);
      git(['fast-import'], parts.join(''));
      git(['pack-refs', '--all']);
      git(['reset', '--hard']);
    },
  };
}

/** One npm package, with releases at even distances and as many commits after the last as between two. */
export function generatePackage(dir, env, { files, commits, tags, hasLock = true }) {
  const log = history();
  const pathOf = (index) => `source/${index % 50}/${Math.floor(index / 50) % 20}/file${index}.js`;
  const manifest = (version) => ({ 'package.json': json({ name: 'bench', version }) });
  const lock = (version) =>
    hasLock && {
      'package-lock.json': json({
        name: 'bench',
        version,
        lockfileVersion: 3,
        packages: { '': { name: 'bench', version }, ...INSTALLED },
      }),
    };
  const sources = Array.from({ length: files - 1 }, (_, index) => [pathOf(index), `export default ${index};\n`]);
  log.commit('chore: start', { ...manifest('0.0.0'), ...lock('0.0.0'), ...Object.fromEntries(sources) });
  const distance = Math.floor(commits / (tags + 1));
  for (let index = 1; index < commits; index++) {
    const release = index / distance;
    if (Number.isInteger(release) && release <= tags) {
      const version = `1.${release}.0`;
      // Only the last releases get a lock file, which keeps the history small.

      log.commit(`chore(release): ${version}`, { ...manifest(version), ...(release > tags - 10 && lock(version)) });
      log.tag(`v${version}`);
    } else {
      log.commit(`${TYPES[index % TYPES.length]}: change ${index}`, {
        [pathOf((index * 7919) % (files - 1))]: `export default -${index};\n`,
      });
    }
  }
  log.writeTo(dir, env);
}

/** An npm workspace in which each package needs the one before it, has two releases of its own, and a change file. */
export function generateWorkspace(dir, env, size) {
  const log = history();
  const names = Array.from({ length: size }, (_, index) => `p${index}`);
  const manifest = (index, version) => ({
    name: names[index],
    version,
    dependencies: index > 0 ? { [names[index - 1]]: `^${version}` } : {},
  });
  const lock = names.map((name, index) => [`packages/${name}`, manifest(index, '1.1.0')]);
  log.commit('chore: start', {
    'package.json': json({ name: 'bench', private: true, workspaces: ['packages/*'] }),
    'package-lock.json': json({ lockfileVersion: 3, packages: { ...Object.fromEntries(lock), ...INSTALLED } }),
    '.changeset/config.json': json({ changelog: '@changesets/cli/changelog' }),
  });
  for (const version of ['1.0.0', '1.1.0']) {
    for (const [index, name] of names.entries()) {
      log.commit(`chore(release): ${name}@${version}`, {
        [`packages/${name}/package.json`]: json(manifest(index, version)),
      });
      log.tag(`${name}@${version}`);
    }
  }
  for (const name of names) {
    log.commit(`Mend ${name}`, {
      [`packages/${name}/index.js`]: 'export {};\n',
      [`.changeset/mend-${name}.md`]: `---\n${name}: patch\n---\n\nMend ${name}.\n`,
    });
  }
  log.writeTo(dir, env);
}

/** Packages with changelogs, each needing the first, and many commits since their releases. A single one is at the root. */
export function generateBusyWorkspace(dir, env, { packages, commits }) {
  const log = history();
  const folderOf = (index) => (packages === 1 ? '' : `packages/p${index}/`);
  const files = Array.from({ length: packages }, (_, index) => [
    [
      `${folderOf(index)}package.json`,
      json({ name: `p${index}`, version: '1.0.0', dependencies: index > 0 ? { p0: '^1.0.0' } : {} }),
    ],
    [`${folderOf(index)}CHANGELOG.md`, '# Changelog\n\n## 1.0.0\n\n### Features\n\n- Start\n'],
  ]);
  log.commit('chore: start', {
    'package.json': json({ private: true, workspaces: ['packages/*'] }),
    ...Object.fromEntries(files.flat()),
  });
  for (let index = 0; index < packages; index++) log.tag(packages === 1 ? 'v1.0.0' : `p${index}@1.0.0`);
  for (let index = 0; index < commits; index++)
    log.commit(`${TYPES[index % TYPES.length]}: change ${index}`, {
      [`${folderOf(index % packages)}index.js`]: `${index}\n`,
    });
  log.writeTo(dir, env);
}
