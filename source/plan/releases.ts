// From the packages that were asked for to all that must be released with them.
import type { Change } from '../commits/change';
import { packagesHere } from '../project/layout/configured-layout';
import { ownersOfManifests, sharingVersion } from '../project/pins';
import type { IncomingPin, Package, Project } from '../project/project';
import { highestVersion } from '../releases/base';
import { joinedGroups, uniqueBy } from '../support/collections';
import { levelBetween } from '../version/parts';
import { isStable, type Version } from '../version/scheme';
import type { Choices, ReleaseContext } from './context';
import { baseVersion, changesFor, historyOf, recommendBump, versionFor } from './next-version';
import { admits, isMetBy, pinMoves } from './pin-moves';
import { groupMembers, packagesNamed } from './select-packages';

export interface NextRelease {
  package: Package;
  version: Version;
  reason: string;
  /** The version follows from the changes, and was not named. */
  isAutomatic?: boolean;
  /** Nobody picked it: it is released for its group, or for a package that it requires. */
  follows?: boolean;
  /** The changes in its notes. */
  changes: Change[];
}

/** The packages to release when the user is not asked, each with its bump. */
export function defaultBumps(context: ReleaseContext): Record<string, string> {
  const { project, options } = context;
  const { bump = 'auto', packages: patterns = [] } = options;
  const { releasePackages, pullRequest, separatePullRequests } = project.config;
  const takesAllChanged =
    (releasePackages === 'changed' || (releasePackages === undefined && pullRequest && separatePullRequests)) &&
    project.packages.length > 1 &&
    project.cwd === '' &&
    bump === 'auto' &&
    patterns.length === 0;
  const changed = options.changed ?? (takesAllChanged || undefined);
  // A change file is a request to release, wherever it is run from.
  const recorded =
    project.cwd === '' && bump === 'auto'
      ? project.packages.filter(
          (pkg) => historyOf(context, pkg).changeFiles.length > 0 || (project.branchKind.graduates && pkg.current?.pre),
        )
      : [];
  if (bump === 'release' && patterns.length === 0 && project.cwd === '') {
    const prereleases = project.packages.filter(({ current, isIgnored }) => current?.pre && !isIgnored);
    if (prereleases.length > 0) return Object.fromEntries(prereleases.map(({ name }) => [name, bump]));
  }
  const named = patterns.length > 0 ? packagesNamed(project, patterns) : undefined;
  const picked =
    named ?? (changed ? project.packages : [...packagesHere(project), ...(project.cwdPackage ? recorded : [])]);
  const onlyChanged = changed ?? (!named && !project.cwdPackage);
  // A nested module with no version and no tag may be a helper that is never released.
  const isReleasable = ({ current, isMain }: Package): boolean =>
    Boolean(current ?? (isMain || named || project.config.packages));
  // Keep an ignored package that is asked for by name, so that a check refuses it instead of it being skipped silently.
  const isAskedFor = (pkg: Package): boolean => patterns.includes(pkg.name) || (picked.length === 1 && !onlyChanged);
  const hasChanged = (pkg: Package): boolean =>
    isReleasable(pkg) &&
    (bump === 'auto' ? recommendBump(context, pkg).bump !== undefined : historyOf(context, pkg).changes.length > 0);
  return Object.fromEntries(
    picked
      .filter((pkg) => (!onlyChanged || hasChanged(pkg)) && (!pkg.isIgnored || isAskedFor(pkg)))
      .map(({ name }) => [name, bump]),
  );
}

/** Each package's group under "fixed" or "linked". Groups that share a member are one. */
export function groupsOf(project: Project, key: 'fixed' | 'linked'): Map<Package, Package[]> {
  const configured = (project.config[key] ?? []).map((patterns) => groupMembers(project, key, patterns));
  return joinedGroups([...configured, ...(key === 'fixed' ? sharingVersion(project.packages) : [])]);
}

