import type { Plan } from '../plan/plan';
import type { Situation } from '../plan/request';
import type { Problem } from '../support/problem';

/** The checks on the steps around git's that need the machine or the network. */
export function checkWorkflow(_situation: Situation, _plan: Plan, _signal: AbortSignal): Promise<Problem[]> {
  return Promise.resolve([]);
}
