import type { Changelog } from '../../changelog/outline';
import type { Ancestry } from '../../commits/ancestry';
import type { Change } from '../../commits/change';
import { messageOf } from '../../commits/message';
import type { Commit } from '../../git/types';
import { memoized } from '../../support/collections';
import { isChangeFile } from '../../support/path-kind';
import type { Warning } from '../../support/problem';
import { revised, rowOfFile, type Row } from '../row';
import type { Walk } from '../walk';
import { type ChangeFile } from './change-files';

/** What people have written of a package's next release, outside its commits. */
export interface WrittenChanges {
  /** From news fragments, change files, and the changelog's Unreleased section. */
  changes: Change[];
  /** The paths of those that the last pre-release has used. */
  prereleased: ReadonlySet<string>;
  /** The files that a stable release uses up. */
  changeFiles: ChangeFile[];
  /** With empty text if it is yet to be created. */
  changelog?: Changelog;
  /** Where a copy of the release's section goes, for a tool that builds the changelog from such files. */
  releaseFile?: (version: string) => string;
  warnings: Warning[];
}

/**
 * Combines the commits' rows with written changes. A change file replaces the commit that added it, and the other
 * commits of that pull request. News fragments replace every commit. A replaced commit with a conventional type still
 * counts for the bump.
 */
export function withWritten(
  { ranges, mergeOf, branches }: Walk,
  written: readonly Change[],
  rows: readonly Row[],
): Row[] {
  const replacedBy = new Map<Commit | undefined, string>();
  const ofFiles = written.map((change) => {
    const origin = change.kind === 'change-file' ? originsOf(ranges).get(change.source) : undefined;
    if (!origin) return rowOfFile(change);
    const merge = mergeOf.get(origin);
    for (const commit of merge ? [merge, ...(branches.get(merge) ?? [])] : [origin])
      replacedBy.set(commit, change.source);
    const { pullRequest } = messageOf(merge ?? origin);
    return rowOfFile({ ...change, commit: origin.oid, author: origin.author, pullRequest });
  });
  const fragments = written.some(({ kind }) => kind === 'fragment') ? 'the news fragments' : undefined;
  const ofCommits = rows.map((row) => {
    const replacement = fragments ?? replacedBy.get(row.commit);
    return replacement ? revised(row, (change) => replaced(change, replacement)) : row;
  });
  return [...ofFiles, ...ofCommits];
}

/** The oldest commit that touches a change file added it. */
const originsOf = memoized(
  ({ commits }: Ancestry) =>
    new Map(
      commits.flatMap((commit) =>
        commit.files.flatMap((path) => (isChangeFile(path) ? [[path, commit] as const] : [])),
      ),
    ),
);

function replaced(change: Change, replacement: string): Change {
  const { isGuess, level, basis } = change;
  return {
    ...change,
    section: false,
    breaking: undefined,
    level: isGuess ? undefined : level,
    basis: isGuess ? `it is described by ${replacement}` : basis,
    isGuess: false,
  };
}
