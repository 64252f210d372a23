import type { FoundManifest } from '../../detectors/detector';
import { DataNode } from '../../formats/node';
import type { Project } from '../../project/project';
import { sole } from '../../support/collections';
import { joinPath } from '../../support/paths';
import { withoutCredentials } from '../../support/secrets';
import { escapeRegExp } from '../../support/text';
import { styles } from '../../version/styles';
import { option, optionIn, type NamedManifest, type Publisher } from './publisher';
import { cargoRegistry, type CargoRegistry } from './settings/cargo';

export const cargo: Publisher = {
  key: 'cargo',
  manifests: /^Cargo\.toml$/,
  async registryOf(manifest, project) {
    const { name, index } = await registryOfCrate(manifest, project);
    const indexUrl = /^sparse\+(.*)/.exec(index ?? '')?.[1];
    return indexUrl ? { kind: 'cargo', name, indexUrl: withoutCredentials(indexUrl) } : undefined;
  },
  plan({ name, path }, release, { project: { config, files } }, args) {
    const { registry } = config.publishWith?.cargo || {};
    const version = styles.semver(release.version);
    const words = [...option('registry', registry), ...args];
    return Promise.resolve({
      package: name,
      version,
      tool: 'cargo',
      // In a workspace's root, Cargo would otherwise take its default members.
      command: ['cargo', 'publish', ...option('package', name), ...words],
      packing: { command: ['cargo', 'publish', '--dry-run', ...words.filter((word) => word !== '--dry-run')] },
      // Cargo indents what a build prints, and passes a registry's answer on after "responded with an error".
      alreadyThere: `^error: crate ${escapeRegExp(`${name}@${version}`)} already exists|^ {2}the remote server responded with an error.*already (exists|uploaded)`,
      prebuilt: [],
      packs: /^(include|exclude)\b/m.test(files.peek(path)) ? [] : ['**', '!target/**', '!**/.*', '!Cargo.lock'],
    });
  },
};

/** A key under `[package]`, which the crate may inherit from its workspace. */
export async function crateField(
  { path, workspace }: FoundManifest,
  { files }: Project,
  key: string,
): Promise<DataNode> {
  const own = (await files.document(path, 'toml'))?.root.get('package', key) ?? DataNode.missing;
  if (!own.get('workspace').exists) return own;
  const root = await files.document(joinPath(workspace ?? '', 'Cargo.toml'), 'toml');
  return root?.root.get('workspace', 'package', key) ?? DataNode.missing;
}

/** A crate that allows only one registry goes there unless another is named. */
async function registryOfCrate(manifest: NamedManifest, project: Project): Promise<CargoRegistry> {
  const { registry, args = [] } = project.config.publishWith?.cargo || {};
  const index = optionIn(args, 'index');
  // Settings on the command line are not followed.
  if (index !== undefined || optionIn(args, 'config') !== undefined) return { name: '', index, hasProvider: true };
  const allowed = sole((await crateField(manifest, project, 'publish')).values);
  const found = await cargoRegistry(
    project.repository,
    manifest.dir,
    optionIn(args, 'registry') ?? registry ?? allowed,
  );
  return { ...found, token: optionIn(args, 'token') ?? found.token };
}
