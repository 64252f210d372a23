// `resume` and `undo`.
import { existsSync } from 'node:fs';
import { runnersFor } from '../addons';
import type { Host } from '../execute/progress';
import type { Proposal, RecoveryRequest } from '../execute/recovery/decide';
import { propose, recover } from '../execute/recovery/recover';
import { restoreTemporaryChanges } from '../execute/worktree/temporary-changes';
import { stateDir } from '../git/git-dir';
import { openCheckout, type CheckoutNeeds } from '../project/checkout';
import { unique } from '../support/collections';
import { outcomeOf, type Outcome } from './outcome';
import type { ContextOptions } from './read-context';
import { leftByDeletedTags } from './tags/left-behind';

/** A bump outside a git repository has a journal too, so it can be undone. */
const AFTER_ANY_RUN: CheckoutNeeds = { worksWithoutHistory: (_, location) => existsSync(stateDir(location)) };

export type { Proposal, RecoveryRequest };

/** What the request would do. Undefined if there is nothing to resume or undo. */
export async function proposeRecovery(
  options: ContextOptions,
  request: RecoveryRequest,
  host: Host,
): Promise<Proposal | undefined> {
  const [{ repository }, runners] = await Promise.all([openCheckout(options, AFTER_ANY_RUN), runnersFor()]);
  await restoreTemporaryChanges(repository, options.dryRun);
  const proposal = await propose(repository, request, runners, host);
  // A run that was killed before its first write has no journal, but may have left a lock to clear.
  if (!proposal && !options.dryRun) await recover(repository, { action: 'resume' }, runners, {});
  return proposal;
}

export async function applyRecovery(options: ContextOptions, request: RecoveryRequest, host: Host): Promise<Outcome> {
  const [checkout, runners] = await Promise.all([openCheckout(options, AFTER_ANY_RUN), runnersFor()]);
  await restoreTemporaryChanges(checkout.repository);
  const execution = await recover(checkout.repository, request, runners, host);
  if (execution?.status !== 'undone' || !execution.plan)
    return outcomeOf(execution?.status ?? 'nothing-to-do', execution);
  const left = await leftByDeletedTags(checkout, execution.plan, host);
  return outcomeOf('undone', { ...execution, notices: unique([...execution.notices, ...left]) });
}

/** The outcome of a proposal that is not carried out: a dry run, or one that is blocked. */
export function outcomeOfProposal({ plan, statuses, actions, blocker, remains }: Proposal): Outcome {
  const problems = blocker && actions.length === 0 ? [blocker.problem] : [];
  return outcomeOf(problems.length > 0 ? 'refused' : 'planned', { plan, statuses, problems, notices: remains });
}

/** For when there is nothing to resume or undo. `undo` then mentions any open release pull request. */
export async function nothingToRecover(
  options: ContextOptions,
  { action }: RecoveryRequest,
  host: Host,
): Promise<Outcome> {
  if (action === 'resume') return outcomeOf('nothing-to-do');
  const { describeOpenPullRequest } = await import('../addons/pull-request/still-open');
  const notices = await describeOpenPullRequest(await openCheckout(options, AFTER_ANY_RUN), host);
  return outcomeOf('nothing-to-do', { notices });
}
