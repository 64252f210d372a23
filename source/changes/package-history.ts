// Puts a package's ledger together from what was read. It reads nothing itself.

import { isMerge } from '../commits/merges';
import type { Package, Project } from '../project/project';
import { once, pluck, unique } from '../support/collections';
import { isChangeFile } from '../support/path-kind';
import type { Warning } from '../support/problem';
import { listed } from '../support/text';
import { isStable } from '../version/scheme';
import { changesBetween, rowOfCommit, type Between, type Reading } from './between';
import { type PackageHistory } from './ledger';
import { byPolicies } from './policies';
import { changesOf, excluded, isIncluded, type Row } from './row';
import { remainderOf } from './shipped';
import { unusedFooters, withNamedVersions } from './sources/named-versions';
import { withWritten, type WrittenChanges } from './sources/written-changes';
import { afterUntagged, judgeUntagged, type VersionTrail } from './untagged';

export interface PackageFacts {
  written: WrittenChanges;
  trail?: VersionTrail;
}

/** A package that never gets a tag has no commit to count from. */
export const countsCommits = ({ isUntagged, isIgnored, last }: Package): boolean =>
  last !== undefined || !(isUntagged || isIgnored);

const NO_COMMITS: Between = {
  rows: [],
  stableRows: [],
  sinceLast: remainderOf([]),
  sinceStable: remainderOf([]),
  sideReleases: [],
};

export function historyOfPackage(
  project: Project,
  reading: Reading,
  pkg: Package,
  { written, trail }: PackageFacts,
): { history: PackageHistory; warnings: Warning[] } {
  const { walk } = reading;
  const { changelog, changeFiles, releaseFile, prereleased } = written;
  const followsAll = project.branchKind.kind === 'main' || project.branchKind.kind === 'channel';
  const between = countsCommits(pkg)
    ? changesBetween(reading, { pkg, base: pkg, tip: project.head.commit }, followsAll)
    : NO_COMMITS;
  const { floor, sideReleases, sinceLast } = between;

  // A release branch that is not merged yet has used the change files that its commits added.
  const used = new Set(
    floor && sinceLast.commits.filter(({ oid }) => sinceLast.whyShipped.has(oid)).flatMap(({ files }) => files),
  );
  const completed = (ofCommits: readonly Row[]): Row[] =>
    withNamedVersions(pkg, changelog, withWritten(walk, written.changes, ofCommits)).map((row) =>
      used.has(row.source) && row.changes[0]?.kind === 'change-file'
        ? excluded(row, 'shipped', `${floor?.tag.name} has used it`)
        : row,
    );
  const allStable = byPolicies(completed(between.stableRows), pkg, project.config);
  const all = (
    between.rows === between.stableRows ? allStable : byPolicies(completed(between.rows), pkg, project.config)
  ).map((row) => (prereleased.has(row.source) ? excluded(row, 'shipped', 'a pre-release has used it') : row));

  const untagged = judgeUntagged(project, walk.ranges, pkg, { ...trail, changelog, rows: all });
  const rows = untagged?.evidence ? afterUntagged(all, untagged) : all;
  const stableRows = untagged?.evidence && isStable(untagged.version) ? afterUntagged(allStable, untagged) : allStable;
  const history = {
    ...ledgerOf(rows, stableRows),
    // As `git describe` counts them for the repository. A member's merges add nothing to its own commits.
    commits: sinceLast.commits.filter((commit) => pkg.isMain || !isMerge(commit)),
    changedPaths: once(() =>
      unique(rows.filter(isIncluded).flatMap(({ commit }) => (commit ? walk.ownership.countedFiles(commit) : []))),
    ),
    untagged: untagged && { ...untagged, rows: isStable(untagged.version) ? allStable : all },
    ...{ floor, sideReleases, changelog, changeFiles, releaseFile },
  };
  const footerRows = untagged?.evidence ? afterUntagged(between.rows, untagged) : between.rows;
  return { history, warnings: unusedFooters(pkg, changelog, footerRows) };
}

export function ledgerOf(
  rows: Row[],
  stableRows: Row[],
): Pick<PackageHistory, 'rows' | 'stableRows' | 'changes' | 'stableChanges'> {
  const changes = changesOf(rows);
  const isSame = rows.length === stableRows.length && rows.every((row, index) => row === stableRows[index]);
  return { rows, stableRows, changes, stableChanges: isSame ? changes : changesOf(stableRows) };
}

/** The commits since the latest release of any package that no package's history has. */
export function unownedRows({ packages, head, config }: Project, reading: Reading): Row[] {
  const { ranges, ownership } = reading.walk;
  const recent = ranges.between(head.commit, unique(packages.map(({ last }) => last?.tag.commit)));
  return recent.flatMap((commit) => {
    const { owners, why, mayBeLost } = ownership.of(commit);
    const packagesChanged = [...owners.keys()];
    if (packagesChanged.some(countsCommits)) return [];
    const row = rowOfCommit(reading, commit);
    if (reading.override(commit) === false) return excluded(row, 'ignored', '"commitOverrides" leaves it out');
    if (owners.size > 0)
      return excluded(
        row,
        'ignored',
        `it changes only ${listed(pluck(packagesChanged, 'name'))}, which the config keeps from being tagged`,
      );
    // A change file says which packages its commit is for.
    return {
      ...excluded(row, 'no-package', why),
      mayBeLost: mayBeLost && !config.changeFilesOnly && !commit.files.some(isChangeFile),
    };
  });
}
