import satisfies from 'semver/functions/satisfies';
import type { Document, ProjectFiles } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { groupBy, isDefined } from '../support/collections';
import { ancestorsOf, dirOf, isWithin, joinPath } from '../support/paths';
import type { Detector, Pin, VersionSite } from './detector';
import { DEFINITION, siteOf, siteWithin } from './sites';

const DEPENDENCY_TABLES = ['dependencies', 'dev-dependencies', 'build-dependencies'];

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
    const lock = await files.document(joinPath(dirOf(workspace?.path ?? path), 'Cargo.lock'), 'toml');
    return {
      path,
      name,
      scheme: 'semver',
      workspace: workspace && dirOf(workspace.path),
      isPrivate: !crate.exists || crate.get('publish').value === 'false',
      definition,
      references: lock && name && definition ? lockEntries(lock, name, definition.text, files) : [],
      pins: pinsOf(manifest, workspace),
    };
  },
};

/** The nearest manifest with a `[workspace]`, unless that excludes the crate. */
async function workspaceOf(manifest: Document, files: ProjectFiles): Promise<Document | undefined> {
  const dir = dirOf(manifest.path);
  const named = manifest.root.get('package', 'workspace').value;
  for (const root of named === undefined ? ancestorsOf(dir) : [joinPath(dir, named)]) {
    const candidate = await files.document(joinPath(root, 'Cargo.toml'), 'toml');
    const workspace = candidate?.root.get('workspace');
    if (
      workspace?.exists &&
      !workspace.get('exclude').values.some((excluded) => isWithin(joinPath(root, excluded), dir))
    )
      return candidate;
  }
  return undefined;
}

function lockEntries(lock: Document, name: string, version: string, files: ProjectFiles): VersionSite[] {
  const index = files.memo(`cargo lock ${lock.path}`, () => {
    const local = lock.root.get('package').items.filter((entry) => !entry.get('source').exists);
    return {
      entries: groupBy(local, (entry) => entry.get('name').value),
      // Where a name is ambiguous, and always in format 1, dependents write "name version".
      uses: groupBy(
        lock.root.get('package').items.flatMap((entry) => entry.get('dependencies').items),
        (use) => use.value,
      ),
    };
  });
  const reason = `lock entry of ${name}`;
  return [
    ...(index.entries.get(name) ?? []).map((entry) => siteOf(lock, entry.get('version'), reason)),
    ...(index.uses.get(`${name} ${version}`) ?? []).map((use) => siteWithin(lock, use, / (.+)/, reason)),
  ].filter(isDefined);
}

function pinsOf(manifest: Document, workspace: Document | undefined): Pin[] {
  const { root } = manifest;
  const owners = [root, root.get('workspace'), ...root.get('target').items];
  return DEPENDENCY_TABLES.flatMap((table) =>
    owners
      .flatMap((owner) => owner.get(table).entries)
      .map(([name, dependency]) =>
        workspace && dependency.get('workspace').value === 'true'
          ? pathPin(workspace, name, workspace.root.get('workspace', 'dependencies', name))
          : pathPin(manifest, name, dependency),
      )
      .filter(isDefined)
      .map((pin) => ({ ...pin, isDevelopment: table === 'dev-dependencies' })),
  );
}

function pathPin(file: Document, name: string, dependency: DataNode): Pin | undefined {
  const path = dependency.get('path').value;
  if (path === undefined) return undefined;
  const requirement = dependency.get('version');
  // To Cargo, a bare version is a caret requirement, and a comma means "and".
  const range = requirement.value?.replace(/(^|,)\s*(?=\d)/g, ' ^').replaceAll(',', ' ');
  return {
    target: { dir: joinPath(dirOf(file.path), path) },
    sites: [siteWithin(file, requirement, /^(?:[\^~=]|>=)?\s*(\d[\w.+-]*)$/, `pin on ${name}`)].filter(isDefined),
    accepts: (version) => range === undefined || satisfies(version, range),
  };
}
