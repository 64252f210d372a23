import { lockHeld } from '../git/locks';
import { accountFor, type AccountedChange } from '../plan/accounts';
import { contextWarnings } from '../plan/context';
import type { PackageRelease } from '../plan/package-release';
import { stepsOf, type Plan } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import type { FileEdit } from '../plan/step';
import { once } from '../support/collections';
import type { Problem, Warning } from '../support/problem';
import { withAdapters } from './adapters';
import { branchWarnings, checkBranch, checkFetchedTags } from './branch';
import { choiceWarnings } from './choices';
import type { Facts } from './facts';
import { checkCommittable, checkDirtyFiles, checkUnread, checkWritable } from './files';
import { lostTagWarnings, sharedVersionWarnings, uncountedWarnings } from './ledger';
import { leftoverBranchWarnings, otherToolWarnings } from './other-tools';
import { checkPolicy } from './policy';
import { checkRefs } from './refs';
import { checkReleasedTree } from './released-tree';
import { checkPush, cloneUrlWarnings } from './remote';
import { checkRepository } from './repository';
import { checkUnreadableTags, checkVersion, checkWithdrawn, unreadableTagWarnings } from './version';
import { floatingTagWarnings, warningsFor } from './warnings';

export interface CheckedPlan {
  /** Ready to be executed, if there are no problems. */
  plan: Plan;
  /** The edits that the user has left out, so that they can be put back in. */
  leftOut: FileEdit[];
  /** The outcome of every change. Absent if no version is chosen, as when publishing existing tags. */
  changes?: () => AccountedChange[];
  /** What the plan was made from. Absent for a plan that makes no release of its own. */
  releases?: readonly PackageRelease[];
  problems: Problem[];
  warnings: Warning[];
}

/** Applies every rule, so that all problems are reported at once. A rule applies only if a step that it guards will run. */
export function checkPlan(draft: Draft, facts: Facts): CheckedPlan {
  const { context, plan, releases, leftOut } = draft;
  const { project, histories, options } = context;
  const changes = once(() => accountFor(context, releases));
  // A run that only tags does not select packages, so it cannot leave any change out.
  const ofLedger = [
    ...(draft.enabled.write ? uncountedWarnings(draft) : []),
    ...lostTagWarnings(draft),
    ...otherToolWarnings(draft),
  ];
  if (releases.length === 0)
    return {
      plan,
      leftOut,
      changes,
      problems: [...project.problems, ...histories.problems],
      warnings: [...contextWarnings(context), ...ofLedger],
    };

  const dirty = checkDirtyFiles(draft, facts);
  const tree =
    draft.enabled.write && draft.problems.length === 0 ? checkReleasedTree(draft, facts.releasedTree) : undefined;
  const steps = withAdapters(plan.steps, facts, dirty.keepEditsOut);
  const problems = [
    ...checkRepository(context, facts, { ...draft.enabled, commit: stepsOf(plan, 'commit').length > 0 }),
    ...(facts.heldLock ? lockHeld(facts.heldLock).problems : []),
    ...(options.force ? [] : releases)
      .flatMap((release) => [
        ...checkVersion(release),
        ...checkWithdrawn(release),
        ...checkUnreadableTags(context, release),
        ...checkBranch(context, release),
        ...checkPolicy(project.config, project.branch, release),
      ])
      .map((problem): Problem => ({ ...problem, actions: ['force'] })),
    ...checkRefs(draft, facts),
    ...checkPush(draft),
    ...(options.force ? [] : checkFetchedTags(draft)),
    ...draft.problems,
    ...(tree?.problems ?? []),
    ...facts.adapterProblems,
    ...checkWritable(facts.readOnly),
    ...checkCommittable(draft, facts),
    ...checkUnread(draft, facts),
    ...dirty.problems,
    ...facts.ofSteps.problems,
  ];
  const warnings = [
    ...contextWarnings(context),
    ...ofLedger,
    ...sharedVersionWarnings(draft),
    ...releases.flatMap(unreadableTagWarnings).filter((found) => !problems.some(({ code }) => code === found.code)),
    ...choiceWarnings(draft),
    ...branchWarnings(draft),
    ...leftoverBranchWarnings(draft, facts),
    ...dirty.warnings,
    ...facts.ofSteps.warnings,
    ...floatingTagWarnings(draft),
    ...facts.workflowWarnings,
    ...cloneUrlWarnings(draft),
    ...(tree?.warnings ?? []),
    ...(draft.enabled.write ? warningsFor(draft) : []),
  ];
  return { plan: { ...plan, steps }, leftOut, releases, changes, problems, warnings };
}
