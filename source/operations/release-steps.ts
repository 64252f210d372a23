// The stages of a release. `--yes`, the library and the wizard all run these functions.
import { addonsFor } from '../addons';
import { checkPlan, type CheckedPlan } from '../checks/check-plan';
import { readFacts, readRepositoryFacts } from '../checks/facts';
import { checkRepository } from '../checks/repository';
import { shownWarnings, withWarningLevels } from '../checks/warning-levels';
import { UnfinishedError } from '../execute/execute';
import type { Host } from '../execute/progress';
import type { Repository } from '../git/types';
import { enabledSteps, type Choices, type ReleaseContext } from '../plan/context';
import { planRelease } from '../plan/plan-release';
import { assertRecoverable, warning, type Problem } from '../support/problem';
import { applyChecked } from './apply';
import { inTurn, outcomeOf, type Outcome } from './outcome';
import { readContext, type ContextNeeds, type ContextOptions } from './read-context';

export interface RunOptions extends ContextOptions {
  /** Called before each plan is run. It throws to stop. */
  approve?: (checked: CheckedPlan) => Promise<void>;
}

/** Like `readContext`, but a run that publishes may take over from one that has failed in this folder. */
export async function readUnattendedContext(
  options: ContextOptions,
  host: Host,
  needs: ContextNeeds = {},
): Promise<{ context: ReleaseContext; warnings: CheckedPlan['warnings'] }> {
  try {
    return { context: await readContext(options, host, needs), warnings: [] };
  } catch (error) {
    if (!(error instanceof UnfinishedError)) throw error;
    const { takeOverJournal } = await import('./delivery/left-journal');
    const warnings = await takeOverJournal(options, host, needs.purpose === 'delivery');
    if (!warnings) throw error;
    return { context: await readContext(options, host, { ...needs, ignoresJournal: options.dryRun }), warnings };
  }
}

/** Changes nothing. The wizard calls it again at each choice. */
export async function prepareRelease(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  const checked = await planAndCheck(context, choices, host);
  const passed = checked.problems.filter((problem) => isForced(problem, choices));
  return {
    ...checked,
    problems: checked.problems.filter((problem) => !passed.includes(problem)),
    warnings: [
      ...passed.map(({ message }) => warning('forced', message, 'You chose to release anyway.')),
      ...checked.warnings,
    ],
  };
}

/** Names a problem in `Choices.forced`. The same check of another version gives another key. */
export const problemKey = ({ code, message }: Problem): string => `${code} ${message}`;

export const isForced = (problem: Problem, { forced = [] }: Choices): boolean => forced.includes(problemKey(problem));

async function planAndCheck(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  if (choices.pullRequest) {
    try {
      return await (await import('../addons/pull-request/prepare')).preparePullRequest(context, choices, host);
    } catch (error) {
      assertRecoverable(error);
      // With a plan to show beside a problem such as a wrong token, the wizard can stay open.
      return {
        ...(await planAndCheck(context, { ...choices, pullRequest: false }, host)),
        problems: [...error.problems],
      };
    }
  }
  const addons = await addonsFor(context);
  const draft = await planRelease(context, choices, addons);
  const facts = await readFacts(draft, addons, host.signal);
  return withWarningLevels(checkPlan(draft, facts), context.project.config);
}

/** The outcome, if this plan is not to be executed. */
export function reasonToStop(checked: CheckedPlan, { dryRun, bump = 'auto' }: ContextOptions): Outcome | undefined {
  if (checked.problems.length > 0) return outcomeOf('refused', checked);
  if (checked.plan.isDelivery && checked.plan.steps.every(({ skipped }) => skipped))
    return outcomeOf('nothing-to-do', checked);
  if (checked.plan.releases.length === 0 && !checked.plan.pullRequest)
    return { ...outcomeOf('nothing-to-release', checked), hasBump: bump !== 'auto' };
  return dryRun ? outcomeOf('planned', checked) : undefined;
}

export function executeRelease(
  repository: Repository,
  checked: Pick<CheckedPlan, 'plan' | 'warnings' | 'changes'>,
  host: Host,
): Promise<Outcome> {
  const { pullRequest, isDelivery, parts } = checked.plan;
  if (parts?.length) return inTurn(parts, (plan) => executeRelease(repository, { ...checked, plan }, host));
  // A pull request leaves nothing here for `undo` to take back.
  return applyChecked(repository, checked, host, pullRequest ? 'task' : isDelivery ? 'delivery' : 'release');
}

/** Executes the plan, unless there is a reason to stop. */
export async function runChecked(
  { project }: ReleaseContext,
  checked: CheckedPlan,
  options: RunOptions,
  host: Host,
): Promise<Outcome> {
  const stop = reasonToStop(checked, options);
  if (stop) return stop;
  await options.approve?.(checked);
  const outcome = await executeRelease(project.repository, checked, host);
  return { ...outcome, warnings: shownWarnings(outcome.warnings, project.config) };
}

/** The problems that the wizard can show before a version is chosen. */
export async function checkBeforeChoosing(context: ReleaseContext, choices: Choices): Promise<Problem[]> {
  const enabled = enabledSteps(choices.switchedOff);
  // If no file holds a version there may be nothing to commit, and a tag alone needs no branch.
  const commit = enabled.commit && context.project.packages.some(({ sites }) => sites.length > 0);
  const problems = checkRepository(context, await readRepositoryFacts(context), { ...enabled, commit });
  return problems.filter((problem) => !isForced(problem, choices));
}
