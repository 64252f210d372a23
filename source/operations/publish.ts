// What follows tags that exist: registries, forge releases, floating tags and downstream repositories.
import { addonsFor } from '../addons';
import type { CheckedPlan } from '../checks/check-plan';
import { checkSteps } from '../checks/facts';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import type { ReleaseContext } from '../plan/context';
import { stepsOf } from '../plan/plan';
import { draftOf } from '../plan/plan-release';
import type { OmittedStep } from '../plan/step';
import { uniqueBy } from '../support/collections';
import { ProblemError, warning, type Problem } from '../support/problem';
import { applyChecked } from './apply';
import { outcomeOf, type Outcome } from './outcome';
import { readContext, type ContextOptions } from './read-context';
import { reasonToStop } from './release-steps';
import { checkPushed, checkTaggedVersions, readTaggedReleases, type TaggedRelease } from './tagged-releases';
import { requireRemote } from './tags/remote';

export interface PublishOptions extends ContextOptions {
  /** Tags, or versions of the selected packages. Default: the release tags on HEAD, else each package's last release. */
  tags?: readonly string[];
  /** Publish to the registry if the config asks for nothing at all. */
  impliesRegistry?: boolean;
  /** Leave out publishing where no registry can say whether it is done, as with a command of the user's own. */
  skipsUnknown?: boolean;
  /** Called before anything is done. It throws to stop. */
  approve?: (checked: CheckedPlan) => Promise<void>;
}

/** Does what the config asks for after a push, as far as it is still missing. It is safe to repeat, from any clone. */
export async function publishTags(options: PublishOptions, host: Host): Promise<Outcome> {
  const context = await readContext(options, host, { purpose: 'delivery', withRemote: true });
  const { config, repository } = context.project;
  const isUndecided = options.impliesRegistry && config.publishing === undefined;
  const asksForOthers = [config.forgeRelease, config.floatingTags, config.downstream].some(Boolean);
  if (isUndecided && !asksForOthers) config.publishing = true;
  const prepared = await prepareDelivery(context, options.tags ?? [], host);
  const { plan } = prepared;
  const unknown = (options.skipsUnknown ? stepsOf(plan, 'publish') : []).filter(
    (step) => !(step.registry ?? step.alreadyThere),
  );
  for (const step of unknown) step.skipped = 'it may have run before';
  if (isUndecided && asksForOthers) plan.steps.unshift(REGISTRY_LEFT_OUT);
  const doubts = unknown.map((step) =>
    warning(
      'unknown-published',
      `It cannot be told whether ${step.package} ${step.version} is published.`,
      'If not, run release-wizard publish.',
    ),
  );
  const checked = withWarningLevels({ ...prepared, warnings: [...prepared.warnings, ...doubts] }, config);
  if (checked.problems.length === 0 && plan.steps.every(({ skipped }) => skipped))
    return outcomeOf('nothing-to-do', checked);
  const stop = reasonToStop(checked, options);
  if (stop) return stop;
  await options.approve?.(checked);
  return applyChecked(repository, checked, host, 'delivery');
}

const REGISTRY_LEFT_OUT: OmittedStep = {
  kind: 'omitted',
  name: 'publish',
  title: 'Publish to a registry',
  skipped: 'neither --publish nor "publishing" asks for it',
  isFinal: true,
};

async function prepareDelivery(context: ReleaseContext, texts: readonly string[], host: Host): Promise<CheckedPlan> {
  const remote = requireRemote(context.remote);
  const releases = await readTaggedReleases(context, texts);
  const problems: Problem[] = [];
  for (const { existingTag } of releases) problems.push(...(await checkPushed(context, remote, existingTag, host)));
  if (problems.length > 0) throw new ProblemError('refused', problems);

  const addons = await addonsFor(context);
  const planned = await Promise.all(
    addons.map(async (addon) => {
      const steps = await addon.plan('afterPush', context, releases);
      return (await addon.skipDone?.(steps, context, host.signal).catch(asRefusal)) ?? steps;
    }),
  );
  const steps = planned.flat().map((step) => ({ ...step, isFinal: true }));
  const draft = draftOf(context, releases, steps, { write: false, commit: false, tag: false, push: false });
  const plan = {
    ...draft.plan,
    line: undefined,
    releases: draft.plan.releases.map((release) => ({ ...release, from: release.to })),
    isDelivery: true,
  };

  const isPublished = ({ tag }: TaggedRelease): boolean =>
    stepsOf(plan, 'publish').some(({ env }) => env?.RELEASE_TAG === tag);
  const needsNotes = ({ tag }: TaggedRelease): boolean =>
    stepsOf(plan, 'forge-release').some(({ release }) => release.tag === tag && !release.isCreated);
  const ofSteps = await checkSteps(plan, context, addons, host.signal);
  problems.push(
    ...(await checkTaggedVersions(context, releases.filter(isPublished))),
    ...releases.filter(needsNotes).flatMap(({ notesProblems }) => notesProblems),
    ...ofSteps.problems,
  );
  return { plan, leftOut: [], problems: uniqueBy(problems, ({ message }) => message), warnings: ofSteps.warnings };
}

/** Nothing has been done yet, so there is nothing to roll back. */
function asRefusal(error: unknown): never {
  throw error instanceof ProblemError && error.kind === 'failed' ? new ProblemError('refused', error.problems) : error;
}
