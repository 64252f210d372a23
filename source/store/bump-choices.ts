// What the screens offer for a package's next version.
import { groupChanges } from '../changelog/notes';
import { leavesRange } from '../checks/branch';
import type { Change } from '../commits/change';
import type { ReleaseContext } from '../plan/context';
import { baseVersion, historyOf, recommendBump, versionFor } from '../plan/next-version';
import type { Package } from '../project/project';
import { rangeText } from '../releases/branch-kind';
import { uniqueBy } from '../support/collections';
import { ProblemError, type Problem } from '../support/problem';
import { isStable } from '../version/scheme';

export interface BumpChoice {
  /** What to choose: `auto` for the recommended one. */
  bump: string;
  label: string;
  /** Absent for the advice not to release. */
  version?: string;
  /** Shown beside the version. */
  note?: string;
}

/** The version that a bump gives, or what is wrong with it. */
export function tryBump(context: ReleaseContext, pkg: Package, bump: string): { version?: string; problem?: Problem } {
  try {
    return { version: versionFor(context, pkg, bump)?.text };
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    return { problem: error.problems[0] };
  }
}

/** The range of this maintenance branch, if the changes call for a version outside it. */
function rangeLeft(context: ReleaseContext, pkg: Package): string | undefined {
  const version = pkg.range && pkg.scheme.parse(tryBump(context, pkg, 'auto').version ?? '');
  return pkg.range && version && leavesRange(context.project, pkg, version) ? rangeText(pkg.range) : undefined;
}

/** The recommended choice comes first. */
export function bumpChoices(context: ReleaseContext, pkg: Package): BumpChoice[] {
  const advised = recommendBump(context, pkg).bump;
  const current = baseVersion(context, pkg);
  const label = advised === undefined ? 'no release' : /^\d/.test(advised) ? 'as it is' : advised;
  const bumps = [
    ...(current && !isStable(current) ? ['release'] : []),
    'patch',
    'minor',
    'major',
    'prerelease',
    'premajor',
  ];
  const others = bumps
    .filter((bump) => bump !== 'release' || !context.project.branchKind.prerelease)
    .map((bump) => ({ bump, label: bump, version: tryBump(context, pkg, bump).version }))
    .filter(({ version }) => version);
  return uniqueBy(
    [
      {
        bump: 'auto',
        label,
        version: tryBump(context, pkg, 'auto').version,
        note: rangeLeft(context, pkg) ? 'out of range' : 'recommended',
      },
      ...others,
    ],
    ({ version }) => version,
  );
}

/** Why the bump is recommended, and the changes behind it: those that decided it lead their groups. */
export function explainBump(
  context: ReleaseContext,
  pkg: Package,
): { advice: string; groups: { title: string; changes: Change[] }[] } {
  const { bump, reason, deciding } = recommendBump(context, pkg);
  const range = rangeLeft(context, pkg);
  const advice = range
    ? `This branch releases only ${range}, but ${reason}. Choose a version in that range.`
    : `${bump ? 'Recommended' : 'No release is recommended'} because ${reason}.`;
  const { changes } = historyOf(context, pkg);
  const ordered = [...new Set([...deciding, ...changes])];
  const groups = groupChanges(ordered);
  const told = new Set(groups.flatMap((group) => group.changes));
  const others = ordered.filter((change) => !told.has(change));
  return { advice, groups: others.length > 0 ? [...groups, { title: 'Not in the notes', changes: others }] : groups };
}
