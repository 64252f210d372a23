// The sentences that the wizard and the plain output share.
import { OUTCOMES } from '../changes/row';
import { packageLines } from '../execute/package-report';
import type { AccountedChange } from '../plan/accounts';
import type { ReleaseContext } from '../plan/context';
import { historyOf } from '../plan/next-version';
import type { Plan } from '../plan/plan';
import type { Step } from '../plan/step';
import type { Package } from '../project/project';
import { targetOf } from '../project/remote';
import { describeBranch } from '../releases/branch-kind';
import { groupBy, unique } from '../support/collections';
import { count, listed } from '../support/text';
import type { Outcome } from './outcome';

export function ecosystemsOf(packages: readonly Package[]): string {
  const names = unique(packages.flatMap(({ manifests }) => manifests.map(({ ecosystem }) => ecosystem)));
  return names.length > 0 ? names.join(' + ') : 'tags only';
}

export function sinceLastRelease(context: ReleaseContext, pkg: Package): string {
  const commits = count(historyOf(context, pkg).commits.length, 'commit');
  return pkg.last ? `${commits} since ${pkg.last.tag.name}` : `${commits}, no release yet`;
}

export function branchAndRemote({ project }: ReleaseContext): string {
  const { remote, branch } = targetOf(project, project.head) ?? {};
  const here = project.branch ?? 'detached HEAD';
  const line = describeBranch(project.branchKind);
  const route = remote ? `${here} → ${remote}${branch && branch !== here ? `/${branch}` : ''}` : `${here}, no remote`;
  return line ? `${route} · ${line}` : route;
}

/** "lantern 1.4.2 · npm + Cargo · main → origin · 14 commits since v1.4.2". If that is too long, "npm + Cargo" goes. */
export function projectLine(context: ReleaseContext, chosen: readonly string[], columns = Infinity): string {
  const { packages, repository } = context.project;
  const pkg =
    packages.length === 1
      ? packages[0]
      : chosen.length === 1
        ? packages.find(({ name }) => name === chosen[0])
        : undefined;
  const title = pkg ? `${pkg.name} ${pkg.current?.text ?? ''}`.trim() : count(packages.length, 'package');
  const details = repository.noHistory
    ? ['no commits']
    : [branchAndRemote(context), ...(pkg ? [sinceLastRelease(context, pkg)] : [])];
  const whole = [title, ecosystemsOf(pkg ? [pkg] : packages), ...details].join(' · ');
  return whole.length <= columns ? whole : [title, ...details].join(' · ');
}

function releaseNames({ releases }: Plan): string {
  return releases.length > 3
    ? count(releases.length, 'package')
    : listed(releases.map((release) => `${release.package} ${release.to}`));
}

/** How a run ended, and what can be done next. Empty if its problems say that already. */
export function closingLines({
  status,
  plan,
  statuses,
  notices = [],
  changes,
  hasBump,
  packages = [],
  hasImmutableTag,
  pullRequests = [],
}: Outcome): string[] {
  if (status === 'nothing-to-do') return ['There is nothing to do.'];
  if (!plan) return [];
  const ran = (kind: Step['kind']): boolean =>
    plan.steps.some((step, index) => step.kind === kind && statuses[index] === 'done');
  switch (status) {
    case 'released': {
      if (plan.releases.length === 0) return ['Finished the change.'];
      const details = packageLines(packages);
      const isPending = packages.some(({ state }) => state === 'staged' || state === 'unlisted');
      if (plan.isDelivery)
        return [
          `${isPending ? 'Uploaded' : ran('publish') ? 'Published' : 'Finished'} ${releaseNames(plan)}.`,
          ...details,
          ...(plan.snapshot?.install ?? []),
        ];
      // Deleting its tag would not take a merge back: the next run would tag it again.
      if (plan.merged && ran('push')) return [`Released ${releaseNames(plan)}.`, ...details];
      if (ran('push'))
        return [
          `Released ${releaseNames(plan)}.`,
          ...details,
          `To take it back: release-wizard undo --revert${hasImmutableTag ? ' (its tag is immutable)' : ' --delete-tag'}`,
        ];
      const state = ran('tag')
        ? 'Nothing was pushed.'
        : ran('commit')
          ? 'Nothing was tagged or pushed.'
          : 'Nothing was committed.';
      return [
        `${ran('tag') ? 'Released' : 'Prepared'} ${releaseNames(plan)}. ${state}`,
        'To take it back: release-wizard undo',
      ];
    }
    case 'proposed':
      return [
        `Proposed ${releaseNames(plan)}.`,
        `Once ${pullRequests.length > 1 ? 'one' : 'it'} is merged, run release-wizard --pull-request on ${plan.pullRequest?.base} to tag it.`,
      ];
    case 'undone': {
      if (plan.pullRequest && notices.length > 0) return [`Took back ${releaseNames(plan)} in this clone only.`];
      if (!plan.isReversal) return [`Took back ${releaseNames(plan) || 'the change'}.`];
      const done = [
        ran('commit') && 'Made a revert commit. To push it: git push',
        ran('delete-tags') && 'Deleted its tags.',
      ].filter((line) => line !== false);
      return done.length > 0
        ? [`Took back ${releaseNames(plan)}${done.length < 2 ? ' in part' : ''}.`, ...done]
        : [`The release of ${releaseNames(plan)} stands as it is.`];
    }
    case 'planned':
      return ['This was a dry run. Nothing was changed.'];
    case 'nothing-to-release':
      return whyNothing(changes?.() ?? [], hasBump);
    case 'rolled-back':
      if (plan.isReversal) return [`The release of ${releaseNames(plan)} stands as it is.`];
      if (plan.pullRequest && ran('push-branch'))
        return [`Only the branch ${plan.pullRequest.branch} was pushed.`, 'Running the same command again is safe.'];
      return [`The release was taken back.${notices.length > 0 ? '' : ' Everything is as it was.'}`];
    case 'refused':
      return ['Nothing was changed.'];
    case 'unfinished':
      return [];
  }
}

/** "2 no-bump, 1 reverted" */
export function countsByOutcome(changes: readonly AccountedChange[]): string {
  const byOutcome = groupBy(changes, ({ outcome }) => outcome);
  return OUTCOMES.flatMap((outcome) =>
    byOutcome.has(outcome) ? `${byOutcome.get(outcome)?.length} ${outcome}` : [],
  ).join(', ');
}

const MAX_REASONS = 3;

function whyNothing(changes: readonly AccountedChange[], hasBump = false): string[] {
  const reasons = [...groupBy(changes, ({ why }) => why)].sort(([, a], [, b]) => b.length - a.length);
  return [
    changes.length === 0
      ? 'There is nothing to release: there are no changes.'
      : `There is nothing to release: no change calls for it (${countsByOutcome(changes)}).`,
    ...reasons
      .slice(0, MAX_REASONS)
      .map(
        ([why, [first, ...others]]) =>
          `"${first.subject}"${others.length > 0 ? ` and ${others.length} more` : ''}: ${why}.`,
      ),
    ...(reasons.length > MAX_REASONS ? ['release-wizard status lists every change.'] : []),
    hasBump
      ? 'To release a package anyway, name it with -p, and leave out --changed.'
      : 'To release anyway, add a bump such as patch.',
  ];
}

export function canPropose({ project }: ReleaseContext): boolean {
  return targetOf(project, project.head)?.branch !== undefined;
}
