// Reads the history once, for all packages, with all that ownership and "shipped" need from git.

import { mergedBranches } from '../commits/merges';
import { messageOf } from '../commits/message';
import { CommitRanges } from '../commits/ranges';
import { changeReader } from '../commits/read-changes';
import { shallowCommits } from '../git/git-dir';
import { batchedTexts, type TextReader } from '../git/old-texts';
import type { Commit } from '../git/types';
import type { Package, Project } from '../project/project';
import type { Release } from '../releases/release';
import { isDefined, memoized, once, pluck, sole, unique } from '../support/collections';
import { isIgnoredPath } from '../support/path-kind';
import { baseOf, dirOf, isWithin } from '../support/paths';
import { highestLevel, type Level } from '../version/scheme';
import { possibleSquashes } from './copies';
import { findImported } from './imported';
import { unreleasedMembers } from './members';
import { findMoves, type Move } from './moves';
import { Ownership, type OwnershipFacts } from './ownership';
import { findInheritors } from './shared-values';
import { offBranchReleases, startsOf, type BranchPackage } from './shipped';
import { findVersionCommits } from './version-commit';

/** All that is known of the commits, so that later decisions need no more git calls. */
export interface Walk {
  ranges: CommitRanges;
  /** The commits that each merge brought in, without those of merges inside. */
  branches: ReadonlyMap<Commit, Commit[]>;
  /** The pull request's merge that brought a commit. */
  mergeOf: ReadonlyMap<Commit, Commit>;
  ownership: Ownership;
  moves: readonly Move[];
  /** For a release on another branch, the commits that brought its version to this one. */
  versionCommits: ReadonlyMap<Release, readonly Commit[]>;
  textAt: TextReader;
}

/** A package's commits from one of its releases up to `tip`. */
export interface Stretch {
  pkg: Package;
  /** Its releases as they were then. */
  base: BranchPackage;
  tip: string;
}

/** Where one package has every commit, only this many are read with their files. */
const MAX_COMMITS_WITH_FILES = 500;

/** `wantsFiles` is asked only if ownership does not need the files anyway. `later` commits may have moved a package. */
export async function readWalk(
  project: Project,
  stretches: readonly Stretch[],
  wantsFiles: (commits: readonly Commit[]) => boolean,
  later: readonly Commit[] = [],
): Promise<Walk> {
  const { repository, packages, files, config } = project;
  const { reader } = repository;
  const layout = await layoutFactsOf(project);
  const [head = project.head.commit, ...otherTips] = unique(pluck(stretches, 'tip'));
  const offBranch = stretches.map((stretch) => ({ ...stretch, releases: offBranchReleases(stretch.base) }));
  const sideTips = unique([
    ...otherTips,
    ...offBranch.flatMap(({ releases }) => releases.map(({ tag }) => tag.commit)),
  ]);
  const hasAll =
    sole(packages) !== undefined &&
    packages.every(({ isMain, dir }) => isMain || dir === '') &&
    layout.members.every(({ partOf }) => partOf) &&
    layout.unread.length === 0;
  // Files also tell a squash from a commit that only has the same subject.
  const needsFiles =
    !hasAll ||
    sideTips.length > 0 ||
    layout.isIgnored !== undefined ||
    config.moveMembers === 'changed' ||
    config.minimumBump === 'patch';
  const logged = await CommitRanges.read(
    reader,
    head,
    stretches.flatMap(({ base }) => startsOf(base)),
    sideTips,
    needsFiles,
  );
  const ranges =
    !needsFiles && logged.commits.length > 0 && wantsFiles(logged.commits)
      ? await logged.withFiles(reader, head, MAX_COMMITS_WITH_FILES)
      : logged;

  const textAt = batchedTexts(reader);
  const read = changeReader(config);
  const declaredBy = (commits: readonly Commit[]): Level =>
    highestLevel(commits.flatMap(read).map(({ level, isGuess }) => (isGuess ? undefined : level))) ?? 'patch';
  const squashed = offBranch.flatMap(({ pkg: { definition }, base, tip, releases }) =>
    releases.map(async (release) => {
      const commits = ranges.between(tip, [base.last?.tag.commit, release.tag.commit]);
      const theirs = ranges.between(release.tag.commit, [tip]);
      const theirLevel = once(() => declaredBy(theirs));
      // If a commit calls for a higher bump than that release's commits did, it is their squash only if its files equal
      // the tag's.
      const isCovered = async (commit: Commit): Promise<boolean> => {
        const level = declaredBy([commit]);
        if (level === 'patch' || highestLevel([level, theirLevel()]) === theirLevel()) return true;
        const pairs = commit.files.map((path) =>
          Promise.all([commit.oid, release.tag.commit].map((at) => textAt(at, path))),
        );
        return (await Promise.all(pairs)).every(([here, there]) => here === there);
      };
      const possible = definition ? possibleSquashes(commits, theirs) : [];
      const covered = await Promise.all(possible.map(isCovered));
      const squashes = possible.filter((_, index) => covered[index]);
      const bringing = async (version: string, among: readonly Commit[]): Promise<Commit[]> =>
        pluck(await findVersionCommits({ files, textAt }, among, definition ? [definition] : [], version), 'commit');
      // The release's branch may have gone on to the next development version, which is all that its squash shows.
      const opened =
        base.current?.dev && base.scheme.compare(base.current, release.version) > 0 ? definition : undefined;
      const found = await Promise.all([
        bringing(release.version.text, squashes),
        opened
          ? bringing(
              opened.text,
              squashes.filter((commit) => read(commit).every(({ level, isGuess }) => !level || isGuess)),
            )
          : [],
      ]);
      return [release, found.flat()] as const;
    }),
  );
  const callsForBump = (commit: Commit): boolean => read(commit).some(({ level }) => level);
  const [moves, inheritors, versionCommits] = await Promise.all([
    hasAll ? [] : findMoves(project, layout.members, [...later, ...ranges.commits], textAt),
    hasAll || config.indirectChanges === false
      ? new Map()
      : findInheritors(project, layout.members, ranges.commits, callsForBump, textAt),
    Promise.all(squashed),
  ]);
  const lastReleases = stretches.flatMap(({ base }) => base.last?.tag.commit ?? []);
  // Each commit at the edge of a shallow clone looks like the start of another history.
  const imported = findImported(ranges, head, shallowCommits(repository).size > 0 ? [] : lastReleases);
  return {
    ...walkOf(project, ranges, head, { ...layout, moves, inheritors, imported }),
    versionCommits: new Map(versionCommits),
    textAt,
  };
}

