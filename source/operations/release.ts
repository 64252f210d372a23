// All that one run of `--yes` does. The library and the wizard's command run the same functions.
import type { CheckedPlan } from '../checks/check-plan';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import { delivers, type Choices, type ReleaseContext } from '../plan/context';
import { recommendBump } from '../plan/next-version';
import { defaultChoices } from '../plan/plan-release';
import { inBackground, pluck } from '../support/collections';
import type { Warning } from '../support/problem';
import type * as LastReleases from './delivery/last-releases';
import { followedBy, outcomeOfError, type Outcome } from './outcome';
import { prepareRelease, readUnattendedContext, runChecked, type RunOptions } from './release-steps';

const lastReleases = (): Promise<typeof LastReleases> => import('./delivery/last-releases');

/**
 * Finishes the release on HEAD if something of it is missing, then plans, checks and makes the next one. `made` are the
 * tags that this run has released so far, which a registry may not list yet.
 */
export async function release(options: RunOptions, host: Host, made: readonly string[] = []): Promise<Outcome> {
  const { context, warnings } = await readUnattendedContext(options, host);
  const { pullRequest } = context.project.config;
  const choices = defaultChoices(context);

  const finishing = await prepareFinishing(context, choices, made, host);
  const finished = finishing && (await runChecked(context, finishing.checked, options, host));
  // Repeating steps that turn out to be done already does not count as a release.
  const hasDelivered = Boolean(finishing?.hasGap) || Boolean(finished?.packages?.some(({ state }) => state));
  if (finished && (finished.exitCode === 0 ? finishing.isRerun && hasDelivered : !pullRequest))
    return { ...finished, warnings: [...warnings, ...finished.warnings] };

  const handled = [...made, ...pluck(finishing?.checked.plan.releases ?? [], 'tag')];
  const withDeliveryWarnings = checkLastReleases(context, choices, host, { handled, warnings });
  const afterTagging = (outcome: Outcome): Promise<Outcome> => afterMerge(outcome, options, host, handled);
  const outcome = pullRequest
    ? await (
        await import('./pull-request')
      ).releaseThroughPullRequest(context, options, host, { withDeliveryWarnings, afterTagging })
    : await runChecked(context, await withDeliveryWarnings(prepareRelease(context, choices, host)), options, host);
  if (!finished) return outcome;
  return hasDelivered || finished.exitCode !== 0 ? followedBy(finished, outcome) : followedBy(outcome, finished);
}

/** Once a merged pull request is tagged, more may be due: the jobs of later commits may have been cancelled. */
export async function afterMerge(
  outcome: Outcome,
  options: RunOptions,
  host: Host,
  handled: readonly string[] = [],
): Promise<Outcome> {
  const { plan, status } = outcome;
  if (status !== 'released' || plan?.merged === undefined) return outcome;
  // A version, such as 2.0.0, applied to the merge. A level, such as minor, applies to the commits after it.
  const bump = plan.merged === plan.start.commit || /^v?\d/.test(options.bump ?? '') ? undefined : options.bump;
  const again = { ...options, bump, config: { ...options.config, pullRequest: true } };
  const made = [...handled, ...pluck(plan.releases, 'tag')];
  return followedBy(outcome, await release(again, host, made).catch(outcomeOfError));
}

/** The first plan that `release` would run, for those who look at a plan before they run it. */
export async function prepareDue(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  const finishing = await prepareFinishing(context, choices, [], host);
  if (finishing?.hasGap) return finishing.checked;
  const { plan, warnings = [] } = finishing?.checked ?? {};
  const withDeliveryWarnings = checkLastReleases(context, choices, host, {
    handled: pluck(plan?.releases ?? [], 'tag'),
    warnings,
  });
  const checked = await withDeliveryWarnings(prepareRelease(context, choices, host));
  if (!choices.pullRequest || checked.plan.steps.length + checked.problems.length > 0) return checked;
  const { prepareNextDevelopment } = await import('../addons/pull-request/next-development');
  return (await prepareNextDevelopment(context, host)) ?? checked;
}

/** Plans the release that was chosen, with warnings about steps that the last releases are missing. */
export function prepareChosen(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  return checkLastReleases(context, choices, host, { handled: [], warnings: [] })(
    prepareRelease(context, choices, host),
  );
}

/** Whether something other than a new release may be due, which only the remote can tell. */
export function mayHaveOtherWork(context: ReleaseContext, { pullRequest }: Choices): boolean {
  const { project, options } = context;
  const isAtRelease = project.packages.some(({ last }) => last?.tag.commit === project.head.commit);
  if (options.bump !== undefined) return false;
  const isQuiet = (): boolean => project.packages.every((pkg) => !recommendBump(context, pkg).bump);
  return (delivers(project.config) && isAtRelease) || (Boolean(pullRequest) && isQuiet());
}

const prepareFinishing: typeof LastReleases.prepareFinishing = async (context, ...rest) => {
  const { config } = context.project;
  return delivers(config) || config.releaseComments
    ? (await lastReleases()).prepareFinishing(context, ...rest)
    : undefined;
};

/** Starts checking the last releases for missing steps, in parallel with planning. `handled` tags need no warning. */
function checkLastReleases(
  context: ReleaseContext,
  choices: Choices,
  host: Host,
  { handled, warnings }: { handled: readonly string[]; warnings: readonly Warning[] },
): (planning: Promise<CheckedPlan>) => Promise<CheckedPlan> {
  const { config } = context.project;
  const gaps = delivers(config)
    ? inBackground(lastReleases().then((last) => last.lastReleaseWarnings(context, choices, handled, host)))
    : [];
  return async (planning) => {
    const checked = await planning;
    const more = withWarningLevels({ problems: [], warnings: [...warnings, ...(await gaps)] }, config);
    return {
      ...checked,
      problems: [...checked.problems, ...more.problems],
      warnings: [...checked.warnings, ...more.warnings],
    };
  };
}
