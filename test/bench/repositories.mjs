// Generates the repositories that the benchmark releases.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';

const TYPES = ['feat', 'fix', 'chore', 'docs', 'fix', 'refactor'];
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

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
export function generatePackage(dir, env, { files, commits, tags }) {
  const log = history();
  const pathOf = (index) => `source/${index % 50}/${Math.floor(index / 50) % 20}/file${index}.js`;
  const manifest = (version) => ({ 'package.json': json({ name: 'bench', version }) });
  const sources = Array.from({ length: files - 1 }, (_, index) => [pathOf(index), `export default ${index};\n`]);
  log.commit('chore: start', { ...manifest('0.0.0'), ...Object.fromEntries(sources) });
  const distance = Math.floor(commits / (tags + 1));
  for (let index = 1; index < commits; index++) {
    const release = index / distance;
    if (Number.isInteger(release) && release <= tags) {
      const version = `1.${release}.0`;
      log.commit(`chore(release): ${version}`, manifest(version));
      log.tag(`v${version}`);
    } else {
      log.commit(`${TYPES[index % TYPES.length]}: change ${index}`, {
        [pathOf((index * 7919) % (files - 1))]: `export default -${index};\n`,
      });
    }
  }
  log.writeTo(dir, env);
}

/** An npm workspace in which each package needs the one before it, has two releases of its own, and a fix since. */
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
    'package.json': json({ private: true, workspaces: ['packages/*'] }),
    'package-lock.json': json({ lockfileVersion: 3, packages: Object.fromEntries(lock) }),
  });
  for (const version of ['1.0.0', '1.1.0']) {
    for (const [index, name] of names.entries()) {
      log.commit(`chore(release): ${name}@${version}`, {
        [`packages/${name}/package.json`]: json(manifest(index, version)),
      });
      log.tag(`${name}@${version}`);
    }
  }
  for (const name of names) log.commit(`fix: mend ${name}`, { [`packages/${name}/index.js`]: 'export {};\n' });
  log.writeTo(dir, env);
}
