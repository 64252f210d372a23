// Which releases share a pull request, on which branch, and which open pull requests are left over.
import type { CheckedPlan } from '../../checks/check-plan';
import type { Host } from '../../execute/progress';
import { branchRef } from '../../git/ref-name';
import type { ReleaseContext } from '../../plan/context';
import { recommendBump } from '../../plan/next-version';
import { isMetBy } from '../../plan/pin-moves';
import { groupsOf, whyDependentFollows, type NextRelease } from '../../plan/releases';
import { packagesConcerned } from '../../plan/select-packages';
import { ownersOfManifests } from '../../project/pins';
import type { Package, Project } from '../../project/project';
import { groupBy, joinedGroups, pluck, unique } from '../../support/collections';
import { warning, type Warning } from '../../support/problem';
import { listed } from '../../support/text';
import { closingPlan } from './proposal';
import { remoteSideOf, type RemoteSide } from './remote-side';
import { isRouteOf, isSeparate, separateBranch } from './route';
import { proposedVersion } from './trailers';

/** The packages of one pull request. */
export interface Group {
  packages: Package[];
  side: RemoteSide;
}

/** One that is open already. Its packages are those whose proposed versions are still to be released. */
export interface OpenGroup extends Group {
  isEdited: boolean;
}

/**
 * `asked` names the packages that are released for their own sake, and each list in `together` must stay together.
 * A pull request that somebody has edited keeps its branch and its packages, whatever the config says now.
 */
export async function groupReleases(
  context: ReleaseContext,
  releases: readonly NextRelease[],
  { asked, together }: { asked: readonly string[]; together: readonly Package[][] },
  side: RemoteSide,
  host: Host,
): Promise<{ groups: Group[]; leftOver: OpenGroup[] }> {
  const { project, options } = context;
  const released = pluck(releases, 'package');
  const open = await readOpenGroups(context, side, host);
  const edited = open.filter(({ isEdited }) => isEdited);
  const ties = [...tiesOf(project, releases), ...together, ...pluck(edited, 'packages')];
  const tiedTo = joinedGroups(ties.map((tie) => tie.filter((pkg) => released.includes(pkg))));
  const concerned = new Set(packagesConcerned(project, options.packages));
  const branchOf = (pkg: Package): string => {
    const tied = tiedTo.get(pkg);
    const members = tied ? released.filter((member) => tied.includes(member)) : [pkg];
    const kept = edited.find(({ packages }) => packages.some((member) => members.includes(member)));
    if (kept || !isSeparate(project)) return (kept?.side ?? side).route.branch;
    // A group that gains or loses a member keeps the pull request that it has.
    const nameOf = (member: Package): string => separateBranch(side.route, project, member);
    const names = members.filter((member) => concerned.has(member)).map(nameOf);
    const existing = names.find((name) => open.some((group) => group.side.route.branch === name));
    return existing ?? nameOf(members.find(({ name }) => asked.includes(name)) ?? members[0] ?? pkg);
  };
  const byBranch = groupBy(released, branchOf);
  return {
    groups: [...byBranch].map(([branch, packages]) => ({
      packages,
      side: remoteSideOf(context, host, { ...side.route, branch }),
    })),
    leftOver: open.filter((group) => !byBranch.has(group.side.route.branch)),
  };
}

/** The packages that cannot be released one by one: those of a group, and those whose requirement forbids it. */
function tiesOf(project: Project, releases: readonly NextRelease[]): Package[][] {
  const ownerOf = ownersOfManifests(project.packages);
  const byPins = releases.flatMap(({ package: pkg, version }) =>
    pkg.pins.flatMap((pin) => {
      const dependent = ownerOf.get(pin.from);
      const needsNew = !pkg.last || !isMetBy(pin, pkg.last.version) || pin.moves === 'together';
      const isTied = (needsNew && !pin.isDevelopment) || whyDependentFollows(project, pkg, version, pin) !== undefined;
      return dependent && isTied ? [[pkg, dependent]] : [];
    }),
  );
  return [...unique([...groupsOf(project, 'fixed').values(), ...groupsOf(project, 'linked').values()]), ...byPins];
}

/** With no token, every branch counts as open. */
async function readOpenGroups(context: ReleaseContext, side: RemoteSide, host: Host): Promise<OpenGroup[]> {
  const { project, remote } = context;
  const branches = side.hasToken
    ? (await side.allOpen()).flatMap(({ branch }) => branch ?? [])
    : [...(remote?.refs?.keys() ?? [])].map((ref) => ref.replace(branchRef(''), ''));
  const groups: OpenGroup[] = [];
  for (const branch of branches.filter((name) => isRouteOf(side.route, name)).sort()) {
    const own = remoteSideOf(context, host, { ...side.route, branch });
    const { release, others = [] } = (await own.branch()) ?? {};
    if (!release) continue;
    const packages = project.packages.filter((pkg) => proposedVersion(pkg, release.tags));
    groups.push({ packages, side: own, isEdited: others.length + release.edited.length > 0 });
  }
  return groups;
}

/**
 * Says why a group is not as "separatePullRequests" would have it. `main` is the shared pull request for all packages.
 */
export function regroupingWarnings(
  { project }: ReleaseContext,
  { packages, side }: Group,
  main: RemoteSide,
): Warning[] {
  const { branch } = side.route;
  if (isSeparate(project) !== (branch === main.route.branch)) return [];
  const message = `${branch} stays the pull request of ${listed(pluck(packages, 'name'))}, because somebody has edited it.`;
  return [warning('branch-kept', message, 'Merge it, or delete the branch to have "separatePullRequests" apply now.')];
}

/** Closes the open pull requests that have nothing left to release, or whose packages are `proposed` in others. */
export async function prepareClosings(
  context: ReleaseContext,
  leftOver: readonly OpenGroup[],
  proposed: readonly Package[],
): Promise<CheckedPlan[]> {
  const plans: CheckedPlan[] = [];
  for (const { packages, side, isEdited } of leftOver) {
    // A package that this run leaves out still needs its pull request.
    if (packages.some((pkg) => !proposed.includes(pkg) && !pkg.isIgnored && recommendBump(context, pkg).bump)) continue;
    const moved = packages.filter((pkg) => proposed.includes(pkg));
    if (moved.length > 0 && (isEdited || !side.hasToken)) {
      const cause = isEdited ? 'somebody has edited it' : 'there is no token';
      const message = `${side.route.branch} was left as it is, because ${cause}, but another pull request now has ${listed(pluck(moved, 'name'))}.`;
      const fix = isEdited ? 'Copy the edits to that one, and delete this branch.' : 'Delete this branch.';
      const plan = { start: context.project.head, releases: [], steps: [] };
      plans.push({ plan, leftOut: [], problems: [], warnings: [warning('branch-kept', message, fix)] });
    } else {
      const plan = await closingPlan(context, side, moved.length > 0);
      if (plan) plans.push({ plan, leftOut: [], problems: [], warnings: [] });
    }
  }
  return plans;
}
