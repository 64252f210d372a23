// Finds the copies of a package.json's version and requirements in the lock files of npm, pnpm, Yarn, Bun and Deno.
import { posix } from 'node:path';
import type { Document, ProjectFiles } from '../files/project-files';
import { parseIndented } from '../formats/indented';
import type { DataNode } from '../formats/node';
import { unique } from '../support/collections';
import { dirOf, joinPath, relativeTo } from '../support/paths';
import { denoCopies } from './deno';
import type { Dependency, Lock } from './npm-lock';
import { siteOf, versionIn } from './sites';
import { yarnLock } from './yarn-lock';

export async function readLocks(
  dir: string,
  name: string | undefined,
  workspace: string | undefined,
  files: ProjectFiles,
): Promise<Lock[]> {
  const locks: Lock[] = [];
  // Lerna's members may each have a lock of their own.
  for (const lockDir of unique([workspace ?? dir, dir])) {
    const key = relativeTo(lockDir, dir);
    const json = (base: string): Promise<Document | undefined> | undefined =>
      files.isWanted(joinPath(lockDir, base)) ? files.document(joinPath(lockDir, base), 'json') : undefined;
    for (const file of [await json('package-lock.json'), await json('npm-shrinkwrap.json')])
      if (file) locks.push(npmLock(file, key, name));
    // Outside a workspace, the other tools' locks have nothing to update, except Yarn 1's `file:` entries.
    const hasLinks = workspace !== undefined || files.read(joinPath(dir, 'package.json'))?.text.includes('"file:');
    const yarn = hasLinks ? outline(joinPath(lockDir, 'yarn.lock'), files) : undefined;
    if (yarn) locks.push(yarnLock(yarn, key, files));
    if (workspace === undefined) continue;
    const [pnpm, bun, deno] = [
      outline(joinPath(lockDir, 'pnpm-lock.yaml'), files),
      await json('bun.lock'),
      await json('deno.lock'),
    ];
    if (pnpm) locks.push(pnpmLock(pnpm, key));
    if (bun) locks.push(bunLock(bun, key));
    if (deno) locks.push(denoLock(deno, key));
  }
  return locks;
}

function outline(path: string, files: ProjectFiles): Document | undefined {
  return files.memo(`lock ${path}`, () => {
    const file = files.isWanted(path) ? files.read(path) : undefined;
    return file && { ...file, root: parseIndented(file.text) };
  });
}

function npmLock(file: Document, key: string, name = key): Lock {
  const packages = file.root.get('packages');
  const entry = packages.get(key);
  const installed = (dependency: Dependency): DataNode | undefined =>
    [key, ''].map((dir) => packages.get(joinPath(dir, 'node_modules', dependency.key))).find(({ exists }) => exists);
  return {
    tool: 'npm',
    file,
    versions: [entry, ...(key === '' ? [file.root] : [])].map((node) => node.get('version')),
    specifiersOf({ field, key: dependency, specifier }) {
      if (field === 'overrides') return [];
      // Formats 1 and 2 have a second tree, in which a member's version is its folder.
      const legacyEntry = file.root.get('dependencies', name);
      const legacy = legacyEntry.get('requires', dependency);
      const hasLegacy = legacyEntry.get('version').value?.startsWith('file:') && legacy.value === specifier;
      return [entry.get(field, dependency), ...(hasLegacy ? [legacy] : [])];
    },
    versionsOf(dependency, dir) {
      if (dir === undefined) return [];
      // With `install-links`, the package is copied into node_modules.
      const copy = installed(dependency);
      const linked = packages.get(posix.relative(`/${dirOf(file.path)}`, `/${dir}`));
      const holder = copy?.get('resolved').value?.startsWith('file:') ? copy : linked;
      return [siteOf(file, holder.get('version'), `lock entry of ${dependency.name}`)];
    },
    isFromRegistry: (dependency) =>
      dependency.key !== dependency.name && installed(dependency)?.get('version').exists === true,
  };
}

function pnpmLock(file: Document, key: string): Lock {
  const importers = (): DataNode => file.root.get('importers');
  const importer = (): DataNode => (importers().exists || key !== '' ? importers().get(key || '.') : file.root);
  // A peer that pnpm installs is listed with the dependencies.
  const entryOf = ({ field, key: name }: Dependency): DataNode =>
    importer().get(field === 'peerDependencies' ? 'dependencies' : field, name);
  const overridden = ({ name }: Dependency): DataNode[] =>
    importers().items.flatMap(({ items }) => items.map((list) => list.get(name)).filter(({ exists }) => exists));
  const inCatalog = ({ catalog = '', key: name }: Dependency): DataNode => file.root.get('catalogs', catalog, name);
  return {
    tool: 'pnpm',
    file,
    versions: [],
    specifiersOf(dependency) {
      if (dependency.field === 'overrides') {
        const replaced = overridden(dependency).map((entry) => entry.get('specifier'));
        return [
          file.root.get('overrides', dependency.key),
          ...replaced.filter(({ value }) => value === dependency.specifier),
        ];
      }
      if (dependency.catalog !== undefined) return [inCatalog(dependency).get('specifier')];
      // Before format 6, specifiers had their own map.
      return [entryOf(dependency).get('specifier'), importer().get('specifiers', dependency.key)];
    },
    versionsOf: (dependency) => [versionIn(file, inCatalog(dependency).get('version'))],
    isFromRegistry: (dependency) =>
      (dependency.field === 'overrides' ? overridden(dependency) : [entryOf(dependency)]).some((entry) =>
        /^(?!link:|file:)./.test(entry.value ?? entry.get('version').value ?? ''),
      ),
  };
}

function bunLock(file: Document, key: string): Lock {
  const entry = file.root.get('workspaces', key);
  return {
    tool: 'bun',
    file,
    versions: [entry.get('version')],
    specifiersOf({ field, key: name, catalog }) {
      if (field === 'overrides') return [file.root.get('overrides', name)];
      if (catalog === undefined) return [entry.get(field, name)];
      return [
        file.root.get('catalogs', catalog, name),
        ...(catalog === 'default' ? [file.root.get('catalog', name)] : []),
      ];
    },
    isFromRegistry: ({ key: name }) => /.@\d/.test(file.root.get('packages', name, '0').value ?? ''),
  };
}

function denoLock(file: Document, key: string): Lock {
  return {
    tool: 'deno',
    file,
    versions: [],
    specifiersOf: () => [],
    sitesOf: ({ name, range, reason }) =>
      denoCopies(file, key, ['packageJson', 'dependencies'], `npm:${name}`, range, reason),
  };
}
