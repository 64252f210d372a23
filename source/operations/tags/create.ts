import { checkPlan } from '../../checks/check-plan';
import { readFacts } from '../../checks/facts';
import { findMismatches } from '../../checks/version-sites';
import { withWarningLevels } from '../../checks/warning-levels';
import type { Host } from '../../execute/progress';
import type { FileStatus } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import { pushStep, tagStep } from '../../plan/git-steps';
import { changesFor, isVersionWritten, versionFor } from '../../plan/next-version';
import { describeReleases, type PackageRelease } from '../../plan/package-release';
import { draftOf } from '../../plan/plan-release';
import type { NextRelease } from '../../plan/releases';
import { selectPackages } from '../../plan/select-packages';
import type { Step } from '../../plan/step';
import type { Package } from '../../project/project';
import { tagTargetOf } from '../../project/remote';
import { ProblemError, usageError, type Problem, type Warning } from '../../support/problem';
import { applyTask, taskOf, type Task } from '../apply';
import { readContext, type ContextOptions } from '../read-context';
import { requireRemote } from './remote';

export interface TaggingTask extends Task {
  /** Where the tags are pushed, if they are. */
  remote?: string;
  warnings: Warning[];
}

/** Tags HEAD with the version in the files, or with `bump` where only tags hold the version. It gets a release's checks. */
export async function planTagging(options: ContextOptions & { push?: boolean }, host: Host): Promise<TaggingTask> {
  const { push = false, force, bump } = options;
  const context = await readContext(options, host, { purpose: 'task', withRemote: push });
  const { project } = context;
  const here = selectPackages(project, options.packages);
  const lacksExactTag = ({ current, releases, isIgnored, isUntagged }: Package): boolean =>
    !isIgnored &&
    !isUntagged &&
    current !== undefined &&
    !current.dev &&
    !releases.some(({ version }) => version.text === current.text);
  // At a monorepo's root, the root package is only one of those to tag.
  const isForAll =
    bump === undefined && project.cwd === '' && !options.packages?.length && project.packages.some(lacksExactTag);
  const selected = isForAll ? project.packages : here;
  const packages = selected.length > 1 && bump === undefined ? selected.filter(lacksExactTag) : selected;
  if (packages.length === 0) return { ...taskOf(project, [], project.problems), warnings: [] };

  const releases = await describeReleases(
    context,
    packages.map((pkg) => toBeTagged(context, pkg)),
  );
  const tag = tagStep(project, releases, project.head.commit);
  const remote = push ? requireRemote(context.remote) : undefined;
  const steps: Step[] = [tag];
  if (remote) steps.push(pushStep(context, tagTargetOf(project), tag.tags));
  // No branch is pushed, so --force may tag a commit that the remote has moved on from.
  const draft = {
    ...draftOf(context, releases, steps, { write: false, commit: false, tag: true, push }),
    mayBeBehind: force,
  };
  const facts = await readFacts(draft, []);
  const { plan, problems, warnings } = withWarningLevels(checkPlan(draft, facts), project.config);
  const isTaken = problems.some(({ code }) => code === 'tag-exists');
  const all = isTaken
    ? problems.filter(({ code }) => code !== 'version-not-forward')
    : [...problems, ...releases.flatMap((release) => checkTagging(context, release, facts.status))];
  if (all.length > 0) throw new ProblemError('refused', all);
  return { project, plan, remote: remote?.remote, warnings };
}

/** After a failed push the tags stay, as a release's do. */
export async function applyTagging(task: TaggingTask, host: Host): Promise<void> {
  try {
    await applyTask(task, host);
  } catch (error) {
    if (!(error instanceof ProblemError) || error.kind !== 'unfinished' || !task.remote) throw error;
    const fix =
      'Run release-wizard resume or release-wizard tag push to try again, or release-wizard undo to take it back.';
    throw new ProblemError(
      error.kind,
      error.problems.map((problem) => (problem.code === 'unfinished' ? { ...problem, fix } : problem)),
    );
  }
}

function toBeTagged(context: ReleaseContext, pkg: Package): NextRelease {
  const { bump } = context.options;

  const version =
    bump === undefined ? (isVersionWritten(pkg) ? pkg.current : undefined) : versionFor(context, pkg, bump);
  if (!version)
    throw usageError(
      'no-version',
      `No file holds the version of ${pkg.name}.`,
      'Name a version or a bump: release-wizard tag create minor',
    );

  return {
    package: pkg,
    version,
    reason: 'its tag was asked for',
    changes: changesFor(context, pkg, version),
  };
}

function checkTagging(context: ReleaseContext, release: PackageRelease, status: readonly FileStatus[]): Problem[] {
  const { options } = context;
  const { package: pkg, version, tag } = release;
  const { definition, current } = pkg;
  const problems: Problem[] = [];
  if (definition && status.some(({ path }) => path === definition.path) && options.allowDirty)
    problems.push({
      code: 'uncommitted-version',
      message: `${definition.path} has uncommitted changes, which the tag would not have.`,
      fix: 'Commit that file first.',
      path: definition.path,
    });
  if (options.force) return problems;
  const fix = 'Run release-wizard to make the release, or pass --force.';
  if (version.dev)
    problems.push({ code: 'development-version', message: `${version.text} is a development version.`, fix });
  else if (definition && current?.text !== version.text)
    problems.push({
      code: 'tag-mismatch',
      message: `The tag would be ${tag}, and ${definition.path} says ${current?.text}.`,
      fix,
      path: definition.path,
    });
  else if (current?.text === version.text) {
    const betweenReleases = pkg.sites.filter(({ isListed, postRelease }) => isListed && postRelease);
    for (const { problem } of findMismatches(context, pkg, betweenReleases, () => true))
      problems.push({ ...problem, fix });
  }
  return problems;
}
