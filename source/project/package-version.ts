import type { FoundManifest, VersionSite } from '../detectors/detector';
import { PRERELEASE } from '../detectors/sites';
import type { ProjectFiles } from '../files/project-files';
import { placeOf } from '../formats/span';
import { releasesOf, type Release } from '../releases/release';
import { YEAR, type TagIndex } from '../releases/tag-format';
import { isDefined, pluck, unique, uniqueBy } from '../support/collections';
import { refusal } from '../support/problem';
import { lineAt } from '../support/text';
import { detectScheme } from '../version/detect-scheme';
import { versionKey } from '../version/parts';
import { isStable, type Scheme, type Version } from '../version/scheme';
import { schemes } from '../version/schemes';
import { calver } from '../version/schemes/calver';
import { styles } from '../version/styles';
import type { Package, PackageLayout, Site } from './project';

/** A placeholder such as 0.0.0-development, in a manifest that gets its real version from the tag when published. */
export const PLACEHOLDER_VERSION = /^0\.0\.0($|[-.+])/;

/**
 * Whether a manifest's placeholder version is left alone. It is replaced only by a first release, or if the config
 * lists the file.
 */
export const keepsPlaceholder = (
  { definition }: FoundManifest,
  { sites, keptVersion }: Pick<Package, 'sites' | 'keptVersion'>,
): boolean =>
  definition !== undefined &&
  isPlaceholder(definition, keptVersion) &&
  !sites.some(({ path }) => path === definition.path);

const isPlaceholder = ({ text }: VersionSite, keptVersion?: string): boolean =>
  text === keptVersion || PLACEHOLDER_VERSION.test(text);

export type VersionedPackage = Omit<Package, 'pins' | 'last' | 'lastStable'>;

/** Reads a package's scheme, version, sites and release tags. */
export function readVersion(
  layout: PackageLayout,
  files: ProjectFiles,
  tagIndex: TagIndex,
  { scheme: customScheme, replacesInvalid }: { scheme?: Scheme; replacesInvalid?: boolean },
  keptVersion?: string,
): VersionedPackage {
  const { tagged, replacedTagFormat } = releaseTags(layout, tagIndex);
  const versionedManifests = layout.manifests.filter(
    ({ definition }) => definition && !(isPlaceholder(definition, keptVersion) && tagged.length > 0),
  );
  const definition = versionedManifests[0]?.definition;
  const configured = layout.settings.scheme;
  const latest = tagged
    .map(({ versionText, tag }) => ({ text: versionText, date: tag.date }))
    .sort((a, b) => b.date.getTime() - a.date.getTime());
  const scheme =
    customScheme ??
    (typeof configured === 'object' ? calver(configured.calver) : configured && schemes[configured]) ??
    detectScheme(definition?.text, (versionedManifests[0] ?? layout.manifests[0])?.scheme, latest);
  const releases = releasesOf(tagged, scheme);
  const written =
    definition && (scheme.parse(definition.text) ?? respelledDefinition(versionedManifests, scheme, releases));
  if (definition && !written && !replacesInvalid) throw invalidDefinition(definition, scheme, files);
  // A file that takes only numbers holds 1.5.0 for 1.5.0-rc.1 too, so the tag tells which it is.
  const isNumeric = definition?.template === '${version:numeric}';
  const fromTag = isNumeric
    ? releases.find(
        ({ version }) =>
          written &&
          versionKey({ release: version.release }) === versionKey(written) &&
          version.release.length === written.release.length,
      )
    : undefined;
  // .NET keeps the pre-release part separately, in `VersionSuffix`.
  const suffix = versionedManifests[0]?.references?.find(({ template }) => template === PRERELEASE)?.text;
  const suffixed = suffix ? scheme.parse(`${definition?.text}-${suffix}`) : undefined;
  // If the file has 1.4.0.0 and the highest tag is v1.4.0 or v1.3.2, the fourth number is only padding.
  const isPadded = releases[0]?.version.release.length === 3 && /^(\d+\.){3}0$/.test(written?.text ?? '');
  const unpadded = isPadded ? scheme.parse(written?.text.slice(0, -'.0'.length) ?? '') : undefined;
  const current =
    suffixed && !(fromTag && scheme.compare(fromTag.version, suffixed) >= 0)
      ? suffixed
      : (fromTag?.version ?? unpadded ?? written);
  const padded = (site: VersionSite): VersionSite =>
    unpadded && site.text === written?.text && !site.adjust
      ? { ...site, template: '${major}.${minor}.${patch}.0' }
      : site;
  const sites = versionedManifests.flatMap((manifest) =>
    [manifest.definition, ...(manifest.references ?? [])]
      .filter(isDefined)
      .map((site) => spellSite(padded(site), manifest, scheme, current)),
  );
  return {
    ...layout,
    replacedTagFormat,
    keptVersion,
    scheme,
    current,
    definition,
    sites: uniqueBy(sites, placeOf),
    releases: withoutAbandoned(releases, current),
    unreadableTags:
      releases.length === tagged.length ? [] : tagged.filter(({ versionText }) => !scheme.parse(versionText)),
  };
}

