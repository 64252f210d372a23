// Plans the steps after the push for existing tags, and asks the servers which of them are done.
import { addonsFor } from '../../addons';
import type { CheckedPlan } from '../../checks/check-plan';
import { checkSteps } from '../../checks/facts';
import type { Host } from '../../execute/progress';
import { apiLogin } from '../../git/tokens';
import type { ReleaseContext } from '../../plan/context';
import { stepsOf } from '../../plan/plan';
import { draftOf } from '../../plan/plan-release';
import type { Step } from '../../plan/step';
import { uniqueBy } from '../../support/collections';
import { ProblemError } from '../../support/problem';
import { checkTaggedVersions } from './check-tagged';
import type { TaggedRelease } from './tagged-releases';

/** `left-out` is a step that does not apply, as for a private package. `unknown` means that no server can say. */
export type DeliveryState = 'arrived' | 'missing' | 'unknown' | 'left-out';

export interface AskedStep {
  step: Step;
  state: DeliveryState;
}

export async function askAbout(
  context: ReleaseContext,
  releases: readonly TaggedRelease[],
  { signal }: Host,
): Promise<AskedStep[]> {
  const asked = (await addonsFor(context)).map(async (addon) => {
    const planned = await addon.plan('afterPush', context, releases);
    const judged = (await addon.skipDone?.(planned, context, signal).catch(asRefusal)) ?? planned;
    return judged.map((step, index): AskedStep => {
      // A floating tag's step is already skipped at planning if the tag is in place, so there a skip means done.
      const isLeftOut = planned[index]?.skipped && step.kind !== 'floating-tag';
      const state = isLeftOut ? 'left-out' : step.skipped ? 'arrived' : wasAsked(context, step) ? 'missing' : 'unknown';
      return { step: { ...step, isFinal: true }, state };
    });
  });
  return (await Promise.all(asked)).flat();
}

function wasAsked({ project, remote }: ReleaseContext, step: Step): boolean {
  if (step.kind === 'publish') return step.registry !== undefined && !step.isUnknown;
  if (step.kind === 'forge-release') return Boolean(step.forge && apiLogin(step.forge.url, project.repository.env));
  return step.kind === 'floating-tag' && remote?.refs !== undefined;
}

/** Nothing has been done yet, so there is nothing to roll back. */
function asRefusal(error: unknown): never {
  throw error instanceof ProblemError && error.kind === 'failed' ? new ProblemError('refused', error.problems) : error;
}

/** The tag of the release that a step delivers. */
export function tagOfStep(step: Step): string | undefined {
  if (step.kind === 'publish') return step.env?.RELEASE_TAG;
  return step.kind === 'forge-release' ? step.release.tag : step.kind === 'floating-tag' ? step.tag : undefined;
}

export async function checkDelivery(
  context: ReleaseContext,
  releases: readonly TaggedRelease[],
  steps: Step[],
  { signal }: Host,
): Promise<CheckedPlan> {
  const draft = draftOf(context, releases, steps, { write: false, commit: false, tag: false, push: false });
  const plan = {
    ...draft.plan,
    line: undefined,
    releases: draft.plan.releases.map((release) => ({ ...release, from: release.to })),
    isDelivery: true,
  };
  const among = (some: readonly Step[]): TaggedRelease[] => {
    const tags = new Set(some.map(tagOfStep));
    return releases.filter(({ tag }) => tags.has(tag));
  };
  const ofSteps = await checkSteps(plan, context, await addonsFor(context), signal);
  const problems = [
    ...(await checkTaggedVersions(context, among(stepsOf(plan, 'publish')))),
    ...among(stepsOf(plan, 'forge-release').filter(({ release }) => !release.isCreated)).flatMap(
      ({ notesProblems }) => notesProblems,
    ),
    ...ofSteps.problems,
  ];
  return { plan, leftOut: [], problems: uniqueBy(problems, ({ message }) => message), warnings: ofSteps.warnings };
}
