// The packages as the picker and Confirm list them.
import type { CheckedPlan } from '../checks/check-plan';
import type { Choices, ReleaseContext } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { packageAt } from '../project/layout/configured-layout';
import type { Package } from '../project/project';
import { groupBy, memoized, pluck } from '../support/collections';
import { dirOf } from '../support/paths';
import type { Problem } from '../support/problem';
import { recommendedChoice, startingBump } from './bump-choices';
import { releasesFor } from './choices';

export interface PackageRow {
  pkg: Package;
  /** Its changes call for a release. */
  isDue: boolean;
  changes: number;
  /** Absent unless the user has selected it. */
  bump?: string;
  /** Set if it is released, even if only because of another package. */
  release?: { version: string; reason: string };
}

/** Those with something to release, then those that they could pull in, then the rest. No choice changes the order. */
const inOrder = memoized((context: ReleaseContext) => {
  const rows = context.project.packages.map((pkg) => ({
    pkg,
    isDue: recommendedChoice(context, pkg).version !== undefined,
    changes: historyOf(context, pkg).changes.length,
  }));
  const due = rows.filter(({ isDue }) => isDue);
  const majors = due.length < rows.length ? due.map(({ pkg }) => [pkg.name, 'major'] as const) : [];
  const followers = new Set(pluck(releasesFor(context, Object.fromEntries(majors)), 'package'));
  const rankOf = ({ pkg, isDue }: (typeof rows)[number]): number => (isDue ? 0 : followers.has(pkg) ? 1 : 2);
  return rows.sort((a, b) => rankOf(a) - rankOf(b));
});

export function packageRows(context: ReleaseContext, bumps: Choices['bumps']): PackageRow[] {
  const releases = new Map(releasesFor(context, bumps).map((release) => [release.package, release]));
  return inOrder(context).map((row) => {
    const release = releases.get(row.pkg);
    return {
      ...row,
      bump: Object.hasOwn(bumps, row.pkg.name) ? bumps[row.pkg.name] : undefined,
      release: release && { version: release.version.text, reason: release.reason },
    };
  });
}

/** The bump that a package gets when it is selected. */
export function firstBump(context: ReleaseContext, { pkg, isDue }: PackageRow): string {
  return context.options.bump ?? (isDue ? startingBump(context, pkg) : 'patch');
}

export interface ReleaseRow {
  name: string;
  from: string | null;
  to: string;
  tag: string;
  reason: string;
  /** The problems and warnings that are about its files. */
  notices: Problem[];
}

export function releaseRows({ project }: ReleaseContext, { plan, problems, warnings }: CheckedPlan): ReleaseRow[] {
  const byPackage = groupBy([...problems, ...warnings], ({ path }) =>
    path === undefined ? undefined : packageAt(project.packages, dirOf(path))?.name,
  );
  return plan.releases.map(({ package: name, ...own }) => ({ ...own, name, notices: byPackage.get(name) ?? [] }));
}
