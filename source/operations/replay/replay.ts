// Plans a past release from only what was known before it, and compares the plan with what the maintainers did.
import { changelogFor } from '../../changelog/outline';
import { mayHaveLines } from '../../conventions/candidates';
import { batchedTexts } from '../../git/old-texts';
import { NO_CHOICES, type Choices } from '../../plan/context';
import { stepsOf } from '../../plan/plan';
import { planRelease } from '../../plan/plan-release';
import { defaultBumps, resolveReleases } from '../../plan/releases';
import type { FileEdit } from '../../plan/step';
import { detectProject } from '../../project/detect-project';
import { memberChangelogs } from '../../project/kept-changelogs';
import type { Checkout, Conventions, Package, Project } from '../../project/project';
import { releasesUpToLast, type Transition } from '../../project/transitions';
import { groupBy, pluck, unique } from '../../support/collections';
import { internalKindOf, isChangeFile, isLockFile } from '../../support/path-kind';
import { assertRecoverable, ProblemError, refusal, type Problem } from '../../support/problem';
import { isSameVersion } from '../../version/detect-scheme';
import { seriesOf } from '../../version/parts';
import { contextOf } from '../read-context';
import { compareEdits, type Comparison, type FileComparison } from './compare';
import { rewound, versionCommitOf } from './rewind';

/** The releases that were tagged on one commit. */
export type TaggedTogether = [Member, ...Member[]];

interface Member extends Transition {
  pkg: Package;
}

export interface Replay extends Comparison {
  /**
   * `untested` if the tags are right and there was no line to compare. `unplanned` if no plan could be made, for the
   * reason in `problems`.
   */
  status: 'exact' | 'different' | 'untested' | 'unplanned';
  releases: { package: string; version: string; tag: string; plannedTag: string | null; recommended: string | null }[];
  /** Why the lines, or the recommended version, could not be tested. Null if they were. */
  untested: { lines: string | null; recommendation: string | null };
  /** The other packages that `--yes` would have released with them. */
  alsoReleased: string[];
  /** The files in which the maintainers moved a line. */
  movedFiles: string[];
  problems: Problem[];
}

/** The last releases of the packages that have one before them, newest first. Others on the same commit come along. */
export function lastReleasesOf(project: Project, packages: readonly Package[], limit: number): TaggedTogether[] {
  const members = project.packages.flatMap((pkg) => {
    const releases = releasesUpToLast(project, pkg);
    return releases.slice(1, limit + 1).map((from, index) => ({ pkg, from, to: releases[index] ?? from }));
  });
  return [...groupBy(members, ({ to }) => to.tag.commit).values()]
    .filter((group) => group.some(({ pkg }) => packages.includes(pkg)))
    .sort(([a], [b]) => b.to.tag.date.getTime() - a.to.tag.date.getTime())
    .slice(0, limit);
}

/** Like `collecting`, but for every kind of expected failure: no old tag or commit may end the command. */
export async function attempting<T>(problems: Problem[], work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    assertRecoverable(error);
    problems.push(...error.problems);
    return undefined;
  }
}

/** `learned` are today's conventions. They only help to find the release's commit. */
export async function replay(
  project: Project,
  members: TaggedTogether,
  learned: ReadonlyMap<Package, Conventions>,
): Promise<Replay> {
  const problems: Problem[] = [];
  const why = 'it could not be planned';
  return (
    (await attempting(problems, () => planAndCompare(project, members, learned))) ?? {
      status: 'unplanned',
      releases: releasesOf(members),
      ...{ moved: 0, missed: [], wrong: [], movedFiles: [], alsoReleased: [] },
      untested: { lines: why, recommendation: why },
      problems,
    }
  );
}

function releasesOf(members: TaggedTogether, planned?: Planned): Replay['releases'] {
  return members.map(({ pkg, to }, index) => ({
    package: pkg.name,
    version: to.version.text,
    tag: to.tag.name,
    plannedTag: planned?.tags[index] ?? null,
    recommended: planned?.recommended[index] ?? null,
  }));
}

async function planAndCompare(
  project: Project,
  members: TaggedTogether,
  learned: ReadonlyMap<Package, Conventions>,
): Promise<Replay> {
  const [{ to }] = members;
  const start = await startOf(project, members, learned);
  const planned = await rewound(project, start, to, (checkout) => planAgain(checkout, members));
  const files = await compareFiles(project, members, start, planned);

  const releases = releasesOf(members, planned);
  const [missed, wrong] = [files.flatMap((file) => file.missed), files.flatMap((file) => file.wrong)];
  const moved = files.reduce((sum, file) => sum + file.moved, 0);
  const differs = missed.length + wrong.length > 0 || releases.some(({ tag, plannedTag }) => tag !== plannedTag);
  const isAtTag = start === to.tag.commit;
  const noLines = !isAtTag
    ? 'no line changed only in its version'
    : planned.hasVersionInFiles
      ? 'no commit since the release before was found to set the version'
      : 'the tag alone is the release';
  const hasOtherWork = files.some(({ path, hasOtherEdits }) => hasOtherEdits && mayBeWork(path));
  return {
    status: differs ? 'different' : moved > 0 ? 'exact' : 'untested',
    releases,
    moved,
    missed,
    wrong,
    alsoReleased: planned.alsoReleased,
    movedFiles: files.flatMap((file) => (file.moved > 0 ? file.path : [])),
    untested: {
      lines: moved + wrong.length > 0 ? null : noLines,
      recommendation: planned.isVersionSet
        ? 'the version was in the files already'
        : hasOtherWork
          ? 'other work came with the version, or after it'
          : null,
    },
    problems: [],
  };
}

