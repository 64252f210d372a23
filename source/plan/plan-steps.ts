// The order of a release's steps, and which are skipped when another is switched off.
import { targetOf } from '../project/remote';
import { fill, withOwnPlaceholders } from '../support/placeholders';
import { count } from '../support/text';
import { versionCommandSteps } from './commands';
import type { Choices, ReleaseContext } from './context';
import type { PlannedEdits } from './edits';
import { branchStep, commitStep, pushStep, tagStep } from './git-steps';
import { commitMessage, postReleaseMessage, withLearnedTrailers } from './messages';
import type { PackageRelease } from './package-release';
import { stepsOf } from './plan';
import type { FileEdit, Step } from './step';

/** The points of a release at which an add-on can put steps. */
export type Moment = 'beforeBump' | 'afterBump' | 'beforePush' | 'afterPush' | 'afterRelease';

/** `needs` names more steps without which this one is skipped. It is not kept in the plan. */
export type PlannedStep = Step & { needs?: readonly string[] };

export interface StepPlanner {
  plan(
    moment: Moment,
    context: ReleaseContext,
    releases: readonly PackageRelease[],
  ): PlannedStep[] | Promise<PlannedStep[]>;
}

/** The steps that a step needs, by its name or its moment. If one of them is off, it is skipped. */
const NEEDS: Record<string, string[] | undefined> = {
  commit: ['write'],
  branch: ['commit'],
  tag: ['commit'],
  'post-release': ['commit', 'tag'],
  push: ['commit'],
  beforePush: ['commit', 'push', 'remote'],
  afterPush: ['commit', 'tag', 'push', 'remote'],
  afterRelease: ['commit', 'tag'],
};

export async function planSteps(
  context: ReleaseContext,
  releases: readonly PackageRelease[],
  edits: PlannedEdits,
  { switchedOff, messages = {} }: Pick<Choices, 'switchedOff' | 'messages'>,
  addons: readonly StepPlanner[],
): Promise<Step[]> {
  const { project } = context;
  const { config } = project;
  const at = async (moment: Moment): Promise<PlannedStep[]> => {
    const steps = (await Promise.all(addons.map(async (addon) => addon.plan(moment, context, releases)))).flat();
    const isFinal = moment === 'afterPush' || moment === 'afterRelease';
    return steps.map((step) => ({ ...step, isFinal, needs: [...(NEEDS[moment] ?? []), ...(step.needs ?? [])] }));
  };

  // An edited message was shown with its trailers, so it has those that the user wants.
  const messageOf = (name: string, write: typeof commitMessage): string =>
    messages[name] === undefined
      ? withLearnedTrailers(write(config, releases), project, releases)
      : write(config, releases, messages[name]);

  const beforeBump = await at('beforeBump');
  const bump = [...writeSteps('write', edits.release), ...versionCommandSteps(releases), ...(await at('afterBump'))];
  const hasChanges = bump.length > 0 || beforeBump.some(({ kind }) => kind === 'extension');
  const postRelease = [
    ...writeSteps('post-release', edits.postRelease),
    ...versionCommandSteps(releases, 'post-release'),
  ];
  if (postRelease.length > 0)
    postRelease.push(commitStep(context, 'post-release', messageOf('post-release', postReleaseMessage)));

  const branch = config.releaseBranch && fill(withOwnPlaceholders(config.releaseBranch), releases[0]?.values ?? {});
  const isTagOnly = !hasChanges && postRelease.length === 0;
  const tag = tagStep(project, releases);
  const upToTag = [
    ...beforeBump,
    ...(branch ? [branchStep(branch, isTagOnly ? 'there is nothing to commit' : undefined)] : []),
    ...bump,
    ...(hasChanges ? [commitStep(context, 'commit', messageOf('commit', commitMessage))] : []),
    tag,
  ];

  let target = targetOf(project, project.head);
  // With a release branch the current branch is never pushed, even if only a tag is made.
  if (target && branch && !switchedOff.includes('branch'))
    target = { ...target, branch: isTagOnly ? undefined : branch };
  // A tag alone needs no branch, even if CI names one.
  else if (target && isTagOnly && project.head.branch === undefined) target = { ...target, branch: undefined };
  const fromPush = [
    ...(await at('beforePush')),
    pushStep(context, target, switchedOff.includes('tag') ? [] : tag.tags),
    ...(await at('afterPush')),
  ];
  const afterRelease = await at('afterRelease');
  const around = (middle: PlannedStep[]): Step[] => withSkips([...upToTag, ...middle, ...afterRelease], switchedOff);
  const steps = around([...postRelease, ...fromPush]);
  // Publishing reads the work tree, so the next development version is written after it, and pushed separately.
  return postRelease.length > 0 && stepsOf({ steps }, 'publish').length > 0
    ? around([...fromPush, ...postRelease, { ...pushStep(context, target, []), name: 'post-release' }])
    : steps;
}

function writeSteps(name: string, files: FileEdit[]): Step[] {
  const what = files.length > 1 ? count(files.length, 'file') : files[0]?.path;
  const title = `Write ${what}${name === 'write' ? '' : ' for the next development version'}`;
  return files.length > 0 ? [{ kind: 'write', name, title, files }] : [];
}

function withSkips(steps: PlannedStep[], switchedOff: readonly string[]): Step[] {
  const off = new Set(switchedOff);
  if (off.has('write')) off.add('commit');
  if (steps.some(({ kind, skipped }) => kind === 'push' && skipped)) off.add('remote');
  return steps.map(({ needs, ...step }) => {
    const missing = (needs ?? NEEDS[step.name])?.find((name) => off.has(name));
    if (missing) off.add(step.name);
    const skipped = missing
      ? `there is no ${missing}`
      : (step.skipped ?? (off.has(step.name) ? 'switched off' : undefined));
    return skipped ? { ...step, skipped } : step;
  });
}
