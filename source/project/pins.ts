import type { Config } from '../config/schema';
import type { FoundManifest } from '../detectors/detector';
import { PRERELEASE } from '../detectors/sites';
import { placeOf } from '../formats/span';
import { groupBy, unique, uniqueBy } from '../support/collections';
import { spellSite } from './package-version';
import type { IncomingPin, Package } from './project';

/** Every requirement that one manifest has on the version of another, met or not. */
export function resolvePins(manifests: readonly FoundManifest[], from = manifests): IncomingPin[] {
  // A Go module's version is only a tag.
  return requirementsAmong(manifests, from).filter(({ to, moves }) => to.definition ?? moves === 'together');
}

/** Like `resolvePins`, but includes requirements on manifests that have no version. */
export function requirementsAmong(manifests: readonly FoundManifest[], from = manifests): IncomingPin[] {
  const packages = manifests.filter(({ isConsumer }) => !isConsumer);
  const byDir = groupBy(packages, ({ ecosystem, dir }) => [ecosystem, dir].join('\0'));
  const byName = groupBy(packages, ({ ecosystem, workspace, name }) => [ecosystem, workspace ?? '\0', name].join('\0'));
  return from.flatMap((manifest) =>
    (manifest.pins ?? []).flatMap((pin) => {
      const { target } = pin;
      const candidates =
        ('dir' in target
          ? byDir.get([manifest.ecosystem, target.dir].join('\0'))
          : byName.get([manifest.ecosystem, manifest.workspace, target.name].join('\0'))) ?? [];
      // lerna.json shares its folder with the package.json that is meant.
      const to = candidates.find(({ name }) => name !== undefined) ?? candidates[0];
      return to ? [{ ...pin, from: manifest, to }] : [];
    }),
  );
}

/** A manifest's whole version. .NET has the pre-release in a place of its own. */
export function versionTextOf({ definition, references = [] }: FoundManifest): string | undefined {
  const suffix = references.find(({ template }) => template === PRERELEASE)?.text ?? '';
  return definition && definition.text + (/^\w/.test(suffix) ? `-${suffix}` : '');
}

export function isMet(pin: IncomingPin): boolean {
  const version = versionTextOf(pin.to);
  return version === undefined || pin.accepts(version);
}

/** Where a manifest's version is written. Manifests that inherit one version have the same place. */
export function placeOfVersion({ definition }: FoundManifest): string | undefined {
  return definition && `${definition.path}:${definition.start}`;
}

/**
 * Gives each package the pins on it, except unmet ones, which refer to an older, published version. A manifest outside
 * any package may inherit a package's version, as an unpublished crate does. Its lock entries and pins are added too.
 */
export function withPins<T extends Omit<Package, 'pins'>>(
  packages: readonly T[],
  manifests: readonly FoundManifest[],
  { workspacePinsOnly }: Config = {},
): (T & Pick<Package, 'pins'>)[] {
  const isLinked = (pin: IncomingPin): boolean =>
    !workspacePinsOnly || pin.moves === 'lock' || pin.isAlwaysLinked === true || pin.acceptsAsPublished !== undefined;
  const pins = groupBy(
    resolvePins(manifests).filter((pin) => !pin.updateCommand && isMet(pin) && isLinked(pin)),
    ({ to }) => to,
  );
  const ownerOf = ownersOfManifests(packages);
  const strays = groupBy(
    manifests.filter((manifest) => manifest.definition && !ownerOf.has(manifest)),
    placeOfVersion,
  );
  return packages.map((pkg) => {
    const heirs = unique(pkg.manifests.map(placeOfVersion)).flatMap((place) => strays.get(place) ?? []);
    const entries = heirs.flatMap((heir) =>
      (heir.references ?? []).map((site) => spellSite(site, heir, pkg.scheme, pkg.current)),
    );
    return {
      ...pkg,
      sites: entries.length > 0 ? uniqueBy([...pkg.sites, ...entries], placeOf) : pkg.sites,
      pins: [...pkg.manifests, ...heirs]
        .flatMap((manifest) => pins.get(manifest) ?? [])
        .map((pin) =>
          hasFallenBehind(pin, pkg, ownerOf.get(pin.from)) ? { ...pin, acceptsAsPublished: undefined } : pin,
        ),
    };
  });
}

/**
 * Whether a dependent was published with a range that the package has left already. If hull was last released beside
 * oar 1.0.0 with `workspace:*`, and oar 1.1.0 came without it, the project does not release hull for oar's sake.
 */
function hasFallenBehind(
  pin: IncomingPin,
  { last, releases }: Omit<Package, 'pins'>,
  dependent?: Pick<Package, 'last'>,
): boolean {
  const published = dependent?.last?.tag;
  if (!pin.acceptsAsPublished || !published || !last) return false;
  const then = releases.find(({ tag }) => tag.commit === published.commit || tag.date <= published.date);
  return (
    then !== undefined &&
    releases.indexOf(then) > releases.indexOf(last) &&
    !pin.acceptsAsPublished(last.version.text, then.version.text)
  );
}

/** The packages that take their version from one place, as the crates of a Cargo workspace may. */
export function sharingVersion(packages: readonly Package[]): Package[][] {
  const defined = packages.filter(({ definition }) => definition);
  const groups = groupBy(defined, ({ definition }) => `${definition?.path}:${definition?.start}`);
  return [...groups.values()].filter((group) => group.length > 1);
}

export const ownersOfManifests = <T extends Pick<Package, 'manifests'>>(
  packages: readonly T[],
): Map<FoundManifest, T> =>
  new Map(packages.flatMap((pkg) => pkg.manifests.map((manifest) => [manifest, pkg] as const)));
