// What a release has put beyond this repository: `undo` takes it back, or names it.
import type { Step } from '../../plan/step';
import type { Host } from '../progress';
import { stepsRun } from '../run-steps';
import { runnerFor, stepView, type RecordedRun } from '../step-runner';

/** Sentences on what stays of these steps. */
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

/** What goes with the release's tags, and what stays even then. */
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
