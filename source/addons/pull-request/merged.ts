// Finds a release pull request that has been merged, and whose versions have no tags yet.
import { changelogFor, outlineOf, sectionOf } from '../../changelog/outline';
import { changesOf } from '../../changes/row';
import { findVersionCommits } from '../../changes/version-commit';
import type { Change } from '../../commits/change';
import { isMerge } from '../../commits/merges';
import { saysRelease } from '../../commits/release-subject';
import { decodeOrSkip } from '../../formats/encoding';
import { batchedTexts, type TextReader } from '../../git/old-texts';
import type { Commit, GitReader } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import { commitMessage } from '../../plan/messages';
import { historyOf, isVersionWritten } from '../../plan/next-version';
import { describeReleases, type PackageRelease } from '../../plan/package-release';
import { dependencyUpdate, type NextRelease } from '../../plan/releases';
import { packagesConcerned } from '../../plan/select-packages';
import { isTagged } from '../../project/package-version';
import type { Package } from '../../project/project';
import { versionsAt } from '../../project/version-in-file';
import { cached, isDefined, pluck, unique } from '../../support/collections';
import { withoutSkipCi } from '../../support/skip-ci';
import { escapeRegExp, firstLine } from '../../support/text';
import type { RemoteSide } from './remote-side';
import { proposedVersion, trailersOf, type Trailers } from './trailers';
import { callingForMore, rowsAfter, rowsOfRelease } from './unseen';

/** How far back a merge is looked for, where there is no earlier release to stop at. */
const MAX_COMMITS = 2000;
/** What a forge adds to the title of a pull request that it squashes. */
const NUMBER_SUFFIX = / \((#|[\w./-]*!)\d+\)$/;

export interface MergedRelease {
  /** The commit that brought the versions in. */
  commit: string;
  releases: PackageRelease[];
  /** The merge, the squash or the rebased release commit. `commit` is a later one if that completed the release. */
  arrival: Commit;
  /** The trailers of the release commit, if the merge kept them. */
  trailers?: Trailers;
}

/** A commit of the base branch itself. A merge's trailers are those of the release commit that it merged. */
interface BaseCommit extends Commit {
  trailers?: Trailers;
}

/** In the order in which they were merged. */
export async function* findMerged(context: ReleaseContext, side: RemoteSide): AsyncGenerator<MergedRelease> {
  const { repository, head, packages } = context.project;
  const [{ reader }, { base }] = [repository, side.route];
  const untagged = packages.flatMap((pkg) => untaggedRelease(context, pkg) ?? []);
  if (untagged.length === 0) return;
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
  const found: (BaseCommit | undefined)[] = [];
  for (const [index, release] of candidates.entries()) {
    const arrival = named[index] ?? (await findSquash(context, release, line, side));
    // It may have been meant for another branch, and have come here with that one.
    found.push((arrival?.trailers?.base ?? base) === base ? arrival : undefined);
  }
  const arrivals = await withoutReplaced(context, candidates, found, line);
  // The job of one package leaves the pull requests of the others to their jobs.
  const concerned = new Set(packagesConcerned(context.project, context.options.packages));
  const own = arrivals.filter((_, index) => candidates[index] && concerned.has(candidates[index].package));
  for (const arrival of line.filter((commit) => own.includes(commit)).reverse()) {
    const arrived = candidates.filter((_, index) => arrivals[index] === arrival);
    yield await describeMerged(context, arrival, arrived, line, side);
  }
}

async function describeMerged(
  context: ReleaseContext,
  arrival: BaseCommit,
  arrived: readonly PackageRelease[],
  line: readonly BaseCommit[],
  side: RemoteSide,
): Promise<MergedRelease> {
  const trailers = line
    .slice(line.indexOf(arrival))
    .find((each) => arrived.some((release) => proposedVersion(release.package, each.trailers?.tags ?? [])))?.trailers;
  const last = await lastCommitOf(arrival, line, side);
  const following = line.slice(0, Math.max(0, pluck(line, 'oid').indexOf(last)));
  const renumbered = arrived.filter(({ tag }) => trailers && !trailers.tags.includes(tag));
  const completed = (await completingCommit(context, renumbered, following)) ?? last;
  const commit = (await revertingCommit(context, arrived, { commit: completed, trailers }, line)) ?? completed;

  const updates = dependencyUpdates(context, arrived);
  const releases = arrived.map(async ({ package: pkg, version, reason }): Promise<NextRelease> => {
    const rows = rowsOfRelease(context, pkg, version);
    const later = new Set(await rowsAfter(context, rows, commit));
    const changes = [...changesOf(rows.filter((row) => !later.has(row))), ...(updates.get(pkg) ?? [])];
    return { package: pkg, version, reason, changes };
  });
  return { commit, arrival, trailers, releases: await describeReleases(context, await Promise.all(releases)) };
}

/**
 * A merge that was not tagged is replaced by the pull request that corrected it. If that kept one package's version and
 * raised another's, both are tagged at the later merge.
 */
async function withoutReplaced(
  { project: { files, repository } }: ReleaseContext,
  releases: readonly PackageRelease[],
  arrivals: readonly (BaseCommit | undefined)[],
  line: readonly BaseCommit[],
): Promise<(BaseCommit | undefined)[]> {
  const textAt = batchedTexts(repository.reader);
  const replacementOf = async (arrival: BaseCommit): Promise<BaseCommit | undefined> => {
    const replacing = releases.map(async ({ package: { definition } }, index) => {
      const [own, parent] = [arrivals[index], arrival.parents[0]];
      if (!own || !parent || !definition || line.indexOf(own) >= line.indexOf(arrival)) return undefined;
      const texts = await Promise.all([parent, arrival.oid].map((oid) => textAt(oid, definition.path)));
      const [before, after] = texts.map((text) => versionsAt(files, definition, text)[0]);
      return before !== undefined && before !== after ? own : undefined;
    });
    return (await Promise.all(replacing)).find(isDefined);
  };
  const merges = unique(arrivals.filter(isDefined));
  const replacements = await Promise.all(merges.map(replacementOf));
  return arrivals.map((arrival) => arrival && (replacements[merges.indexOf(arrival)] ?? arrival));
}

/** If a reviewer changed the version in one file, the newest of the later commits that brought it to another. */
async function completingCommit(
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
      const announcing = await Promise.all(following.map((commit) => announces(textAt, release, commit)));
      return [...pluck(ofSites, 'commit'), ...following.filter((_, index) => announcing[index])];
    }),
  );
  return following.find((commit) => found.flat().includes(commit))?.oid;
}

