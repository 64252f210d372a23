import type { ProjectFiles, SourceFile } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { isDefined } from '../support/collections';
import { ancestorsOf, dirOf, joinPath } from '../support/paths';
import { warning, type Problem, type Warning } from '../support/problem';
import { escapeRegExp } from '../support/text';
import { canonicalLabel } from '../version/parts';
import type { Version } from '../version/scheme';
import type { Detector, Pin, VersionSite } from './detector';
import { DEFINITION, NUMERIC, siteAt, sitesMatching, VERSION, versionIn, withTemplate } from './sites';

interface Pom extends SourceFile {
  project: DataNode;
}

/** A POM, its parent, and so on, as far as they are in the repository. */
type Lineage = [Pom, ...Pom[]];

export const maven: Detector = {
  name: 'Maven',
  manifests: /^pom\.xml$/,
  async read(path, files) {
    const pom = await readPom(path, files);
    if (!pom) return undefined;
    const lineage = await lineageOf(pom, files);
    const root = await reactorRoot(lineage, files);
    const modules = await files.memo(`maven modules ${root.path}`, () => modulesUnder(root, files));
    const definition = definitionOf(lineage, files);
    return {
      path,
      name: pom.project.get('artifactId').value,
      scheme: 'maven',
      workspace: modules.size > 1 ? dirOf(root.path) : undefined,
      isPrivate: pom.project.get('properties', 'maven.deploy.skip').value === 'true',
      definition,
      references: [definition && scmTag(pom, definition)].filter(isDefined),
      pins: pinsOf(lineage, modules, files),
      warnings: snapshotsIn(lineage, files),
      check: (version, release) => checkLabel(version, release?.earlier ?? []),
    };
  },
};

/** `path` is a POM or its folder, as in `<module>` and `<relativePath>`. */
async function readPom(path: string, files: ProjectFiles): Promise<Pom | undefined> {
  const document = await files.document(path.endsWith('.xml') ? path : joinPath(path, 'pom.xml'), 'xml');
  const project = document?.root.get('project');
  return document && project?.exists ? { ...document, project } : undefined;
}

const groupOf = (project: DataNode): string | undefined =>
  project.get('groupId').value ?? project.get('parent', 'groupId').value;
const idOf = (artifact: DataNode, group = groupOf(artifact)): string => `${group}:${artifact.get('artifactId').value}`;

async function lineageOf(pom: Pom, files: ProjectFiles, descendants: readonly string[] = []): Promise<Lineage> {
  const named = pom.project.get('parent');
  if (!named.exists || descendants.includes(pom.path)) return [pom];
  const dir = dirOf(pom.path);
  const relativePath = (named.get('relativePath').value ?? '..').replaceAll('\\', '/');
  // Maven also finds a parent among the build's modules. That is nearly always in a folder above, so try those too.
  const places = relativePath === '' ? [] : [joinPath(dir, relativePath), ...ancestorsOf(dir).slice(1)];
  for (const place of places) {
    const parent = await readPom(place, files);
    if (parent && idOf(parent.project) === idOf(named))
      return [pom, ...(await lineageOf(parent, files, [...descendants, pom.path]))];
  }
  return [pom];
}

function modulePaths({ path, project }: Pom): string[] {
  return [project, ...project.get('profiles').items]
    .flatMap((owner) => [...owner.get('modules').values, ...owner.get('subprojects').values])
    .map((module) => joinPath(dirOf(path), module, module.endsWith('.xml') ? '' : 'pom.xml'));
}

/** The POM from which the whole build starts. */
async function reactorRoot([pom, ...parents]: Lineage, files: ProjectFiles): Promise<Pom> {
  const above = await Promise.all(ancestorsOf(dirOf(pom.path)).map((dir) => readPom(dir, files)));
  const lists = (aggregator: Pom, module: Pom): boolean =>
    files.memo(`maven module paths ${aggregator.path}`, () => new Set(modulePaths(aggregator))).has(module.path);
  return [...parents, ...above.filter(isDefined)].reduce((top, other) => (lists(other, top) ? other : top), pom);
}

/** The POMs of a build, by `group:artifact`. */
async function modulesUnder(root: Pom, files: ProjectFiles): Promise<Map<string, Pom>> {
  const modules = new Map([[idOf(root.project), root]]);
  for (const pom of modules.values()) {
    for (const path of modulePaths(pom)) {
      const module = await readPom(path, files);
      if (module && !modules.has(idOf(module.project))) modules.set(idOf(module.project), module);
    }
  }
  return modules;
}

function definitionOf(lineage: Lineage, files: ProjectFiles): VersionSite | undefined {
  for (const [index, pom] of lineage.entries()) {
    const own = pom.project.get('version');
    if (own.exists) return resolve(pom, own, lineage, files);
    // A module whose <parent> names an older version inherits that one, so there is no version to bump.
    const [named, actual] = [pom.project.get('parent'), lineage[index + 1]?.project].map((node) =>
      node?.get('version'),
    );
    if (named?.exists && actual?.exists && named.value !== actual.value && !actual.value?.includes('${')) break;
  }
  return undefined;
}

