// What a release has left on remotes, forges and registries. `undo` takes it back, or reports it.
import type { Step } from '../../plan/step';
import type { Host } from '../progress';
import { stepsRun } from '../run-steps';
import { runnerFor, stepView, type RecordedRun } from '../step-runner';

/** Describes what these steps leave behind after an undo. */
export function describeRemains(run: RecordedRun, indexes = stepsRun(run.journal)): string[] {
  return indexes.toReversed().flatMap((index) => {
    const view = stepView(run, index);
    const { step, record } = view;
    const described = runnerFor(run, step).describeRemains?.(view);
    if (described) return described;
    const isDelivery = step.isFinal && !['push', 'command', 'delete-tags'].includes(step.kind);
    const state = record.status === 'done' ? 'was done' : 'may have been done';
    return isDelivery ? [`This ${state}, and is not taken back: ${step.title}`] : [];
  });
}

/** The steps to run when the release's tags are deleted, and what stays even then. */
export async function planWithdrawals(run: RecordedRun, host: Host): Promise<{ steps: Step[]; remains: string[] }> {
  const steps: Step[] = [];
  const kept: number[] = [];
  for (const index of stepsRun(run.journal)) {
    const view = stepView(run, index);
    const step = await runnerFor(run, view.step).planWithdrawal?.(view, host);
    if (!step) kept.push(index);
    else if (!step.skipped) steps.push({ ...step, isFinal: true });
  }
  return { steps, remains: describeRemains(run, kept) };
}
