// Reads what has happened to each package since its last release. package-history.ts decides what it means.

import { parseHeader } from '../commits/header';
import { isMerge } from '../commits/merges';
import { messageOf } from '../commits/message';
import { isReleaseChore } from '../commits/release-subject';
import { shallowCommits } from '../git/git-dir';
import type { Commit } from '../git/types';
import { memberChangelogs } from '../project/kept-changelogs';
import type { Package, Project } from '../project/project';
import { cacheFor, unique } from '../support/collections';
import { isChangeFile, isReleaseManifest } from '../support/path-kind';
import type { Problem, Warning } from '../support/problem';
import { readingOf } from './between';
import type { Histories } from './ledger';
import { unmatchedOverrides, type CommitOverrides } from './overrides';
import { countsCommits, historyOfPackage, unownedRows } from './package-history';
import { withHabits, withPrecedents } from './past';
import { repeatedChanges } from './repeats';
import { startsOf } from './shipped';
import { readWritten } from './sources/read-written';
import { readTrail, untaggedVersionOf, type VersionTrail } from './untagged';
import { readWalk, type Walk } from './walk';

export interface HistoryNeeds {
  /** `commits` for a command that only counts them, `notes` if the bump is named, and `bump` to recommend one. */
  depth: 'commits' | 'notes' | 'bump';
  /** Read each commit's files even where no decision depends on them. */
  withFiles?: boolean;
  /** They beat the config's. */
  overrides?: CommitOverrides;
}

/** A second call with other overrides asks git nothing new. */
export async function readHistories(project: Project, needs: HistoryNeeds = { depth: 'commits' }): Promise<Histories> {
  const { packages, config, repository } = project;
  const { walk, written, trails, unmatched } = await facts(project, `${needs.depth} ${needs.withFiles}`, () =>
    readFacts(project, needs),
  );
  const reading = readingOf(walk, config, needs.overrides);
  const decided = [...written.of].map(([pkg, own]) => ({
    pkg,
    ...historyOfPackage(project, reading, pkg, { written: own, trail: trails.get(pkg) }),
  }));
  const asRead = new Map(decided.map(({ pkg, history }) => [pkg, history]));
  const { of: plain, warnings: ofTool } =
    needs.depth !== 'commits' && project.otherTools?.leader
      ? await (await import('./tool-habits')).withToolHabits(project, asRead)
      : { of: asRead, warnings: [] };
  const [of, repeats] = await Promise.all([
    needs.depth === 'bump' ? withHabits(project, plain) : plain,
    needs.depth === 'commits' ? [] : repeatedChanges(repository.reader, plain),
  ]);
  return {
    of: needs.depth === 'commits' ? of : await withPrecedents(project, of),
    unowned: unownedRows(project, reading),
    problems: [...written.problems, ...checkDepth(project, walk, packages.filter(countsCommits))],
    warnings: [
      ...written.warnings,
      ...decided.flatMap(({ warnings }) => warnings),
      ...unmatched,
      ...repeats,
      ...(needs.depth === 'bump' ? ofTool : []),
    ],
  };
}

interface HistoryFacts {
  walk: Walk;
  written: Awaited<ReturnType<typeof readWritten>>;
  trails: Map<Package, VersionTrail>;
  unmatched: Warning[];
}

const facts = cacheFor<Promise<HistoryFacts>>();

async function readFacts(project: Project, { depth, withFiles }: HistoryNeeds): Promise<HistoryFacts> {
  const { packages, head, files, tags } = project;
  const hasNotes = depth !== 'commits';
  // With no tag and no record of releases, nothing could show that a version was released.
  const untagged = packages.filter(
    (pkg) =>
      hasNotes && untaggedVersionOf(pkg) && (tags.length > 0 || pkg.sites.some(({ path }) => isReleaseManifest(path))),
  );
  const hasMemberChangelogs = (pkg: Package): boolean => memberChangelogs(project, pkg).length > 0;
  // Files tell what a commit with no type is, which member it changed, and which commit added a change file or set the version.
  const wantsFiles = (commits: readonly Commit[]): boolean =>
    Boolean(withFiles ?? project.otherTools?.leader?.doubted?.moveMembers) ||
    untagged.length > 0 ||
    (hasNotes && (commits.some(lacksType) || files.tracked.some(isChangeFile) || packages.some(hasMemberChangelogs)));
  const stretches = packages.filter(countsCommits).map((pkg) => ({ pkg, base: pkg, tip: head.commit }));
  const [walk, written] = await Promise.all([readWalk(project, stretches, wantsFiles), readWritten(project, hasNotes)]);
  const [trails, unmatched] = await Promise.all([
    Promise.all(untagged.map(async (pkg) => [pkg, await readTrail(project, walk, pkg)] as const)),
    unmatchedOverrides(project, walk.ranges.commits),
  ]);
  return { walk, written, trails: new Map(trails), unmatched };
}

function lacksType(commit: Commit): boolean {
  const { subject } = messageOf(commit);
  return !isMerge(commit) && !parseHeader(subject).type && !isReleaseChore(subject);
}

function checkDepth({ repository, head }: Project, { ranges }: Walk, packages: readonly Package[]): Problem[] {
  const edge = shallowCommits(repository);
  const isCutOff = (pkg: Package): boolean =>
    unique(startsOf(pkg)).some((start) =>
      ranges.between(head.commit, [start, start && pkg.lastStable?.tag.commit]).some(({ oid }) => edge.has(oid)),
    );
  if (edge.size === 0 || !packages.some(isCutOff)) return [];
  const message = 'This clone is shallow, and its history ends before the last release.';
  return [{ code: 'shallow-history', message, fix: 'Run git fetch --unshallow --tags.' }];
}
