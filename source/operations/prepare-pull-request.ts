// Plans whichever half of a release through a pull request is due.
import { addonsFor } from '../addons';
import { findMerged } from '../addons/pull-request/merged';
import { asProposal, closingPlan, needsSteps, withChangelogs } from '../addons/pull-request/proposal';
import { remoteSideOf } from '../addons/pull-request/remote-side';
import { checkMerged, checkPublishable, mergedWarnings, planMerged } from '../addons/pull-request/tagging';
import { checkPlan, type CheckedPlan } from '../checks/check-plan';
import { readFacts } from '../checks/facts';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import type { Choices, ReleaseContext } from '../plan/context';
import { planRelease } from '../plan/plan-release';
import type { StepPlanner } from '../plan/plan-steps';

/** Changes nothing, but may download the commits of the pull request's branch. */
export async function preparePullRequest(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  return withWarningLevels(await planDueHalf(context, choices, host), context.project.config);
}

async function planDueHalf(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  const addons = await addonsFor(context);
  const side = remoteSideOf(context, host);
  const merged = await findMerged(context, side);
  if (merged) {
    const draft = await planMerged(context, merged, choices.switchedOff, addons);
    const checked = checkPlan(draft, await readFacts(draft, addons, host.signal));
    const problems = [
      ...checked.problems,
      ...(draft.enabled.tag && draft.enabled.push ? [] : [needsSteps('the tag and the push')]),
      ...(await checkMerged(context, merged, side.route, host)),
      ...(await checkPublishable(context, draft.plan)),
    ];
    return { ...checked, problems, warnings: [...checked.warnings, ...mergedWarnings(merged)] };
  }

  // It is checked as an ordinary release, so that a version that cannot be tagged is never proposed.
  const beforeTag = addons.map((addon): StepPlanner => ({
    plan: (moment, ...rest) => (moment === 'beforeBump' || moment === 'afterBump' ? addon.plan(moment, ...rest) : []),
  }));
  const switchedOff = [...choices.switchedOff, 'branch'];
  const draft = await planRelease(withChangelogs(context), { ...choices, switchedOff }, beforeTag);
  const checked = checkPlan(draft, await readFacts(draft, [], host.signal));
  if (draft.releases.length > 0) return asProposal(context, checked, side, switchedOff);
  const { project, options, remote } = context;
  // A run for some packages, or for an old commit, cannot tell that the pull request is empty.
  const isPartial = options.packages?.length || (project.packages.length > 1 && project.cwd !== '') || remote?.isAhead;
  const plan = isPartial ? undefined : await closingPlan(context, side);
  return plan ? { ...checked, plan } : checked;
}
