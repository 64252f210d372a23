// A package's changes between two commits. The next version, the notes and past releases all come from here.

import type { Change } from '../commits/change';
import { isMerge } from '../commits/merges';
import { messageOf } from '../commits/message';
import { changeReader } from '../commits/read-changes';
import { findReverted } from '../commits/reverts';
import type { Config } from '../config/schema';
import type { Commit } from '../git/types';
import type { Package } from '../project/project';
import { isDefined } from '../support/collections';
import { firstLine, printable } from '../support/text';
import type { Version } from '../version/scheme';
import { markerFinder, overrider, type CommitOverrides } from './overrides';
import { changesOf, excluded, rowOf, type Row } from './row';
import { findUnreleased, remainderOf, type Remainder, type Unreleased } from './shipped';
import type { Stretch, Walk } from './walk';

/** How commits are read. */
export interface Reading {
  walk: Walk;
  read: (commit: Commit) => Change[];
  /** The commit as "commitOverrides" has it, or false if that leaves it out. */
  override: (commit: Commit) => Commit | false;
  /** The text in its message by which "skipCommits" leaves it out. */
  skipMarker: (commit: Commit) => string | undefined;
  config: Config;
}

export function readingOf(walk: Walk, config: Config, overrides?: CommitOverrides): Reading {
  // A merge whose title repeats one of its commits is the same change, so an override of either applies to both.
  const twinsOf = (commit: Commit): Commit[] =>
    [walk.mergeOf.get(commit), ...(walk.branches.get(commit) ?? [])]
      .filter(isDefined)
      .filter((other) => messageOf(other).subject === messageOf(commit).subject);
  return {
    walk,
    config,
    read: changeReader(config),
    skipMarker: markerFinder(config.skipCommits),
    override: overrider({ ...config.commitOverrides, ...overrides }, twinsOf),
  };
}

export interface Between extends Unreleased {
  rows: Row[];
  /** Since the last stable release. The same list if the last release is stable. */
  stableRows: Row[];
}

/** `version` is that of the release at the tip, if it has been made. */
export function changesBetween(
  reading: Reading,
  { pkg, base, tip }: Stretch,
  followsAll: boolean,
  version?: Version,
): Between {
  const { ranges, ownership, versionCommits } = reading.walk;
  const isOwn = (commit: Commit): boolean => ownership.of(commit).owners.has(pkg);
  const changesIn = (commits: readonly Commit[]): Change[] => changesOf(rowsOf(reading, pkg, remainderOf(commits)));
  const unreleased = findUnreleased({ ranges, tip, versionCommits, isOwn, changesIn, followsAll }, base, version);
  const { sinceLast, sinceStable } = unreleased;
  const { historyStart } = reading.config;
  const start =
    historyStart && !base.lastStable ? ranges.commits.find(({ oid }) => oid.startsWith(historyStart)) : undefined;
  const rowsSince = (remainder: Remainder): Row[] =>
    rowsOf(reading, pkg, remainder).map((row) =>
      start && ranges.reaches(start.oid, row.source) ? excluded(row, 'ignored', 'it is not after "historyStart"') : row,
    );
  const rows = rowsSince(sinceLast);
  return { ...unreleased, rows, stableRows: sinceStable === sinceLast ? rows : rowsSince(sinceStable) };
}

/** One row for each of a package's commits. The first rule that applies decides. */
export function rowsOf(reading: Reading, pkg: Package, { commits, unshipped, whyShipped }: Remainder): Row[] {
  const { walk, override } = reading;
  const { ownership, branches, ranges } = walk;
  const asRead = new Map(unshipped.map((commit) => [commit.oid, override(commit) || commit]));
  const among = (some: readonly Commit[] = []): Commit[] => some.flatMap(({ oid }) => asRead.get(oid) ?? []);
  const reverted = findReverted([...asRead.values()], (merge) => among(branches.get(ranges.get(merge.oid) ?? merge)));

  return commits.map((given) => {
    const { oid } = given;
    const commit = ranges.get(oid) ?? given;
    const read = asRead.get(oid);
    const { owners, inPassing } = ownership.of(commit);
    const whole = rowOfCommit(reading, commit, read, owners.get(pkg));
    const inherited = inPassing?.get(pkg);
    const row = inherited ? rowOf({ ...whole, changes: [updateOf(oid, inherited)] }) : whole;
    if (!read) return excluded(row, 'shipped', whyShipped.get(oid) ?? 'an earlier release has it');
    const brought = isMerge(commit)
      ? ownership.broughtBy(commit).filter((other) => ownership.of(other).owners.has(pkg))
      : [];
    // A merge with an override or a `Release-As:` counts by itself, even if all its commits have been released.
    const isOwnWord = override(commit) !== commit || row.changes.some(({ version }) => version);
    if (brought.length > 0 && among(brought).length === 0 && !isOwnWord)
      return excluded(row, 'shipped', 'all that it merges has been released');
    const whyReverted = reverted.get(read);
    if (whyReverted) return excluded(row, 'reverted', whyReverted);
    if (override(commit) === false) return excluded(row, 'ignored', '"commitOverrides" leaves it out');
    if (row.changes.every(({ isGuess }) => isGuess) && row.bump && ownership.onlyMovesPins(commit, pkg))
      return excluded(row, 'ignored', "it is another package's release, and only moves a pin here");
    const marker = reading.skipMarker(read);
    if (marker !== undefined)
      return excluded(row, 'ignored', `its message has "${printable(firstLine(marker))}" ("skipCommits")`);
    const key = reading.config.packagedFilesOnly
      ? '"ignoreChanges" or "packagedFilesOnly" leaves out'
      : '"ignoreChanges" names';
    return ownership.isIgnored(commit, pkg) ? excluded(row, 'ignored', `${key} all that it changes here`) : row;
  });
}

const updateOf = (source: string, value: string): Change => ({
  ...{ source, kind: 'commit', type: 'deps', category: 'deps', level: 'patch' },
  description: `Update ${value}`,
  basis: 'the commit is about another package, so this is a patch',
});

/** `asRead` is the commit with the message that counts. `how` says how it reaches the package. */
export function rowOfCommit(
  { walk, read, override }: Reading,
  commit: Commit,
  asRead = override(commit) || commit,
  how?: string,
): Row {
  const pullRequest = messageOf(commit).pullRequest ?? messageOf(walk.mergeOf.get(commit) ?? commit).pullRequest;
  const overridden = override(commit);
  const remarks = [
    how,
    overridden && overridden !== commit && `"commitOverrides" reads it as "${firstLine(overridden.message)}"`,
  ];
  return rowOf({
    source: commit.oid,
    commit,
    subject: messageOf(commit).subject || printable(firstLine(commit.message)),
    changes: read(asRead).map((change) => ({ ...change, pullRequest })),
    remark: remarks.filter(Boolean).join('; ') || undefined,
  });
}
