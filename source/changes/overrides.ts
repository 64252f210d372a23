// "commitOverrides": reads a commit as if it had another message, or leaves it out.

import type { Config } from '../config/schema';
import { shallowCommits } from '../git/git-dir';
import { tagRef } from '../git/ref-name';
import type { Commit } from '../git/types';
import type { Project } from '../project/project';
import { isDefined, memoized } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { escapeRegExp, listed, slashedRegExp } from '../support/text';

export type CommitOverrides = NonNullable<Config['commitOverrides']>;

/** Gives the commit as it is to be read, or false. Of two ids for one commit, the later wins. */
export function overrider(
  overrides: CommitOverrides,
  twinsOf: (commit: Commit) => Commit[] = () => [],
): (commit: Commit) => Commit | false {
  const entries = Object.entries(overrides).map(([id, message]) => ({ id: id.toLowerCase(), message }));
  if (entries.length === 0) return (commit) => commit;
  return memoized((commit: Commit) => {
    const { message } =
      [commit, ...twinsOf(commit)].map(({ oid }) => entries.findLast(({ id }) => oid.startsWith(id))).find(isDefined) ??
      {};
    return message === undefined ? commit : message !== false && { ...commit, message };
  });
}

/** Warns of ids that match no commit, since a mistyped one would be ignored silently. Skipped in a shallow clone. */
export async function unmatchedOverrides(
  { config, repository, head, file, otherTools }: Project,
  read: readonly Commit[],
): Promise<Warning[]> {
  const { reader } = repository;
  const ids = Object.keys(config.commitOverrides ?? {}).filter(
    (id) => !read.some(({ oid }) => oid.startsWith(id.toLowerCase())),
  );
  if (ids.length === 0 || otherTools?.keys.includes('commitOverrides') || shallowCommits(repository).size > 0)
    return [];
  const commits = await reader.findCommits(ids.map((id) => id.toLowerCase()));
  const reached = await reader.reachable(commits.filter(isDefined), head.commit);
  // A commit from before a squash or a rebase may still be in this clone, so it must be on this branch or in some tag.
  const isMeant = async (commit: string | undefined): Promise<boolean> =>
    commit !== undefined &&
    (reached.has(commit) || (await reader.refsContaining(commit)).some((ref) => ref.startsWith(tagRef(''))));
  const meant = await Promise.all(commits.map(isMeant));
  const unmatched = ids.filter((_, index) => !meant[index]);
  if (unmatched.length === 0) return [];
  const message = `"commitOverrides" names ${listed(unmatched)}, which ${unmatched.length > 1 ? 'match' : 'matches'} no commit of this branch.`;
  return [
    warning('unmatched-override', message, 'Take the id from release-wizard status: a squash or a rebase changes it.', {
      path: file,
    }),
  ];
}

/** "skipCommits": gives the text that marks a commit to be left out. */
export function markerFinder(markers: readonly string[] = []): (commit: Commit) => string | undefined {
  const patterns = markers.map((marker) => slashedRegExp(marker) ?? new RegExp(escapeRegExp(marker)));
  return ({ message }) => patterns.map((pattern) => pattern.exec(message)?.[0]).find(isDefined);
}
