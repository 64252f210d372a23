// The ledger of releases that have been made: for their notes, and for the habits that they show.

import { needsPrecedents, PRECEDENT_RELEASES, precedentsIn } from '../changelog/precedents';
import { CommitRanges } from '../commits/ranges';
import type { ProjectFiles } from '../files/project-files';
import { shallowCommits } from '../git/git-dir';
import { batchedTexts } from '../git/old-texts';
import type { Commit, GitReader, Tag } from '../git/types';
import { namesOf } from '../project/package-version';
import type { Package, Project } from '../project/project';
import { findLastReleases, type Release } from '../releases/release';
import { cacheFor, groupBy, isDefined, memoized, pluck, sole, unique, uniqueBy } from '../support/collections';
import { isChangeFile } from '../support/path-kind';
import { collecting } from '../support/problem';
import { levelBetween } from '../version/parts';
import { isStable } from '../version/scheme';
import { changesBetween, readingOf, rowsOf, type Reading } from './between';
import { HABIT_RELEASES, habitFor, isOpenToHabits, type PastRelease } from './habits';
import { type PackageHistory } from './ledger';
import { ledgerOf } from './package-history';
import { byPolicies } from './policies';
import { changesOf, revised, type Row } from './row';
import { remainderOf } from './shipped';
import { changeFor, parseChangeFile, type ChangeFile } from './sources/change-files';
import { withWritten } from './sources/written-changes';
import { plainWalk, readWalk, type Stretch, type Walk } from './walk';

export interface PastChanges {
  rows: Row[];
  /** This clone is shallow, and lacks some of its commits. */
  isCutOff: boolean;
}

/** What each release was made of, from one walk of the history. */
export async function readPastChanges(
  project: Project,
  releases: readonly { package: Package; release: Release }[],
): Promise<Map<Release, PastChanges>> {
  const { repository, config, files } = project;
  const stretches: (Stretch & { release: Release })[] = [];
  const byTip = groupBy(
    releases.map(({ package: pkg, release }) => ({ pkg, release, releases: releasesBefore(pkg, release) })),
    ({ release }) => release.tag.commit,
  );
  const reader = await withAncestry(
    repository.reader,
    [...byTip.keys()],
    pluck([...byTip.values()].flat(), 'releases'),
  );
  for (const [tip, before] of byTip) {
    const lasts = await findLastReleases(reader, tip, pluck(before, 'releases'));
    for (const [index, { pkg, release, releases: earlier }] of before.entries())
      stretches.push({ pkg, release, tip, base: { scheme: pkg.scheme, releases: earlier, ...lasts[index] } });
  }
  if (stretches.length === 0) return new Map();
  const walk = await readWalk(project, stretches, () => true, await commitsSinceMove(project, stretches));
  const reading = readingOf(walk, config);
  const edge = shallowCommits(repository);

  const changesOfRelease = async (stretch: Stretch & { release: Release }): Promise<[Release, PastChanges]> => {
    const { pkg, release, base, tip } = stretch;
    const between = changesBetween(reading, stretch, true, release.version);
    const since = isStable(release.version) ? base.lastStable : base.last;
    const commits = walk.ranges.between(tip, [since?.tag.commit]);
    const used = await usedChangeFiles(files, walk, commits, stretch);
    const rows = withWritten(
      walk,
      used.flatMap((file) => changeFor(file, namesOf(pkg)) ?? []),
      isStable(release.version) ? between.stableRows : between.rows,
    );
    // Releases from before the project took up change files have only their commits.
    const told = used.length > 0 && config.changeFilesOnly ? byPolicies(rows, pkg, config) : rows;
    return [release, { rows: told, isCutOff: commits.some(({ oid }) => edge.has(oid)) }];
  };
  return new Map(await Promise.all(stretches.map(changesOfRelease)));
}

/**
 * Checking that a release descends from the previous one walks the history. With several tips, one shared walk answers
 * nearly all such checks.
 */
async function withAncestry(
  reader: GitReader,
  [tip, ...others]: readonly string[],
  earlier: readonly (readonly Release[])[],
): Promise<GitReader> {
  const starts = earlier.flatMap((own) => [own[0], own.find(({ version }) => isStable(version))].filter(isDefined));
  if (tip === undefined || others.length === 0 || starts.length === 0) return reader;
  const ranges = await CommitRanges.read(reader, tip, unique(starts.map(({ tag }) => tag.commit)), others, false);
  return {
    ...reader,
    reachable: async (commits, from) =>
      commits.every((commit) => ranges.reaches(from, commit)) ? new Set(commits) : reader.reachable(commits, from),
  };
}

/** The commits after the releases, if a package's manifest was somewhere else then. */
async function commitsSinceMove(
  { repository: { reader }, head }: Project,
  stretches: readonly Stretch[],
): Promise<Commit[]> {
  const textAt = batchedTexts(reader);
  const hasMoved = await Promise.all(
    stretches.map(
      async ({
        pkg: {
          isMain,
          manifests: [manifest],
        },
        tip,
      }) =>
        !isMain && manifest !== undefined && tip !== head.commit && (await textAt(tip, manifest.path)) === undefined,
    ),
  );
  const moved = stretches.find((_, index) => hasMoved[index]);
  return moved ? reader.log({ from: head.commit, exclude: [moved.tip], withFiles: true }) : [];
}

/** A moving tag such as v1.2 may be on the same commit. */
function releasesBefore({ releases, scheme }: Package, { version, tag }: Release): Release[] {
  return releases.filter((other) => scheme.compare(other.version, version) < 0 && other.tag.commit !== tag.commit);
}

