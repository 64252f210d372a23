import type { Commit } from '../git/types';
import { shortOid } from '../support/text';
import { isMerge } from './merges';
import { messageOf, withoutPullRequest } from './message';

const BY_ID = /^This reverts commit ([0-9a-f]{7,})/gim;
const BY_PULL_REQUEST = /^(?:Reverts [\w./-]*#|Reverts !|This reverts (?:merge|pull) request [#!])(\d+)/im;
const BY_SUBJECT = /^(?:Revert|revert(?:\(.*?\))?:) +(?:"(.*)"|(.*))$/;

/**
 * The commits that cancel out, each with the reason: a revert and its target, if both are in `commits` (newest first).
 */
export function findReverted(commits: readonly Commit[], branchOf: (merge: Commit) => Commit[]): Map<Commit, string> {
  const cancelled = new Map<Commit, string>();
  for (const [index, commit] of commits.entries()) {
    if (cancelled.has(commit) || isMerge(commit) || !/revert/i.test(commit.message)) continue;
    const undone = new Set(
      undoneBy(
        commit,
        commits.slice(index + 1).filter((other) => !cancelled.has(other)),
      ),
    );
    const [first] = undone;
    if (!first) continue;
    cancelled.set(commit, `it reverts ${shortOid(first.oid)}, which has not been released`);
    // Reverting a merge undoes its whole branch. A Set's iterator also visits what is added along the way.
    for (const target of undone) {
      cancelled.set(target, `${shortOid(commit.oid)} reverts it`);
      for (const merged of branchOf(target)) undone.add(merged);
    }
  }
  // If a merge's whole branch is reverted, drop the merge too, or its title would list the change.
  for (const merge of cancelled.size > 0 ? commits.filter(isMerge) : []) {
    const branch = branchOf(merge);
    if (!cancelled.has(merge) && branch.length > 0 && branch.every((commit) => cancelled.has(commit)))
      cancelled.set(merge, 'all that it merges is reverted');
  }
  return cancelled;
}

/**
 * Finds a revert's target by commit id. After a squash or a rebase that fails, so then by pull request or by subject.
 */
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
