// Runs the plans of a release through a pull request, so that one command serves every push to the base branch.
import { prepareNextDevelopment } from '../addons/pull-request/next-development';
import { preparePullRequests } from '../addons/pull-request/prepare';
import { isSeparate } from '../addons/pull-request/route';
import type { CheckedPlan } from '../checks/check-plan';
import { shownWarnings } from '../checks/warning-levels';
import { activityOf, type Host } from '../execute/progress';
import { tagRef } from '../git/ref-name';
import type { ReleaseContext } from '../plan/context';
import type { Plan } from '../plan/plan';
import { defaultChoices } from '../plan/plan-release';
import { readRemote, type RemoteState } from '../project/remote';
import { isCi } from '../support/ci';
import { pluck } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { followedBy, inTurn, outcomeOf, outcomeOfError, type Outcome } from './outcome';
import { applyRecovery } from './recover';
import { runChecked, type RunOptions } from './release-steps';

/** Callbacks from `release`, for the work before and after the pull request's own plans. */
export interface ReleaseCallbacks {
  /** Adds the warnings about steps that the last releases are missing. */
  withDeliveryWarnings: (checked: Promise<CheckedPlan>) => Promise<CheckedPlan>;
  /** Runs what is due once the outcome's merge is tagged. */
  afterTagging: (outcome: Outcome) => Promise<Outcome>;
}

export async function releaseThroughPullRequest(
  context: ReleaseContext,
  options: RunOptions,
  host: Host,
  { withDeliveryWarnings, afterTagging }: ReleaseCallbacks,
): Promise<Outcome> {
  let plans: CheckedPlan[];
  try {
    const prepared = await preparePullRequests(context, defaultChoices(context), host);
    plans = await Promise.all(prepared.map((checked) => withDeliveryWarnings(Promise.resolve(checked))));
  } catch (error) {
    return leftToLaterJob(context, outcomeOfError(error));
  }
  const outcome = await inTurn(plans, async (checked) =>
    checked.plan.merged === undefined
      ? leftToLaterJob(context, await runChecked(context, checked, options, host))
      : tagMerge(context, checked, options, host),
  );
  if (plans.some(({ plan }) => plan.merged !== undefined)) return afterTagging(outcome);
  const next = outcome.exitCode === 0 && (await openNextDevelopment(context, options, host).catch(outcomeOfError));
  return next ? followedBy(outcome, next) : outcome;
}

async function tagMerge(
  context: ReleaseContext,
  checked: CheckedPlan,
  options: RunOptions,
  host: Host,
): Promise<Outcome> {
  if (isTaggedOnRemote(checked.plan, context.remote)) return taggedElsewhere(context, checked.plan);
  const outcome = await runChecked(context, checked, options, host);
  if (await hasLostRace(context, outcome, host)) {
    const undone = await applyRecovery(options, { action: 'undo' }, { ...host, onEvent: undefined });
    return undone.status === 'undone' ? taggedElsewhere(context, checked.plan) : outcome;
  }
  if (outcome.status !== 'planned') return outcome;
  if (isSeparate(context.project))
    return { ...outcome, notices: ['The other pull requests would then be brought up to date.'] };
  if (checked.plan.merged === context.project.head.commit) return outcome;
  return { ...outcome, notices: ['What the commits after the merge call for would then be proposed.'] };
}

async function openNextDevelopment(
  context: ReleaseContext,
  options: RunOptions,
  host: Host,
): Promise<Outcome | undefined> {
  const checked = await prepareNextDevelopment(context, host);
  return checked && leftToLaterJob(context, await runChecked(context, checked, options, host));
}

function nothingToDo({ project }: ReleaseContext, warnings: readonly Warning[]): Outcome {
  return outcomeOf('nothing-to-do', { warnings: shownWarnings(warnings, project.config) });
}

/** In CI every push has its own job, so being behind the remote is no failure. Nor is waiting in a merge queue. */
function leftToLaterJob(context: ReleaseContext, outcome: Outcome): Outcome {
  if (outcome.status === 'unfinished') return outcome;
  const queued = outcome.problems.find(({ code }) => code === 'merge-queue');
  const behind = isCi(context.project.repository.env) && outcome.problems.find(({ code }) => code === 'behind-remote');
  const cause = queued
    ? warning('merge-queue', queued.message, queued.fix)
    : behind && warning('overtaken', behind.message, 'The job for those commits will update the pull request.');
  const gaps = outcome.warnings.filter(({ code }) => code === 'undelivered' || code === 'release-held');
  return cause ? nothingToDo(context, [...gaps, cause]) : outcome;
}

function isTaggedOnRemote(plan: Plan, remote: RemoteState | undefined): boolean {
  return plan.releases.every(({ tag }) => remote?.refs?.has(tagRef(tag)));
}

/** Of two jobs that tag the same merge, the one whose push lands does the publishing. */
async function hasLostRace({ project }: ReleaseContext, { plan, problems }: Outcome, host: Host): Promise<boolean> {
  if (!plan || !problems.some(({ code }) => code === 'push-rejected')) return false;
  return isTaggedOnRemote(plan, await readRemote(project, project.head, activityOf(host)));
}

function taggedElsewhere(context: ReleaseContext, { releases }: Plan): Outcome {
  const message = `Another run has pushed ${listed(pluck(releases, 'tag'))}.`;
  const delivery = context.project.config.publishing
    ? ' Publishing is left to that run. If it was stopped, run release-wizard publish.'
    : '';
  return nothingToDo(context, [warning('overtaken', message, `Run git fetch --tags to get it.${delivery}`)]);
}
