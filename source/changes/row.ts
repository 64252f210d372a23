// A row of the ledger: one commit, change file or fragment, for one package.
import type { Change } from '../commits/change';
import { isMerge } from '../commits/merges';
import { withoutPullRequest } from '../commits/message';
import type { Commit } from '../git/types';
import { groupBy, pluck } from '../support/collections';
import { firstLine } from '../support/text';
import { highestLevel, type Level } from '../version/scheme';

export const OUTCOMES = ['counted', 'waiting', 'no-bump', 'shipped', 'reverted', 'ignored', 'no-package'] as const;

/** The planner sets `waiting` on a counted row whose package is not in the release. */
export type Outcome = (typeof OUTCOMES)[number];

export interface Row {
  /** The commit's id, or the path of the change file, news fragment, changelog or manifest. */
  source: string;
  commit?: Commit;
  subject: string;
  /** The changes that it describes. A squash may have several, and a plain merge has none. */
  changes: readonly Change[];
  /** The highest that its changes call for. */
  bump?: Level;
  outcome: Outcome;
  why: string;
  /** How a commit reaches the package or is read, if that is not obvious. It is part of `why`. */
  remark?: string;
  /** It counts for no package, although it changes code that may be shipped. */
  mayBeLost?: boolean;
}

type Entry = Pick<Row, 'source' | 'commit' | 'subject' | 'changes' | 'remark'>;

/** Makes a row, with the bump and the outcome that follow from its changes. */
export function rowOf({ source, commit, subject, changes, remark }: Entry): Row {
  const bump = highestLevel(pluck(changes, 'level'));
  const deciding = changes.find(({ version }) => version) ?? changes.find(({ level }) => level === bump);
  const basis = deciding?.reason ?? deciding?.basis ?? 'it is a merge, and the commits that it brings count instead';
  const outcome = bump || deciding?.version ? 'counted' : 'no-bump';
  return { source, commit, subject, changes, remark, bump, outcome, why: remark ? `${remark}; ${basis}` : basis };
}

export function rowOfFile(change: Change): Row {
  return rowOf({ source: change.source, subject: firstLine(change.description), changes: [change] });
}

/** Whether a row's changes go into the version and the notes. */
export const isIncluded = ({ outcome }: Row): boolean => outcome === 'counted' || outcome === 'no-bump';

export function excluded(row: Row, outcome: Outcome, why: string): Row {
  return isIncluded(row) ? { ...row, outcome, why } : row;
}

export function revised(row: Row, revise: (change: Change) => Change): Row {
  return isIncluded(row) ? rowOf({ ...row, changes: row.changes.map(revise) }) : row;
}

/** The changes that rows add. One that is in several commits, as when a merge repeats its commit, is listed once. */
export function changesOf(rows: readonly Row[]): Change[] {
  const isOfMerge = ({ commit }: Row): boolean => commit !== undefined && isMerge(commit);
  const included = rows.filter(isIncluded);
  // Merges come last, so that an entry is credited to the original commit.
  const changes = [...included.filter((row) => !isOfMerge(row)), ...included.filter(isOfMerge)].flatMap(
    (row) => row.changes,
  );
  const alike = groupBy(changes, (change) => {
    const { kind, type, scope, description, version } = change;
    return kind === 'commit' ? [type, scope, withoutPullRequest(description), version].join('\0') : change;
  });
  return [...alike.values()].map((same) => {
    const highest = highestLevel(pluck(same, 'level'));
    return same.find(({ level }) => level === highest) ?? same[0];
  });
}
