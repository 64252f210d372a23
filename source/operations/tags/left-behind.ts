import type { Host } from '../../execute/progress';
import { stepsOf, type Plan } from '../../plan/plan';
import type { Checkout } from '../../project/project';
import { pluck } from '../../support/collections';

/** After tags were deleted on the remote: describes the forge releases and floating tags that still refer to them. */
export async function leftByDeletedTags(checkout: Checkout, plan: Plan, host: Host): Promise<string[]> {
  const [step] = stepsOf(plan, 'delete-tags');
  if (!step?.remote) return [];
  const [{ releasesLeftBy }, { floatingTagsLeftBy }] = await Promise.all([
    import('../../addons/forge/withdraw'),
    import('../../addons/floating-tags/withdraw'),
  ]);
  return [
    ...(await releasesLeftBy({ ...checkout, head: plan.start }, pluck(step.tags, 'name'), host)),
    ...(await floatingTagsLeftBy(checkout.repository, step.remote, step.tags, host)),
  ];
}
