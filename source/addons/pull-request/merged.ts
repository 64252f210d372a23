// Finds a release pull request that has been merged, and whose versions have no tags yet.
import { changelogFor, outlineOf } from '../../changelog/outline';
import { changesOf } from '../../changes/row';
import { findVersionCommits } from '../../changes/version-commit';
import type { Change } from '../../commits/change';
import { isMerge } from '../../commits/merges';
import { saysRelease } from '../../commits/release-subject';
import { decodeOrSkip } from '../../formats/encoding';
import { batchedTexts } from '../../git/old-texts';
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
import { firstLine } from '../../support/text';
import { baseCommitsOf, type BaseCommit } from './base-commits';
import { addsSection, completingCommit, lastCommitOf, revertingCommit } from './commit-to-tag';
import type { RemoteSide } from './remote-side';
import { proposedVersion, type Trailers } from './trailers';
import { rowsAfter, rowsOfRelease } from './unseen';

/** How far back a merge is looked for, where there is no earlier release to stop at. */
const MAX_COMMITS = 2000;
/** What a forge adds to the title of a pull request that it squashes. */
const NUMBER_SUFFIX = / \((#|[\w./-]*!)\d+\)$/;

export interface MergedRelease {
  /** The commit that brought the versions in. */
  commit: string;
  releases: PackageRelease[];
  /** The merge, the squash or the rebased release commit. `commit` is a later one if that completed the release. */
  merge: Commit;
  /** The trailers of the release commit, if the merge kept them. */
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
  const baseCommits = baseCommitsOf(log, head.commit, base);

  const candidates = await describeReleases(context, untagged);
  const named = await findByTrailers(reader, candidates, baseCommits);
  const found: (BaseCommit | undefined)[] = [];
  for (const [index, release] of candidates.entries()) {
    const merge = named[index] ?? (await findSquash(context, release, baseCommits, side));
    // It may have been meant for another branch, and have come here with that one.
    found.push((merge?.trailers?.base ?? base) === base ? merge : undefined);
  }
  const mergeOfEach = await withoutReplaced(context, candidates, found, baseCommits);
  // The job of one package leaves the pull requests of the others to their jobs.
  const concerned = new Set(packagesConcerned(context.project, context.options.packages));
  const own = mergeOfEach.filter((_, index) => candidates[index] && concerned.has(candidates[index].package));
  for (const merge of baseCommits.filter((commit) => own.includes(commit)).reverse()) {
    const released = candidates.filter((_, index) => mergeOfEach[index] === merge);
    yield await describeMerged(context, merge, released, baseCommits, side);
  }
}

async function describeMerged(
  context: ReleaseContext,
  merge: BaseCommit,
  released: readonly PackageRelease[],
  baseCommits: readonly BaseCommit[],
  side: RemoteSide,
): Promise<MergedRelease> {
  const trailers = baseCommits
    .slice(baseCommits.indexOf(merge))
    .find((each) => released.some((release) => proposedVersion(release.package, each.trailers?.tags ?? [])))?.trailers;
  const last = await lastCommitOf(merge, baseCommits, side);
  const following = baseCommits.slice(0, Math.max(0, pluck(baseCommits, 'oid').indexOf(last)));
  const renumbered = released.filter(({ tag }) => trailers && !trailers.tags.includes(tag));
  const completed = (await completingCommit(context, renumbered, following)) ?? last;
  const commit = (await revertingCommit(context, released, { commit: completed, trailers }, baseCommits)) ?? completed;

  const updates = dependencyUpdates(context, released);
  const releases = released.map(async ({ package: pkg, version, reason }): Promise<NextRelease> => {
    const rows = rowsOfRelease(context, pkg, version);
    const later = new Set(await rowsAfter(context, rows, commit));
    const changes = [...changesOf(rows.filter((row) => !later.has(row))), ...(updates.get(pkg) ?? [])];
    return { package: pkg, version, reason, changes };
  });
  return { commit, merge, trailers, releases: await describeReleases(context, await Promise.all(releases)) };
}

/**
 * A merge that was not tagged is replaced by the pull request that corrected it. If that kept one package's version and
 * raised another's, both are tagged at the later merge.
 */
async function withoutReplaced(
  { project: { files, repository } }: ReleaseContext,
  releases: readonly PackageRelease[],
  mergeOfEach: readonly (BaseCommit | undefined)[],
  baseCommits: readonly BaseCommit[],
): Promise<(BaseCommit | undefined)[]> {
  const textAt = batchedTexts(repository.reader);
  const replacementOf = async (merge: BaseCommit): Promise<BaseCommit | undefined> => {
    const replacing = releases.map(async ({ package: { definition } }, index) => {
      const [own, parent] = [mergeOfEach[index], merge.parents[0]];
      if (!own || !parent || !definition || baseCommits.indexOf(own) >= baseCommits.indexOf(merge)) return undefined;
      const texts = await Promise.all([parent, merge.oid].map((oid) => textAt(oid, definition.path)));
      const [before, after] = texts.map((text) => versionsAt(files, definition, text)[0]);
      return before !== undefined && before !== after ? own : undefined;
    });
    return (await Promise.all(replacing)).find(isDefined);
  };
  const merges = unique(mergeOfEach.filter(isDefined));
  const replacements = await Promise.all(merges.map(replacementOf));
  return mergeOfEach.map((merge) => merge && (replacements[merges.indexOf(merge)] ?? merge));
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

/** For each release, the newest commit whose trailers name its tag, unless a reviewer took its version out again. */
async function findByTrailers(
  reader: GitReader,
  releases: readonly PackageRelease[],
  baseCommits: readonly BaseCommit[],
): Promise<(BaseCommit | undefined)[]> {
  const named = releases.flatMap((release) => {
    const merge = baseCommits.find(({ trailers }) => trailers?.tags.includes(release.tag));
    return merge ? [{ release, merge, definition: release.package.definition }] : [];
  });
  const written = named.filter(({ definition }) => definition);
  const files = await reader.readFiles(
    written.map(({ merge, definition }) => ({ commit: merge.oid, path: definition?.path ?? '' })),
  );
  const lacking = written.filter(
    ({ definition }, index) => !decodeOrSkip(files[index])?.includes(definition?.text ?? ''),
  );
  const found = new Map(
    named.filter((entry) => !lacking.includes(entry)).map(({ release, merge }) => [release, merge]),
  );
  return releases.map((release) => found.get(release));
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

/** The newest commit that put the version into the manifest or the changelog, and is known to be a release. */
async function findSquash(
  { project }: ReleaseContext,
  release: PackageRelease,
  baseCommits: readonly BaseCommit[],
  side: RemoteSide,
): Promise<BaseCommit | undefined> {
  const { reader } = project.repository;
  const { package: pkg, history, tag } = release;
  const [definition, changelog] = [pkg.definition, changelogFor(history.changelog, release.version)];
  const textAt = batchedTexts(reader);

  for (const commit of baseCommits) {
    const [parent] = commit.parents;
    if (
      parent === undefined ||
      !(isMerge(commit) || commit.files.some((path) => path === definition?.path || path === changelog?.path))
    )
      continue;
    const [[versionCommit], hasNotes] = await Promise.all([
      definition ? findVersionCommits({ files: project.files, textAt }, [commit], [definition], definition.text) : [],
      addsSection(textAt, release, commit),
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
