// The base of a package's next release: the highest release that has reached this branch.
import type { GitReader } from '../git/types';
import { isDefined, pluck } from '../support/collections';
import { compareNumbers } from '../version/parts';
import { isStable, type Scheme, type Version } from '../version/scheme';
import { findLastReleases, type Release } from './release';

export interface Base {
  /** The highest release that HEAD descends from, or whose version is in the files. */
  last?: Release;
  lastStable?: Release;
  /** `last` came here by a squash, a rebase or git flow's merge, so its tag is not an ancestor of HEAD. */
  isLastOffBranch?: boolean;
}

/** A package's releases, and the version in its files. */
export interface Versioned {
  scheme: Scheme;
  current?: Version;
  /** Every release tag, on any branch, highest first. */
  releases: readonly Release[];
}

export async function findBases(reader: GitReader, head: string, packages: readonly Versioned[]): Promise<Base[]> {
  const reached = await findLastReleases(reader, head, pluck(packages, 'releases'));
  return packages.map(({ scheme, current, releases }, index): Base => {
    const { last, lastStable } = reached[index] ?? {};
    // Tags often leave out a build number.
    const inFiles =
      current && releases.find(({ version }) => scheme.compare({ ...current, build: version.build }, version) === 0);
    if (!inFiles || (last && scheme.compare({ ...inFiles.version, build: last.version.build }, last.version) <= 0))
      return { last, lastStable };
    return { last: inFiles, lastStable: isStable(inFiles.version) ? inFiles : lastStable, isLastOffBranch: true };
  });
}

/**
 * The version in the files, unless the last release is higher, or they have 1.5.0-dev and 1.5.0 is already released.
 */
export function startingVersion({ current, last, releases, scheme }: Versioned & Base): Version | undefined {
  const released = current?.dev
    ? releases.find(({ version }) => isStable(version) && compareNumbers(version.release, current.release) === 0)
    : undefined;
  const passed = [released?.version, last?.version].filter(
    (version) => current && version && scheme.compare(version, current) > 0,
  );
  return passed.sort((a, b) => (a && b ? scheme.compare(b, a) : 0))[0] ?? current;
}

export function highestVersion({ scheme }: Versioned, versions: readonly (Version | undefined)[]): Version | undefined {
  return versions.filter(isDefined).sort((a, b) => scheme.compare(b, a))[0];
}
