// Runs a package's own tool on the files that were tagged.
import type { Command } from '../../config/values';
import { tipOf } from '../../execute/journal/created';
import type { StepContext } from '../../execute/step-runner';
import { runInStep } from '../../execute/steps/command';
import { keepingFolder, withTemporaryChanges } from '../../execute/worktree/temporary-changes';
import { DEADLINE_FACTOR } from '../../git/remote-error';
import type { PublishStep } from '../../plan/step';
import { dirOf } from '../../support/paths';
import { ProblemError } from '../../support/problem';
import type { RunResult } from '../../support/process';
import { shortOid } from '../../support/text';
import { builtStamps, checkBuiltManifest, needsCheckout } from './contents';

export const taggedCommit = ({ journal }: StepContext, step: PublishStep): string => step.commit ?? tipOf(journal);

/** While `work` runs, HEAD is at the tag, and placeholder versions are replaced by the real one. */
export async function inPlace<T>(context: StepContext, step: PublishStep, work: () => Promise<T>): Promise<T> {
  const { repository, progress, lock } = context;
  const tagged = taggedCommit(context, step);
  const checkout = (await needsCheckout(repository, step, tagged)) ? tagged : undefined;
  const problems = await checkBuiltManifest(repository.root, step);
  if (problems.length > 0) throw new ProblemError('failed', problems);
  if (checkout) progress.output(`Checking out ${shortOid(checkout)}, the tag's commit, while publishing.\n`);
  const stamps = [...(step.stamps ?? []), ...builtStamps(repository.root, step)];
  const run = (): Promise<T> => withTemporaryChanges(repository, { checkout, stamps }, lock.tracker, work);
  return step.isSnapshot ? keepingFolder(repository, dirOf(step.manifest ?? ''), lock.tracker, run) : run();
}

interface ToolOptions {
  what: string;
  /** Default: where the publishing command runs. */
  cwd?: string;
  mayFail?: boolean;
}

export function runTool(
  context: StepContext,
  step: PublishStep,
  command: Command,
  { cwd, ...options }: ToolOptions,
): Promise<RunResult> {
  const { lock, host } = context;
  const interactive = Boolean(context.step.needsTerminal && host.lendTerminal);
  // A build may print nothing for much longer than the network timeout.
  const silenceMs = step.timeoutSeconds * 1000 * DEADLINE_FACTOR;
  return runInStep(
    context,
    { ...step, command, cwd: cwd ?? step.runIn ?? step.cwd },
    {
      ...options,
      interactive,
      silenceMs: interactive ? undefined : silenceMs,
      timeoutMs: silenceMs * DEADLINE_FACTOR,
      // If this run is killed, an upload is left to finish, and a rehearsal is ended.
      tracker: context.step.kind === 'publish' ? lock.tracker : lock.watchdog,
    },
  );
}
