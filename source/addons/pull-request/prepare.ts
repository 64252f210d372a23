// Plans what is due for the release pull request: to tag its merge, to propose a release, or to close it.
import { checkPlan, type CheckedPlan } from '../../checks/check-plan';
import { readFacts } from '../../checks/facts';
import { withWarningLevels } from '../../checks/warning-levels';
import type { Host } from '../../execute/progress';
import type { Choices, ReleaseContext } from '../../plan/context';
import { editsOf } from '../../plan/plan';
import { planRelease } from '../../plan/plan-release';
import type { StepPlanner } from '../../plan/plan-steps';
import { defaultBumps, resolveReleases } from '../../plan/releases';
import { pluck } from '../../support/collections';
import { addonsFor } from '..';
import { readBranchEdits } from './branch-edits';
import { carriedOver, type Earlier } from './carry';
import { findMerged, type MergedRelease } from './merged';
import { asProposal, closingPlan, needsSteps, withChangelogs } from './proposal';
import { remoteSideOf, type RemoteSide } from './remote-side';
import { reviewMerged, type Review } from './review';
import { checkMerged, checkPublishable, planMerged } from './tagging';

/** Changes nothing, but may download the commits of the pull request's branch. */
export async function preparePullRequest(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  return withWarningLevels(await planWhatIsDue(context, choices, host), context.project.config);
}

async function planWhatIsDue(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  const side = remoteSideOf(context, host);
  const merged = await findMerged(context, side);
  if (!merged) return prepareProposal(context, choices, side, host);

  const { warnings, mend } = await reviewMerged(context, merged, side);
  const checked = await (mend
    ? prepareMending(context, choices, merged, mend, side, host)
    : prepareTagging(context, choices, merged, host));
  return {
    ...checked,
    problems: [...checked.problems, ...(await checkMerged(context, merged, side.route, host))],
    // Another package's later release makes an untagged version look released. Here its merge says otherwise.
    warnings: [...warnings, ...checked.warnings.filter(({ code }) => code !== 'missing-tag')],
  };
}

async function prepareTagging(
  context: ReleaseContext,
  choices: Choices,
  merged: MergedRelease,
  host: Host,
): Promise<CheckedPlan> {
  const addons = await addonsFor(context);
  const draft = await planMerged(context, merged, choices, addons);
  const checked = checkPlan(draft, await readFacts(draft, addons, host.signal));
  const problems = [
    ...checked.problems,
    ...(draft.enabled.tag && draft.enabled.push ? [] : [needsSteps('the tag and the push')]),
    ...(await checkPublishable(context, draft.plan)),
  ];
  return { ...checked, problems };
}

/** A proposal that takes the place of the merged one, whose versions are in the files but were never released. */
async function prepareMending(
  context: ReleaseContext,
  choices: Choices,
  merged: MergedRelease,
  { earlier, mismatches }: NonNullable<Review['mend']>,
  side: RemoteSide,
  host: Host,
): Promise<CheckedPlan> {
  const of = new Map(context.histories.of);
  for (const { package: pkg, history } of merged.releases) {
    const rows = history.untagged?.rows;
    of.set(pkg, { ...history, untagged: undefined, ...(rows && { rows, stableRows: rows }) });
  }
  const unreleased = { ...context, histories: { ...context.histories, of } };
  const checked = await prepareProposal(unreleased, choices, side, host, { earlier, merged });
  const edited = pluck(editsOf(checked.plan), 'path');
  return {
    ...checked,
    problems: [...checked.problems, ...mismatches.filter(({ path = '' }) => !edited.includes(path))],
  };
}

async function prepareProposal(
  given: ReleaseContext,
  chosen: Choices,
  side: RemoteSide,
  host: Host,
  mending?: { earlier: Earlier[]; merged: MergedRelease },
): Promise<CheckedPlan> {
  const settled = mending?.earlier ?? [];
  const start = carriedOver(withChangelogs(given, pluck(settled, 'package')), chosen, settled);
  const hasReleases = resolveReleases(start.context, start.choices).length > 0;
  const branch = hasReleases ? await side.branch() : undefined;
  // The merged pull request's branch may still be there.
  const { reader } = given.project.repository;
  const isLeftOver =
    mending && branch?.release && (await reader.reachable([mending.merged.commit], branch.release.from)).size === 0;
  const edits = await readBranchEdits(start.context, start.choices, isLeftOver ? undefined : branch, chosen.bumps);
  const { context, choices } = carriedOver(start.context, start.choices, edits.earlier);

  // It is checked as an ordinary release, so that a version that cannot be tagged is never proposed.
  const beforeTag = (await addonsFor(context)).map((addon): StepPlanner => ({
    plan: (moment, ...rest) => (moment === 'beforeBump' || moment === 'afterBump' ? addon.plan(moment, ...rest) : []),
  }));
  const switchedOff = [...choices.switchedOff, 'branch'];
  const draft = await planRelease(context, { ...choices, switchedOff }, beforeTag);
  const checked = checkPlan(draft, await readFacts(draft, [], host.signal));
  if (draft.releases.length === 0) {
    // In the wizard, choosing no package does not mean that none has changed.
    const isEmpty = resolveReleases(context, { bumps: defaultBumps(context) }).length === 0;
    return { ...checked, plan: (isEmpty && (await closingPlan(context, side))) || checked.plan };
  }
  const ahead =
    context.project.config.publishing && !switchedOff.includes('publish')
      ? await (await import('../publish/checks')).checkBeforeProposing(draft, host.signal)
      : { problems: [], warnings: [] };
  const replaces = mending && pluck(mending.merged.releases, 'tag');
  const reasons = new Map([...settled, ...edits.earlier].map(({ package: { name }, reason }) => [name, reason]));
  const releases = checked.plan.releases.map((each) => ({ ...each, reason: reasons.get(each.package) ?? each.reason }));
  const proposal = {
    ...checked,
    plan: { ...checked.plan, releases, replaces },
    problems: [...checked.problems, ...ahead.problems],
    warnings: [...checked.warnings, ...ahead.warnings],
  };
  return asProposal(context, proposal, side, switchedOff, { edits });
}
