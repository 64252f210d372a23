// History that came from another repository, as with `git subtree`, is not the project's own.

import type { Ancestry } from '../commits/ancestry';
import { isMerge } from '../commits/merges';
import type { Commit } from '../git/types';
import { pluck } from '../support/collections';

const isSubtree = ({ message }: Commit): boolean => /^git-subtree-dir: /m.test(message);
const isSquashedSubtree = (commit?: Commit): boolean =>
  commit !== undefined && !isMerge(commit) && isSubtree(commit) && commit.message.startsWith('Squashed');

/** `releases` are the commits of the packages' last releases. */
export function findImported(ranges: Ancestry, head: string, releases: readonly string[]): Set<string> {
  const merges = ranges.commits.filter(isMerge);
  const subtrees = merges
    .filter((merge) => isSubtree(merge) || isSquashedSubtree(ranges.get(merge.parents[1])))
    .flatMap(({ parents: [own, other = ''] }) => ranges.between(other, [own]));
  // Before the first release, nothing tells which of two unrelated histories is the project.
  const hasOtherRoot =
    releases.length > 0 && merges.length > 0 && ranges.commits.some(({ parents }) => parents.length === 0);
  return new Set(pluck([...subtrees, ...(hasOtherRoot ? unrelated(ranges, head, releases) : [])], 'oid'));
}

/** The commits that descend neither from a release nor from where this branch began. */
function unrelated(ranges: Ancestry, head: string, releases: readonly string[]): Commit[] {
  let first = ranges.get(head);
  for (let parent; (parent = ranges.get(first?.parents[0]));) first = parent;
  // If the branch goes on beyond what was read, so do all the branches that were made from it.
  const starts =
    first?.parents.length === 0
      ? [first.oid]
      : ranges.commits.flatMap(({ parents }) => parents.filter((oid) => !ranges.get(oid)));
  const own = ranges.descendantsOf([...starts, ...releases]);
  return ranges.commits.filter(({ oid }) => !own.has(oid));
}
