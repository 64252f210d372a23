// Plans what is due for the release pull requests: to tag a merge, to propose releases, or to close one.
import { checkPlan, type CheckedPlan } from '../../checks/check-plan';
import { readFacts } from '../../checks/facts';
import { withWarningLevels } from '../../checks/warning-levels';
import type { Host } from '../../execute/progress';
import { accountFor } from '../../plan/accounts';
import type { Choices, ReleaseContext } from '../../plan/context';
import { editsOf } from '../../plan/plan';
import { planRelease } from '../../plan/plan-release';
import type { StepPlanner } from '../../plan/plan-steps';
import { defaultBumps, resolveReleases } from '../../plan/releases';
import type { Package } from '../../project/project';
import { once, pluck, uniqueBy } from '../../support/collections';
import { sentenceOf } from '../../support/problem';
import { addonsFor } from '..';
import { readBranchEdits } from './branch-edits';
import { carriedOver } from './carry';
import { groupReleases, prepareClosings, regroupingWarnings } from './groups';
import { findMerged, type MergedRelease } from './merged';
import { asProposal, closingPlan, needsSteps, withChangelogs } from './proposal';
import { remoteSideOf, type RemoteSide } from './remote-side';
import { reviewMerged, type Review } from './review';
import { isSeparate } from './route';
import { checkMerged, checkPublishable, planMerged } from './tagging';

/** A merged pull request that must not be tagged. Its versions are in the files, and a new pull request replaces it. */
interface Held extends NonNullable<Review['correction']>, Pick<CheckedPlan, 'problems' | 'warnings'> {
  merged: MergedRelease;
}

/** One plan for each pull request. It changes nothing, but may download the commits of their branches. */
export async function preparePullRequests(
  context: ReleaseContext,
  choices: Choices,
  host: Host,
): Promise<CheckedPlan[]> {
  return (await planWhatIsDue(context, choices, host)).map((each) => withWarningLevels(each, context.project.config));
}