/** Where a version is defined: in its element, or in the property that it refers to, such as `${revision}`. */
function resolve(pom: Pom, node: DataNode, lineage: Lineage, files: ProjectFiles, hops = 4): VersionSite | undefined {
  const [, name, rest] = /^\$\{([^}]+)\}(-.*|(?:\$\{[^}]+\})*)$/.exec(node.value ?? '') ?? [];
  if (name === undefined) return versionIn(pom, node);
  const holder = lineage.find(({ project }) => project.get('properties', name).exists);
  const site =
    commandLineProperty(name, pom, files) ??
    (holder && hops > 0
      ? resolve(holder, holder.project.get('properties', name), lineage, files, hops - 1)
      : undefined);
  // In `${revision}-SNAPSHOT`, the property holds only the numbers.
  return withTemplate(site, rest?.startsWith('-') ? NUMERIC : undefined);
}

/** A `-Drevision=1.2.0` in .mvn/maven.config beats the POM's property. */
function commandLineProperty(name: string, pom: Pom, files: ProjectFiles): VersionSite | undefined {
  const config = ancestorsOf(dirOf(pom.path))
    .map((dir) => files.read(joinPath(dir, '.mvn/maven.config')))
    .find(isDefined);
  const option = new RegExp(String.raw`^(?!#)(?:.*\s)?-D${escapeRegExp(name)}=(${VERSION})(?!\S)`, 'm');
  return config && sitesMatching(config, option, DEFINITION)[0];
}

/**
 * Updates <scm><tag> as maven-release-plugin does: the tag in the release commit, then the old value again (usually
 * `HEAD`). If the POM is at 1.2.0, no snapshot, and the element does not end in 1.2.0, it is unmaintained and skipped.
 */
function scmTag(pom: Pom, definition: VersionSite): VersionSite | undefined {
  const { value = '', span } = pom.project.get('scm', 'tag');
  const isSnapshot = definition.text.endsWith('SNAPSHOT');
  const isMaintained = isSnapshot ? /^(HEAD|[^$]*\.\d+)$/.test(value) : value.endsWith(definition.text);
  if (!span || !isMaintained) return undefined;
  return {
    ...siteAt(pom, span, 'the tag of the release'),
    template: '${tag}',
    postRelease: isSnapshot ? value : 'HEAD',
  };
}

function pinsOf(lineage: Lineage, modules: ReadonlyMap<string, Pom>, files: ProjectFiles): Pin[] {
  const [pom, parent] = lineage;
  return artifactsIn(pom.project).flatMap((artifact) => {
    const group = artifact.get('groupId').value?.replace(/^\$\{(project|pom)\.(parent\.)?groupId\}$/, '');
    const id = idOf(artifact, group === '' ? groupOf(pom.project) : group);
    const target = parent && artifact === pom.project.get('parent') ? parent : modules.get(id);
    const site = target && target.path !== pom.path && resolve(pom, artifact.get('version'), lineage, files);
    if (!site) return [];
    return {
      target: { dir: dirOf(target.path) },
      sites: [{ ...site, reason: `pin on ${artifact.get('artifactId').value}` }],
      accepts: (version: string) => version === site.text,
      isDevelopment: artifact.get('scope').value === 'test',
    };
  });
}

/** A profile often tests against a snapshot, and a `provided` API may exist only as one, so those are skipped. */
function snapshotsIn(lineage: Lineage, files: ProjectFiles): Warning[] {
  const [pom] = lineage;
  const inProfiles = artifactsIn(pom.project.get('profiles'));
  return artifactsIn(pom.project).flatMap((artifact) => {
    const version = resolve(pom, artifact.get('version'), lineage, files)?.text;
    return version?.endsWith('-SNAPSHOT') &&
      !inProfiles.includes(artifact) &&
      artifact.get('scope').value !== 'provided'
      ? snapshotWarning(pom.path, `${idOf(artifact)}:${version}`)
      : [];
  });
}

export function snapshotWarning(path: string, artifact: string): Warning {
  return warning(
    'snapshot-dependency',
    `${path} depends on the snapshot ${artifact}, so this release may not build the same way later.`,
    'Depend on a release of it.',
    { path },
  );
}

/**
 * Maven sorts an unknown label after the release: 2.0.0-next.1 is above 2.0.0. Allowed if the project has used it
 * before.
 */
function checkLabel({ text, pre, release }: Version, earlier: readonly Version[]): Problem[] {
  const label = pre && canonicalLabel(pre.label);
  if (label === undefined || /^(alpha|beta|milestone|rc)$/.test(label)) return [];
  if (earlier.some((version) => version.pre && canonicalLabel(version.pre.label) === label)) return [];
  return [
    {
      code: 'maven-order',
      message: `Maven does not know the label "${label}", so it would take ${text} for newer than ${release.join('.')}.`,
      fix: 'Use --preid alpha, beta, M or rc, or pass --force.',
    },
  ];
}

/** Parents, dependencies and plugins. <configuration> is skipped: it may name an old release to compare with. */
function artifactsIn(node: DataNode): DataNode[] {
  return node.entries.flatMap(([key, child]) =>
    key === 'configuration' ? [] : [...(child.get('artifactId').exists ? [child] : []), ...artifactsIn(child)],
  );
}