/** Whether a change to this file could have affected the choice of version. */
const mayBeWork = (path: string): boolean => !isLockFile(path) && !isChangeFile(path) && !internalKindOf([path]);

/** The commit just before the version was set. If no commit set it, that is the tagged one. */
async function startOf(
  project: Project,
  members: TaggedTogether,
  learned: ReadonlyMap<Package, Conventions>,
): Promise<string> {
  const withSites = members.map((member) => {
    const { definition } = member.pkg;
    return { ...member, sites: definition ? [definition] : (learned.get(member.pkg)?.sites ?? []) };
  });
  const start = (await versionCommitOf(project, withSites))?.parents[0];
  if (start) return start;
  // The tagged commit may have moved a line that is unknown today, or be a merge that set the version itself.
  const tagged = members[0].to.tag.commit;
  const parent = (await project.repository.reader.log({ from: tagged, limit: 1 }))[0]?.parents[0];
  return parent && (await compareFiles(project, members, parent)).some(({ moved }) => moved > 0) ? parent : tagged;
}

/** Compares each file that the plan edits, or that changed between `start` and the tag and may hold the version. */
async function compareFiles(
  project: Project,
  members: TaggedTogether,
  start: string,
  { edits, changelogs }: Pick<Planned, 'edits' | 'changelogs'> = { edits: [], changelogs: [] },
): Promise<FileComparison[]> {
  const { reader } = project.repository;
  const tagged = members[0].to.tag.commit;
  const ours = new Map(edits.map(({ path, after }) => [path, after]));
  const paths = unique([...pluck(await reader.changes(start, tagged), 'path'), ...ours.keys()]).filter(
    (path) =>
      // The plan deletes the change files and fragments that it has used.
      (ours.has(path) ? ours.get(path) !== null : mayHaveLines(path, project.cwd)) &&
      !changelogs.includes(path) &&
      !project.isExcluded(path),
  );
  const released = members.map(({ to }) => to.version.text);
  const earlier = members.flatMap(({ pkg, from }) => [from, ...pkg.releases].map(({ version }) => version.text));
  const versions = { released, known: unique([...released, ...earlier]) };
  const textAt = batchedTexts(reader);
  const compare = async (path: string): Promise<FileComparison> => {
    const [before, theirs] = await Promise.all([textAt(start, path), textAt(tagged, path)]);
    const mayHaveMoved = ours.has(path) || released.some((version) => theirs?.includes(seriesOf(version)));
    return before !== undefined && theirs !== undefined && mayHaveMoved
      ? compareEdits(path, versions, before, theirs, ours.get(path) ?? before)
      : { path, moved: 0, missed: [], wrong: [], hasOtherEdits: !ours.has(path) };
  };
  return Promise.all(paths.map(compare));
}

interface Planned {
  edits: FileEdit[];
  tags: (string | undefined)[];
  recommended: (string | undefined)[];
  alsoReleased: string[];
  changelogs: string[];
  hasVersionInFiles: boolean;
  /** The files had the released version before the plan was made. */
  isVersionSet: boolean;
}

async function planAgain(checkout: Checkout, members: TaggedTogether): Promise<Planned> {
  const context = await contextOf(await detectProject(checkout), { dryRun: true });
  const { packages } = context.project;
  const then = members.map(({ pkg, to }) => {
    const earlier =
      packages.find(({ name }) => name === pkg.name) ??
      packages.find(({ dir, isMain }) => dir === pkg.dir || (isMain && pkg.isMain));
    if (!earlier)
      throw refusal(
        'unknown-package',
        `${pkg.name} was not found as a package before ${to.tag.name}.`,
        'If it has moved since, nothing needs to be done.',
      );
    return { pkg: earlier, version: to.version.text };
  });
  const bumpsOf = (bump?: string): Choices['bumps'] =>
    Object.fromEntries(then.map(({ pkg, version }) => [pkg.name, bump ?? version]));
  const automatic = await attempting([], () => resolveReleases(context, { bumps: bumpsOf('auto') }));
  const unasked = await attempting([], () => resolveReleases(context, { bumps: defaultBumps(context) }));
  const { plan, releases, problems } = await planRelease(context, { ...NO_CHOICES, bumps: bumpsOf() }, []);
  if (problems.length > 0) throw new ProblemError('refused', problems);
  return {
    // The first write only. A second one sets the next development version.
    edits: stepsOf(plan, 'write').find(({ name }) => name === 'write')?.files ?? [],
    tags: then.map(({ pkg }) => releases.find((release) => release.package === pkg)?.tag),
    recommended: then.map(({ pkg }) => automatic?.find((release) => release.package === pkg)?.version.text),
    // A package's first release has no release before it to be replayed from.
    alsoReleased: (unasked ?? []).flatMap(({ package: other }) =>
      other.last && !then.some(({ pkg }) => pkg === other) ? other.name : [],
    ),
    changelogs: releases.flatMap(({ package: pkg, history: { changelog }, version }) => [
      ...[changelogFor(changelog, version), changelog?.split?.joined].flatMap((file) => file?.path ?? []),
      ...memberChangelogs(context.project, pkg).map(({ file }) => file.path),
    ]),
    hasVersionInFiles: then.some(({ pkg }) => pkg.definition),
    isVersionSet: then.some(({ pkg, version }) => pkg.definition && isSameVersion(version, pkg.current?.text)),
  };
}
