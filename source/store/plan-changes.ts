// Compares plans, so that no release is made that the user has not seen.
import { isDeepStrictEqual } from 'node:util';
import type { CheckedPlan } from '../checks/check-plan';
import type { Step } from '../plan/step';
import { sentenceOf } from '../support/problem';
import { listed } from '../support/text';

/** All that a screen can show of a step. Which git runs it may still follow from the remote's answer. */
function shownOf(step: Step): unknown[] {
  const { kind, title, skipped } = step;
  if (kind === 'write') return [title, skipped, step.files];
  return [title, skipped, kind === 'commit' ? step.message : kind === 'tag' ? step.tags : undefined];
}

/**
 * Whether the final plan is the one that the user confirmed. `seen` was on the screen at Enter. `chosen` also includes
 * keys pressed just before, such as a Space that switched the push off. Those may change the steps, but must not add a
 * version or a warning.
 */
export function isAsShown({ plan, warnings }: CheckedPlan, chosen?: CheckedPlan, seen?: CheckedPlan): boolean {
  if (!chosen || !seen) return false;
  const known = new Set(seen.warnings.map(sentenceOf));
  return (
    plan.merged === seen.plan.merged &&
    isDeepStrictEqual(versionsOf(plan), versionsOf(seen.plan)) &&
    isDeepStrictEqual(plan.steps.map(shownOf), chosen.plan.steps.map(shownOf)) &&
    warnings.every((own) => known.has(sentenceOf(own)))
  );
}

const versionsOf = ({ releases }: CheckedPlan['plan']): string[] => releases.map((own) => `${own.package} ${own.to}`);

/** What to tell if reading the repository again has changed the versions. */
export function versionNews(before?: CheckedPlan, after?: CheckedPlan): string | undefined {
  if (!before || !after) return undefined;
  if (after.plan.releases.length === 0) return 'Nothing is left to release.';
  const known = versionsOf(before.plan);
  const fresh = versionsOf(after.plan).filter((version) => !known.includes(version));
  return fresh.length > 0 ? `The release is now ${listed(fresh, 2)}.` : undefined;
}
