// A run that publishes first checks each package's last release. If its tag is on HEAD, the missing steps are run.
// Otherwise they are named in a warning.
import type { CheckedPlan } from '../../checks/check-plan';
import { withWarningLevels } from '../../checks/warning-levels';
import { activityOf, type Host } from '../../execute/progress';
import { delivers, type Choices, type ReleaseContext } from '../../plan/context';
import { resolveReleases } from '../../plan/releases';
import { packagesConcerned } from '../../plan/select-packages';
import type { Step } from '../../plan/step';
import type { Package } from '../../project/project';
import { readRemote } from '../../project/remote';
import { cacheFor, pluck, unique } from '../../support/collections';
import { collecting, warning, type Warning } from '../../support/problem';
import { checkPushed } from './check-tagged';
import { undeliveredWarnings, readDestinations, type Destinations } from './destinations';
import { askAbout, checkDelivery, type AskedStep } from './plan-delivery';
import { describeTagged, type Tagged } from './tagged-releases';

export interface Finishing {
  checked: CheckedPlan;
  /** Whether a server reports something missing. Even if not, steps that are safe to repeat may be planned. */
  hasGap: boolean;
  /** The release commit follows HEAD, so this is the job that made it, run again. */
  isRerun: boolean;
}

/** The packages that get a new version in this run. */
async function packagesToRelease(context: ReleaseContext, choices: Choices): Promise<Set<Package>> {
  return new Set(pluck((await collecting([], () => resolveReleases(context, choices))) ?? [], 'package'));
}

/** Plans the missing steps of the releases tagged on HEAD. An older tag may have been left unpublished on purpose. */
export async function prepareFinishing(
  context: ReleaseContext,
  choices: Choices,
  handled: readonly string[],
  host: Host,
): Promise<Finishing | undefined> {
  const { project, options, remote } = context;
  if (!remote?.refs) return undefined;
  const packages = packagesConcerned(project, options.packages);
  const ahead = choices.pullRequest ? [] : await releasesAfterHead(context, packages);
  const onHead = lastOf(packages).filter(
    ({ release }) => release.tag.commit === project.head.commit && !handled.includes(release.tag.name),
  );
  // Releasing 2.0.0 from the commit of 2.0.0-rc.1 must not publish the release candidate too.
  const toRelease = ahead.length === 0 && onHead.length > 0 ? await packagesToRelease(context, choices) : undefined;
  const own = toRelease ? onHead.filter((each) => !toRelease.has(each.package)) : ahead;
  const tags = own.map(({ release }) => release.tag);
  const unpushed = await checkPushed(context, { ...remote, refs: remote.refs }, tags, host);
  const pushed = own.filter(({ release }) => !unpushed.has(release.tag.name));
  if (pushed.length === 0) return undefined;

  const releases = await describeTagged(context, pushed);
  const asked = await askAbout(context, releases, host);
  const steps = asked.map((each): Step => {
    const { step } = each;
    if (mayHaveRun(each)) return { ...step, skipped: 'it may have run before' };
    return choices.switchedOff.includes(step.name) ? { ...step, skipped: step.skipped ?? 'switched off' } : step;
  });
  const doubts = asked
    .filter(mayHaveRun)
    .flatMap(({ step }) =>
      step.kind === 'publish'
        ? warning(
            'unknown-published',
            `There is no way to check whether ${step.package} ${step.version} is published.`,
            'If not, run release-wizard publish.',
          )
        : [],
    );
  const checked = await checkDelivery(context, releases, steps, host);
  return {
    checked: withWarningLevels({ ...checked, warnings: [...checked.warnings, ...doubts] }, project.config),
    hasGap: asked.some((each) => each.state === 'missing' && !mayHaveRun(each)),
    isRerun: ahead.length > 0,
  };
}

/**
 * Whether the step should be skipped because its result cannot be checked: a custom command may be unsafe to repeat, a
 * forge needs a token, and registries do not list staged versions.
 */