/** A walk over commits that are read already, with ownership by today's folders alone. */
export async function plainWalk(project: Project, commits: readonly Commit[]): Promise<Walk> {
  const facts = { ...(await layoutFactsOf(project)), moves: [], inheritors: new Map(), imported: new Set<string>() };
  const walk = walkOf(project, new CommitRanges(commits), commits[0]?.oid, facts);
  return { ...walk, versionCommits: new Map(), textAt: batchedTexts(project.repository.reader) };
}

export function walkOf(
  { packages }: Project,
  ranges: CommitRanges,
  head: string | undefined,
  facts: OwnershipFacts,
): Omit<Walk, 'versionCommits' | 'textAt'> {
  // This branch comes first, so that its merges are not taken for another branch's.
  const branches = mergedBranches([...[ranges.get(head)].filter(isDefined), ...ranges.commits]);
  const mergeOf = new Map(
    [...branches].flatMap(([merge, branch]) =>
      messageOf(merge).pullRequest ? branch.map((commit) => [commit, merge] as const) : [],
    ),
  );
  return { ranges, branches, mergeOf, moves: facts.moves, ownership: new Ownership(packages, ranges, branches, facts) };
}

const layoutFactsOf = memoized(
  async (project: Project): Promise<Pick<OwnershipFacts, 'members' | 'unread' | 'watchers' | 'isIgnored'>> => {
    const { packages, config, dir, files, manifests, cwd } = project;
    const watching = packages.filter(({ watch }) => watch.length > 0);
    const globs = watching.length > 0 || config.ignoreChanges ? await import('../support/globs') : undefined;
    const matcher = (patterns: readonly string[]): ((path: string) => boolean) =>
      globs?.pathMatcher(patterns) ?? (() => false);
    const roots = manifests.filter((manifest) => manifest.workspace === manifest.dir);
    const isMemberManifest = (path: string): boolean =>
      roots.some((root) => baseOf(root.path) === baseOf(path) && isWithin(root.dir, path)) && !isIgnoredPath(path, cwd);
    const ignoring = [
      config.ignoreChanges &&
        matcher(config.ignoreChanges.map((glob) => glob.replace(/^!?/, (sign) => sign + (dir && `${dir}/`)))),
      config.packagedFilesOnly ? (await import('./unpackaged')).unpackagedMatcher(manifests) : undefined,
    ].filter(isDefined);
    return {
      members: unreleasedMembers(project).map((member) =>
        config.indirectChanges === false ? { ...member, shippedBy: [], mayBeBundled: false } : member,
      ),
      unread: files.missing().filter(isMemberManifest).map(dirOf),
      watchers: watching.map((pkg) => ({ pkg, watches: matcher(pkg.watch) })),
      isIgnored: ignoring.length > 0 ? (path) => ignoring.some((matches) => matches(path)) : undefined,
    };
  },
);