/**
 * Drops abandoned pre-releases, so that none counts as the last release: 2.0.0-rc.1 is dropped if the current version,
 * 1.9.0, was tagged a year or more after it.
 */
function withoutAbandoned(releases: Release[], current: Version | undefined): Release[] {
  const at = releases.findIndex(({ version }) => version.text === current?.text);
  const currentTaggedAt = releases[at]?.tag.date.getTime() ?? 0;
  return releases.filter(
    ({ version, tag }, index) => index >= at || isStable(version) || currentTaggedAt - tag.date.getTime() < YEAR,
  );
}

/** The version that a release wrote in the spelling of the manifest's ecosystem: 0.8.0-rc.1 for Python's 0.8.0rc1. */
function respelledDefinition(
  [lead, ...others]: readonly FoundManifest[],
  scheme: Scheme,
  releases: readonly Release[],
): Version | undefined {
  const { definition, scheme: demanded } = lead ?? {};
  const own = definition && demanded && schemes[demanded].parse(definition.text);
  if (!own) return undefined;
  const texts = [...others.map((other) => other.definition?.text ?? ''), styles.semver(own)];
  return [...pluck(releases, 'version'), ...texts.flatMap((text) => scheme.parse(text) ?? [])].find(
    (version) => styles[demanded](version) === own.text,
  );
}

/** The ways in which a release may have spelled a pre-release: as its tag does, as given, and as SemVer does. */
export function spellingsOf({ scheme, releases }: Package, version: Version): Version[] {
  if (isStable(version)) return [version];
  const others = [...pluck(releases, 'version'), version, scheme.parse(styles.semver(version))];
  const same = others.filter(isDefined).filter((other) => scheme.compare(other, version) === 0);
  return uniqueBy(same, ({ text }) => text);
}

function invalidDefinition({ path, start, text }: VersionSite, scheme: Scheme, files: ProjectFiles): Error {
  const line = lineAt(files.readAny(path)?.text ?? '', start);
  const message = `${path}:${line} has the version "${text}", which is not a valid ${scheme.name} version.`;
  return refusal(
    'invalid-version',
    message,
    `Change it to a version such as ${scheme.example}, or set "scheme" in the config.`,
    { path, line },
  );
}

/** A site uses the package's spelling, unless its ecosystem demands another: 2.0.0-rc.1 is 2.0.0rc1 for Python. */
export function spellSite(
  site: VersionSite,
  { scheme: demanded }: FoundManifest,
  scheme: Scheme,
  current: Version | undefined,
): Site {
  const ignoresDemand = demanded && current && site.text === current.text && styles[demanded](current) !== site.text;
  const isVerbatim =
    !demanded || ignoresDemand || (demanded === scheme.name && demanded !== 'semver' && demanded !== 'pep440');
  return { ...site, template: site.template ?? (isVerbatim ? '${version}' : `\${version:${demanded}}`) };
}

/**
 * A new tag format carries on from the tags in the old one, until it has tags of its own. If the files hold a version
 * that the old tags never had, those are another series, such as another product's.
 */
function releaseTags(
  { tagFormat, formerTagFormat = tagFormat, replacedTagFormat, name, manifests }: PackageLayout,
  tagIndex: TagIndex,
): { tagged: ReturnType<TagIndex['matching']>; replacedTagFormat?: string } {
  const tagged = unique([tagFormat, formerTagFormat]).flatMap((format) => tagIndex.matching(format, name));
  const earlier = replacedTagFormat && tagged.length === 0 ? tagIndex.matching(replacedTagFormat, name) : [];
  const inFiles = manifests[0]?.definition?.text;
  const isContinued = earlier.some(
    ({ versionText }) => inFiles === undefined || versionText === inFiles || PLACEHOLDER_VERSION.test(inFiles),
  );
  return isContinued ? { tagged: earlier, replacedTagFormat } : { tagged };
}

export function isTagged({ releases, scheme, tagFormat, manifests }: Package, version: Version): boolean {
  // Tags often leave out a build number that every release has.
  const mayLackBuild = tagFormat.includes('${version:') || manifests.some(({ countsBuilds }) => countsBuilds);
  const spellings = [version, ...(mayLackBuild ? [{ ...version, build: undefined }] : [])];
  return releases.some((release) => spellings.some((spelling) => scheme.compare(release.version, spelling) === 0));
}

/** The package's own name, and the names of the manifests that are bumped with it. */
export function namesOf({ name, manifests, settings }: Package): string[] {
  return unique([name, ...manifests.flatMap((manifest) => manifest.name ?? []), ...(settings.aliases ?? [])]);
}