/**
 * If the merge included a change that calls for a higher version, and that was reverted later: the reverting commit.
 */
async function revertingCommit(
  context: ReleaseContext,
  releases: readonly PackageRelease[],
  { commit, trailers }: Pick<MergedRelease, 'commit' | 'trailers'>,
  line: readonly BaseCommit[],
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
  for (const { oid } of line.slice(0, pluck(line, 'oid').indexOf(commit)).reverse())
    if ((await context.project.repository.reader.reachable(reverts, oid)).size === unique(reverts).length) return oid;
  return undefined;
}

/** Whether the commit gave the changelog its section for the release. */
async function announces(textAt: TextReader, { history, version }: PackageRelease, commit: Commit): Promise<boolean> {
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

/** The entries for siblings, as the pull request had them: its requirement names the new version, or is filled in with it. */
function dependencyUpdates(context: ReleaseContext, releases: readonly PackageRelease[]): Map<Package, Change[]> {
  const ownerOf = new Map(releases.flatMap(({ package: pkg }) => pkg.manifests.map((each) => [each, pkg] as const)));
  const updates = new Map<Package, Change[]>();
  for (const { package: pkg, version } of releases) {
    const last = pkg.last?.version.text;
    const moved = pkg.pins.filter(
      (pin) =>
        !pin.isDevelopment &&
        (pin.sites.some(({ text }) => text.includes(version.text)) ||
          (last && pin.acceptsAsPublished?.(version.text, last) === false)),
    );
    for (const dependent of unique(moved.flatMap(({ from }) => ownerOf.get(from) ?? [])))
      if (dependent !== pkg)
        cached(updates, dependent, () => []).push(dependencyUpdate(context, pkg, version, pkg.last?.version));
  }
  return updates;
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
  return { package: pkg, version, reason, changes: [] };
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
  const { package: pkg, history, tag } = release;
  const [definition, changelog] = [pkg.definition, changelogFor(history.changelog, release.version)];
  const textAt = batchedTexts(reader);

  for (const commit of line) {
    const [parent] = commit.parents;
    if (
      parent === undefined ||
      !(isMerge(commit) || commit.files.some((path) => path === definition?.path || path === changelog?.path))
    )
      continue;
    const [[versionCommit], hasNotes] = await Promise.all([
      definition ? findVersionCommits({ files: project.files, textAt }, [commit], [definition], definition.text) : [],
      announces(textAt, release, commit),
    ]);
    const bumps = versionCommit?.isBump;
    if (!bumps && !hasNotes) continue;

    const subject = firstLine(commit.message).replace(NUMBER_SUFFIX, '');
    const looksLikeRelease =
      proposedVersion(pkg, commit.trailers?.tags ?? []) !== undefined ||
      commit.message.includes(side.route.branch) ||
      subject === firstLine(withoutSkipCi(commitMessage(project.config, [release]))) ||
      (bumps && (hasNotes || saysRelease(subject)));
    if (looksLikeRelease || (await side.merged()).some(({ mergeCommit }) => mergeCommit === commit.oid)) return commit;
    // The branch is still there, and this later commit changes all that its release commit does.
    const proposed = (await side.branch())?.release;
    const isCopy = proposed?.tags.includes(tag) && proposed.files.every((path) => commit.files.includes(path));
    if (proposed && isCopy && (await reader.reachable([commit.oid], proposed.oid)).size === 0) return commit;
  }
  return undefined;
}