/** The change files that a release was made from: those that named the package in its commits, as they were last. */
async function usedChangeFiles(
  files: ProjectFiles,
  { textAt }: Walk,
  commits: readonly Commit[],
  { pkg, tip, release }: Stretch & { release: Release },
): Promise<ChangeFile[]> {
  const parsed = async (commit: string | undefined, path: string): Promise<ChangeFile | undefined> => {
    const text = commit === undefined ? undefined : await textAt(commit, path);
    const file =
      text === undefined
        ? undefined
        : await collecting([], () => parseChangeFile({ path: `${commit}:${path}`, text, encoding: 'utf-8' }, files));
    return file && namesOf(pkg).some((name) => file.bumps.has(name))
      ? { ...file, file: { ...file.file, path } }
      : undefined;
  };
  const edits = commits.flatMap((commit) => commit.files.filter(isChangeFile).map((path) => ({ path, commit })));
  const used = uniqueBy(edits, ({ path }) => path)
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map(async ({ path, commit }) => {
      const [atRelease, before] = await Promise.all([parsed(tip, path), parsed(commit.parents[0], path)]);
      // A pre-release keeps its change files. A stable release takes the package out of them.
      if (!isStable(release.version)) return atRelease;
      return atRelease === undefined && (commit.oid === tip || commit.files.includes(pkg.definition?.path ?? ''))
        ? before
        : undefined;
    });
  return (await Promise.all(used)).filter(isDefined);
}

/** The most commits that past releases are read from. */
const MAX_PAST_COMMITS = 1500;

const pastWalks = cacheFor<Promise<Walk>>();

/** The histories, with each guessed bump replaced by what the package's last releases did in such a case. */
export async function withHabits(
  project: Project,
  histories: Map<Package, PackageHistory>,
  config = project.config,
): Promise<Map<Package, PackageHistory>> {
  if (config.learn === false || config.defaultBump !== undefined) return histories;
  const open = [...histories].filter(
    ([{ lastStable, scheme }, { stableChanges }]) =>
      lastStable && !scheme.advance && isOpenToHabits(stableChanges, lastStable.version.release[0] === 0),
  );
  const reading = await readPast(
    project,
    open.map(([pkg]) => pkg),
    config,
  );

  const result = new Map(histories);
  for (const [pkg, history] of open) {
    const habit = habitFor(history.stableChanges, reading ? pastReleases(reading, pkg) : []);
    const revise = memoized((row: Row) => revised(row, habit));
    result.set(pkg, { ...history, ...ledgerOf(history.rows.map(revise), history.stableRows.map(revise)) });
  }
  return result;
}

/** The histories, with each change marked as the package's changelog has listed earlier ones like it. */
export async function withPrecedents(
  project: Project,
  histories: Map<Package, PackageHistory>,
): Promise<Map<Package, PackageHistory>> {
  if (project.config.learn === false) return histories;
  const open = [...histories].filter(
    ([, { changelog, stableChanges }]) => changelog && needsPrecedents(changelog, stableChanges),
  );
  const reading = await readPast(
    project,
    open.map(([pkg]) => pkg),
  );
  const result = new Map(histories);
  for (const [pkg, history] of open) {
    const { changelog, rows, stableRows, untagged } = history;
    if (!reading || !changelog) continue;
    const mark = precedentsIn(changelog, pastReleases(reading, pkg, PRECEDENT_RELEASES));
    const revise = memoized((row: Row) => revised(row, mark));
    result.set(pkg, {
      ...history,
      ...ledgerOf(rows.map(revise), stableRows.map(revise)),
      untagged: untagged && { ...untagged, rows: untagged.rows.map(revise) },
    });
  }
  return result;
}

/** The commits of the last releases, read once. Undefined if none of the `wanted` packages has had two releases. */
export async function readPast(
  project: Project,
  wanted: readonly Package[],
  config = project.config,
): Promise<Reading | undefined> {
  const { repository, packages, head } = project;
  if (!wanted.some((pkg) => stableReleasesOf(pkg).length > 1)) return undefined;
  const own = sole(packages) && packages.flatMap(stableReleasesOf).map(({ tag }) => tag.commit);
  const query = { from: own?.[0] ?? head.commit, exclude: own?.slice(-1), limit: MAX_PAST_COMMITS, withFiles: !own };
  const walk = await pastWalks(project, '', async () => plainWalk(project, await repository.reader.log(query)));
  return readingOf(walk, config);
}

function stableReleasesOf({ releases, lastStable, scheme }: Package): Release[] {
  const stable = releases.filter(
    ({ version }) => lastStable && isStable(version) && scheme.compare(version, lastStable.version) <= 0,
  );
  return uniqueBy(stable, ({ tag }) => tag.commit).slice(0, HABIT_RELEASES + 1);
}

/** Newest first. */
export function pastReleases(
  reading: Reading,
  pkg: Package,
  limit = HABIT_RELEASES,
): (PastRelease & { version: string; tag: Tag })[] {
  const { ranges, ownership } = reading.walk;
  const releases = stableReleasesOf(pkg).filter(({ tag }) => ranges.knows(tag.commit));
  return releases.slice(0, limit).flatMap(({ tag, version }, index) => {
    const earlier = releases.slice(index + 1);
    const before = earlier[0]?.version;
    if (!before) return [];
    const commits = ranges
      .between(
        tag.commit,
        earlier.map((release) => release.tag.commit),
      )
      .filter((commit) => ownership.of(commit).owners.has(pkg));
    const changes = changesOf(rowsOf(reading, pkg, remainderOf(commits)));
    return {
      version: version.text,
      tag,
      level: levelBetween(before, version),
      isBelowOne: before.release[0] === 0,
      changes,
    };
  });
}
