import { refMoved } from '../git/locks';
import type { Repository } from '../git/types';
import { describePlan, type Plan } from '../plan/plan';
import { ProblemError, problemsOf, type Problem } from '../support/problem';
import { capitalized } from '../support/text';
import { Journal, type Purpose } from './journal/journal';
import { pendingStatuses, Progress, type Host, type StepStatus } from './progress';
import { acquireRunLock, assertNoOtherRun, type RunLock } from './run-lock';
import { describeBackward, isPastRollback, runBackward, runForward, statusesOf, stepsLeft } from './run-steps';
import type { Run, Runners } from './step-runner';

export interface RunEnd {
  status: 'released' | 'rolled-back' | 'unfinished' | 'undone';
  problems: readonly Problem[];
}

export interface Execution
  extends
    RunEnd,
    Pick<Progress, 'plan' | 'statuses' | 'notices' | 'warnings' | 'pullRequest' | 'packages' | 'hasImmutableTag'> {}

/** An earlier plan was left unfinished, so nothing else may be written. */
export class UnfinishedError extends ProblemError {
  readonly plan: Plan;
  readonly statuses: StepStatus[];

  constructor(journal: Journal) {
    super('unfinished', [unfinishedProblem(journal.plan)]);
    [this.plan, this.statuses] = [journal.plan, statusesOf(journal)];
  }
}

/** Throws if another run is in progress, or an earlier one is unfinished. */
export function assertIdle(repository: Repository, purpose: Purpose = 'release'): void {
  assertNoOtherRun(repository);
  const journal = Journal.findOpen(repository);
  if (journal && !mayDiscard(journal, purpose)) throw new UnfinishedError(journal);
}

/**
 * Whether a new run may discard the unfinished journal. For example, `tag push` may follow a failed `tag create
 * --push`: the local tags can stay.
 */
function mayDiscard(earlier: Journal, purpose: Purpose): boolean {
  // Publishing existing tags can be repeated at any time, so its journal never blocks a run.
  if (earlier.purpose === 'delivery') return true;
  const isOnlyPushLeft = stepsLeft(earlier).every((index) => earlier.plan.steps[index]?.kind === 'push');
  return purpose === 'task' && earlier.purpose === 'task' && !earlier.isUndoing && isOnlyPushLeft;
}

function unfinishedProblem(plan: Plan): Problem {
  return {
    code: 'unfinished',
    message: `${capitalized(describePlan(plan))} is unfinished.`,
    fix: plan.snapshot
      ? 'Run release-wizard resume to finish it, or make another snapshot.'
      : plan.isDelivery
        ? 'Run the same command again. It skips what is done.'
        : `Run release-wizard resume to finish it, or release-wizard undo to ${plan.isReversal ? 'give it up' : 'take it back'}.`,
  };
}

export async function withRunLock<T>(repository: Repository, work: (lock: RunLock) => Promise<T>): Promise<T> {
  const lock = await acquireRunLock(repository);
  try {
    return await work(lock);
  } finally {
    lock.release();
  }
}

/** The only writer. A failure before anything has left this repository rolls everything back. */
export function executePlan(
  repository: Repository,
  plan: Plan,
  runners: Runners,
  host: Host,
  purpose: Purpose,
): Promise<Execution> {
  return withRunLock(repository, async (lock) => {
    const earlier = Journal.findOpen(repository);
    if (earlier && !mayDiscard(earlier, purpose)) throw new UnfinishedError(earlier);
    lock.forgetInterruptions();

    // The wizard may have been open for a long time.
    const { commit, branch } = await repository.reader.head();
    if (commit !== plan.start.commit || branch !== plan.start.branch)
      throw new ProblemError('refused', refMoved('HEAD').problems);
    const progress = new Progress(host, repository);
    progress.start(plan, pendingStatuses(plan));
    const journal = Journal.create(repository, plan, purpose);
    return executionOf(await runOrRollBack({ repository, journal, lock, host, progress, runners }), progress);
  });
}

export const executionOf = (
  end: RunEnd,
  { plan, statuses, notices, warnings, pullRequest, packages, hasImmutableTag }: Progress,
): Execution => ({
  ...end,
  plan,
  statuses,
  notices,
  warnings,
  pullRequest,
  packages,
  hasImmutableTag,
});

export async function runOrRollBack(run: Run): Promise<RunEnd> {
  try {
    await runForward(run);
    return { status: 'released', problems: [] };
  } catch (error) {
    const problems = problemsOf(error);
    const result = isPastRollback(run.journal) ? leftUnfinished(run, []) : await rollBack(run);
    // Even a bug is rolled back before it is reported.
    if (!problems) throw error;
    return { ...result, problems: [...problems, ...result.problems] };
  }
}

async function rollBack(run: Run): Promise<RunEnd> {
  try {
    await runBackward(run);
    run.journal.discard();
    return { status: 'rolled-back', problems: [] };
  } catch (error) {
    return failedRollback(run, error);
  }
}

export function leftUnfinished({ journal }: Run, problems: readonly Problem[]): RunEnd {
  return { status: 'unfinished', problems: [...problems, unfinishedProblem(journal.plan)] };
}

/** Says what is left to do after a rollback or an undo has failed. */
export function failedRollback(run: Run, error: unknown): RunEnd {
  const problems = problemsOf(error);
  if (!problems) throw error;
  const message = `The release is only partly taken back. Still to do:\n${describeBackward(run).join('\n')}`;
  return {
    status: 'unfinished',
    problems: [
      ...problems,
      { code: 'unfinished', message, fix: 'Then run release-wizard undo (resume does the same now).' },
    ],
  };
}
