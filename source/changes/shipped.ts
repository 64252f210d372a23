// Which of a branch's commits no release has shipped yet.
import type { Change } from '../commits/change';
import { CommitRanges } from '../commits/ranges';
import type { Commit, GitReader } from '../git/types';
import type { Base, Versioned } from '../releases/base';
import { isInRange, type BranchKind } from '../releases/branch-kind';
import type { Release } from '../releases/release';
import { pluck, unique, uniqueBy } from '../support/collections';
import { compareSeries, seriesOf } from '../version/parts';
import { highestLevel, isStable, type Version } from '../version/scheme';
import { copyFinder, findVersionSquash, withoutSquashed } from './copies';

export interface BranchPackage extends Versioned, Base {
  /** The range of a maintenance branch, if it applies to this package. */
  range?: readonly number[];
  definition?: { path: string };
}

/** A stable release above the base, made on another branch. */
export interface SideRelease extends Release {
  /** Its changes that this branch lacks. */
  missing: Change[];
  /** The next release may be numbered after it. Otherwise it belongs to a later line, and its number is refused. */
  canFollow: boolean;
}

export interface Unreleased {
  /** All commits since the base, newest first. */
  commits: Commit[];
  /** Those that no earlier release holds, in any form. */
  unshipped: Commit[];
  /** The same, counted from the last stable release. */
  unshippedStable: Commit[];
  /** Highest first, and only the highest of each minor version. */
  sideReleases: SideRelease[];
  /** The highest side release that comes before the next one, such as a hotfix. Bumps start from it. */
  floor?: Release;
}

function sideReleasesOf({ releases, last, range, scheme }: BranchPackage): Release[] {
  const above = releases.filter(
    ({ version }) =>
      isStable(version) && isInRange(range, version) && (!last || scheme.compare(version, last.version) > 0),
  );
  return uniqueBy(above, ({ version }) => seriesOf(version.text));
}

/** After a pre-release, the stable release before it may be on another branch. */
const stableBefore = ({ releases, last }: BranchPackage): Release | undefined =>
  last && releases.slice(releases.indexOf(last)).find(({ version }) => isStable(version));

/** The history of all packages, from one walk. */
export class ReleaseHistory {
  private readonly copiesOf: (commit: Commit) => Commit[];

  private constructor(
    private readonly ranges: CommitRanges,
    private readonly head: string,
    private readonly branchKind: BranchKind,
    private readonly hasFiles: boolean,
  ) {
    this.copiesOf = copyFinder(ranges);
  }

  static async read(
    reader: GitReader,
    head: string,
    branchKind: BranchKind,
    packages: readonly BranchPackage[],
    withFiles: boolean,
  ): Promise<ReleaseHistory> {
    const starts = packages.flatMap((pkg) => [pkg.last, stableBefore(pkg)].map((release) => release?.tag.commit));
    const offBranch = packages.flatMap((pkg) => [
      ...sideReleasesOf(pkg),
      pkg.isLastOffBranch ? pkg.last : undefined,
      stableBefore(pkg) === pkg.lastStable ? undefined : stableBefore(pkg),
    ]);
    const sideTips = unique(offBranch.flatMap((release) => release?.tag.commit ?? []));
    // Files tell a squash from a commit that only has the same subject.
    const hasFiles = withFiles || sideTips.length > 0;
    return new ReleaseHistory(
      await CommitRanges.read(reader, head, starts, sideTips, hasFiles),
      head,
      branchKind,
      hasFiles,
    );
  }

  /** This branch's commits since the oldest of the last stable releases, if they were read with their files. */
  commitsWithFiles(): Commit[] | undefined {
    return this.hasFiles ? this.ranges.between(this.head, []) : undefined;
  }

