// Compares the versions of manifests with each other, and with the last releases.
import type { FoundManifest } from '../../detectors/detector';
import { RECENT } from '../../releases/release';
import type { TagFamily } from '../../releases/tag-format';
import { isReleaseManifest } from '../../support/path-kind';
import { parseAny } from '../../version/detect-scheme';
import { compareNumbers, versionKey } from '../../version/parts';
import type { Version } from '../../version/scheme';

export function keyOf(text: string | undefined, manifest?: FoundManifest): string | undefined {
  const version = text === undefined ? undefined : parseAny(text, manifest?.scheme);
  return version ? versionKey(version) : text;
}

export const parsedVersion = ({ definition, scheme }: FoundManifest): Version | undefined =>
  definition && parseAny(definition.text, scheme);

export const versionOf = (manifest: FoundManifest): string | undefined => keyOf(manifest.definition?.text, manifest);

/** Puts the manifest that defines the version first. One with a partial version (CMake) comes after full ones. */
export function sortByAuthority(manifests: readonly FoundManifest[]): FoundManifest[] {
  const rank = (manifest: FoundManifest): number =>
    (manifest.definition ? 0 : 4) + (manifest.isSecondary ? 2 : 0) + (manifest.definition?.template ? 1 : 0);
  return manifests.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * Tests whether a manifest has the version of `lead`, or `tagged` if there is no lead. A numbers-only manifest at 1.5.0
 * matches 1.5.0-rc.1. One that skips development versions (CITATION.cff) matches 1.5.0-dev if it is at `tagged`.
 */
export function sameVersionAs(lead: FoundManifest | undefined, tagged?: string): (manifest: FoundManifest) => boolean {
  const key = lead ? versionOf(lead) : tagged;
  const version = lead && parsedVersion(lead);
  const numbers = version && versionKey({ release: version.release });
  return (manifest) => {
    const { template, postRelease } = manifest.definition ?? {};
    const own = versionOf(manifest);
    const skipsDev = version?.dev !== undefined && postRelease === false && own === tagged;
    return own !== undefined && (own === key || skipsDev || (own === numbers && template === '${version:numeric}'));
  };
}

/** How many of the last releases are above a manifest's version. */
export function releasesAbove(manifest: FoundManifest, recent: readonly Version[]): number {
  const version = parsedVersion(manifest);
  if (!version || version.dev) return 0;
  return recent.filter(({ release }) => compareNumbers(release, version.release) > 0).length;
}

const isAside = ({ isSecondary, mayBeUnrelated }: FoundManifest): boolean => Boolean(isSecondary ?? mayBeUnrelated);

/** Whether a manifest has a recent release's version, or one that could come next. */
export function followsOn(manifest: FoundManifest, recent: readonly Version[]): boolean {
  const own = parsedVersion(manifest)?.release ?? [];
  return recent.some(({ release }) => compareNumbers(own, release) >= 0 && (own[0] ?? 0) <= (release[0] ?? 0) + 1);
}

/**
 * Root manifests that releases no longer bump, such as the package.json for a Go project's tooling. They are neither
 * read nor written. If the root has package.json at 0.0.1 and Cargo.toml at 2.3.0, and the last tag is v2.3.0,
 * package.json is stale. If it is the only manifest, keep it: it is just out of date.
 */
export function staleManifests(
  atRoot: readonly FoundManifest[],
  recent: readonly Version[],
  membersHaveTags: boolean,
): Set<FoundManifest> {
  const matchesLastRelease = (manifest: FoundManifest): boolean =>
    recent.some((version) => versionKey(version) === versionOf(manifest)) && releasesAbove(manifest, recent) === 0;
  const primary = atRoot.filter(({ isSecondary }) => !isSecondary);
  return new Set(
    atRoot.filter((manifest) => {
      if (!manifest.definition) return false;
      // If only the members have tags, a version in a tool's or an app's config does not make the root a package.
      if (recent.length === 0)
        return (
          membersHaveTags &&
          isAside(manifest) &&
          !isReleaseManifest(manifest.path) &&
          atRoot.every((other) => isAside(other) || other.isPrivate)
        );
      if (manifest.mayBeUnrelated && !followsOn(manifest, recent)) return true;
      if (manifest.isSecondary) return !primary.some(({ definition }) => definition) && !matchesLastRelease(manifest);
      const behind = releasesAbove(manifest, recent);
      const hasOther = primary.some(({ ecosystem }) => ecosystem !== manifest.ecosystem);
      return (behind > 0 && primary.some(matchesLastRelease)) || (behind === RECENT && hasOther);
    }),
  );
}

/** Whether a member of the lead's workspace is at an earlier release's version, or is new and has not had one yet. */
export function lagsBehind(
  member: FoundManifest,
  lead: FoundManifest | undefined,
  family: TagFamily | undefined,
): boolean {
  const [own, current] = [member, lead].map((one) => one && parsedVersion(one));
  if (!own || !current || member.workspace === undefined || member.workspace !== lead?.workspace) return false;
  const wasReleased = family?.tags.some(({ versionText }) => versionText === own.text) ?? false;
  return (
    member.dir !== member.workspace &&
    (wasReleased || (!member.isPrivate && compareNumbers(own.release, current.release) < 0))
  );
}
