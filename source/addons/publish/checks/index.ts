// All that can be known about publishing before the first write.
import type { ReleaseContext } from '../../../plan/context';
import { mayBuildBefore, stepsOf, type Plan } from '../../../plan/plan';
import type { Draft } from '../../../plan/plan-release';
import { pluck, uniqueBy } from '../../../support/collections';
import { sentenceOf, type Problem } from '../../../support/problem';
import { askServers } from '../../ask-servers';
import { unbuiltWarnings, untrackedWarnings } from '../contents';
import { publishSteps } from '../plan';
import { listingOf } from '../registries';
import type { Lookup } from '../registries/listing';
import { certain, certainIf, splitFindings, type Finding, type Findings } from './finding';
import { checkLogin } from './login';
import { checkNpmPackage, checkOptionsUsed } from './npm';
import { checkRegistryRules } from './registry-rules';
import { checkSiblings, siblingsOf } from './siblings';
import { checkVersion } from './version';
import { checkCommitted, checkContents, checkTools } from './work-tree';

const byPlan = new WeakMap<Plan, Promise<Findings>>();

export function checkPublishing(plan: Plan, context: ReleaseContext, signal?: AbortSignal): Promise<Findings> {
  const known = byPlan.get(plan) ?? checkSteps(plan, context, signal);
  byPlan.set(plan, known);
  return known;
}

async function checkSteps(plan: Plan, context: ReleaseContext, signal?: AbortSignal): Promise<Findings> {
  const { project } = context;
  const steps = stepsOf(plan, 'publish');
  const [first] = steps;
  if (!first) return splitFindings([]);
  const hasHooks = mayBuildBefore(plan, first);
  // A dry run is often made where there are no secrets, and a hook may log in. The rehearsal asks again after it.
  const mayLogInLater = hasHooks || Boolean(context.options.dryRun);
  const willRehearse = stepsOf(plan, 'rehearse').length > 0 && !context.options.dryRun;
  const { problems, warnings } = splitFindings(await checkPackages(plan, context, mayLogInLater, signal));
  return {
    problems: [
      ...steps.flatMap((step) => checkTools(project, step)),
      ...(await checkContents(plan, project, steps)),
      ...problems,
      ...(await checkCommitted(context, steps)),
    ],
    warnings: [
      ...warnings,
      ...(await untrackedWarnings(project.repository, steps)),
      ...(hasHooks || willRehearse ? [] : unbuiltWarnings(project.repository.root, steps)),
    ],
  };
}

/**
 * For a release pull request: runs the checks that its merge will face, except for the tools, the login and built
 * files, which that later job may provide.
 */
export async function checkBeforeProposing(
  { plan, context, releases }: Draft,
  signal?: AbortSignal,
): Promise<Findings> {
  const steps = await publishSteps(context, releases);
  const findings = await checkPackages({ ...plan, steps }, context, true, signal);
  // The pull request can be opened while a registry is down.
  return splitFindings(
    findings.flatMap((found) =>
      found.problem.code === 'registry-unreachable'
        ? certainIf(false, { ...found.problem, code: 'registry-unreachable' })
        : found,
    ),
  );
}

async function checkPackages(
  plan: Plan,
  context: ReleaseContext,
  mayLogInLater: boolean,
  signal?: AbortSignal,
): Promise<Finding[]> {
  const { project } = context;
  const { repository } = project;
  const steps = stepsOf(plan, 'publish');
  const unreachable = await askRegistries(context, steps, signal);
  const findings = [...steps.flatMap(({ problem }) => problem ?? []), ...unreachable].flatMap(certain);
  if (unreachable.length > 0) return findings;
  findings.push(...checkOptionsUsed(context, steps));

  for (const step of steps) {
    const listing = await listingOf(repository, step, signal);
    const subject = { project, step, listing, isForced: context.options.force, signal };
    const login = await checkLogin(repository, repository, step, signal);
    findings.push(
      ...(await checkVersion(subject, Boolean(plan.isDelivery))),
      ...login.flatMap(({ isCertain, problem }) => certainIf(isCertain && !mayLogInLater, problem)),
      ...(await checkRegistryRules(subject)),
      ...(step.registry?.kind === 'npm' ? await checkNpmPackage(subject) : []),
    );
  }
  // Nothing is published to a sibling's registry, so if that is down, this check is skipped.
  const siblings = await siblingsOf(plan, project);
  if ((await askRegistries(context, pluck(siblings, 'lookup'), signal)).length === 0)
    findings.push(...(await checkSiblings(plan, project, siblings, signal)));
  return uniqueBy(findings, ({ problem }) => sentenceOf(problem));
}

/** Asks about all packages side by side, so that `listingOf` has its answers. Gives the registries that are down. */
export function askRegistries(
  { project, onWaiting }: ReleaseContext,
  lookups: readonly Lookup[],
  signal?: AbortSignal,
): Promise<Problem[]> {
  const questions = lookups.map((lookup) => ({
    key: JSON.stringify([lookup.package, lookup.version, lookup.registry]),
    ask: () => listingOf(project.repository, lookup, signal).then(() => []),
  }));
  const unasked = uniqueBy(questions, ({ key }) => key);
  return askServers(project, unasked, (answered) =>
    onWaiting?.(`Asking registries: ${answered} of ${unasked.length} packages`),
  );
}
