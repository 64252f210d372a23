import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { stepsOf } from '../../plan/plan';
import type { PlannedStep } from '../../plan/plan-steps';
import type { PublishStep, Step } from '../../plan/step';
import { ProblemError } from '../../support/problem';
import { listed } from '../../support/text';
import type { Addon } from '../addon';
import { askRegistries, checkPublishing } from './checks';
import { publishSteps } from './plan';
import { isComplete } from './registries';
import { rehearse } from './rehearsal';
import { publish } from './run';

export const addon: Addon = {
  plan: (moment, context, releases) =>
    moment === 'afterPush'
      ? publishSteps(context, releases)
      : moment === 'beforePush'
        ? rehearsalSteps(context, releases)
        : [],
  check: async (plan, context, signal) => (await checkPublishing(plan, context, signal)).problems,
  warn: async (plan, context, signal) => (await checkPublishing(plan, context, signal)).warnings,
  skipDone,
  runners: { rehearse, publish: { run: publish } },
};

async function rehearsalSteps(context: ReleaseContext, releases: readonly PackageRelease[]): Promise<PlannedStep[]> {
  const steps = stepsOf({ steps: await publishSteps(context, releases) }, 'publish');
  return rehearsalOf(steps).map((step) => ({ ...step, needs: ['tag', 'publish'] }));
}

export function rehearsalOf(all: readonly PublishStep[]): Step[] {
  const steps = all.filter(({ packing }) => packing);
  const title = `Pack and verify ${listed(steps.map((step) => `${step.package} ${step.version}`))}`;
  return steps.length > 0 ? [{ kind: 'rehearse', name: 'rehearse', title }] : [];
}

async function skipDone(steps: Step[], context: ReleaseContext, signal?: AbortSignal): Promise<Step[]> {
  const due = stepsOf({ steps }, 'publish');
  const problems = await askRegistries(context, due, signal);
  if (problems.length > 0) throw new ProblemError('refused', problems);
  const judged = new Map<Step, Step>();
  for (const step of due) {
    const isDone = await isComplete(context.project.repository, step, signal);
    judged.set(
      step,
      isDone ? { ...step, skipped: 'it is published already' } : { ...step, isUnknown: isDone === undefined },
    );
  }
  return steps.map((step) => judged.get(step) ?? step);
}
