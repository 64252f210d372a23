// The ledger: a row for each change and package, with what becomes of it and why.

import type { Change } from '../commits/change';
import type { Commit } from '../git/types';
import type { Package } from '../project/project';
import type { Problem, Warning } from '../support/problem';
import { isStable, type Version } from '../version/scheme';
import type { Row } from './row';
import type { Unreleased } from './shipped';
import type { WrittenChanges } from './sources/written-changes';
import { afterUntagged, type UntaggedVersion } from './untagged';

/** What has happened to a package since it was released. */
export interface PackageHistory
  extends
    Pick<Unreleased, 'sideReleases' | 'floor'>,
    Pick<WrittenChanges, 'changeFiles' | 'changelog' | 'releaseFile'> {
  /** Its own commits since the last release, newest first. */
  commits: Commit[];
  /** The files that its counted commits changed, if they were read. */
  changedPaths: () => string[];
  rows: Row[];
  /** Since the last stable release. */
  stableRows: Row[];
  /** What those rows add to the version and the notes. */
  changes: Change[];
  stableChanges: Change[];
  /** Set if the version in the files has no tag. `rows` are those of a release of that very version. */
  untagged?: UntaggedVersion & { rows: Row[] };
}

export interface Histories {
  of: Map<Package, PackageHistory>;
  /** The commits since the latest release of any package that count for none. */
  unowned: Row[];
  problems: Problem[];
  warnings: Warning[];
}

/** The rows of a release: a stable one also has what its pre-releases brought. */
export function rowsFor({ rows, stableRows, untagged }: PackageHistory, version: Version): Row[] {
  if (untagged?.version.text === version.text) return untagged.rows;
  const own = isStable(version) ? stableRows : rows;
  // A later version does not announce again what the changelog has under the untagged one.
  return untagged?.hasSection && (isStable(untagged.version) || !isStable(version))
    ? afterUntagged(own, untagged)
    : own;
}
