// What `status` tells: each package's next version, and what becomes of every change. It uses no network.

import { doubtfulBump, lostTagWarnings, uncountedWarnings } from '../checks/ledger';
import { withWarningLevels } from '../checks/warning-levels';
import { accountFor, type AccountedChange } from '../plan/accounts';
import { contextWarnings, type Choices, type ReleaseOptions } from '../plan/context';
import { recommendBump } from '../plan/next-version';
import { defaultBumps, resolveReleases, type NextRelease } from '../plan/releases';
import { selectPackages } from '../plan/select-packages';
import { pluck } from '../support/collections';
import { collecting, type Problem, type Warning } from '../support/problem';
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
}

export interface ProjectStatus {
  packages: PackageStatus[];
  changes: AccountedChange[];
  /** What keeps the versions from being known, such as a shallow clone. */
  problems: Problem[];
  warnings: Warning[];
}

export async function readStatus(options: ReleaseOptions): Promise<ProjectStatus> {
  const context = await readQueryContext(options);
  const { project, histories } = context;
  const shown = new Set(
    options.packages?.length || project.cwd !== '' ? selectPackages(project, options.packages) : project.packages,
  );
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
      };
    });
  const names = new Set(pluck(packages, 'name'));
  const warnings = [
    ...contextWarnings(context),
    ...uncountedWarnings({ context, releases }),
    ...lostTagWarnings({ context, releases }),
    ...releases.flatMap((release) => doubtfulBump(context, release)),
  ];
  return {
    packages,
    changes: accountFor(context, releases).filter((change) => change.package === null || names.has(change.package)),
    ...withWarningLevels({ problems, warnings }, project.config),
  };
}
