import type { CommandStep } from '../../plan/step';
import type { RunResult } from '../../support/process';
import { runCommand, type CommandOptions, type CommandSpec } from '../../support/run-command';
import { listed } from '../../support/text';
import type { StepContext, StepRunner, StepView } from '../step-runner';
import { endWatch, startWatch, undoWatched } from '../worktree/hook-changes';

/** Runs a program whose changes to tracked files belong to the release. */
export async function watched(context: StepContext, work: () => Promise<unknown>): Promise<void> {
  // A second attempt starts from where the first one did.
  await undoWatched(context);
  context.save({ files: [], index: [] });
  await startWatch(context);
  await work();
  await (await import('../worktree/hook-sections')).dropDoubledSections(context);
  context.save(await endWatch(context, () => true));
}

/** How a step that runs under `watched` is observed and taken back. */
export const watching = {
  observe: endWatch,
  undo: undoWatched,
  describeUndo: ({ step, record: { files = [] } }: StepView): string[] =>
    files.length > 0 ? [`Restore ${listed(files.map(({ path }) => path))}, which ${step.name} changed`] : [],
};

/** Runs a step's program, shows its output, and ends it if the run is cancelled or killed. */
export function runInStep(
  { repository, lock, host, progress }: StepContext,
  spec: CommandSpec,
  options: CommandOptions,
): Promise<RunResult> {
  return runCommand(repository, spec, {
    signal: host.signal,
    onOutput: progress.output,
    tracker: lock.watchdog,
    ...options,
  });
}

export const command: StepRunner<CommandStep> = {
  async run(context) {
    const { step } = context;
    const work = (): Promise<unknown> => runInStep(context, step, { what: `The ${step.name} command` });
    await (step.editsFiles ? watched(context, work) : work());
  },
  ...watching,
};
