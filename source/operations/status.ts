// `status`: each package's next version, and the outcome of every change. Only `--delivery` uses the network.

import { doubtfulBump, lostTagWarnings, uncountedWarnings } from '../checks/ledger';
import { doubtedPolicies } from '../checks/other-tools';
import { withWarningLevels } from '../checks/warning-levels';
import type { Host } from '../execute/progress';
import { accountFor, type AccountedChange } from '../plan/accounts';
import { contextWarnings, delivers, type Choices, type ReleaseContext, type ReleaseOptions } from '../plan/context';
import { recommendBump } from '../plan/next-version';
import { defaultBumps, resolveReleases, type NextRelease } from '../plan/releases';
import { packagesConcerned } from '../plan/select-packages';
import { pluck } from '../support/collections';
import { collecting, type Problem, type Warning } from '../support/problem';
import type { Destination } from './delivery/destinations';
import { readQueryContext } from './read-context';

export interface PackageStatus {
  name: string;
  /** Null before the first release. */
  version: string | null;
  lastTag: string | null;
  /** Null if nothing calls for a release. */
  next: string | null;
  reason: string;
  /** Whether `--yes`, with the same options, would release it. If not, its changes are waiting. */
  isSelected: boolean;
  /** Which destinations its last release has reached. Only with `delivery`. */
  delivery?: Destination[];
}

export interface ProjectStatus {
  packages: PackageStatus[];
  changes: AccountedChange[];
  /** The config asks for more than a tag. */
  delivers: boolean;
  /** What keeps the versions from being known, such as a shallow clone. */
  problems: Problem[];
  warnings: Warning[];
}

export interface StatusOptions extends ReleaseOptions {
  /** Ask the remote, the registries and the forge about each package's last release. */
  delivery?: boolean;
}

export async function readStatus(options: StatusOptions, host: Host = {}): Promise<ProjectStatus> {
  return statusOf(await readQueryContext(options), host);
}

export async function statusOf(context: ReleaseContext, host: Host = {}): Promise<ProjectStatus> {
  const { project, histories } = context;
  const options: StatusOptions = context.options;
  const shown = new Set(packagesConcerned(project, options.packages));
  const arrived = options.delivery
    ? await (await import('./delivery/last-releases')).readDelivery(context, [...shown], host)
    : undefined;
  const problems = [...project.problems, ...histories.problems];
  const resolve = async (bumps: Choices['bumps']): Promise<NextRelease[]> =>
    (await collecting(problems, () => resolveReleases(context, { bumps }))) ?? [];
  const releases = await resolve(defaultBumps(context));
  const selected = new Map(releases.map((release) => [release.package, release]));
  const others = project.packages.filter(
    (pkg) => shown.has(pkg) && !selected.has(pkg) && recommendBump(context, pkg).bump,
  );
  const waiting = await resolve(Object.fromEntries(others.map(({ name }) => [name, 'auto'])));

  const packages = project.packages
    .filter((pkg) => shown.has(pkg) || selected.has(pkg))
    .map((pkg): PackageStatus => {
      const release = selected.get(pkg) ?? waiting.find((other) => other.package === pkg);
      return {
        name: pkg.name,
        version: pkg.current?.text ?? null,
        lastTag: pkg.last?.tag.name ?? null,
        next: release?.version.text ?? null,
        reason: release?.reason ?? recommendBump(context, pkg).reason,
        isSelected: selected.has(pkg),
        ...(arrived && { delivery: arrived.of.get(pkg.last?.tag.name ?? '') ?? [] }),
      };
    });
  const names = new Set(pluck(packages, 'name'));
  const warnings = [
    ...contextWarnings(context),
    ...uncountedWarnings({ context, releases }),
    ...doubtedPolicies(context),
    ...lostTagWarnings({ context, releases }),
    ...releases.flatMap((release) => doubtfulBump(context, release)),
    ...(arrived?.warnings ?? []),
  ];
  return {
    packages,
    delivers: delivers(project.config),
    changes: accountFor(context, releases).filter((change) => change.package === null || names.has(change.package)),
    ...withWarningLevels({ problems, warnings }, project.config),
  };
}
