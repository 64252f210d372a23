// Weighs what commit messages leave open. It costs at most two git processes, and none where every commit has a type.
import { Ancestry } from '../commits/ancestry';
import { categoryOf } from '../commits/categories';
import { changesOf, toldElsewhere, type Change } from '../commits/change';
import { mergedBranches } from '../commits/merges';
import { messageOf } from '../commits/message';
import type { Commit } from '../git/types';
import type { Package, PackageHistory, Project } from '../project/project';
import type { Release } from '../releases/release';
import { uniqueBy } from '../support/collections';
import { collecting } from '../support/problem';
import { levelBetween } from '../version/parts';
import { isStable } from '../version/scheme';
import { HABIT_RELEASES, habitFor, isOpenToHabits, type PastRelease } from './habits';
import { commitOwnership, type Histories } from './read-histories';
import { withWrittenVersion } from './sources/named-versions';
import { withFragments } from './sources/news-fragments';

/** The most commits whose paths are read, and the most that past releases are read from. */
const MAX_COMMITS_WITH_PATHS = 500;
const MAX_PAST_COMMITS = 1500;

type Revise = (change: Change) => Change;

/** `choosesBump` is false if the user has named the bump, so that only what the notes need is read. */
export async function withEvidence(project: Project, histories: Histories, choosesBump: boolean): Promise<Histories> {
  const problems = [...histories.problems];
  const of = new Map<Package, PackageHistory>();
  for (const [pkg, history] of histories.of)
    of.set(
      pkg,
      (await collecting(problems, () => withFragments(project, pkg, withWrittenVersion(pkg, history)))) ?? history,
    );
  const revise = (pkg: Package, history: PackageHistory, revision: Revise): void => {
    of.set(pkg, {
      ...history,
      changes: history.changes.map(revision),
      stableChanges: history.stableChanges.map(revision),
    });
  };

  const needPaths = [...of].filter(([, { stableChanges }]) =>
    stableChanges.some(({ isGuess, kind }) => isGuess || kind === 'change-file'),
  );
  const logged = await commitsWithPaths(
    project,
    histories,
    needPaths.map(([pkg]) => pkg),
  );
  for (const [pkg, history] of needPaths) revise(pkg, history, byPaths(logged ?? history.commits, history));

  const { learn = true, defaultBump } = project.config;
  if (choosesBump && learn && defaultBump === undefined) {
    const open = [...of].filter(
      ([{ lastStable, scheme }, { stableChanges }]) =>
        lastStable && !scheme.advance && isOpenToHabits(stableChanges, lastStable.version.release[0] === 0),
    );
    const pastOf = await pastReleases(
      project,
      open.map(([pkg]) => pkg),
    );
    for (const [pkg, history] of open) revise(pkg, history, habitFor(history.stableChanges, pastOf(pkg)));
  }
  return {
    ...histories,
    of,
    problems,
    warnings: [...histories.warnings, ...[...of.values()].flatMap((own) => own.warnings ?? [])],
  };
}

/** Undefined if the packages' own commits will do, as in a monorepo, where they come with their paths. */
async function commitsWithPaths(
  { packages, repository, head }: Project,
  { commitsWithFiles }: Histories,
  needing: readonly Package[],
): Promise<Commit[] | undefined> {
  const isSingle = packages.length === 1;
  if (!needing.some(({ last, lastStable }) => isSingle || last !== lastStable)) return undefined;
  if (commitsWithFiles) return commitsWithFiles.slice(0, MAX_COMMITS_WITH_PATHS);
  const base = needing[0]?.lastStable?.tag.commit;
  return repository.reader.log({
    from: head.commit,
    exclude: base ? [base] : [],
    limit: MAX_COMMITS_WITH_PATHS,
    withFiles: true,
  });
}

/** Paths tell what a plain commit is, and which commits a change file stands for: its own, and those of its pull request. */
function byPaths(commits: readonly Commit[], { stableChanges }: PackageHistory): Revise {
  const byOid = new Map(commits.map((commit) => [commit.oid, commit]));
  const changeFiles = new Set(stableChanges.flatMap(({ kind, source }) => (kind === 'change-file' ? source : [])));
  // The oldest commit that touches a file added it.
  const addedBy = new Map(
    commits.flatMap((commit) =>
      commit.files.flatMap((path) => (changeFiles.has(path) ? [[path, commit] as const] : [])),
    ),
  );
  const adding = new Set(addedBy.values());
  const merges = [...mergedBranches(commits)].filter(
    ([merge, branch]) => messageOf(merge).pullRequest && branch.some((commit) => adding.has(commit)),
  );
  const told = new Set([...adding, ...merges.flat(2)]);
  return (change) => {
    const origin = addedBy.get(change.source);
    if (origin) {
      const [merge = origin] = merges.find(([, branch]) => branch.includes(origin)) ?? [];
      return { ...change, commit: origin.oid, author: origin.author, pullRequest: messageOf(merge).pullRequest };
    }
    const commit = byOid.get(change.source);
    if (commit && told.has(commit)) return toldElsewhere(change);
    return commit && change.isGuess && !change.type
      ? { ...change, category: categoryOf(change.description, commit.files) ?? change.category }
      : change;
  };
}

/** Each package's last stable releases with their changes, newest first, from one log. */
async function pastReleases(project: Project, packages: readonly Package[]): Promise<(pkg: Package) => PastRelease[]> {
  const releasesOf = ({ releases, lastStable, scheme }: Package): Release[] =>
    uniqueBy(
      releases.filter(
        ({ version }) => lastStable && isStable(version) && scheme.compare(version, lastStable.version) <= 0,
      ),
      ({ tag }) => tag.commit,
    ).slice(0, HABIT_RELEASES + 1);
  if (packages.every((pkg) => releasesOf(pkg).length < 2)) return () => [];
  const own = project.packages.length === 1 ? packages.flatMap(releasesOf).map(({ tag }) => tag.commit) : undefined;
  const [commits, belongsTo] = await Promise.all([
    project.repository.reader.log({
      from: own?.[0] ?? project.head.commit,
      exclude: own?.slice(-1),
      limit: MAX_PAST_COMMITS,
      withFiles: !own,
    }),
    commitOwnership(project),
  ]);
  const ancestry = new Ancestry(commits);
  const known = new Set(commits.flatMap(({ oid, parents }) => [oid, ...parents]));
  return (pkg) => {
    const releases = releasesOf(pkg).filter(({ tag }) => known.has(tag.commit));
    return releases.flatMap(({ tag, version }, index): PastRelease[] => {
      const earlier = releases.slice(index + 1);
      const before = earlier[0]?.version;
      if (!before) return [];
      const brought = ancestry
        .between(
          tag.commit,
          earlier.map((release) => release.tag.commit),
        )
        .filter((commit) => belongsTo(commit, pkg));
      return [
        {
          level: levelBetween(before, version),
          isBelowOne: before.release[0] === 0,
          changes: changesOf(brought, project.config),
        },
      ];
    });
  };
}
