import { unreleasedChanges } from '../changelog/changelog';
import { changesOf, type Change } from '../commits/change';
import { shallowCommits } from '../git/git-dir';
import type { Commit, Entry } from '../git/types';
import { findChangelog } from '../project/find-changelog';
import { ignoreMatcher } from '../project/layout/exemptions';
import type { Package, PackageHistory, Project } from '../project/project';
import { cached, groupBy, isDefined, memoized, pluck, unique } from '../support/collections';
import { ancestorsOf, baseOf, dirOf } from '../support/paths';
import { collecting, type Problem, type Warning } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { isStable } from '../version/scheme';
import { ReleaseHistory, type Unreleased } from './shipped';
import {
  CHANGE_DIR,
  changeFor,
  readChangeFiles,
  untrackedChangeFiles,
  untrackedWarnings,
  type ChangeFile,
} from './sources/change-files';

export interface Histories {
  of: Map<Package, PackageHistory>;
  problems: Problem[];
  warnings: Warning[];
  /** The unreleased commits of all packages, if they were read with their files. */
  commitsWithFiles?: Commit[];
}

/** What has changed in each package, from one walk of the history. */
export async function readHistories(project: Project): Promise<Histories> {
  const { repository, packages, head, config, files, branchKind } = project;
  const problems: Problem[] = [];
  const untracked = untrackedChangeFiles(files);
  const warnings = untrackedWarnings(untracked);
  // A package that never gets a tag has no commit to count from.
  const counted = new Set(packages.filter(({ isUntagged, isIgnored, last }) => last ?? !(isUntagged || isIgnored)));
  const [history, changeFiles = [], belongsTo, isRelevant] = await Promise.all([
    ReleaseHistory.read(
      repository.reader,
      head.commit,
      branchKind,
      [...counted],
      packages.length > 1 || Boolean(config.ignoreChanges),
    ),
    collecting(problems, () => readChangeFiles(files)),
    commitOwnership(project),
    commitRelevance(project),
  ]);
  const wasPrereleased = prereleasedFiles(project, changeFiles);
  const shallow = shallowCommits(repository);
  let isShallow = false;

  const of = new Map<Package, PackageHistory>();
  for (const pkg of packages) {
    const changesIn = (commits: readonly Commit[]): Change[] =>
      changesOf(
        commits.filter((commit) => belongsTo(commit, pkg) && isRelevant(commit, pkg)),
        config,
      );
    const { commits, unshipped, unshippedStable, ...sides } = counted.has(pkg)
      ? history.unreleased(pkg, changesIn)
      : NOTHING_UNRELEASED;
    isShallow ||= shallow.size > 0 && [...commits, ...unshippedStable].some(({ oid }) => shallow.has(oid));

    const changelog = await collecting(problems, () => findChangelog(project, pkg));
    const names = namesOf(pkg);
    const ownFiles = changeFiles.filter(({ bumps }) => names.some((name) => bumps.has(name)));
    // A release branch that is not merged yet has used the change files that its commits added.
    const used = new Set(
      sides.floor && commits.filter((commit) => !unshipped.includes(commit)).flatMap((commit) => commit.files),
    );
    const written = [
      ...ownFiles.flatMap((file) => changeFor(file, names) ?? []).filter(({ source }) => !used.has(source)),
      ...(changelog ? unreleasedChanges(changelog, config) : []),
    ];
    const prereleased = await wasPrereleased(pkg);
    const fromCommits = changesIn(unshipped);
    of.set(pkg, {
      ...sides,
      commits: commits.filter((commit) => belongsTo(commit, pkg)),
      changes: [...written.filter(({ source }) => !prereleased.has(source)), ...fromCommits],
      stableChanges: [...written, ...(unshippedStable === unshipped ? fromCommits : changesIn(unshippedStable))],
      changelog,
      changeFiles: ownFiles,
    });
  }
  if (isShallow) {
    const message = 'This clone is shallow, and its history ends before the last release.';
    problems.push({ code: 'shallow-history', message, fix: 'Run git fetch --unshallow --tags.' });
  }
  problems.push(...(await unknownPackages(changeFiles, project)));
  return { of, problems, warnings, commitsWithFiles: history.commitsWithFiles() };
}

