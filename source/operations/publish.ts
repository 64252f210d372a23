// `publish`: takes existing tags to registries, the forge, floating tags and downstream repositories.
import type { CheckedPlan } from '../checks/check-plan';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import type { OmittedStep } from '../plan/step';
import { pluck } from '../support/collections';
import { ProblemError } from '../support/problem';
import { checkPushed } from './delivery/check-tagged';
import { withImpliedRegistry } from './delivery/left-journal';
import { askAbout, checkDelivery } from './delivery/plan-delivery';
import { describeTagged, findTagged } from './delivery/tagged-releases';
import type { Outcome } from './outcome';
import { readUnattendedContext, runChecked, type RunOptions } from './release-steps';
import { requireRemote } from './tags/remote';

export interface PublishOptions extends RunOptions {
  /** Tags, or versions of the selected packages. Default: the release tags on HEAD, else each package's last release. */
  tags?: readonly string[];
}

const REGISTRY_LEFT_OUT: OmittedStep = {
  kind: 'omitted',
  name: 'publish',
  title: 'Publish to a registry',
  skipped: 'neither --publish nor "publishing" asks for it',
  isFinal: true,
};

/** Does what the config asks for after a push, as far as it is still missing. It is safe to repeat, from any clone. */
export async function publishTags(options: PublishOptions, host: Host): Promise<Outcome> {
  const { context, warnings } = await readUnattendedContext(options, host, { purpose: 'delivery', withRemote: true });
  const config = Object.assign(context.project.config, withImpliedRegistry(context.project.config));
  const remote = requireRemote(context.remote);
  const releases = await describeTagged(context, findTagged(context, options.tags ?? []));
  const unpushed = await checkPushed(context, remote, pluck(releases, 'existingTag'), host);
  if (unpushed.size > 0) throw new ProblemError('refused', [...unpushed.values()]);

  const steps = pluck(await askAbout(context, releases, host), 'step');
  if (config.publishing === undefined) steps.unshift(REGISTRY_LEFT_OUT);
  const checked: CheckedPlan = await checkDelivery(context, releases, steps, host);
  const judged = withWarningLevels({ ...checked, warnings: [...warnings, ...checked.warnings] }, config);
  return runChecked(context, judged, options, host);
}
