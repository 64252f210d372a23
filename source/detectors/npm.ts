import satisfies from 'semver/functions/satisfies';
import type { Document, ProjectFiles } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { isDefined } from '../support/collections';
import { globMatcher } from '../support/globs';
import { ancestorsOf, dirOf, joinPath, relativeTo } from '../support/paths';
import type { Detector, Pin, VersionSite } from './detector';
import { DEFINITION, siteOf, siteWithin } from './sites';

const LOCKS = ['package-lock.json', 'npm-shrinkwrap.json'];
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
const VERSION_SCRIPTS = ['preversion', 'version', 'postversion'];
const PINNED_VERSION = /^(?:workspace:)?(?:[\^~=]|>=)?\s*(\d+\.\d+\.\d+[\w.+-]*)$/;

export const npm: Detector = {
  name: 'npm',
  manifests: /^package\.json$/,
  async read(path, files) {
    const manifest = await files.document(path, 'json');
    if (!manifest) return undefined;
    const dir = dirOf(path);
    const name = manifest.root.get('name').value;
    const workspace = await workspaceOf(dir, files);
    const lockDir = workspace ?? dir;
    const locks = (await Promise.all(LOCKS.map((lock) => files.document(joinPath(lockDir, lock), 'json')))).filter(
      isDefined,
    );
    const key = relativeTo(lockDir, dir);
    return {
      path,
      name,
      scheme: 'semver',
      workspace,
      isPrivate: manifest.root.get('private').value === 'true',
      definition: siteOf(manifest, manifest.root.get('version'), DEFINITION),
      references: locks.flatMap((lock) => lockEntries(lock, key, name)),
      scripts: Object.fromEntries(
        VERSION_SCRIPTS.map((script) => [script, manifest.root.get('scripts', script).value]),
      ),
      pins: workspace === undefined ? [] : pinsOf(manifest, locks, key),
    };
  },
};

/** The folder of the workspace that `dir` is the root or a member of. */
async function workspaceOf(dir: string, files: ProjectFiles): Promise<string | undefined> {
  for (const root of ancestorsOf(dir)) {
    const isMember = await files.memo(`npm workspace ${root}`, () => memberTest(root, files));
    if (isMember && (root === dir || isMember(relativeTo(root, dir)))) return root;
  }
  return undefined;
}

async function memberTest(root: string, files: ProjectFiles): Promise<((dir: string) => boolean) | undefined> {
  const workspaces = (await files.document(joinPath(root, 'package.json'), 'json'))?.root.get('workspaces');
  const pnpm = (await files.document(joinPath(root, 'pnpm-workspace.yaml'), 'yaml'))?.root.get('packages');
  const globs = [workspaces, workspaces?.get('packages'), pnpm].flatMap((list) => list?.values ?? []);
  return globs.length > 0 ? globMatcher(globs) : undefined;
}

function lockEntries(lock: Document, key: string, name = key): VersionSite[] {
  const entries = [lock.root.get('packages', key), ...(key === '' ? [lock.root] : [])];
  return entries.map((entry) => siteOf(lock, entry.get('version'), `lock entry of ${name}`)).filter(isDefined);
}

function pinsOf(manifest: Document, locks: Document[], key: string): Pin[] {
  const ownName = manifest.root.get('name').value ?? key;
  return DEPENDENCY_FIELDS.flatMap((field) =>
    manifest.root.get(field).entries.map(([name, requirement]): Pin => {
      const range = (requirement.value ?? '').replace(/^workspace:[\^~]?$/, '*').replace(/^workspace:/, '');
      const siteIn = (file: Document, node: DataNode): VersionSite | undefined =>
        node.value === requirement.value
          ? siteWithin(file, node, PINNED_VERSION, `${ownName}'s pin on ${name}`)
          : undefined;
      const copies = locks.flatMap((lock) => [
        siteIn(lock, lock.root.get('packages', key, field, name)),
        // Lock format 2 repeats the requirements in the layout of format 1.
        siteIn(lock, lock.root.get('dependencies', ownName, 'requires', name)),
      ]);
      return {
        target: { name },
        sites: [siteIn(manifest, requirement), ...copies].filter(isDefined),
        accepts: (version) => range === '*' || satisfies(version, range),
        isDevelopment: field === 'devDependencies',
      };
    }),
  );
}