  /** `changesIn` gives the package's changes in some commits. */
  unreleased(pkg: BranchPackage, changesIn: (commits: readonly Commit[]) => Change[]): Unreleased {
    const { ranges, head } = this;
    const { last } = pkg;
    const commits = ranges.between(head, [last?.tag.commit]);
    const sinceBase = this.without(commits, last, pkg);
    const candidates = sideReleasesOf(pkg).map((release) => this.describeSide(release, pkg, sinceBase, changesIn));
    const target = candidates.length > 0 ? expectedSeries(pkg, changesIn(sinceBase)) : undefined;
    const earlier = candidates.filter(
      ({ canFollow, isAbsorbed, version }) =>
        isAbsorbed || (canFollow && target && compareSeries(version, target) <= 0),
    );
    const withoutEarlier = (list: Commit[]): Commit[] =>
      earlier.reduce((left, release) => this.without(left, release, pkg), list);

    const unshipped = withoutEarlier(sinceBase);
    const stable = stableBefore(pkg);
    const inPrereleases =
      last && stable !== last ? ranges.between(last.tag.commit, [stable?.tag.commit, pkg.lastStable?.tag.commit]) : [];
    const unshippedStable =
      stable === last ? unshipped : withoutEarlier(this.without([...sinceBase, ...inPrereleases], stable, pkg));
    return { commits, unshipped, unshippedStable, sideReleases: candidates, floor: earlier[0] };
  }

  private describeSide(
    release: Release,
    { last }: BranchPackage,
    sinceBase: readonly Commit[],
    changesIn: (commits: readonly Commit[]) => Change[],
  ): SideRelease & { isAbsorbed: boolean } {
    const { ranges, head } = this;

    const own = ranges
      .between(release.tag.commit, [head, last?.tag.commit])
      .filter((commit) => !this.copiesOf(commit).some(({ oid }) => ranges.reaches(head, oid)));
    const missing = changesIn(withoutSquashed(own, ranges.between(head, [release.tag.commit]))).filter(
      // The release's own commit may be called anything: "Hotfix 1.1.1".
      ({ level, type, description }) => level && (type !== undefined || !/\d\.\d/.test(description)),
    );
    const sharesChanges = changesIn(sinceBase.filter(({ oid }) => ranges.reaches(release.tag.commit, oid))).some(
      ({ level }) => level,
    );
    const isSameSeries = last !== undefined && compareSeries(release.version, last.version) === 0;
    const canFollow =
      missing.length === 0 || isSameSeries || this.branchKind.kind === 'main' || this.branchKind.kind === 'channel';
    // It was made from this branch and added nothing, as with a release branch that is not merged yet.
    return { ...release, missing, canFollow, isAbsorbed: sharesChanges && missing.length === 0 };
  }

  /** The commits that a release does not hold: not itself, not as a copy, and not squashed. */
  private without(commits: readonly Commit[], release: Release | undefined, { definition }: BranchPackage): Commit[] {
    if (!release) return [...commits];
    const isHeld = ({ oid }: Commit): boolean => this.ranges.reaches(release.tag.commit, oid);
    const left = commits.filter((commit) => !isHeld(commit) && !this.copiesOf(commit).some(isHeld));
    const theirs = this.ranges.between(release.tag.commit, [this.head]);
    if (theirs.length === 0) return left;
    const squash = definition && findVersionSquash(left, theirs, definition.path);
    return withoutSquashed(
      left.filter((commit) => commit !== squash),
      theirs,
    );
  }
}

/** The numbers that the next release would get if there were no side releases. */
function expectedSeries(
  { current, last, scheme }: BranchPackage,
  changes: readonly Change[],
): Pick<Version, 'release'> | undefined {
  const from = last?.version ?? current;
  if (!from || scheme.advance) return from;
  const level = highestLevel(pluck(changes, 'level')) ?? 'patch';
  const [major = 0, minor = 0] = from.release;
  const bumped =
    level === 'patch' || !isStable(from)
      ? [major, minor]
      : level === 'major' && major > 0
        ? [major + 1, 0]
        : [major, minor + 1];
  return current && compareSeries(current, { release: bumped }) > 0 ? current : { release: bumped };
}
