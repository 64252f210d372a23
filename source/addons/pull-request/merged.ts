// Finds a release pull request that has been merged, and whose versions have no tags yet.
import { outlineOf, sectionOf } from '../../changelog/outline';
import { findVersionCommits } from '../../changes/version-commit';
import type { Change } from '../../commits/change';
import { isMerge } from '../../commits/merges';
import { saysRelease } from '../../commits/release-subject';
import { decodeOrSkip } from '../../formats/encoding';
import { batchedTexts } from '../../git/old-texts';
import type { Commit, GitReader } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import { commitMessage } from '../../plan/messages';
import { changesFor, historyOf, isVersionWritten } from '../../plan/next-version';
import { describeReleases, type PackageRelease } from '../../plan/package-release';
import type { NextRelease } from '../../plan/releases';
import { isTagged } from '../../project/package-version';
import type { Package } from '../../project/project';
import { isDefined, pluck } from '../../support/collections';
import { withoutSkipCi } from '../../support/skip-ci';
import { escapeRegExp, firstLine } from '../../support/text';
import type { RemoteSide } from './remote-side';
import { trailersOf, type Trailers } from './trailers';

/** How far back a merge is looked for, where there is no earlier release to stop at. */
const MAX_COMMITS = 2000;
/** What a forge adds to the title of a pull request that it squashes. */
const NUMBER_SUFFIX = / \((#|[\w./-]*!)\d+\)$/;

export interface MergedRelease {
  /** The commit that brought the versions in. */
  commit: string;
  releases: PackageRelease[];
  /** Changes that reached the base before the merge, and that the pull request did not know of. */
  unannounced: Change[];
}

/** A commit of the base branch itself. A merge's trailers are those of the release commit that it merged. */
interface BaseCommit extends Commit {
  trailers?: Trailers;
}

/** Of several, the one that was merged first. */
export async function findMerged(context: ReleaseContext, side: RemoteSide): Promise<MergedRelease | undefined> {
  const { repository, head, packages } = context.project;
  const [{ reader }, { base }] = [repository, side.route];
  const untagged = packages.flatMap((pkg) => untaggedRelease(context, pkg) ?? []);
  if (untagged.length === 0) return undefined;
  const lasts = untagged.flatMap(({ package: { last } }) => last?.tag.commit ?? []);
  const since = lasts.length === untagged.length ? await reader.commonAncestor(lasts) : undefined;
  const log = await reader.log({
    from: head.commit,
    exclude: since ? [since] : [],
    limit: MAX_COMMITS,
    withFiles: true,
  });
  const line = mainLine(log, head.commit, base);

  const candidates = await describeReleases(context, untagged);
  const named = await findByTrailers(reader, candidates, line);
  const arrivals: (BaseCommit | undefined)[] = [];
  for (const [index, release] of candidates.entries()) {
    const arrival = named[index] ?? (await findSquash(context, release, line, side));
    // It may have been meant for another branch, and have come here with that one.
    arrivals.push((arrival?.trailers?.base ?? base) === base ? arrival : undefined);
  }
  const arrival = line.findLast((commit) => arrivals.includes(commit));
  if (!arrival) return undefined;

  const commit = await lastCommitOf(arrival, line, side);

  const later = new Set([arrival.oid, ...pluck(await reader.log({ from: head.commit, exclude: [commit] }), 'oid')]);
  const merged = untagged
    .filter((_, index) => arrivals[index] === arrival)
    .map((release) => ({ ...release, changes: release.changes.filter(({ source }) => !later.has(source)) }));
  const { trailers, parents } = arrival;
  const passed = trailers ? await commitsSince(reader, parents[0] ?? commit, trailers.from) : [];
  const unknown = new Set(pluck(passed, 'oid'));
  return {
    commit,
    releases: await describeReleases(context, merged),
    unannounced: merged.flatMap(({ changes }) => changes.filter(({ source, level }) => level && unknown.has(source))),
  };
}

/** Empty if this clone lacks `since`, as after the base branch was rewritten. */
async function commitsSince(reader: GitReader, tip: string, since: string): Promise<Commit[]> {
  const [known] = await reader.findCommits([since]);
  return known === undefined ? [] : reader.log({ from: tip, exclude: [known] });
}

/** A rebase puts a colleague's commits after the release commit, and only the forge knows where they end. */
async function lastCommitOf(arrival: BaseCommit, line: readonly BaseCommit[], side: RemoteSide): Promise<string> {
  const following = line.slice(0, line.indexOf(arrival));
  if (!arrival.trailers || arrival.parents.length > 1 || following.length === 0) return arrival.oid;
  const ends = pluck(await side.merged(), 'mergeCommit');
  if (ends.includes(arrival.oid)) return arrival.oid;
  const end = following.findLast(({ oid, trailers }) => trailers ?? ends.includes(oid));
  return end && !end.trailers && end.parents.length === 1 ? end.oid : arrival.oid;
}

/** For each release, the newest commit whose trailers name its tag, unless a reviewer took its version out again. */
async function findByTrailers(
  reader: GitReader,
  releases: readonly PackageRelease[],
  line: readonly BaseCommit[],
): Promise<(BaseCommit | undefined)[]> {
  const named = releases.flatMap((release) => {
    const arrival = line.find(({ trailers }) => trailers?.tags.includes(release.tag));
    return arrival ? [{ release, arrival, definition: release.package.definition }] : [];
  });
  const written = named.filter(({ definition }) => definition);
  const files = await reader.readFiles(
    written.map(({ arrival, definition }) => ({ commit: arrival.oid, path: definition?.path ?? '' })),
  );
  const lacking = written.filter(
    ({ definition }, index) => !decodeOrSkip(files[index])?.includes(definition?.text ?? ''),
  );
  const arrivalOf = new Map(
    named.filter((entry) => !lacking.includes(entry)).map(({ release, arrival }) => [release, arrival]),
  );
  return releases.map((release) => arrivalOf.get(release));
}

/** The version in the package's files, or else at the top of its changelog, if it has no tag. */
function untaggedRelease(context: ReleaseContext, pkg: Package): NextRelease | undefined {
  const { changelog } = historyOf(context, pkg);
  const newest = (): string =>
    (changelog && outlineOf(changelog).sections.find(({ isPending }) => !isPending)?.version?.text) ?? '';
  const version = isVersionWritten(pkg) ? pkg.current : pkg.scheme.parse(newest());
  if (!version || version.dev || pkg.isIgnored || pkg.isUntagged || isTagged(pkg, version)) return undefined;
  if (pkg.last && pkg.scheme.compare(version, pkg.last.version) <= 0) return undefined;
  const reason = 'its pull request was merged';
  return { package: pkg, version, reason, changes: changesFor(context, pkg, version) };
}

/** Newest first. It follows first parents, but at a `git pull` merge the base branch is the second one. */
function mainLine(log: readonly Commit[], head: string, base: string): BaseCommit[] {
  const byOid = new Map(log.map((commit) => [commit.oid, commit]));
  const pull = new RegExp(
    `^Merge (branch '${escapeRegExp(base)}' of |remote-tracking branch '[^/]+/${escapeRegExp(base)}')`,
  );
  const line: Commit[] = [];
  for (let at = byOid.get(head); at;) {
    const isPull = at.parents.length === 2 && pull.test(at.message);
    if (!isPull) line.push(at);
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
  return line
    .reverse()
    .map((commit) => ({ ...commit, trailers: trailersIn(commit) }))
    .reverse();
}

/** The newest commit that put the version into the manifest or the changelog, and is known to be a release. */
async function findSquash(
  { project }: ReleaseContext,
  release: PackageRelease,
  line: readonly BaseCommit[],
  side: RemoteSide,
): Promise<BaseCommit | undefined> {
  const { reader } = project.repository;
  const { package: pkg, version, history, tag } = release;
  const [definition, changelog] = [pkg.definition, history.changelog];
  const textAt = batchedTexts(reader);
  const hasSection = async (commit: string): Promise<boolean> =>
    changelog !== undefined &&
    sectionOf(outlineOf({ ...changelog, text: (await textAt(commit, changelog.path)) ?? '' }), version.text)
      ?.isPending === false;

  for (const commit of line) {
    const [parent] = commit.parents;
    if (
      parent === undefined ||
      !(isMerge(commit) || commit.files.some((path) => path === definition?.path || path === changelog?.path))
    )
      continue;
    const [[versionCommit], hadSection, hasSectionNow] = await Promise.all([
      definition ? findVersionCommits({ files: project.files, textAt }, [commit], [definition], definition.text) : [],
      hasSection(parent),
      hasSection(commit.oid),
    ]);
    const [bumps, announces] = [versionCommit?.isBump, hasSectionNow && !hadSection];
    if (!bumps && !announces) continue;

    const subject = firstLine(commit.message).replace(NUMBER_SUFFIX, '');
    const looksLikeRelease =
      commit.message.includes(side.route.branch) ||
      subject === firstLine(withoutSkipCi(commitMessage(project.config, [release]))) ||
      (bumps && (announces || saysRelease(subject)));
    if (looksLikeRelease || (await side.merged()).some(({ mergeCommit }) => mergeCommit === commit.oid)) return commit;
    // The branch is still there, and this later commit changes all that its release commit does.
    const proposed = (await side.branch())?.release;
    const isCopy = proposed?.tags.includes(tag) && proposed.files.every((path) => commit.files.includes(path));
    if (proposed && isCopy && (await reader.reachable([commit.oid], proposed.oid)).size === 0) return commit;
  }
  return undefined;
}
