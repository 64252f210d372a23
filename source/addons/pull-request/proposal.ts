// Turns the checked plan of an ordinary release into one that opens or updates a pull request.
import type { CheckedPlan } from '../../checks/check-plan';
import { checkRefsFree } from '../../checks/refs';
import { branchRef, isValidRefName } from '../../git/ref-name';
import type { ReleaseContext } from '../../plan/context';
import { isVersionWritten } from '../../plan/next-version';
import type { Plan } from '../../plan/plan';
import { packagesConcerned } from '../../plan/select-packages';
import type { CommitStep, PullRequestRoute, Step } from '../../plan/step';
import { findChangelog } from '../../project/find-changelog';
import { isTagged } from '../../project/package-version';
import type { Package } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { pluck } from '../../support/collections';
import { warning, type Problem } from '../../support/problem';
import { withoutSkipCi } from '../../support/skip-ci';
import { listed } from '../../support/text';
import type { BranchEdits } from './branch-edits';
import { nounFor, pullRequestApis, type PullRequest } from './forge-apis';
import { describeCommits, editedBranch } from './release-branch';
import type { RemoteSide } from './remote-side';
import { hasFixedBranch } from './route';
import { pullRequestText } from './text';
import { proposedVersion, withTrailers } from './trailers';

/**
 * Starts a changelog for two kinds of package: one whose release edits no version, so that there is something to merge,
 * and one with change files, whose notes would otherwise be gone when it is tagged.
 */
export function withChangelogs(context: ReleaseContext, except: readonly Package[]): ReleaseContext {
  const { project, histories } = context;
  const of = new Map(histories.of);
  for (const [pkg, history] of of) {
    const { settings, current } = pkg;
    const keepsVersion = !isVersionWritten(pkg) || (current && !current.dev && !isTagged(pkg, current));
    const isNeeded = (keepsVersion && !except.includes(pkg)) || history.changeFiles.length > 0;
    if (history.changelog || settings.changelog === false || pkg.isUntagged || !isNeeded) continue;
    of.set(pkg, {
      ...history,
      changelog: findChangelog(project, { ...pkg, settings: { ...settings, changelog: true } }),
    });
  }
  return { ...context, histories: { ...histories, of } };
}

export async function asProposal(
  context: ReleaseContext,
  checked: CheckedPlan,
  side: RemoteSide,
  switchedOff: readonly string[],
  { edits, body }: { edits: BranchEdits; body?: string },
): Promise<CheckedPlan> {
  const { project, remote } = context;
  const { plan } = checked;
  const { base, branch } = side.route;
  const from = project.head.commit;
  const commit = plan.steps.find((step): step is CommitStep => step.kind === 'commit' && step.name === 'commit');
  const push = plan.steps.find((step) => step.kind === 'push');
  if (!commit || !push) return { ...checked, problems: [...checked.problems, nothingToMerge(checked)] };

  const [message, tags] = [withoutSkipCi(commit.message), pluck(plan.releases, 'tag')];
  const [open, existing] = await Promise.all([side.open(), side.branch()]);
  const { others = [], release } = existing ?? {};
  // Keep the branch if someone has edited it, and it still proposes the same release.
  const isKept =
    others.length > 0 && (release?.from === from || !edits.isOutdated) && release?.tags.join() === tags.join();
  const mayRewrite = others.length === 0 || edits.isCarried;
  const edited = edits.edited.flatMap(({ package: { name }, part }) =>
    plan.releases.filter((each) => each.package === name).map(({ tag }) => ({ part, tag })),
  );
  const lead = plan.replaces
    ? `The pull request for ${listed(plan.replaces)} was merged, but not released: it had missed a change that calls for a higher version, or its files disagreed on the version. This one takes its place.\n\n`
    : '';
  const limit = side.route.forge && pullRequestApis[side.route.forge.type].maxBodyLength;
  const text = pullRequestText(message, plan.releases, limit && limit - lead.length);
  const { adapter, why, needsTerminal, timeoutSeconds, verify, url } = push;
  const gitSteps: Step[] = [
    ...plan.steps.slice(0, plan.steps.indexOf(commit)).filter(({ kind }) => kind !== 'branch'),
    {
      ...commit,
      title: withoutSkipCi(commit.title),
      message: withTrailers(message, { base, from, tags, edited, editors: edits.editors }),
    },
    {
      kind: 'restore',
      name: 'restore',
      title: `Put ${project.head.branch ?? 'HEAD'} and its files back as they were`,
      skipped: commit.skipped,
    },
    {
      kind: 'push-branch',
      name: 'push',
      title: `Push the commit to ${branch} on ${push.remote} (${url})`,
      skipped: push.skipped,
      remote: push.remote,
      lease: mayRewrite ? existing?.tip : undefined,
      ...{ branch, base, adapter, why, needsTerminal, timeoutSeconds, verify },
    },
  ];
  const labels = plan.releases.length > 0 ? (project.config.pullRequestLabels ?? []) : [];
  const steps: Step[] = [
    ...gitSteps.map((step) => (isKept ? { ...step, skipped: `${branch} has it` } : step)),
    {
      kind: 'pull-request',
      name: 'pull-request',
      title: pullRequestTitle(side, open) + (labels.length > 0 && side.hasToken ? `, labelled ${listed(labels)}` : ''),
      ...(labels.length > 0 && { labels }),
      skipped: push.skipped ?? (switchedOff.includes('pull-request') ? 'switched off' : undefined),
      text: { ...text, body: body ?? lead + text.body },
      timeoutSeconds,
      ...side.route,
    },
  ];

  const problems = [
    ...checked.problems,
    ...checkBranches(context, side.route),
    ...(push.skipped ? [needsSteps('the commit and the push')] : []),
    ...(!mayRewrite && !isKept ? [editedBranch(push.remote, branch, others)] : []),
  ];
  const dropped = tagsOfOthers(context, release?.tags ?? []).filter((tag) => !tags.includes(tag));
  const warnings = [
    isKept &&
      !mayRewrite &&
      warning(
        'branch-kept',
        `${branch} was left as it is, because it holds somebody's work: ${describeCommits(others)}.`,
        'Merge it, or delete the branch to start again.',
      ),
    remote?.tip &&
      !remote.isAhead &&
      remote.tip !== from &&
      warning(
        'unpushed-commits',
        `${push.remote}/${base} lacks commits that are here, so they are part of the pull request.`,
        'Push them first to keep them out of it.',
      ),
    project.config.releaseBranch &&
      !hasFixedBranch(project.config) &&
      warning(
        'pull-request-limit',
        `"releaseBranch" changes with each release, so the pull request uses ${branch}.`,
        'Give it a name with no version in it.',
      ),
    dropped.length > 0 &&
      warning(
        'pull-request-limit',
        `This replaces the proposal of ${listed(dropped)} on ${branch}.`,
        'Give the job of each package its own --release-branch.',
      ),
  ].filter((found) => typeof found === 'object');
  return {
    ...checked,
    plan: { ...plan, pullRequest: { branch, base }, steps },
    problems,
    // No tag is pushed yet, and the commit loses its [skip ci].
    warnings: [...checked.warnings.filter(({ code }) => code !== 'workflow-not-started'), ...warnings],
  };
}

