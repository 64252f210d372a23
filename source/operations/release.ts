// All that one run of `--yes` does. The library and the wizard's command run the same functions.
import type { CheckedPlan } from '../checks/check-plan';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import { delivers, type Choices, type ReleaseContext } from '../plan/context';
import { defaultChoices } from '../plan/plan-release';
import { inBackground, pluck } from '../support/collections';
import type { Warning } from '../support/problem';
import type * as LastReleases from './delivery/last-releases';
import { followedBy, type Outcome } from './outcome';
import { prepareRelease, readUnattendedContext, runChecked, type RunOptions } from './release-steps';

const lastReleases = (): Promise<typeof LastReleases> => import('./delivery/last-releases');

/** Finishes the release on HEAD if something of it is missing, then plans, checks and makes the next one. */
export async function release(options: RunOptions, host: Host): Promise<Outcome> {
  const { context, warnings } = await readUnattendedContext(options, host);
  const { config } = context.project;
  const choices = defaultChoices(context);

  const finishing = delivers(config)
    ? await (await lastReleases()).prepareFinishing(context, choices, host)
    : undefined;
  const finished = finishing && (await runChecked(context, finishing.checked, options, host));
  if (finished && ((finished.exitCode !== 0 && !config.pullRequest) || (finishing.isRerun && finishing.hasGap)))
    return { ...finished, warnings: [...warnings, ...finished.warnings] };

  const handled = pluck(finishing?.checked.plan.releases ?? [], 'tag');
  const checked = await prepareNext(context, choices, host, { handled, warnings });
  const outcome = config.pullRequest
    ? await (
        await import('./pull-request')
      ).runPullRequest(context, checked, options, host, () => release(options, host))
    : await runChecked(context, checked, options, host);
  if (!finished) return outcome;
  // Steps that were only repeated to be sure do not make this run a release.
  return finishing.hasGap || finished.exitCode !== 0 ? followedBy(finished, outcome) : followedBy(outcome, finished);
}

/** The first plan that `release` would run, for those who look at a plan before they run it. */
export async function prepareDue(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  const finishing = delivers(context.project.config)
    ? await (await lastReleases()).prepareFinishing(context, choices, host)
    : undefined;
  if (finishing?.hasGap) return finishing.checked;
  const { plan, warnings = [] } = finishing?.checked ?? {};
  return prepareNext(context, choices, host, { handled: pluck(plan?.releases ?? [], 'tag'), warnings });
}

/** The next release, with warnings for what the last ones lack. `handled` are tags that need none. */
async function prepareNext(
  context: ReleaseContext,
  choices: Choices,
  host: Host,
  { handled, warnings }: { handled: readonly string[]; warnings: readonly Warning[] },
): Promise<CheckedPlan> {
  const { config } = context.project;
  const gaps = delivers(config)
    ? inBackground((await lastReleases()).lastReleaseWarnings(context, choices, handled, host))
    : [];
  const checked = await prepareRelease(context, choices, host);
  const more = withWarningLevels({ problems: [], warnings: [...warnings, ...(await gaps)] }, config);
  return {
    ...checked,
    problems: [...checked.problems, ...more.problems],
    warnings: [...checked.warnings, ...more.warnings],
  };
}
