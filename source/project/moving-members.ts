// "moveMembers": which of the members under one tag get a new version.
import type { FoundManifest } from '../detectors/detector';
import { groupBy } from '../support/collections';
import { ancestorsOf, dirOf } from '../support/paths';
import { breaksCaret } from '../version/parts';
import type { Version } from '../version/scheme';
import type { Package } from './project';

/** The manifests that have a folder and a version of their own. */
export const separateMembers = ({ manifests }: Pick<Package, 'manifests'>): FoundManifest[] =>
  manifests.filter(
    ({ definition, dir, workspace }) =>
      workspace !== undefined && dir !== workspace && dirOf(definition?.path ?? '') === dir,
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
