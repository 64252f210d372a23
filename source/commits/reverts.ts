import type { Commit } from '../git/types';
import { isMerge } from './merges';
import { messageOf, withoutPullRequest } from './message';

const BY_ID = /^This reverts commit ([0-9a-f]{7,})/gim;
const BY_PULL_REQUEST = /^(?:Reverts [\w./-]*#|Reverts !|This reverts (?:merge|pull) request [#!])(\d+)/im;
const BY_SUBJECT = /^(?:Revert|revert(?:\(.*?\))?:) +(?:"(.*)"|(.*))$/;

/** Leaves out each revert with what it undoes, if both are among these commits (newest first). */
export function withoutReverted(commits: readonly Commit[], branches: ReadonlyMap<Commit, Commit[]>): Commit[] {
  const cancelled = new Set<Commit>();
  for (const [index, commit] of commits.entries()) {
    if (cancelled.has(commit) || isMerge(commit) || !/revert/i.test(commit.message)) continue;
    const undone = new Set(
      undoneBy(
        commit,
        commits.slice(index + 1).filter((other) => !cancelled.has(other)),
      ),
    );
    // Reverting a merge undoes its whole branch. A Set's iterator also visits what is added along the way.
    for (const target of undone) branches.get(target)?.forEach((merged) => undone.add(merged));
    if (undone.size > 0) for (const each of [commit, ...undone]) cancelled.add(each);
  }
  // A merge's title would tell of the change again.
  for (const [merge, branch] of branches)
    if (branch.length > 0 && branch.every((commit) => cancelled.has(commit))) cancelled.add(merge);
  return commits.filter((commit) => !cancelled.has(commit));
}

/** By commit id. A squashed revert has none, or one from before a rebase, so then by pull request or by subject. */
function undoneBy(revert: Commit, older: readonly Commit[]): Commit[] {
  const { subject, body } = messageOf(revert);
  const ids = [...body.matchAll(BY_ID)].map(([, id = '']) => id);
  const byId = older.filter(({ oid }) => ids.some((id) => oid.startsWith(id)));
  if (byId.length > 0) return byId;
  const [, quoted, title = quoted] = BY_SUBJECT.exec(withoutPullRequest(subject)) ?? [];
  if (title === undefined) return [];
  const number = BY_PULL_REQUEST.exec(body)?.[1] ?? /\(#(\d+)\)$/.exec(title)?.[1];
  const target = older.find((commit) => {
    const other = messageOf(commit);
    return number !== undefined && other.pullRequest !== undefined
      ? other.pullRequest === number
      : withoutPullRequest(other.subject) === withoutPullRequest(title);
  });
  return target ? [target] : [];
}
