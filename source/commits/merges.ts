import type { Commit } from '../git/types';

export const isMerge = ({ parents }: Commit): boolean => parents.length > 1;

/** For each merge among these commits (newest first), the commits that it brought in, without those of merges inside. */
export function mergedBranches(commits: readonly Commit[]): Map<Commit, Commit[]> {
  const byOid = new Map(commits.map((commit) => [commit.oid, commit]));
  const seen = new Set<Commit>();
  const firstParents = (from: string | undefined): Commit[] => {
    const line: Commit[] = [];
    for (let commit = byOid.get(from ?? ''); commit && !seen.has(commit); commit = byOid.get(commit.parents[0] ?? '')) {
      seen.add(commit);
      line.push(commit);
    }
    return line;
  };
  const branches = new Map<Commit, Commit[]>();
  for (const tip of commits) {
    const lines = [firstParents(tip.oid)];
    for (const line of lines) {
      // Oldest first, since a commit belongs to the first merge that reached it.
      for (const merge of line.filter(isMerge).reverse()) {
        const branch = firstParents(merge.parents[1]);
        branches.set(merge, branch);
        lines.push(branch);
      }
    }
  }
  return branches;
}
