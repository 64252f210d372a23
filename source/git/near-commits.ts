import type { Commit } from './types';

/** The paths from a commit to the ancestors that `commitsNear` reads, as parent numbers: `[2, 1]` is git's `^2^1`. */
export const NEAR_COMMITS = [[], [2], [2, 1], [1], [1, 1], [1, 1, 1]];

/** A commit and those just before it, as far as `byOid` has them. */
export function nearCommitsIn(byOid: ReadonlyMap<string, Commit>, oid: string): Commit[] {
  const parentOf = (commit: Commit | undefined, nth: number): Commit | undefined =>
    byOid.get(commit?.parents[nth - 1] ?? '');
  return NEAR_COMMITS.flatMap((steps) => steps.reduce(parentOf, byOid.get(oid)) ?? []);
}
