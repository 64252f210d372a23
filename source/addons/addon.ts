import type { StepChecker } from '../checks/facts';
import type { Runners } from '../execute/step-runner';
import type { ReleaseContext } from '../plan/context';
import type { StepPlanner } from '../plan/plan-steps';
import type { Step } from '../plan/step';

/** A feature that adds steps to a release: it plans them, checks them before any write, and runs them. */
export interface Addon extends StepPlanner, StepChecker {
  runners?: Runners;
  /** For existing tags: returns the steps, and marks those as skipped that the server shows to be done. */
  skipDone?(steps: Step[], context: ReleaseContext, signal?: AbortSignal): Promise<Step[]>;
}