/** The same plans joined into one, for a preview. If a merge is waiting to be tagged, only its plan is returned. */
export async function preparePullRequest(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan> {
  return (await preparePullRequests(context, choices, host)).reduce((all, next) => {
    if (all.plan.merged !== undefined) return all;
    const parts = [...(all.plan.parts ?? [all.plan]), next.plan].filter(({ steps }) => steps.length > 0);
    const plan = { ...all.plan, ...parts[0], parts, releases: pluck(parts, 'releases').flat() };
    return {
      ...all,
      plan: { ...plan, steps: pluck(parts, 'steps').flat() },
      leftOut: uniqueBy([...all.leftOut, ...next.leftOut], ({ path }) => path),
      releases: [...(all.releases ?? []), ...(next.releases ?? [])],
      problems: uniqueBy([...all.problems, ...next.problems], sentenceOf),
      warnings: uniqueBy([...all.warnings, ...next.warnings], sentenceOf),
    };
  });
}

async function planWhatIsDue(context: ReleaseContext, choices: Choices, host: Host): Promise<CheckedPlan[]> {
  const { project } = context;
  const side = remoteSideOf(context, host);
  const [held, refused]: [Held[], CheckedPlan[]] = [[], []];
  for await (const merged of findMerged(context, side)) {
    const { warnings, correction } = await reviewMerged(context, merged, side);
    const ofMerge = { warnings, problems: await checkMerged(context, merged, side.route, host) };
    if (correction) held.push({ merged, ...correction, ...ofMerge });
    else {
      const tagging = withMerges(await prepareTagging(context, choices, merged, host), [ofMerge]);
      if (!isSeparate(project) || withWarningLevels(tagging, project.config).problems.length === 0) return [tagging];
      refused.push(tagging);
    }
    // With separate pull requests, a merge that gets no tag holds up no other package.
    if (!isSeparate(project)) break;
  }
  const waiting = refused.flatMap(({ releases = [] }) => pluck(releases, 'package'));
  return [...refused, ...(await prepareProposals(asUnreleased(context, held), choices, { held, waiting }, side, host))];
}

function withMerges(checked: CheckedPlan, merges: readonly Pick<CheckedPlan, 'problems' | 'warnings'>[]): CheckedPlan {
  if (merges.length === 0) return checked;
  return {
    ...checked,
    problems: [...checked.problems, ...pluck(merges, 'problems').flat()],
    // Another package's later release makes an untagged version look released. Here its merge says otherwise.
    warnings: [...pluck(merges, 'warnings').flat(), ...checked.warnings.filter(({ code }) => code !== 'missing-tag')],
  };
}

async function prepareTagging(
  context: ReleaseContext,
  choices: Choices,
  merged: MergedRelease,
  host: Host,
): Promise<CheckedPlan> {
  const addons = await addonsFor(context);
  const draft = await planMerged(context, merged, choices, addons);
  const checked = checkPlan(draft, await readFacts(draft, addons, host.signal));
  const problems = [
    ...checked.problems,
    ...(draft.enabled.tag && draft.enabled.push ? [] : [needsSteps('the tag and the push')]),
    ...(await checkPublishable(context, draft.plan)),
  ];
  return { ...checked, problems };
}

function asUnreleased(context: ReleaseContext, held: readonly Held[]): ReleaseContext {
  if (held.length === 0) return context;
  const of = new Map(context.histories.of);
  for (const { package: pkg, history } of held.flatMap(({ merged }) => merged.releases)) {
    const rows = history.untagged?.rows;
    of.set(pkg, { ...history, untagged: undefined, ...(rows && { rows, stableRows: rows }) });
  }
  return { ...context, histories: { ...context.histories, of } };
}

function startFrom(context: ReleaseContext, choices: Choices, held: readonly Held[]): ReturnType<typeof carriedOver> {
  const settled = pluck(held, 'earlier').flat();
  return carriedOver(withChangelogs(context, pluck(settled, 'package')), choices, settled);
}

/** The packages in `waiting` are merged and still to be tagged, so they are not proposed again. */
async function prepareProposals(
  context: ReleaseContext,
  choices: Choices,
  { held, waiting }: { held: readonly Held[]; waiting: readonly Package[] },
  side: RemoteSide,
  host: Host,
): Promise<CheckedPlan[]> {
  if (!side.hasSeparate) return [await prepareProposal(context, choices, held, side, host)];
  const start = startFrom(context, choices, held);
  const releases = resolveReleases(start.context, start.choices);
  const together = held.map(({ merged }) => pluck(merged.releases, 'package'));
  const asked = Object.keys(start.choices.bumps);
  const { groups, leftOver } = await groupReleases(context, releases, { asked, together }, side, host);
  const ready = groups.filter(({ packages }) => !packages.some((pkg) => waiting.includes(pkg)));
  const changes = once(() => accountFor(start.context, releases));

  const plans = groups.length === 0 ? [await prepareProposal(context, choices, held, side, host)] : [];
  for (const group of ready) {
    const isOwn = (name: string): boolean => group.packages.some((pkg) => pkg.name === name);
    const bumps = Object.fromEntries(Object.entries(choices.bumps).filter(([name]) => isOwn(name)));
    const own = held.filter(({ merged }) => merged.releases.some((release) => isOwn(release.package.name)));
    const checked = await prepareProposal(context, { ...choices, bumps }, own, group.side, host);
    plans.push({ ...checked, changes, warnings: [...checked.warnings, ...regroupingWarnings(context, group, side)] });
  }
  const proposed = plans.flatMap(({ problems, releases = [] }) =>
    problems.length > 0 ? [] : pluck(releases, 'package'),
  );
  const unhandled = leftOver.filter((group) => groups.length > 0 || group.side.route.branch !== side.route.branch);
  return [...plans, ...(await prepareClosings(context, unhandled, proposed))];
}

async function prepareProposal(
  given: ReleaseContext,
  chosen: Choices,
  held: readonly Held[],
  side: RemoteSide,
  host: Host,
): Promise<CheckedPlan> {
  const checked = await proposalFor(given, chosen, held, side, host);
  const edited = pluck(editsOf(checked.plan), 'path');
  const unfixed = held.flatMap(({ mismatches }) => mismatches.filter(({ path = '' }) => !edited.includes(path)));
  return withMerges({ ...checked, problems: [...checked.problems, ...unfixed] }, held);
}

async function proposalFor(
  given: ReleaseContext,
  chosen: Choices,
  held: readonly Held[],
  side: RemoteSide,
  host: Host,
): Promise<CheckedPlan> {
  const start = startFrom(given, chosen, held);
  const hasReleases = resolveReleases(start.context, start.choices).length > 0;
  const branch = hasReleases ? await side.branch() : undefined;
  // The merged pull request's branch may still be there.
  const { reader } = given.project.repository;
  const merges = held.map(({ merged }) => merged.commit);
  const isLeftOver =
    held.length > 0 && branch?.release && (await reader.reachable(merges, branch.release.from)).size < merges.length;
  const edits = await readBranchEdits(start.context, start.choices, isLeftOver ? undefined : branch, chosen.bumps);
  const { context, choices } = carriedOver(start.context, start.choices, edits.earlier);

  // It is checked as an ordinary release, so that a version that cannot be tagged is never proposed.
  const beforeTag = (await addonsFor(context)).map((addon): StepPlanner => ({
    plan: (moment, ...rest) => (moment === 'beforeBump' || moment === 'afterBump' ? addon.plan(moment, ...rest) : []),
  }));
  const switchedOff = [...choices.switchedOff, 'branch'];
  const draft = await planRelease(context, { ...choices, switchedOff }, beforeTag);
  const checked = checkPlan(draft, await readFacts(draft, [], host.signal));
  if (draft.releases.length === 0) {
    // In the wizard, choosing no package does not mean that none has changed.
    const isEmpty = resolveReleases(context, { bumps: defaultBumps(context) }).length === 0;
    return { ...checked, plan: (isEmpty && (await closingPlan(context, side))) || checked.plan };
  }
  const ahead =
    context.project.config.publishing && !switchedOff.includes('publish')
      ? await (await import('../publish/checks')).checkBeforeProposing(draft, host.signal)
      : { problems: [], warnings: [] };
  const replaces = held.length > 0 ? held.flatMap(({ merged }) => pluck(merged.releases, 'tag')) : undefined;
  const earlier = [...pluck(held, 'earlier').flat(), ...edits.earlier];
  const reasons = new Map(earlier.map(({ package: { name }, reason }) => [name, reason]));
  const releases = checked.plan.releases.map((each) => ({ ...each, reason: reasons.get(each.package) ?? each.reason }));
  const proposal = {
    ...checked,
    plan: { ...checked.plan, releases, replaces },
    problems: [...checked.problems, ...ahead.problems],
    warnings: [...checked.warnings, ...ahead.warnings],
  };
  return asProposal(context, proposal, side, switchedOff, { edits });
}
