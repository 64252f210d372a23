// `resume` and `undo`: first a proposal that changes nothing, then the work itself.
import type { Repository } from '../../git/types';
import type { Plan } from '../../plan/plan';
import { ProblemError, problemsOf } from '../../support/problem';
import {
  executionOf,
  failedRollback,
  leftUnfinished,
  runOrRollBack,
  withRunLock,
  type Execution,
  type RunEnd,
} from '../execute';
import { Journal } from '../journal/journal';
import { Progress, type Host } from '../progress';
import { killedRuns } from '../run-lock';
import { observeOpenStep, runBackward, runForward } from '../run-steps';
import type { Run, Runners } from '../step-runner';
import { decideRecovery, stepsToSkip, type Proposal, type RecoveryRequest } from './decide';

/** Undefined if there is nothing to resume or undo. */
export async function propose(
  repository: Repository,
  request: RecoveryRequest,
  runners: Runners,
  host: Host,
): Promise<Proposal | undefined> {
  const interruptions = await killedRuns(repository);
  const journal = Journal.find(repository);
  if (!journal) return undefined;
  const recorded = { repository, journal, runners };
  const observed = await observeOpenStep(recorded, interruptions);
  if (observed) journal.assume(...observed);
  return decideRecovery(recorded, request, host);
}

/** Decides again under the run lock, since anything may have happened since the proposal. */
export function recover(
  repository: Repository,
  request: RecoveryRequest,
  runners: Runners,
  host: Host,
): Promise<Execution | undefined> {
  return withRunLock(repository, async (lock) => {
    const journal = Journal.find(repository);
    const run = journal && { repository, journal, runners, lock, host, progress: new Progress(host, repository) };
    const observed = run && (await observeOpenStep(run, lock.interruptions));
    if (observed) run.journal.record(...observed);
    lock.forgetInterruptions();

    const decision = run && (await decideRecovery(run, request, host));
    if (!decision) return undefined;
    if (decision.blocker && decision.actions.length === 0)
      throw new ProblemError('refused', [decision.blocker.problem]);
    run.progress.start(decision.plan, decision.statuses);
    for (const notice of [...(decision.notices ?? []), ...(decision.remains ?? [])]) run.progress.notice(notice);
    const go = { forward: goForward, backward: goBackward, reversal: revert }[decision.kind];
    return executionOf(await go(run, request, decision.plan), run.progress);
  });
}

async function revert(run: Run, request: RecoveryRequest, plan: Plan): Promise<RunEnd> {
  run.journal.finish();
  const end = await runOrRollBack({ ...run, journal: Journal.create(run.repository, plan, 'reversal') });
  if (end.status !== 'released') return end;
  if (request.action === 'undo' && request.revert && request.deleteTag) run.journal.discard();
  return { ...end, status: 'undone' };
}

async function goForward(run: Run, request: RecoveryRequest): Promise<RunEnd> {
  const { journal, progress } = run;
  for (const index of stepsToSkip(journal, request)) {
    journal.record(index, { status: 'skipped' });
    progress.step(index, 'skipped');
  }
  try {
    await runForward(run);
    return { status: journal.purpose === 'reversal' ? 'undone' : 'released', problems: [] };
  } catch (error) {
    const problems = problemsOf(error);
    if (!problems) throw error;
    return leftUnfinished(run, problems);
  }
}

async function goBackward(run: Run): Promise<RunEnd> {
  try {
    await runBackward(run);
    run.journal.discard({ andLast: run.journal.purpose === 'release' });
    return { status: 'undone', problems: [] };
  } catch (error) {
    return failedRollback(run, error);
  }
}
