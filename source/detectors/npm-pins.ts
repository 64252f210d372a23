// A package.json's requirements on other packages of the repository: direct, by alias, through a catalog, or as an override.
import type { Document, ProjectFiles } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { isDefined } from '../support/collections';
import { baseOf, dirOf, joinPath } from '../support/paths';
import type { InheritedValue, Pin, PinSite, VersionSite } from './detector';
import type { Dependency, Lock } from './npm-lock';
import { loadSatisfies, lockPin, rangePin, rangeSite } from './pins';

const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
/** A protocol, the package behind an alias, and the range. */
const SPECIFIER = /^(?:(workspace|npm):(?:(@?[^@]+)@)?)?(.*)$/s;
const FOLDER = /^(?:file:|link:|portal:|workspace:(?=\.)|(?=\.\.?(?:\/|$)))(.*)/;

interface Entry {
  field: string;
  key: string;
  file: Document;
  node: DataNode;
}

/** The files at a workspace's root that hold catalogs and overrides. */
export interface WorkspaceSettings {
  manifest?: Document;
  pnpm?: Document;
  yarn?: Document;
  /** Whether a tracked package.json may have this name. A quick test that skips third-party dependencies. */
  mayBeMember: (name: string) => boolean;
}

export async function readWorkspaceSettings(root: string, files: ProjectFiles): Promise<WorkspaceSettings> {
  const yarnrc = joinPath(root, '.yarnrc.yml');
  const names = files.memo('npm names', () => {
    const paths = files.tracked.filter((path) => baseOf(path) === 'package.json' && files.isWanted(path));
    return new Set(
      paths.flatMap((path) => [...files.peek(path).matchAll(/"name"\s*:\s*"([^"]+)"/g)].map(([, name]) => name)),
    );
  });
  return {
    manifest: await files.document(joinPath(root, 'package.json'), 'json'),
    pnpm: await files.document(joinPath(root, 'pnpm-workspace.yaml'), 'yaml'),
    yarn: files.peek(yarnrc).includes('catalog') ? await files.document(yarnrc, 'yaml') : undefined,
    mayBeMember: (name) => names.has(name),
  };
}

export async function npmPins(
  manifest: Document,
  locks: readonly Lock[],
  settings?: WorkspaceSettings,
): Promise<Pin[]> {
  const overrides = settings ? overridesOf(settings) : [];
  const entries = [
    ...DEPENDENCY_FIELDS.flatMap((field) =>
      manifest.root.get(field).entries.map(([key, node]): Entry => ({ field, key, node, file: manifest })),
    ),
    ...(manifest === settings?.manifest ? overrides : []),
  ];
  const pins: Pin[] = [];
  for (const written of entries) {
    const catalog = catalogOf(written.node);
    const { file, node } = (settings && catalog && catalogEntry(settings, catalog, nameIn(written))) || written;
    const specifier = node.value ?? '';
    const [, protocol, alias, range = ''] = SPECIFIER.exec(specifier) ?? [];
    const name = alias ?? nameIn(written);
    const folder = FOLDER.exec(specifier)?.[1];
    if (folder === undefined && !settings?.mayBeMember(name)) continue;

    const { field, key } = written;
    const reason = `${manifest.root.get('name').value ?? manifest.path}'s pin on ${name}`;
    const dependency: Dependency = { field, key, name, specifier, range, catalog, reason };
    const isDevelopment = field === 'devDependencies' || field === 'overrides';
    const dir = folder === undefined ? undefined : joinPath(dirOf(file.path), folder);
    const target = dir === undefined ? { name } : { dir };
    const registryLock =
      protocol === 'workspace' || dir !== undefined
        ? undefined
        : locks.find((lock) => lock.isFromRegistry?.(dependency));
    const versions = registryLock ? [] : locks.flatMap((lock) => lock.versionsOf?.(dependency, dir) ?? []);
    if (versions.some(isDefined)) pins.push(lockPin(target, versions));
    if (dir !== undefined) {
      pins.push({ target, sites: [], accepts: () => true, isDevelopment });
      continue;
    }

    const satisfies = await loadSatisfies();
    const isPeer = field === 'peerDependencies';
    if (protocol === 'workspace' && /^[*^~]?$/.test(range)) {
      const acceptsAsPublished = (version: string, current: string): boolean =>
        satisfies(version, range.replace('*', '') + current);
      pins.push({ target, sites: [], accepts: () => true, acceptsAsPublished, isDevelopment, isPeer });
      continue;
    }

    // To npm and pnpm, `*` is any version. The others go by SemVer, where it leaves out pre-releases.
    const isAnyVersion = range === '*' && (isPeer || !locks.some(({ tool }) => tool !== 'npm' && tool !== 'pnpm'));
    const { copies, stale } = copiesIn(locks, dependency);
    // A lock may show the override or the dependency in place of what is written here.
    const mayDiffer =
      isPeer ||
      overrides.some((override) => nameIn(override) === name) ||
      entries.some((other) => other !== written && other.key === key && other.field !== 'peerDependencies');
    pins.push(
      rangePin({
        target,
        range,
        sites: [rangeSite(file, node, range, reason), ...copies],
        staleCopies: mayDiffer ? [] : stale,
        satisfies: (version, candidate) => isAnyVersion || satisfies(version, candidate),
        moves: isPeer ? 'never' : undefined,
        isPeer,
        isDevelopment,
        isAlwaysLinked: protocol === 'workspace',
        updateCommand:
          registryLock && ((version) => `${registryLock.tool} add ${alias ? `${key}@npm:` : ''}${name}@${version}`),
      }),
    );
  }
  return pins;
}

function copiesIn(locks: readonly Lock[], dependency: Dependency): { copies: PinSite[]; stale: VersionSite[] } {
  const { specifier, range, reason } = dependency;
  const [copies, stale]: [PinSite[], VersionSite[]] = [[], []];
  // Yarn adds `npm:` to a plain range.
  const headOf = (text: string, end: string): string => text.slice(0, text.length - end.length).replace(/^npm:$/, '');
  for (const lock of locks) {
    for (const node of lock.specifiersOf(dependency)) {
      const { value = '' } = node;
      const locked = SPECIFIER.exec(value)?.[3] ?? '';
      const site = headOf(value, locked) === headOf(specifier, range) && rangeSite(lock.file, node, locked, reason);
      if (!site) continue;
      if (locked !== range) stale.push(site);
      else copies.push(site);
    }
    copies.push(...(lock.sitesOf?.(dependency) ?? []));
  }
  return { copies, stale };
}

/** The package in an override's key, such as `hull>oar@1` or `hull/@boat/oar`. */
function nameIn({ field, key }: Entry): string {
  return field === 'overrides' ? (/(?:^|[>/])((?:@[^@/>]+\/)?[^@/>]+)(?:@[^/]*)?$/.exec(key)?.[1] ?? key) : key;
}

function overridesOf({ manifest, pnpm }: WorkspaceSettings): Entry[] {
  const within = (file: Document, parent: DataNode, parentKey = ''): Entry[] =>
    parent.entries.flatMap(([key, node]) =>
      node.value === undefined
        ? within(file, node, key)
        : { field: 'overrides', key: key === '.' ? parentKey : key, file, node },
    );
  return [
    ...(manifest
      ? [['overrides'], ['resolutions'], ['pnpm', 'overrides']].flatMap((keys) =>
          within(manifest, manifest.root.get(...keys)),
        )
      : []),
    ...(pnpm ? within(pnpm, pnpm.root.get('overrides')) : []),
  ];
}

const catalogOf = ({ value = '' }: DataNode): string | undefined =>
  /^catalog:(.*)/.exec(value)?.[1]?.replace(/^$/, 'default');

function catalogEntry(
  { manifest, pnpm, yarn }: WorkspaceSettings,
  catalog: string,
  name: string,
): (Pick<Entry, 'file' | 'node'> & { keys: string[] }) | undefined {
  const lists = [['catalogs', catalog], ...(catalog === 'default' ? [['catalog']] : [])];
  const places = [[], ['workspaces']].flatMap((holder) => lists.map((list) => [...holder, ...list, name]));
  return [pnpm, yarn, manifest]
    .filter(isDefined)
    .flatMap((file) => places.map((keys) => ({ file, keys, node: file.root.get(...keys) })))
    .find(({ node }) => node.exists);
}

/** The catalog entries of outside packages that a manifest is published with. */
export function catalogValues({ root }: Document, settings: WorkspaceSettings): InheritedValue[] {
  return DEPENDENCY_FIELDS.filter((field) => field !== 'devDependencies')
    .flatMap((field) => root.get(field).entries)
    .flatMap(([name, node]) => {
      const catalog = catalogOf(node);
      const entry = catalog && !settings.mayBeMember(name) ? catalogEntry(settings, catalog, name) : undefined;
      return entry ? { path: entry.file.path, keys: entry.keys } : [];
    });
}
