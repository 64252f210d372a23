import { describeBranch } from '../releases/branch-kind';
import { memoized } from '../support/collections';
import { collecting, type Problem } from '../support/problem';
import {
  enabledSteps,
  NO_CHOICES,
  switchedOffBy,
  type Choices,
  type EnabledSteps,
  type ReleaseContext,
} from './context';
import { planEdits } from './edits';
import { describeReleases, type PackageRelease } from './package-release';
import type { Plan } from './plan';
import { planSteps, type StepPlanner } from './plan-steps';
import { defaultBumps, resolveReleases } from './releases';
import type { FileEdit, Step } from './step';

/** A plan that has not been checked, with what the checks need to know of it. */
export interface Draft {
  context: ReleaseContext;
  plan: Plan;
  releases: readonly PackageRelease[];
  enabled: EnabledSteps;
  /** The edits that the user has left out, so that they can be put back in. */
  leftOut: FileEdit[];
  /** Whether the config or the user keeps a file from being edited. */
  isLeftOut: (path: string) => boolean;
  /** No branch is pushed, so it does not matter that the remote's has moved on. */
  mayBeBehind?: boolean;
  /** Why an edit cannot be made. */
  problems: Problem[];
}

/** What `--yes` releases, and what the wizard starts with. */
export function defaultChoices(context: ReleaseContext): Choices {
  const { project } = context;
  const { pullRequest } = project.config;
  return { ...NO_CHOICES, bumps: defaultBumps(context), switchedOff: switchedOffBy(project), pullRequest };
}

/** Cached, since the wizard plans again at every key press, and most leave the bumps as they are. */
export const releasesOfBumps = memoized((context: ReleaseContext) =>
  memoized((bumps: Choices['bumps']) => resolveReleases(context, { bumps })),
);

/** From the user's choices to versions, notes, edits and steps. It writes nothing and uses no network. */
export async function planRelease(
  context: ReleaseContext,
  choices: Choices,
  addons: readonly StepPlanner[],
): Promise<Draft> {
  const { project } = context;
  const releases = await describeReleases(context, releasesOfBumps(context)(choices.bumps), choices);
  const draft = draftOf(context, releases, [], enabledSteps(choices.switchedOff));
  if (releases.length === 0) return draft;

  const isLeftOut = (path: string): boolean => project.isExcluded(path) || choices.leftOut.includes(path);
  const config = choices.remembered?.length
    ? await collecting(draft.problems, async () =>
        (await import('./remember')).configRewrite(project, releases, choices),
      )
    : undefined;
  const edits = await collecting(draft.problems, () => planEdits(project, releases, isLeftOut, config));
  const isPlanned = (path: string): boolean => !choices.leftOut.includes(path);
  const leftOut =
    choices.leftOut.length > 0
      ? await collecting([], () => planEdits(project, releases, isPlanned, config).release)
      : [];
  const steps = await planSteps(context, releases, edits ?? { release: [], postRelease: [] }, choices, addons);
  return { ...draft, plan: { ...draft.plan, steps }, leftOut: leftOut ?? [], isLeftOut };
}

/** A draft of these steps, for commands that plan their own. */
export function draftOf(
  context: ReleaseContext,
  releases: readonly PackageRelease[],
  steps: Step[],
  enabled: EnabledSteps,
): Draft {
  const planned = releases.map(({ package: pkg, version, tag, notes, reason }) => ({
    package: pkg.name,
    from: pkg.current?.text ?? null,
    to: version.text,
    tag,
    notes,
    reason,
  }));
  const { head, branchKind } = context.project;
  const plan = {
    start: head,
    line: branchKind.kind === 'topic' ? undefined : describeBranch(branchKind),
    releases: planned,
    steps,
  };
  return { context, plan, releases, enabled, leftOut: [], isLeftOut: () => false, problems: [] };
}
