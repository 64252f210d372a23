// Runs the plans of a release through a pull request, so that one command serves every push to the base branch.
import type { CheckedPlan } from '../checks/check-plan';
import { shownWarnings } from '../checks/warning-levels';
import { activityOf, type Host } from '../execute/progress';
import { tagRef } from '../git/ref-name';
import type { ReleaseContext } from '../plan/context';
import type { Plan } from '../plan/plan';
import { readRemote, type RemoteState } from '../project/remote';
import { isCi } from '../support/ci';
import { pluck } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { followedBy, outcomeOf, outcomeOfError, type Outcome } from './outcome';
import { applyRecovery } from './recover';
import { runChecked, type RunOptions } from './release-steps';

/** `again` is a whole run from the start, for what is due once a merge is tagged. */
export async function runPullRequest(
  context: ReleaseContext,
  checked: CheckedPlan,
  options: RunOptions,
  host: Host,
  again: () => Promise<Outcome>,
): Promise<Outcome> {
  const { merged } = checked.plan;
  if (merged === undefined) return leftToNewerJob(context, await runChecked(context, checked, options, host));

  if (isTaggedOnRemote(checked.plan, context.remote)) return taggedElsewhere(context, checked.plan);
  const outcome = await runChecked(context, checked, options, host);
  if (await hasLostRace(context, outcome, host)) {
    const undone = await applyRecovery(options, { action: 'undo' }, { ...host, onEvent: undefined });
    return undone.status === 'undone' ? taggedElsewhere(context, checked.plan) : outcome;
  }
  if (merged === context.project.head.commit) return outcome;
  if (outcome.status === 'planned')
    return { ...outcome, notices: ['What the commits after the merge call for would then be proposed.'] };
  // Later commits have followed the merge, and their own jobs may have been cancelled.
  return outcome.status === 'released' ? followedBy(outcome, await again().catch(outcomeOfError)) : outcome;
}

function nothingToDo({ project }: ReleaseContext, warnings: readonly Warning[]): Outcome {
  return outcomeOf('nothing-to-do', { warnings: shownWarnings(warnings, project.config) });
}

/** In CI each push has a job, so one that has been overtaken has not failed. */
function leftToNewerJob(context: ReleaseContext, outcome: Outcome): Outcome {
  const behind = outcome.problems.find(({ code }) => code === 'behind-remote');
  if (!behind || !isCi(context.project.repository.env) || outcome.status === 'unfinished') return outcome;
  return nothingToDo(context, [warning('overtaken', behind.message, 'The pull request is left to their job.')]);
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
  return nothingToDo(context, [warning('overtaken', message, 'Run git fetch --tags to get it.')]);
}