function mayHaveRun({ step, state }: AskedStep): boolean {
  if (step.kind === 'publish' && step.isStaged) return !step.skipped;
  if (state !== 'unknown') return false;
  return step.kind === 'publish' ? !(step.registry ?? step.alreadyThere) : step.kind === 'forge-release';
}

const lastOf = (packages: readonly Package[]): Tagged[] =>
  packages.flatMap((pkg) => (pkg.last && !pkg.isIgnored && !pkg.isUntagged ? { package: pkg, release: pkg.last } : []));

/** The releases whose commit directly follows HEAD. That happens when a CI job that has pushed one is run again. */
async function releasesAfterHead({ project, remote }: ReleaseContext, packages: readonly Package[]): Promise<Tagged[]> {
  const { repository, head } = project;
  const [tip] = remote?.isAhead && remote.tip ? await repository.reader.findCommits([remote.tip]) : [];
  const later = tip === undefined ? [] : await repository.reader.log({ from: tip, exclude: [head.commit] });
  const next = later.filter(({ parents }) => parents.join() === head.commit);
  return packages.flatMap((pkg) => {
    const release = pkg.releases.find(({ tag }) => next.some(({ oid }) => oid === tag.commit));
    return release ? { package: pkg, release } : [];
  });
}

// The wizard plans again at every choice.
const answers = cacheFor<Promise<Destinations>>();

/** Warns of the steps that the last releases are missing. `handled` are the tags that this run has dealt with. */
export async function lastReleaseWarnings(
  context: ReleaseContext,
  choices: Choices,
  handled: readonly string[],
  host: Host,
): Promise<Warning[]> {
  const { project, options, remote } = context;
  if (!remote) return [];
  const chosen = new Set(packagesConcerned(project, options.packages));
  // The dependents that were released along with a package belong to its job.
  const commits = new Set(lastOf([...chosen]).map(({ release }) => release.tag.commit));
  const toRelease = await packagesToRelease(context, choices);
  const tagged = lastOf(project.packages).filter(({ package: pkg, release: { tag } }) => {
    // A package's only tag often just marks its starting version, which was never published.
    const isStart = pkg.releases.length === 1 && (toRelease.has(pkg) || !chosen.has(pkg));
    return commits.has(tag.commit) && !isStart && !handled.includes(tag.name);
  });
  if (tagged.length === 0) return [];
  const { publishing, forgeRelease } = project.config;
  const key = [publishing, forgeRelease, ...unique(tagged.map(({ release }) => release.tag.name))].join();
  const { of, failures } = await answers(project.repository, key, () => readDestinations(context, tagged, host));
  // A floating tag is about to move past the old release anyway.
  const passed = new Set(lastOf([...toRelease]).map(({ release }) => release.tag.name));
  const kept = [...of].map(
    ([tag, destinations]) =>
      [tag, destinations.filter(({ step }) => step !== 'floating-tag' || !passed.has(tag))] as const,
  );
  return undeliveredWarnings({ of: new Map(kept), failures });
}

/**
 * For `status --delivery`. A CI job may publish through flags alone, so if the config asks for nothing, both the
 * registries and the forge are queried. In that case what is missing is shown, but is not a warning.
 */
export async function readDelivery(
  context: ReleaseContext,
  packages: readonly Package[],
  host: Host,
): Promise<Pick<Destinations, 'of'> & { warnings: Warning[] }> {
  const { project } = context;
  const { publishing, forgeRelease } = project.config;
  const isConfigured = delivers(project.config);
  const guessed = isConfigured ? {} : { publishing: publishing ?? true, forgeRelease: forgeRelease ?? true };
  const remote = await readRemote(project, project.head, activityOf(host));
  const asking = { ...context, project: { ...project, config: { ...project.config, ...guessed } }, remote };
  const destinations = await readDestinations(asking, lastOf(packages), host);
  return { of: destinations.of, warnings: isConfigured ? undeliveredWarnings(destinations) : [] };
}
