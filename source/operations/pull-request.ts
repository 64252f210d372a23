// `--yes --pull-request`: does all that is due, so that one command serves every push to the base branch.
import { closingPlan } from '../addons/pull-request/proposal';
import { remoteSideOf } from '../addons/pull-request/remote-side';
import type { CheckedPlan } from '../checks/check-plan';
import { shownWarnings } from '../checks/warning-levels';
import { activityOf, type Host } from '../execute/progress';
import { tagRef } from '../git/ref-name';
import type { ReleaseContext } from '../plan/context';
import type { Plan } from '../plan/plan';
import { defaultChoices } from '../plan/plan-release';
import { readRemote, type RemoteState } from '../project/remote';
import { isCi } from '../support/ci';
import { pluck, unique, uniqueBy } from '../support/collections';
import { sentenceOf, warning } from '../support/problem';
import { listed } from '../support/text';
import { outcomeOf, outcomeOfError, type Outcome } from './outcome';
import { preparePullRequest } from './prepare-pull-request';
import { readContext, type ContextOptions } from './read-context';
import { applyRecovery } from './recover';
import { executeRelease, reasonToStop } from './release-steps';

export async function releaseThroughPullRequest(
  context: ReleaseContext,
  options: ContextOptions,
  host: Host,
): Promise<Outcome> {
  const { repository, head } = context.project;
  const checked = await preparePullRequest(context, defaultChoices(context), host);
  const { merged, releases } = checked.plan;
  if (merged === undefined) {
    const published = await publishWhatIsMissing(context, options, host);
    const due = releases.length > 0 ? checked : await withClosing(context, checked, host);
    const proposed = leftToNewerJob(
      context,
      reasonToStop(due, options) ?? (await executeRelease(repository, due, host)),
    );
    if (published && published.status !== 'nothing-to-do') return followedBy(published, proposed);
    return { ...proposed, warnings: [...(published?.warnings ?? []), ...proposed.warnings] };
  }

  if (isTaggedOnRemote(checked.plan, context.remote)) return taggedElsewhere(context, checked.plan);
  const outcome = reasonToStop(checked, options) ?? (await executeRelease(repository, checked, host));
  if (await hasLostRace(context, outcome, host)) {
    const undone = await applyRecovery(options, { action: 'undo' }, { ...host, onEvent: undefined });
    return undone.status === 'undone' ? taggedElsewhere(context, checked.plan) : outcome;
  }
  if (merged === head.commit) return outcome;
  if (outcome.status === 'planned')
    return { ...outcome, notices: ['What the commits after the merge call for would then be proposed.'] };
  if (outcome.status !== 'released') return outcome;
  // Later commits have followed the merge, and their own jobs may have been cancelled.
  const next = readContext(options, host).then((later) => releaseThroughPullRequest(later, options, host));
  return followedBy(outcome, await next.catch(outcomeOfError));
}

/** So that a job which failed after it had pushed the tag can simply be run again. */
async function publishWhatIsMissing(
  { project: { packages, head, config } }: ReleaseContext,
  options: ContextOptions,
  host: Host,
): Promise<Outcome | undefined> {
  const tags = packages.flatMap(({ last }) => (last?.tag.commit === head.commit ? [last.tag.name] : []));
  if (tags.length === 0 || !(config.publishing || config.forgeRelease || config.floatingTags || config.downstream))
    return undefined;
  const { publishTags } = await import('./publish');
  return publishTags({ ...options, tags: unique(tags), skipsUnknown: true }, host);
}

async function withClosing(context: ReleaseContext, checked: CheckedPlan, host: Host): Promise<CheckedPlan> {
  const { project, options, remote } = context;
  // A run for some packages, or for an old commit, cannot tell that the pull request is empty.
  const isPartial = options.packages?.length || (project.packages.length > 1 && project.cwd !== '') || remote?.isAhead;
  const plan = isPartial ? undefined : await closingPlan(context, remoteSideOf(context, host));
  return plan ? { ...checked, plan } : checked;
}

/** In CI each push has a job, so one that has been overtaken has not failed. */
function leftToNewerJob({ project }: ReleaseContext, outcome: Outcome): Outcome {
  const behind = outcome.problems.find(({ code }) => code === 'behind-remote');
  if (!behind || !isCi(project.repository.env) || outcome.status === 'unfinished') return outcome;
  return outcomeOf('nothing-to-do', {
    warnings: shownWarnings(
      [warning('overtaken', behind.message, 'The pull request is left to their job.')],
      project.config,
    ),
  });
}

function isTaggedOnRemote(plan: Plan, remote: RemoteState | undefined): boolean {
  return plan.releases.every(({ tag }) => remote?.refs?.has(tagRef(tag)));
}

/** Of two jobs that tag the same merge, the one whose push lands does the publishing. */
async function hasLostRace({ project }: ReleaseContext, { plan, problems }: Outcome, host: Host): Promise<boolean> {
  if (!plan || !problems.some(({ code }) => code === 'push-rejected')) return false;
  return isTaggedOnRemote(plan, await readRemote(project, project.head, activityOf(host)));
}

function taggedElsewhere({ project }: ReleaseContext, { releases }: Plan): Outcome {
  const tags = listed(pluck(releases, 'tag'));
  const overtaken = warning('overtaken', `Another run has pushed ${tags}.`, 'Run git fetch --tags to get it.');
  return outcomeOf('nothing-to-do', { warnings: shownWarnings([overtaken], project.config) });
}

/** The first outcome is reported, with what the second has to tell. A failure of either gives the exit code. */
function followedBy(first: Outcome, second: Outcome): Outcome {
  // A monorepo may have had a second merge to tag.
  const more = second.status === 'released' ? second.plan : undefined;
  return {
    ...first,
    exitCode: first.exitCode || second.exitCode,
    plan: first.plan && {
      ...first.plan,
      releases: [...first.plan.releases, ...(more?.releases ?? [])],
      steps: [...first.plan.steps, ...(second.plan?.steps ?? [])],
    },
    statuses: [...first.statuses, ...second.statuses],
    pullRequest: second.pullRequest,
    problems: [...first.problems, ...second.problems],
    warnings: uniqueBy([...first.warnings, ...second.warnings], sentenceOf),
    notices: [...(first.notices ?? []), ...(second.notices ?? [])],
    packages: [...(first.packages ?? []), ...(second.packages ?? [])],
  };
}
