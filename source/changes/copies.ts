// Recognises a change that exists as several commits: after a cherry-pick, a rebase or a squash.
import type { Ancestry } from '../commits/ancestry';
import type { Commit } from '../git/types';
import { groupBy, memoized, pluck } from '../support/collections';
import { firstLine } from '../support/text';

const PICKED_FROM = /(?<=^\(cherry picked from commit )\w+(?=\))/gm;
const BULLET = /^\s*[*-] +/;
const PULL_REQUEST = /( \([#!]\d+\))+$/;

/** A cherry-pick or a rebase keeps the author's date and the subject, and `cherry-pick -x` names the original. */
const identitiesOf = memoized(({ oid, authoredAt, message }: Commit): string[] => [
  oid,
  `${authoredAt} ${firstLine(message)}`,
  ...((message.includes('cherry picked') && message.match(PICKED_FROM)) || []),
]);

/** Gives a commit's cherry-picked or rebased copies. */
export const copyFinder = memoized((ranges: Ancestry): ((commit: Commit) => Commit[]) => {
  const index = groupBy(
    ranges.commits.flatMap((commit) => identitiesOf(commit).map((identity) => ({ identity, commit }))),
    ({ identity }) => identity,
  );
  // A copy of a commit's own ancestor applies it again, as after a revert, and so is a change of its own.
  const isApart = (a: Commit, b: Commit): boolean => !ranges.reaches(a.oid, b.oid) && !ranges.reaches(b.oid, a.oid);
  return memoized((commit: Commit) =>
    identitiesOf(commit).flatMap((identity) =>
      pluck(index.get(identity) ?? [], 'commit').filter((other) => isApart(commit, other)),
    ),
  );
});

/** "* fix: seal lid" and a backport's "[1.x] fix: seal lid (#12) (#15)" both give "fix: seal lid". */
export const bareSubject = (line: string): string =>
  line
    .replace(BULLET, '')
    .trim()
    .replace(/^\[[^\]]*\] */, '')
    .replace(PULL_REQUEST, '');

/** The commits among `others` that a squash lists by subject, and whose files it changes too. */
function squashedInto(squash: Commit, others: ReadonlyMap<string, Commit[]>): Commit[] {
  const [subject = '', ...body] = squash.message.split('\n');
  // Two commits may well both be called "fix: typo". Only a pull request's number makes a subject that of a squash.
  return [...(PULL_REQUEST.test(subject) ? [subject] : []), ...body]
    .flatMap((line) => others.get(bareSubject(line)) ?? [])
    .filter(({ files }) => files.length > 0 && files.every((path) => squash.files.includes(path)));
}

/**
 * `commits` without what a squash shares with `others`, whichever side the squash is on. A squash that holds more than
 * that stays, without the lines of the shared commits.
 */
export function withoutSquashed(commits: readonly Commit[], others: readonly Commit[]): Commit[] {
  if (others.length === 0) return [...commits];
  const bySubject = (list: readonly Commit[]): Map<string, Commit[]> =>
    groupBy(list, ({ message }) => bareSubject(firstLine(message)));
  const [ours, theirs] = [bySubject(commits), bySubject(others)];
  const squashedThere = new Set(others.flatMap((other) => squashedInto(other, ours)));
  return commits.flatMap((commit) => {
    const parts = squashedInto(commit, theirs);
    if (parts.length === 0) return squashedThere.has(commit) ? [] : [commit];
    const shared = new Set(parts.map(({ message }) => bareSubject(firstLine(message))));
    const [subject = '', ...body] = commit.message.split('\n');
    const rest = body.filter((line) => !shared.has(bareSubject(line)));
    const sharedText = parts.map(({ message }) => message).join('\n');
    const hasMore =
      rest.some((line) => BULLET.test(line) && !sharedText.includes(line.trim())) ||
      commit.files.some((path) => !others.some(({ files }) => files.includes(path)));
    return hasMore ? [{ ...commit, message: [subject, ...rest].join('\n') }] : [];
  });
}

/** The commits that could be a squash of `squashed` under a title of its own, since they change no other file. */
export function possibleSquashes(commits: readonly Commit[], squashed: readonly Commit[]): Commit[] {
  const files = new Set(squashed.flatMap((commit) => commit.files));
  return commits.filter((commit) => commit.files.length > 0 && commit.files.every((path) => files.has(path)));
}
