import { runnersFor } from '../addons';
import type { CheckedPlan } from '../checks/check-plan';
import { findReadOnly } from '../checks/file-facts';
import { checkWritable } from '../checks/files';
import { executePlan } from '../execute/execute';
import type { Purpose } from '../execute/journal/journal';
import type { Host, ProgressEvent } from '../execute/progress';
import type { Repository } from '../git/types';
import type { Plan } from '../plan/plan';
import type { FileEdit, Step } from '../plan/step';
import type { Project } from '../project/project';
import { isNpmDryRun } from '../support/npm-run';
import { exitCodes, ProblemError, refusal, type Problem } from '../support/problem';
import { listed } from '../support/text';
import { outcomeOf, type Outcome } from './outcome';

/** The one way in which any command changes a repository: under the run lock and the journal, with rollback. */
async function applyPlan(repository: Repository, plan: Plan, host: Host, purpose: Purpose): Promise<Outcome> {
  // The CLI turns `npm run … --dry-run` into a dry run. A script that calls the library may not, so refuse.
  if (isNpmDryRun(repository.env))
    throw refusal(
      'npm-dry-run',
      'npm was given --dry-run, and this would not be a dry run.',
      'Call plan() for a dry run, or unset npm_config_dry_run.',
    );
  const execution = await executePlan(repository, plan, await runnersFor(plan), host, purpose);
  return outcomeOf(execution.status, execution);
}

/** Sends the plan's warnings to the host before the first write. */
export async function applyChecked(
  repository: Repository,
  { plan, warnings, changes }: Pick<CheckedPlan, 'plan' | 'warnings' | 'changes'>,
  host: Host,
  purpose: Purpose,
): Promise<Outcome> {
  const onEvent = (event: ProgressEvent): void =>
    host.onEvent?.(event.type === 'start' ? { ...event, warnings } : event);
  const outcome = await applyPlan(repository, plan, { ...host, onEvent }, purpose);
  return { ...outcome, warnings: [...warnings, ...outcome.warnings], changes };
}

/** A change that is not a whole release, such as `check --fix` or `tag push`. */
export interface Task {
  project: Project;
  plan: Plan;
}

/** Throws if there are problems. */
export function taskOf(project: Project, steps: Step[], problems: readonly Problem[] = []): Task {
  if (problems.length > 0) throw new ProblemError('refused', problems);
  return { project, plan: { start: project.head, releases: [], steps } };
}

export function writingTask(project: Project, files: FileEdit[]): Task {
  const title = `Write ${listed(files.map(({ path }) => path))}`;
  const steps: Step[] = files.length > 0 ? [{ kind: 'write', name: 'write', title, files }] : [];
  return taskOf(project, steps, checkWritable(findReadOnly(project, files)));
}

/** Throws unless every step is done. */
export async function applyTask({ project, plan }: Task, host: Host): Promise<void> {
  if (plan.steps.length === 0) return;
  const { status, exitCode, problems } = await applyPlan(project.repository, plan, host, 'task');
  if (status === 'released') return;
  throw new ProblemError(
    status === 'unfinished' ? status : exitCode === exitCodes.cancelled ? 'cancelled' : 'failed',
    problems,
  );
}
