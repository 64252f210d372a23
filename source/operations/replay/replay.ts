// Plans a past release from only what was known before it, and compares the plan with what the maintainers did.
import { mayHaveLines } from '../../conventions/candidates';
import { releasesUpToLast, type Transition } from '../../conventions/transitions';
import { batchedTexts } from '../../git/old-texts';
import { NO_CHOICES, type Choices } from '../../plan/context';
import { stepsOf } from '../../plan/plan';
import { planRelease } from '../../plan/plan-release';
import { resolveReleases } from '../../plan/releases';
import type { FileEdit } from '../../plan/step';
import { detectProject } from '../../project/detect-project';
import type { Checkout, Conventions, Package, Project } from '../../project/project';
import { groupBy, pluck, unique } from '../../support/collections';
import { collecting, ProblemError, refusal, type Problem } from '../../support/problem';
import { contextOf } from '../read-context';
import { compareEdits, type Comparison } from './compare';
import { releaseCommitOf, rewound } from './rewind';

/** The releases that were tagged on one commit. */
export type TaggedTogether = [Member, ...Member[]];

interface Member extends Transition {
  pkg: Package;
}

export interface Replay extends Comparison {
  /** `unplanned` if no plan could be made, for the reason in `problems`. */
  status: 'exact' | 'different' | 'unplanned';
  releases: { package: string; version: string; tag: string; plannedTag: string | null; recommended: string | null }[];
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

/** `learned` are today's conventions. They only help to find the release's commit. */
export async function replay(
  project: Project,
  members: TaggedTogether,
  learned: ReadonlyMap<Package, Conventions>,
): Promise<Replay> {
  const { reader } = project.repository;
  const [first] = members;
  const { definition } = first.pkg;
  const sites = definition ? [definition] : (learned.get(first.pkg)?.sites ?? []);
  const tagged = first.to.tag.commit;
  const start = (await releaseCommitOf(project, first, sites))?.parents[0] ?? tagged;
  const problems: Problem[] = [];
  const planned = await collecting(problems, () =>
    rewound(project, start, first.to, (checkout) => planAgain(checkout, members)),
  );

  const releases = members.map(({ pkg, to }, index) => ({
    package: pkg.name,
    version: to.version.text,
    tag: to.tag.name,
    plannedTag: planned?.tags[index] ?? null,
    recommended: planned?.recommended[index] ?? null,
  }));
  if (!planned) return { status: 'unplanned', releases, moved: 0, missed: [], wrong: [], problems };

  const ours = new Map(planned.edits.map(({ path, after }) => [path, after ?? undefined]));
  const changelogs = members.map(({ pkg }) => planned.changelogs.get(pkg.name));
  const compared = unique([...pluck(await reader.changes(start, tagged), 'path'), ...ours.keys()]).filter(
    (path) => mayHaveLines(path, project.cwd) && !changelogs.includes(path) && !project.isExcluded(path),
  );
  const textAt = batchedTexts(reader);
  const compare = async (path: string): Promise<Comparison[]> => {
    const [before, theirs] = await Promise.all([textAt(start, path), textAt(tagged, path)]);
    if (before === undefined || theirs === undefined) return [];
    return [compareEdits(path, pluck(releases, 'version'), before, theirs, ours.get(path))];
  };
  const results = (await Promise.all(compared.map(compare))).flat();
  const [missed, wrong] = [results.flatMap((result) => result.missed), results.flatMap((result) => result.wrong)];
  const isExact = missed.length + wrong.length === 0 && releases.every(({ tag, plannedTag }) => tag === plannedTag);
  const moved = results.reduce((sum, result) => sum + result.moved, 0);
  return { status: isExact ? 'exact' : 'different', releases, moved, missed, wrong, problems };
}

interface Planned {
  edits: FileEdit[];
  tags: (string | undefined)[];
  recommended: (string | undefined)[];
  changelogs: Map<string, string | undefined>;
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
  const automatic = await collecting([], () => resolveReleases(context, { bumps: bumpsOf('auto') }));
  const { plan, releases, problems } = await planRelease(context, { ...NO_CHOICES, bumps: bumpsOf() }, []);
  if (problems.length > 0) throw new ProblemError('refused', problems);
  return {
    // A second write opens the next development version.
    edits: stepsOf(plan, 'write').find(({ name }) => name === 'write')?.files ?? [],
    tags: then.map(({ pkg }) => releases.find((release) => release.package === pkg)?.tag),
    recommended: then.map(({ pkg }) => automatic?.find((release) => release.package === pkg)?.version.text),
    changelogs: new Map(releases.map(({ package: pkg, history }) => [pkg.name, history.changelog?.path])),
  };
}
