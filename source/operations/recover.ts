// `resume` and `undo`.
import { existsSync } from 'node:fs';
import { runnersFor } from '../addons';
import type { Host } from '../execute/progress';
import type { Proposal, RecoveryRequest } from '../execute/recovery/decide';
import { propose, recover } from '../execute/recovery/recover';
import { restoreTemporaryChanges } from '../execute/worktree/temporary-changes';
import { stateDir } from '../git/git-dir';
import { openCheckout, type CheckoutNeeds } from '../project/checkout';
import { outcomeOf, type Outcome } from './outcome';
import type { ContextOptions } from './read-context';

/** A bump outside git has a journal too. */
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
  const [{ repository }, runners] = await Promise.all([openCheckout(options, AFTER_ANY_RUN), runnersFor()]);
  await restoreTemporaryChanges(repository);
  const execution = await recover(repository, request, runners, host);
  return outcomeOf(execution?.status ?? 'nothing-to-do', execution);
}

/** The outcome of a proposal that is not carried out: a dry run, or one that is blocked. */
export function outcomeOfProposal({ plan, statuses, actions, blocker }: Proposal): Outcome {
  const problems = blocker && actions.length === 0 ? [blocker.problem] : [];
  return outcomeOf(problems.length > 0 ? 'refused' : 'planned', { plan, statuses, problems });
}
