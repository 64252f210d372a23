// Which of a branch's commits no release has shipped yet.
import type { Change } from '../commits/change';
import { CommitRanges } from '../commits/ranges';
import type { Commit } from '../git/types';
import type { Base, Versioned } from '../releases/base';
import { isInRange } from '../releases/branch-kind';
import type { Release } from '../releases/release';
import { isDefined, pluck, unique, uniqueBy } from '../support/collections';
import { shortOid } from '../support/text';
import { compareSeries, seriesOf } from '../version/parts';
import { highestLevel, isStable, type Version } from '../version/scheme';
import { copyFinder, withoutSquashed } from './copies';

export interface BranchPackage extends Versioned, Base {
  /** The range of a maintenance branch, if it applies to this package. */
  range?: readonly number[];
}

/** A stable release above the base, made on another branch. */
export interface SideRelease extends Release {
  /** Its changes that this branch lacks. */
  missing: Change[];
  /** The next release may be numbered after it. Otherwise it belongs to a later line, and its number is refused. */
  canFollow: boolean;
}

/** Some commits, newest first, split by whether an earlier release has shipped them. */
export interface Remainder {
  commits: readonly Commit[];
  /** Those that no earlier release holds. A squash is without the lines of its parts that have shipped. */
  unshipped: readonly Commit[];
  /** How each of the others has shipped, by its id. */
  whyShipped: ReadonlyMap<string, string>;
}

export interface Unreleased {
  sinceLast: Remainder;
  /** The same object if the last release is stable. */
  sinceStable: Remainder;
  /** Highest first, and only the highest of each minor version. */
  sideReleases: SideRelease[];
  /** The highest side release that comes before the next one, such as a hotfix. Bumps start from it. */
  floor?: Release;
}

export const remainderOf = (commits: readonly Commit[]): Remainder => ({
  commits,
  unshipped: commits,
  whyShipped: new Map(),
});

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

/** The commits that the history is read back to. Undefined means its very beginning. */
export const startsOf = (pkg: BranchPackage): (string | undefined)[] =>
  [pkg.last, stableBefore(pkg)].map((release) => release?.tag.commit);

/** The releases on other branches that may have shipped this branch's changes. */
export function offBranchReleases(pkg: BranchPackage): Release[] {
  const stable = stableBefore(pkg);
  return unique(
    [
      ...sideReleasesOf(pkg),
      pkg.isLastOffBranch ? pkg.last : undefined,
      stable === pkg.lastStable ? undefined : stable,
    ].filter(isDefined),
  );
}

/** What `findUnreleased` needs to know of one package on one branch. */
export interface BranchHistory {
  ranges: CommitRanges;
  tip: string;
  /** For a release on another branch, the commits that brought its version to this one. */
  versionCommits: ReadonlyMap<Release, readonly Commit[]>;
  isOwn: (commit: Commit) => boolean;
  /** The package's changes in some commits. */
  changesIn: (commits: readonly Commit[]) => Change[];
  /** Its releases may be numbered after those of any other branch, as on the main branch. */
  followsAll: boolean;
}

/** `version` is that of the release at the tip, if it is known. */
export function findUnreleased(history: BranchHistory, pkg: BranchPackage, version?: Version): Unreleased {
  const { ranges, tip, isOwn, changesIn } = history;
  const { last } = pkg;
  const sinceBase = without(history, remainderOf(ranges.between(tip, [last?.tag.commit]).filter(isOwn)), last);
  const candidates = sideReleasesOf(pkg).map((release) => ({
    release,
    ...describeSide(history, release, pkg, sinceBase.unshipped),
  }));
  const target = version ?? (candidates.length > 0 ? expectedSeries(pkg, changesIn(sinceBase.unshipped)) : undefined);
  const earlier = candidates.filter(
    ({ canFollow, isAbsorbed, release }) =>
      isAbsorbed || (canFollow && target && compareSeries(release.version, target) <= 0),
  );
  const withoutEarlier = (remainder: Remainder): Remainder =>
    earlier.reduce((left, { release }) => without(history, left, release), remainder);

  const sinceLast = withoutEarlier(sinceBase);
  const stable = stableBefore(pkg);
  const sides = {
    sideReleases: candidates.map(({ release, missing, canFollow }) => ({ ...release, missing, canFollow })),
    floor: earlier[0]?.release,
  };
  if (!last || stable === last) return { sinceLast, sinceStable: sinceLast, ...sides };
  const prereleased = ranges.between(last.tag.commit, [stable?.tag.commit, pkg.lastStable?.tag.commit]).filter(isOwn);
  const all = {
    ...sinceBase,
    commits: [...sinceBase.commits, ...prereleased],
    unshipped: [...sinceBase.unshipped, ...prereleased],
  };
  return { sinceLast, sinceStable: withoutEarlier(without(history, all, stable)), ...sides };
}

function describeSide(
  { ranges, tip, isOwn, changesIn, followsAll }: BranchHistory,
  release: Release,
  { last }: BranchPackage,
  sinceBase: readonly Commit[],
): Pick<SideRelease, 'missing' | 'canFollow'> & { isAbsorbed: boolean } {
  const own = ranges
    .between(release.tag.commit, [tip, last?.tag.commit])
    .filter((commit) => isOwn(commit) && !copyFinder(ranges)(commit).some(({ oid }) => ranges.reaches(tip, oid)));
  const missing = changesIn(withoutSquashed(own, ranges.between(tip, [release.tag.commit]))).filter(
    // The release's own commit may be called anything: "Hotfix 1.1.1".
    ({ level, type, description }) => level && (type !== undefined || !/\d\.\d/.test(description)),
  );
  const sharesChanges = changesIn(sinceBase.filter(({ oid }) => ranges.reaches(release.tag.commit, oid))).some(
    ({ level }) => level,
  );
  const isSameSeries = last !== undefined && compareSeries(release.version, last.version) === 0;
  const canFollow = missing.length === 0 || isSameSeries || followsAll;
  // It was made from this branch and added nothing, as with a release branch that is not merged yet.
  return { missing, canFollow, isAbsorbed: sharesChanges && missing.length === 0 };
}

/** Marks the commits that a release contains as shipped, whether it has them directly, as copies, or squashed. */
function without(
  { ranges, tip, versionCommits }: BranchHistory,
  remainder: Remainder,
  release: Release | undefined,
): Remainder {
  if (!release || remainder.unshipped.length === 0) return remainder;
  const { name, commit: tagged } = release.tag;
  const whyShipped = new Map(remainder.whyShipped);
  const isHeld = ({ oid }: Commit): boolean => ranges.reaches(tagged, oid);
  for (const commit of remainder.unshipped) {
    const copy = copyFinder(ranges)(commit).find(isHeld);
    if (isHeld(commit)) whyShipped.set(commit.oid, `${name} has it`);
    else if (copy) whyShipped.set(commit.oid, `${name} has its copy ${shortOid(copy.oid)}`);
  }
  const squash = versionCommits.get(release)?.findLast(({ oid }) => !whyShipped.has(oid));
  if (squash) whyShipped.set(squash.oid, `it brings the release commits of ${name} to this branch`);
  const left = remainder.unshipped.filter(({ oid }) => !whyShipped.has(oid));
  const unshipped = withoutSquashed(left, ranges.between(tagged, [tip]));
  const kept = new Set(pluck(unshipped, 'oid'));
  for (const { oid } of left)
    if (!kept.has(oid)) whyShipped.set(oid, `${name} has it, squashed or as the commits that it squashes`);
  return { commits: remainder.commits, unshipped, whyShipped };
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
