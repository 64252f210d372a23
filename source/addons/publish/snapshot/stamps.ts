// The temporary edits to a package's files while its snapshot is packed.
import type { FoundManifest, VersionSite } from '../../../detectors/detector';
import type { Document, SourceFile } from '../../../files/project-files';
import { placeOf, textBefore } from '../../../formats/span';
import type { PackageRelease } from '../../../plan/package-release';
import type { PublishStep, VersionStamp } from '../../../plan/step';
import { isMet, requirementsAmong } from '../../../project/pins';
import type { IncomingPin, Project } from '../../../project/project';
import { uniqueBy } from '../../../support/collections';
import { isLockFile } from '../../../support/path-kind';
import { isWithin } from '../../../support/paths';
import { DEPENDENCY_KEYS } from '../npm';
import { placeholderEdits, type SiteEdit } from '../stamps';

/** A manifest that is published, with its step. */
export interface Snapshot {
  manifest: FoundManifest;
  step: PublishStep;
  release: PackageRelease;
}

/** The requirements on other snapshots. One that is not met, or not linked, means a published version, and stays. */
export function pinsAmong(
  { manifests }: Project,
  snapshots: readonly Snapshot[],
): (IncomingPin & { version: string })[] {
  const versions = new Map(snapshots.map(({ manifest, step }) => [manifest, step.version]));
  return requirementsAmong(manifests).flatMap((pin) => {
    const version = versions.get(pin.to);
    return version && pin.moves !== 'lock' && !pin.updateCommand && isMet(pin) ? { ...pin, version } : [];
  });
}

export async function snapshotStamps(
  project: Project,
  own: Snapshot,
  snapshots: readonly Snapshot[],
  pins: ReturnType<typeof pinsAmong>,
  tag: string,
): Promise<VersionStamp[]> {
  const { files } = project;
  const { manifest, step } = own;
  // Yarn 2 resolves the whole workspace before it packs, so there all manifests must agree.
  const isAffected = (other: FoundManifest): boolean =>
    other === manifest ||
    (step.tool === 'berry' && other.ecosystem === 'npm' && other.workspace === manifest.workspace);
  const edits = snapshots.filter((snapshot) => isAffected(snapshot.manifest)).flatMap(versionEdits);
  for (const from of project.manifests.filter(isAffected)) {
    const required = pins.filter((pin) => pin.from === from);
    if (from.ecosystem !== 'npm')
      edits.push(...required.flatMap(({ sites: [site], version }) => (site ? { site, text: `==${version}` } : [])));
    else edits.push(...npmEdits(await files.document(from.path, 'json'), required, from === manifest && { step, tag }));
  }
  const built = step.builtManifest && files.readAny(step.builtManifest.path);
  if (built) {
    const required = pins.filter(({ from }) => from === manifest);
    edits.push(...npmEdits(await files.parse(built, 'json'), required, { step, tag }));
  }
  const releases = snapshots.map(({ release }) => release);
  return uniqueBy([...edits, ...placeholderEdits(project, manifest, releases)], ({ site }) => placeOf(site))
    .sort((a, b) => b.site.start - a.site.start)
    .map(({ site, text }) => stampOf(files.readAny(site.path), site, text));
}

/** The version, and its copies that are packed with it, such as `__version__`. */
function versionEdits({ manifest, step, release }: Snapshot): SiteEdit[] {
  const { definition, dir } = manifest;
  const others = release.package.manifests.filter((other) => other !== manifest).map(({ path }) => path);
  const isCopy = ({ path, text, only }: VersionSite): boolean =>
    text === definition?.text && !only && isWithin(dir, path) && !isLockFile(path) && !others.includes(path);
  const sites = definition ? [definition, ...release.conventions.sites.filter(isCopy)] : [];
  return sites.map((site) => ({ site, text: step.version }));
}

/** Whole specifiers are replaced, since `workspace:^` and `catalog:` would be published as ranges. */
function npmEdits(
  file: Document | undefined,
  required: ReturnType<typeof pinsAmong>,
  own: { step: PublishStep; tag: string } | false,
): SiteEdit[] {
  if (!file) return [];
  const { root, path } = file;
  const exact = DEPENDENCY_KEYS.flatMap((key) => root.get(key).entries).map(([key, node]) => {
    const [, protocol, alias] = /^(npm|workspace):(@?[^@]+)@/.exec(node.value ?? '') ?? [];
    const pin = required.find(({ to, range }) => to.name === (alias ?? key) && isSame(node.value, range?.text));
    return [node, pin && (protocol ? `npm:${alias}@${pin.version}` : pin.version)] as const;
  });
  // In some versions of the tools, publishConfig.tag beats the --tag flag.
  const published = own
    ? ([
        [root.get('version'), own.step.version],
        [root.get('publishConfig', 'tag'), own.tag],
      ] as const)
    : [];
  return [...exact, ...published].flatMap(([{ span, value }, text]) =>
    span && text && text !== value ? { site: { path, ...span }, text } : [],
  );
}

/** A package may require a sibling twice: as it is here, and under an alias in an older version. */
function isSame(specifier = '', range?: string): boolean {
  if (range === undefined) return !specifier.startsWith('npm:');
  return specifier.endsWith(range) || specifier.startsWith('catalog:');
}

/**
 * The stamp starts with enough of the text before the site to be unique. That text may hold another site, so a file's
 * stamps are written from its end, and taken back from its start.
 */
function stampOf(source: SourceFile | undefined, site: SiteEdit['site'], text: string): VersionStamp {
  const { path, start, end } = site;
  const file = source?.text ?? '';
  let from = start - textBefore(file, site).length;
  const isUnique = (lead: string): boolean => file.indexOf(lead) === from && file.lastIndexOf(lead) === from;
  while (from > 0 && !isUnique(file.slice(from, start))) from = Math.max(0, from - 8);
  // Files are stamped byte by byte, so a character must not be cut in two.
  const lead = file.slice(from, start).replace(/^[\udc00-\udfff]/, '');
  const bytes = (part: string): string =>
    source?.encoding === 'latin1' ? lead + part : Buffer.from(lead + part).toString('latin1');
  return { path, from: bytes(file.slice(start, end)), to: bytes(text) };
}