export function resolveReleases(context: ReleaseContext, { bumps }: Pick<Choices, 'bumps'>): NextRelease[] {
  const { project } = context;
  const ownerOf = ownersOfManifests(project.packages);
  const [fixed, linked] = [groupsOf(project, 'fixed'), groupsOf(project, 'linked')];
  const decided = new Map<Package, { version: Version; reason: string }>();
  const pending: Package[] = [];

  const decide = (pkg: Package, bump: string, reason: string): void => {
    const group = fixed.get(pkg) ?? linked.get(pkg) ?? [pkg];
    const start = highestVersion(
      pkg,
      group.map((member) => baseVersion(context, member)),
    );
    const own = versionFor(context, pkg, bump, start);
    if (!own) return;
    // The members of a group get the highest version that any of them calls for. Linked ones join only when released.
    const leader = group.find((member) => highestVersion(pkg, [own, decided.get(member)?.version]) !== own);
    const version = (leader && decided.get(leader)?.version) ?? own;
    const tie = `it is ${fixed.has(pkg) ? 'fixed' : 'linked'} to ${(leader ?? pkg).name}`;
    for (const member of group) {
      const isReleased = member === pkg || decided.has(member) || (fixed.has(pkg) && !member.isIgnored);
      const isSettled = decided.get(member)?.version.text === version.text && (member !== pkg || leader);
      if (!isReleased || isSettled) continue;
      decided.set(member, { version, reason: member === pkg && !leader ? reason : tie });
      pending.push(member);
    }
  };

  for (const pkg of project.packages) {
    const bump = Object.hasOwn(bumps, pkg.name) ? bumps[pkg.name] : undefined;
    if (bump !== undefined)
      decide(pkg, bump, bump === 'auto' ? recommendBump(context, pkg).reason : `${bump} was asked for`);
  }
  // A dependent is added only while it has no release of its own, so a cycle ends.
  for (const pkg of pending) {
    const version = decided.get(pkg)?.version;
    for (const pin of pkg.pins) {
      const dependent = ownerOf.get(pin.from);
      if (!version || !dependent?.current || dependent.isIgnored || decided.has(dependent)) continue;
      const reason = whyDependentFollows(project, pkg, version, pin);
      if (reason === undefined) continue;
      // If oar becomes stable while hull is a beta whose range still fits, do not release hull.
      if (staysPrerelease(project, pkg, version, pin, dependent)) continue;
      const bump = version.pre || dependent.current.pre ? 'prerelease' : 'patch';
      decide(dependent, recommendBump(context, dependent).bump && !version.pre ? 'auto' : bump, reason);
    }
  }

  const updates = new Map<Package | undefined, Change[]>();
  for (const [pkg, { version }] of decided) {
    for (const pin of pkg.pins) {
      if (ownerOf.get(pin.from) === pkg || !isNoted(project, pkg, version, pin)) continue;
      const change = dependencyUpdate(context, pkg, version);
      updates.set(ownerOf.get(pin.from), [...(updates.get(ownerOf.get(pin.from)) ?? []), change]);
    }
  }
  return project.packages.flatMap((pkg) => {
    const decision = decided.get(pkg);
    if (!decision) return [];
    const own = changesFor(context, pkg, decision.version);
    const { dependencyNotes = 'always' } = project.config;
    const notesUpdates = dependencyNotes === 'always' || (dependencyNotes === 'alone' && own.length === 0);
    return [
      {
        package: pkg,
        ...decision,
        isAutomatic: (Object.hasOwn(bumps, pkg.name) ? bumps[pkg.name] : 'auto') === 'auto',
        follows: !Object.hasOwn(bumps, pkg.name),
        changes: [...own, ...uniqueBy((notesUpdates && updates.get(pkg)) || [], ({ source }) => source)],
      },
    ];
  });
}

/** Undefined if the dependent that has this pin gets no release for it. */
export function whyDependentFollows(
  project: Project,
  pkg: Package,
  version: Version,
  pin: IncomingPin,
): string | undefined {
  const { releaseDependents: policy = 'out-of-range' } = project.config;
  if (!pin.isDevelopment && !admits(pin, version)) return `${pkg.name} ${version.text} is outside its range`;
  if (pin.moves === 'lock' || pin.isPeer) return undefined;
  const follows =
    policy === 'updated'
      ? pinMoves(pin, pkg, project, version)
      : policy === 'development' || (policy === 'always' && !pin.isDevelopment);
  return follows ? `it requires ${pkg.name}, which is released ("releaseDependents")` : undefined;
}

/** Whether this release gets an entry in the dependent's notes. */
function isNoted(project: Project, pkg: Package, version: Version, pin: IncomingPin): boolean {
  const { movePins, updateInternalDependencies } = project.config;
  if (pin.isDevelopment) return whyDependentFollows(project, pkg, version, pin) !== undefined;
  if (pinMoves(pin, pkg, project, version)) return true;
  // `workspace:^` has no text to move, and is still published with the new version.
  const isTooSmall =
    updateInternalDependencies === 'minor' && levelBetween(pkg.current ?? version, version) === 'patch';
  return movePins === 'released' && pin.acceptsAsPublished !== undefined && !isTooSmall;
}

/** The entry that a package's release gives to the notes of its dependents. */
export function dependencyUpdate(context: ReleaseContext, pkg: Package, version: Version, from = pkg.current): Change {
  const { name } = pkg;
  const causes = historyOf(context, pkg).changes.filter(({ kind }) => kind === 'change-file');
  const update = {
    name,
    from: from?.text,
    to: version.text,
    causes,
    isUnchanged: historyOf(context, pkg).changes.length === 0,
  };
  return { source: name, kind: 'dependency', description: `Update ${name} to ${version.text}`, update };
}

/** Whether `pkg` becomes stable without a dependent that is a pre-release too, and whose files need no change for it. */
function staysPrerelease(
  { branchKind }: Project,
  pkg: Package,
  version: Version,
  pin: IncomingPin,
  dependent: Package,
): boolean {
  const isFinished = pkg.current?.pre !== undefined && isStable(version);
  return isFinished && dependent.current?.pre !== undefined && !branchKind.graduates && isMetBy(pin, version);
}