function pullRequestTitle({ route, hasToken }: RemoteSide, open: PullRequest | undefined): string {
  const noun = nounFor(route);
  if (open) return `Update the ${noun} ${open.url}`;
  if (!route.forge) return `With no known forge, ask for a pull request into ${route.base}`;
  return `${hasToken ? 'Open' : 'With no token, print a link to open'} a ${noun} into ${route.base} at ${route.forge.url}`;
}

/**
 * An open pull request is out of date if there is nothing to release, as after a revert, or if another has taken its
 * packages over. Undefined if none is to be closed.
 */
export async function closingPlan(
  context: ReleaseContext,
  side: RemoteSide,
  isReplaced = false,
): Promise<Plan | undefined> {
  const { project, remote } = context;
  const { route } = side;
  const existing = side.hasToken && !remote?.isAhead ? await side.branch() : undefined;
  if (!existing?.release || existing.others.length > 0) return undefined;
  // A pull request made from HEAD although nothing calls for a release was requested with an explicit bump. Keep it.
  if (!isReplaced && existing.release.from === project.head.commit) return undefined;
  if (tagsOfOthers(context, existing.release.tags).length > 0) return undefined;
  const open = await side.open();
  if (!open) return undefined;
  const title = `Close the ${nounFor(route)} ${open.url}, which ${isReplaced ? 'has been replaced' : 'has nothing left to release'}`;
  return {
    start: project.head,
    releases: [],
    pullRequest: { branch: route.branch, base: route.base },
    steps: [{ kind: 'pull-request', name: 'pull-request', title, timeoutSeconds: networkTimeout(project), ...route }],
  };
}

/** Those of the tags that are still to be made, for packages that this run is not about. */
function tagsOfOthers({ project, options }: ReleaseContext, tags: readonly string[]): string[] {
  const own = new Set(packagesConcerned(project, options.packages));
  const tagsOf = (packages: Iterable<Package>): string[] =>
    [...packages].flatMap((pkg) => proposedVersion(pkg, tags)?.tag ?? []);
  // The other tags of this run's own pull request are those of dependents.
  return own.size === project.packages.length || tagsOf(own).length > 0 ? [] : tagsOf(project.packages);
}

function checkBranches({ remote }: ReleaseContext, { base, branch }: PullRequestRoute): Problem[] {
  const ref = branchRef(branch);
  if (!isValidRefName(branch))
    return [
      {
        code: 'invalid-ref-name',
        message: `Git does not allow the name ${ref}.`,
        fix: 'Choose another --release-branch.',
      },
    ];
  if (!remote?.refs) return [];
  if (remote.tip === undefined) {
    const message = `${remote.remote} has no branch ${base} for the pull request to go into.`;
    return [{ code: 'unpushed-commits', message, fix: `Run git push ${remote.remote} ${base} first.` }];
  }
  return checkRefsFree(
    [ref],
    [...remote.refs.keys()].filter((other) => other !== ref),
    `on ${remote.remote}`,
  );
}

function nothingToMerge({ plan }: CheckedPlan): Problem {
  return {
    code: 'nothing-to-merge',
    message: `The release of ${listed(pluck(plan.releases, 'tag'))} changes no file, so a pull request would be empty.`,
    fix: 'Pass --no-pull-request: this release pushes only its tag, which a protected branch allows.',
  };
}

export function needsSteps(which: string): Problem {
  return {
    code: 'step-needed',
    message: `A release through a pull request needs ${which}.`,
    fix: 'Switch that on again, or pass --no-pull-request.',
  };
}
