import type { ProjectFiles } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { isDefined } from '../support/collections';
import { dirOf, joinPath } from '../support/paths';
import { denoMembers } from './deno';
import type { Detector } from './detector';
import { readLocks } from './npm-locks';
import { catalogValues, npmPins, readWorkspaceSettings } from './npm-pins';
import { DEFINITION, siteOf, versionIn } from './sites';
import { workspaceOf } from './workspaces';

const VERSION_SCRIPTS = ['preversion', 'version', 'postversion'];

export const npm: Detector = {
  name: 'npm',
  manifests: /^package\.json$/,
  async read(path, files) {
    const manifest = await files.document(path, 'json');
    if (!manifest) return undefined;
    const dir = dirOf(path);
    const name = manifest.root.get('name').value;
    const workspace = await workspaceOf(dir, files, 'npm', (root) => memberGlobs(root, files));
    const locks = await readLocks(dir, name, workspace, files);
    const lernaConfig = workspace === undefined ? undefined : await readLerna(workspace, files);
    const settings =
      workspace === undefined
        ? undefined
        : await files.memo(`npm settings ${workspace}`, () => readWorkspaceSettings(workspace, files));
    const isPrivate = manifest.root.get('private').value === 'true';
    const isIndependent = lernaConfig?.get('version').value === 'independent' && dir !== workspace && !isPrivate;
    return {
      path,
      name,
      scheme: 'semver',
      workspace,
      isPrivate,
      tagFormat: isIndependent ? lernaTagFormat(lernaConfig) : undefined,
      definition: siteOf(manifest, manifest.root.get('version'), DEFINITION),
      references: locks.flatMap(({ file, versions }) =>
        versions.map((node) => siteOf(file, node, `lock entry of ${name ?? path}`)).filter(isDefined),
      ),
      scripts: Object.fromEntries(
        VERSION_SCRIPTS.map((script) => [script, manifest.root.get('scripts', script).value]),
      ),
      inherited: settings && catalogValues(manifest, settings),
      pins: await npmPins(manifest, locks, settings),
    };
  },
};

/** In fixed mode, lerna.json holds the version that the members share. */
export const lerna: Detector = {
  name: 'npm',
  manifests: /^lerna\.json$/,
  async read(path, files) {
    const config = await files.document(path, 'json');
    const definition = config && versionIn(config, config.root.get('version'));
    return definition && { path, scheme: 'semver', workspace: dirOf(path), definition };
  },
};

async function readLerna(root: string, files: ProjectFiles): Promise<DataNode | undefined> {
  return (await files.document(joinPath(root, 'lerna.json'), 'json'))?.root;
}

function lernaTagFormat(config: DataNode): string {
  const separator = [config.get('command', 'version'), config].map(
    (options) => options.get('tagVersionSeparator').value,
  );
  return `\${name}${separator.find(isDefined) ?? '@'}\${version}`;
}

async function memberGlobs(root: string, files: ProjectFiles): Promise<string[]> {
  const workspaces = (await files.document(joinPath(root, 'package.json'), 'json'))?.root.get('workspaces');
  const pnpm = (await files.document(joinPath(root, 'pnpm-workspace.yaml'), 'yaml'))?.root.get('packages');
  const lernaConfig = await readLerna(root, files);
  const lists = [workspaces, workspaces?.get('packages'), pnpm, lernaConfig?.get('packages')];
  const globs = [...lists.flatMap((list) => list?.values ?? []), ...(await denoMembers(root, files))];
  return lernaConfig && globs.length === 0 ? ['packages/*'] : globs;
}
