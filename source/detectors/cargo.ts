import type { Document, ProjectFiles } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { groupBy, isDefined, sole } from '../support/collections';
import { ancestorsOf, dirOf, isWithin, joinPath } from '../support/paths';
import { collecting } from '../support/problem';
import type { Detector, InheritedValue, Pin, VersionSite } from './detector';
import { loadSatisfies, lockPin, rangePin, rangeSite } from './pins';
import { DEFINITION, siteOf, siteWithin } from './sites';
import { readTomlLock, type TomlLock } from './toml-lock';

const DEPENDENCY_TABLE = /^((dev|build)[-_])?dependencies$/;

interface PathDependency {
  name: string;
  dir: string;
  /** The manifest that has its requirement: the crate's own, or the workspace's. */
  file: Document;
  requirement: DataNode;
  isDevelopment: boolean;
  isPatch: boolean;
}

export const cargo: Detector = {
  name: 'Cargo',
  manifests: /^Cargo\.toml$/,
  async read(path, files) {
    const manifest = await files.document(path, 'toml');
    if (!manifest) return undefined;
    const crate = manifest.root.get('package');
    const name = crate.get('name').value;
    const workspace = await workspaceOf(manifest, files);
    const inherits = !crate.exists || crate.get('version', 'workspace').value === 'true';
    const definition = inherits
      ? workspace && siteOf(workspace, workspace.root.get('workspace', 'package', 'version'), DEFINITION)
      : siteOf(manifest, crate.get('version'), DEFINITION);
    const lockPath = joinPath(dirOf(workspace?.path ?? path), 'Cargo.lock');
    const lock = await readTomlLock(lockPath, files, (table) => !/^[ \t]*source *=/m.test(table));
    const dependencies = pathDependencies(manifest, workspace);
    const publish = crate.get('publish', 'workspace').exists
      ? workspace?.root.get('workspace', 'package', 'publish')
      : crate.get('publish');
    const isUnlisted = publish?.exists && publish.value !== 'true' && publish.values.length === 0;
    return {
      path,
      name,
      scheme: 'semver',
      workspace: workspace && dirOf(workspace.path),
      isPrivate: !crate.exists || isUnlisted,
      definition,
      references: lock && name && definition ? lockEntries(lock, name, files) : [],
      packaged: packagedFiles(crate, workspace),
      inherited: workspace && inheritedValues(manifest, workspace),
      pins: [
        ...(await Promise.all(dependencies.map(pinOf))),
        ...(lock ? await outsideEntries(lock, dependencies, files) : []),
      ],
    };
  },
};

function packagedFiles(crate: DataNode, workspace: Document | undefined): string[] {
  const listOf = (key: string): string[] =>
    (crate.get(key, 'workspace').exists ? workspace?.root.get('workspace', 'package', key) : crate.get(key))?.values ??
    [];
  const include = listOf('include');
  const excluded = listOf('exclude').map((pattern) => (pattern.startsWith('!') ? pattern.slice(1) : `!${pattern}`));
  const chosen = include.length > 0 ? include : ['*', ...excluded];
  return [...(crate.exists ? [...chosen, '/README.md'] : []), '/Cargo.toml', '/Cargo.lock'];
}

/** The nearest manifest with a `[workspace]`, unless that excludes the crate and does not name it as a member. */
async function workspaceOf(manifest: Document, files: ProjectFiles): Promise<Document | undefined> {
  const dir = dirOf(manifest.path);
  const named = manifest.root.get('package', 'workspace').value;
  for (const root of named === undefined ? ancestorsOf(dir) : [joinPath(dir, named)]) {
    const candidate = await files.document(joinPath(root, 'Cargo.toml'), 'toml');
    const workspace = candidate?.root.get('workspace');
    const lists = (key: string): boolean | undefined =>
      workspace?.get(key).values.some((listed) => isWithin(joinPath(root, listed), dir));
    if (workspace?.exists && (!lists('exclude') || lists('members'))) return candidate;
  }
  return undefined;
}