const NOTHING_UNRELEASED: Unreleased = { commits: [], unshipped: [], unshippedStable: [], sideReleases: [] };

/** A pre-release keeps its change files for the stable notes. These are the ones that a package's last one has used. */
function prereleasedFiles(
  { repository, otherTools }: Project,
  changeFiles: readonly ChangeFile[],
): (pkg: Package) => Promise<Set<string>> {
  const paths = changeFiles.map(({ file }) => file.path);
  const noted = paths.filter(
    (path) => dirOf(path) !== CHANGE_DIR || otherTools?.preMode?.used?.includes(baseOf(path).replace(/\.md$/, '')),
  );
  const byCommit = new Map<string, Promise<Entry[]>>();
  return async ({ last }) => {
    const commit = last && !isStable(last.version) ? last.tag.commit : undefined;
    const entries =
      commit === undefined ? [] : await cached(byCommit, commit, () => repository.reader.treeEntries(commit, paths));
    return new Set([...noted, ...pluck(entries, 'path')]);
  };
}

/** A commit that changes only paths under "ignoreChanges" in a package is no change of it. */
async function commitRelevance(project: Project): Promise<(commit: Commit, pkg: Package) => boolean> {
  const { config, dir } = project;
  if (!config.ignoreChanges) return () => true;
  const { globMatcher } = await import('../support/globs');
  const globs = config.ignoreChanges.flatMap((glob) => [glob, `${glob.replace(/\/$/, '')}/**`]);
  const isIgnored = globMatcher(globs.map((glob) => glob.replace(/^!?/, (sign) => sign + (dir && `${dir}/`))));
  const belongsTo = await commitOwnership(project);
  const narrowed = memoized((commit: Commit) => ({
    ...commit,
    files: commit.files.filter((path) => !isIgnored(path)),
  }));
  return (commit, pkg) => {
    const rest = narrowed(commit);
    return commit.files.length === 0 || (rest.files.length > 0 && belongsTo(rest, pkg));
  };
}

/** The package's own name, and the names of the manifests that are bumped with it. */
export function namesOf({ name, manifests }: Package): string[] {
  return unique([name, ...manifests.flatMap((manifest) => manifest.name ?? [])]);
}

/** A changed file counts for the innermost package that contains it (else the main one), and for any that watch it. */
export const commitOwnership = memoized(
  async ({ packages }: Project): Promise<(commit: Commit, owner: Package) => boolean> => {
    if (packages.length === 1) return () => true;
    const { globMatcher } = await import('../support/globs');
    const byDir = groupBy(packages, ({ dir }) => dir);
    const main = packages.find(({ isMain }) => isMain);
    const watchers = packages
      .filter(({ watch }) => watch.length > 0)
      .map((pkg) => ({ pkg, watches: globMatcher(pkg.watch.flatMap((glob) => [glob, `${glob}/**`])) }));
    const ownersOf = (path: string): (Package | undefined)[] => [
      ...(ancestorsOf(dirOf(path))
        .map((dir) => byDir.get(dir))
        .find(isDefined) ?? [main]),
      ...watchers.filter(({ watches }) => watches(path)).map(({ pkg }) => pkg),
    ];
    const owners = memoized(({ files }: Commit) => new Set(files.length === 0 ? [main] : files.flatMap(ownersOf)));
    return (commit, owner) => owners(commit).has(owner);
  },
);

async function unknownPackages(changeFiles: readonly ChangeFile[], project: Project): Promise<Problem[]> {
  const known = new Set(project.packages.flatMap(namesOf));
  const isIgnored = await ignoreMatcher(project);
  return changeFiles.flatMap(({ file: { path }, bumps }) =>
    [...bumps.keys()]
      .filter((name) => !known.has(name) && !isIgnored(name))
      .map((name) => ({
        code: 'invalid-change-file',
        message: `${path} names "${name}", which is no package here.`,
        fix: `${didYouMean(name, [...known])}Correct the name, or delete the file.`,
        path,
      })),
  );
}
