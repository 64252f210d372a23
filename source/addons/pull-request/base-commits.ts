// The commits of the base branch itself, without those that its merges brought.
import type { Commit } from '../../git/types';
import { isDefined } from '../../support/collections';
import { escapeRegExp } from '../../support/text';
import { trailersOf, type Trailers } from './trailers';

/** A commit of the base branch itself. A merge's trailers are those of the release commit that it merged. */
export interface BaseCommit extends Commit {
  trailers?: Trailers;
}

/** Newest first. It follows first parents, but at a `git pull` merge the base branch is the second one. */
export function baseCommitsOf(log: readonly Commit[], head: string, base: string): BaseCommit[] {
  const byOid = new Map(log.map((commit) => [commit.oid, commit]));
  const pull = new RegExp(
    `^Merge (branch '${escapeRegExp(base)}' of |remote-tracking branch '[^/]+/${escapeRegExp(base)}')`,
  );
  const baseCommits: Commit[] = [];
  for (let at = byOid.get(head); at;) {
    const isPull = at.parents.length === 2 && pull.test(at.message);
    if (!isPull) baseCommits.push(at);
    at = byOid.get(at.parents[isPull ? 1 : 0] ?? '');
  }
  // Oldest first, so that each commit counts for the merge that first brought it.
  const seen = new Set<string>();
  const trailersIn = (commit: Commit): Trailers | undefined => {
    const brought = [commit];
    seen.add(commit.oid);
    for (const { parents } of brought)
      for (const parent of parents.flatMap((oid) => (seen.has(oid) ? [] : (byOid.get(oid) ?? [])))) {
        seen.add(parent.oid);
        brought.push(parent);
      }
    return brought.map(({ message }) => trailersOf(message)).find(isDefined);
  };
  return baseCommits
    .reverse()
    .map((commit) => ({ ...commit, trailers: trailersIn(commit) }))
    .reverse();
}
