// "moveMembers": which of the members under one tag get a new version.
import type { FoundManifest, VersionSite } from '../detectors/detector';
import { placeOf } from '../formats/span';
import { groupBy } from '../support/collections';
import { ancestorsOf, dirOf } from '../support/paths';
import { breaksCaret } from '../version/parts';
import type { Version } from '../version/scheme';
import { spellSite } from './package-version';
import type { Package, Site } from './project';

/** The manifests that have a folder and a version of their own. */
export const separateMembers = ({ manifests }: Pick<Package, 'manifests'>): FoundManifest[] =>
  manifests.filter(
    ({ definition, dir, workspace }) =>
      workspace !== undefined && dir !== workspace && dirOf(definition?.path ?? '') === dir,
  );

/** The members that are at another version than the package. */
export const laggingMembers = (pkg: Pick<Package, 'manifests' | 'definition'>): FoundManifest[] =>
  separateMembers(pkg).filter(({ definition }) => definition?.text !== pkg.definition?.text);

const placesOf = ({ definition, references = [] }: FoundManifest): VersionSite[] =>
  [definition ?? [], references].flat();

/** The sites, without those of these members. */
export function withoutMembers(sites: readonly Site[], members: readonly FoundManifest[]): Site[] {
  const dropped = new Set(members.flatMap(placesOf).map(placeOf));
  return sites.filter((site) => !dropped.has(placeOf(site)));
}

/** A package's own sites leave out the members that lag, since those need not agree with it. */
export const sitesOfLagging = (pkg: Package): Site[] =>
  laggingMembers(pkg).flatMap((member) =>
    placesOf(member).map((site) => spellSite(site, member, pkg.scheme, pkg.current)),
  );

/**
 * The members that stay as they are: those with no changed path that require no changed member. All move in a breaking
 * release, and in one that changes no member at all.
 */
export function unchangedMembers(
  pkg: Pick<Package, 'manifests' | 'pins'>,
  paths: readonly string[],
  from: Version,
  to: Version,
): FoundManifest[] {
  const members = separateMembers(pkg);
  const byDir = groupBy(members, ({ dir }) => dir);
  const owners = paths.flatMap((path) => byDir.get(ancestorsOf(dirOf(path)).find((dir) => byDir.has(dir)) ?? '') ?? []);
  // A stable release ends every member's pre-release.
  const moving = new Set([...owners, ...members.filter(({ definition }) => !to.pre && definition?.text.includes('-'))]);
  const pins = groupBy(
    pkg.pins.filter(({ moves, isPeer }) => moves !== 'lock' && !isPeer),
    (pin) => pin.to,
  );
  for (const member of moving) for (const pin of pins.get(member) ?? []) moving.add(pin.from);
  return moving.size === 0 || breaksCaret(from, to) ? [] : members.filter((member) => !moving.has(member));
}
