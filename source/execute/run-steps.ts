// Walks a journal's steps, forward or back.
import type { Period } from '../git/locks';
import { cancellation } from '../support/problem';
import type { Journal, StepRecord } from './journal/journal';
import type { StepStatus } from './progress';
import { runnerFor, stepContext, stepView, type RecordedRun, type Run } from './step-runner';

const isOpen = ({ status }: StepRecord): boolean => status === 'started' || status === 'failed';
const hasRun = (record: StepRecord): boolean => isOpen(record) || record.status === 'done';

export function statusesOf({ plan, records }: Journal): StepStatus[] {
  return records.map(({ status }, index) =>
    plan.steps[index]?.skipped ? 'skipped' : status === 'started' ? 'failed' : (status ?? 'pending'),
  );
}

/** The steps that have yet to finish, by index. */
export function stepsLeft(journal: Journal): number[] {
  return statusesOf(journal).flatMap((status, index) => (status === 'pending' || status === 'failed' ? [index] : []));
}

/** The steps that have something to take back, last first. */
export function stepsRun({ records }: Journal): number[] {
  return records.flatMap((record, index) => (hasRun(record) ? [index] : [])).reverse();
}

/** Whether a step has begun whose effects reach beyond this repository. */
export function isPastRollback({ plan, records }: Journal): boolean {
  return records.some((record, index) => plan.steps[index]?.isFinal && hasRun(record));
}

/** Finds out what the interrupted step did. Only files modified `during` these periods count as its work. */
export async function observeOpenStep(
  run: RecordedRun,
  during: readonly Period[],
): Promise<[index: number, StepRecord] | undefined> {
  const index = run.journal.records.findIndex(({ status }) => status === 'started');
  if (index === -1) return undefined;
  const view = stepView(run, index);
  const isOurs = (modifiedAt: number): boolean => during.some(({ from, to }) => modifiedAt >= from && modifiedAt <= to);
  return [index, { ...(await runnerFor(run, view.step).observe?.(view, isOurs)), status: 'failed' }];
}

export async function runForward(run: Run): Promise<void> {
  const { journal, host } = run;
  for (const index of stepsLeft(journal)) {
    if (host.signal?.aborted) throw cancellation();
    const context = stepContext(run, index);
    const work = async (): Promise<void> => runnerFor(run, context.step).run(context);
    run.progress.step(index, 'running');
    try {
      context.save({ status: 'started' });
      await (context.step.needsTerminal && host.lendTerminal ? host.lendTerminal(work) : work());
      context.save({ status: 'done' });
    } catch (error) {
      run.progress.step(index, 'failed');
      const observed = await observeOpenStep(run, [{ from: 0, to: Infinity }]);
      if (observed) ifWritable(() => journal.record(...observed));
      // Ctrl-C reaches git too. Report the cancellation, and not git's error.
      throw host.signal?.aborted ? cancellation() : error;
    }
    run.progress.step(index, 'done');
  }
  journal.finish();
}

/** Undoes the steps that ran, last first. It ignores Ctrl-C, since a half-done rollback is worse than a slow one. */
export async function runBackward(run: Run): Promise<void> {
  const { journal, host } = run;
  ifWritable(() => journal.startUndoing());
  for (const index of stepsRun(journal)) {
    const context = stepContext({ ...run, host: { ...host, signal: undefined } }, index);
    const runner = runnerFor(run, context.step);
    const wasDone = context.record.status === 'done';
    await runner.undo?.(context);
    const hadEffect = wasDone && (runner.describeUndo?.(context).length ?? 0) > 0;
    ifWritable(() => context.save({ status: 'undone' }));
    if (hadEffect) run.progress.step(index, 'undone');
  }
}

/** What `runBackward` will do, in its order. */
export function describeBackward(run: RecordedRun, { keepsCommits = false } = {}): string[] {
  return stepsRun(run.journal).flatMap((index) => {
    const view = stepView(run, index);
    return keepsCommits && view.step.kind === 'commit' ? [] : (runnerFor(run, view.step).describeUndo?.(view) ?? []);
  });
}

/** A full disk must not stop a rollback. Each undo inspects the repository, so it can do without its journal line. */
function ifWritable(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
  }
}
