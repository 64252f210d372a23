// Packs and verifies every package between the tag and the push, so that a failure is rolled back.
import { join } from 'node:path';
import type { Journal } from '../../../execute/journal/journal';
import type { StepContext, StepRunner } from '../../../execute/step-runner';
import { watched, watching } from '../../../execute/steps/command';
import { mayBuildBefore, stepsOf } from '../../../plan/plan';
import type { PublishStep, RehearseStep } from '../../../plan/step';
import { memoized, uniqueBy } from '../../../support/collections';
import { ProblemError } from '../../../support/problem';
import { makeTemporaryDir, removeTemporaryDir } from '../../../support/temporary';
import { checkLogin } from '../checks/login';
import { inPlace } from '../tool';
import { rehearseCrates } from './crates';
import { inspect } from './inspect';
import { pack } from './pack';

/** The files that this run has packed and verified. A run that resumes packs again. */
export const rehearsedFiles = memoized<Journal, Map<PublishStep, string[]>>(() => new Map());

export function discardRehearsal(journal: Journal): void {
  const { folder } = journal.records[journal.plan.steps.findIndex(({ kind }) => kind === 'rehearse')] ?? {};
  if (folder) removeTemporaryDir(folder);
  rehearsedFiles(journal).clear();
}

export const rehearse: StepRunner<RehearseStep> = {
  async run(context) {
    const { journal } = context;
    const steps = stepsOf(journal.plan, 'publish').filter(({ packing }) => packing);
    if (mayBuildBefore(journal.plan, context.step)) await assertLoggedIn(context, steps);
    discardRehearsal(journal);
    const folder = makeTemporaryDir();
    context.save({ folder });
    await watched(context, () => packAll(context, steps, folder)).catch(withRehearsalHint);
  },
  ...watching,
  async undo(context) {
    discardRehearsal(context.journal);
    await watching.undo(context);
  },
};

async function packAll(context: StepContext, steps: readonly PublishStep[], folder: string): Promise<void> {
  const crates = steps.filter(({ tool }) => tool === 'cargo');
  for (const [index, step] of steps.entries()) {
    const { packing } = step;
    if (step === crates[0]) await rehearseCrates(context, crates);
    if (step.tool === 'cargo' || !packing) continue;
    await inPlace(context, step, async () => {
      const files = await pack(context, step, packing, join(folder, String(index)));
      await inspect(context, step, files);
      rehearsedFiles(context.journal).set(step, files);
    });
  }
}

/** Before the hooks, a missing login was only a warning, since one of them might have logged in. */
async function assertLoggedIn(
  { repository, journal, host }: StepContext,
  steps: readonly PublishStep[],
): Promise<void> {
  const missing = [];
  for (const step of steps) missing.push(...(await checkLogin(journal, repository, step, host.signal)));
  const problems = missing.flatMap(({ isCertain, problem }) => (isCertain ? problem : []));
  if (problems.length > 0)
    throw new ProblemError(
      'failed',
      uniqueBy(problems, ({ message }) => message),
    );
}

function withRehearsalHint(error: unknown): never {
  if (!(error instanceof ProblemError) || error.kind !== 'failed') throw error;
  const hint = 'If it can only work after the push, set "publishWith": { "rehearse": false }.';
  throw new ProblemError(
    'failed',
    error.problems.map((problem) =>
      problem.code === 'command-failed' ? { ...problem, fix: `${problem.fix} ${hint}` } : problem,
    ),
  );
}
