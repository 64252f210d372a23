// The commit to tag is usually the merge itself. These are the cases in which it is a later one.
import { changelogFor, outlineOf, sectionOf } from '../../changelog/outline';
import { findVersionCommits } from '../../changes/version-commit';
import { isMerge } from '../../commits/merges';
import { batchedTexts, type TextReader } from '../../git/old-texts';
import type { Commit } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { pluck, unique } from '../../support/collections';
import type { BaseCommit } from './base-commits';
import type { RemoteSide } from './remote-side';
import type { Trailers } from './trailers';
import { callingForMore, rowsAfter, rowsOfRelease } from './unseen';

/** A rebase puts a colleague's commits after the release commit, and only the forge knows where they end. */
export async function lastCommitOf(
  merge: BaseCommit,
  baseCommits: readonly BaseCommit[],
  side: RemoteSide,
): Promise<string> {
  const following = baseCommits.slice(0, baseCommits.indexOf(merge));
  if (!merge.trailers || merge.parents.length > 1 || following.length === 0) return merge.oid;
  const ends = pluck(await side.merged(), 'mergeCommit');
  if (ends.includes(merge.oid)) return merge.oid;
  const end = following.findLast(({ oid, trailers }) => trailers ?? ends.includes(oid));
  return end && !end.trailers && end.parents.length === 1 ? end.oid : merge.oid;
}

/** If a reviewer changed the version in one file, the newest of the later commits that brought it to another. */
export async function completingCommit(
  { project: { files, repository } }: ReleaseContext,
  releases: readonly PackageRelease[],
  following: readonly BaseCommit[],
): Promise<string | undefined> {
  const textAt = batchedTexts(repository.reader);
  const found = await Promise.all(
    releases.map(async (release) => {
      const ofSites = await findVersionCommits(
        { files, textAt },
        following,
        release.conventions.sites,
        release.version.text,
      );
      const adding = await Promise.all(following.map((commit) => addsSection(textAt, release, commit)));
      return [...pluck(ofSites, 'commit'), ...following.filter((_, index) => adding[index])];
    }),
  );
  return following.find((commit) => found.flat().includes(commit))?.oid;
}

/**
 * If the merge included a change that calls for a higher version, and that was reverted later: the reverting commit.
 */
export async function revertingCommit(
  context: ReleaseContext,
  releases: readonly PackageRelease[],
  { commit, trailers }: { commit: string; trailers?: Trailers },
  baseCommits: readonly BaseCommit[],
): Promise<string | undefined> {
  const reverts: string[] = [];
  for (const { package: pkg, version } of releases) {
    const reverted = rowsOfRelease(context, pkg, version).filter(({ outcome }) => outcome === 'reverted');
    if (reverted.length === 0) continue;
    const later = (await rowsAfter(context, reverted, commit)) ?? [];
    const unseen = (trailers && (await rowsAfter(context, reverted, trailers.from))) ?? reverted;
    const taken = unseen.filter((row) => !later.includes(row)).map((row) => ({ ...row, outcome: 'counted' as const }));
    if (callingForMore(pkg, version, taken).length > 0) reverts.push(...pluck(later, 'source'));
  }
  if (reverts.length === 0) return undefined;
  for (const { oid } of baseCommits.slice(0, pluck(baseCommits, 'oid').indexOf(commit)).reverse())
    if ((await context.project.repository.reader.reachable(reverts, oid)).size === unique(reverts).length) return oid;
  return undefined;
}

/** Whether the commit gave the changelog its section for the release. */
export async function addsSection(
  textAt: TextReader,
  { history, version }: PackageRelease,
  commit: Commit,
): Promise<boolean> {
  const changelog = changelogFor(history.changelog, version);
  if (!changelog || !(isMerge(commit) || commit.files.includes(changelog.path))) return false;
  const [before, after] = await Promise.all(
    [commit.parents[0], commit.oid].map(async (oid) => {
      const text = (oid && (await textAt(oid, changelog.path))) ?? '';
      if (changelog.split) return text !== '';
      return sectionOf(outlineOf({ ...changelog, text }), version.text)?.isPending === false;
    }),
  );
  return after === true && !before;
}