/** A lock also lists the crates of other workspaces that it reaches by path, as `fuzz/Cargo.lock` does. */
async function outsideEntries(lock: TomlLock, direct: readonly PathDependency[], files: ProjectFiles): Promise<Pin[]> {
  const pins: Pin[] = [];
  const pending = new Map(direct.map(({ dir, name }) => [dir, name]));
  for (const [dir, name] of pending) {
    // A broken manifest is reported when it is detected.
    await collecting([], async () => {
      const manifest = await files.document(joinPath(dir, 'Cargo.toml'), 'toml');
      const workspace = manifest && (await workspaceOf(manifest, files));
      if (!manifest || dirOf((workspace ?? manifest).path) === dirOf(lock.path)) return;
      pins.push(lockPin({ dir }, lockEntries(lock, name, files)));
      for (const next of pathDependencies(manifest, workspace))
        if (!next.isDevelopment) pending.set(next.dir, next.name);
    });
  }
  return pins;
}

function lockEntries(lock: TomlLock, name: string, files: ProjectFiles): VersionSite[] {
  // Where a name is ambiguous, and always in format 1, dependents write "name version".
  const uses = files.memo(`cargo uses ${lock.path}`, () =>
    groupBy(lock.text.matchAll(/^[ \t]*"([\w-]+ \d[^\s"]*)",?$/gm), ([, use]) => use),
  );
  const reason = `lock entry of ${name}`;
  const entry = sole(lock.local.get(name) ?? []);
  const site = entry && siteOf(lock, entry.get('version'), reason);
  if (!site) return [];
  const mentions = (uses.get(`${name} ${site.text}`) ?? []).map(({ 0: line, index }) =>
    siteWithin(lock, { span: { start: index, end: index + line.length } }, /\S ([^"]+)"/, reason),
  );
  return [site, ...mentions.filter(isDefined)];
}

function dependencyTables({ root }: Document): DataNode['entries'] {
  return [root, root.get('workspace'), ...root.get('target').items]
    .flatMap(({ entries }) => entries)
    .filter(([key]) => DEPENDENCY_TABLE.test(key));
}

/**
 * What a crate inherits from the workspace, except its version and path dependencies: releases themselves change those.
 */
function inheritedValues(manifest: Document, { path, root }: Document): InheritedValue[] {
  const inheritedIn = ({ entries }: DataNode): string[] =>
    entries.flatMap(([key, node]) => (node.get('workspace').value === 'true' ? key : []));
  const dependencies = dependencyTables(manifest)
    .flatMap(([table, node]) => (table.startsWith('dev') ? [] : inheritedIn(node)))
    .filter((key) => !root.get('workspace', 'dependencies', key, 'path').exists);
  const fields = inheritedIn(manifest.root.get('package')).filter((key) => key !== 'version');
  return [
    ...dependencies.map((key) => ({ path, keys: ['workspace', 'dependencies', key] })),
    ...fields.map((key) => ({ path, keys: ['workspace', 'package', key] })),
  ];
}

function pathDependencies(manifest: Document, workspace: Document | undefined): PathDependency[] {
  return dependencyTables(manifest).flatMap(([table, { entries }]) =>
    entries.flatMap(([key, own]) => {
      const [file, dependency] =
        workspace && own.get('workspace').value === 'true'
          ? [workspace, workspace.root.get('workspace', 'dependencies', key)]
          : [manifest, own];
      const name = dependency.get('package').value ?? key;
      const patch = (workspace ?? manifest).root.get('patch', 'crates-io', name, 'path').value;
      const path = dependency.get('path').value;
      // `[patch.crates-io]` points a dependency on the registry at a local crate.
      const dir =
        path === undefined
          ? patch && joinPath(dirOf((workspace ?? manifest).path), patch)
          : joinPath(dirOf(file.path), path);
      const requirement = dependency.value === undefined ? dependency.get('version') : dependency;
      return dir === undefined
        ? []
        : [{ name, dir, file, requirement, isDevelopment: table.startsWith('dev'), isPatch: path === undefined }];
    }),
  );
}

async function pinOf({ name, dir, file, requirement, isDevelopment, isPatch }: PathDependency): Promise<Pin> {
  const range = requirement.value;
  if (range === undefined) return { target: { dir }, sites: [], accepts: () => true, isDevelopment };
  const satisfies = await loadSatisfies();
  return rangePin({
    target: { dir },
    range,
    sites: [rangeSite(file, requirement, range, `pin on ${name}`)],
    // To Cargo, a bare version is a caret requirement, and a comma means "and".
    satisfies: (version, candidate) =>
      satisfies(version, candidate.replace(/(^|,) *(?=\d[^*,]*(,|$))/g, ' ^').replaceAll(',', ' ')),
    isDevelopment,
    isAlwaysLinked: !isPatch,
  });
}
