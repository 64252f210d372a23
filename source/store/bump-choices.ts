// What the screens offer for a package's next version.
import { groupChanges } from '../changelog/notes';
import { leavesRange } from '../checks/branch';
import { checkPolicy } from '../checks/policy';
import type { Change } from '../commits/change';
import { takenVersions, type Choices, type ReleaseContext } from '../plan/context';
import { baseVersion, historyOf, recommendBump, versionFor } from '../plan/next-version';
import { defaultChoices } from '../plan/plan-release';
import type { Package } from '../project/project';
import { startingVersion } from '../releases/base';
import { rangeText } from '../releases/branch-kind';
import { latestFor, memoized, unique, uniqueBy } from '../support/collections';
import { ProblemError, warning, type Problem, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { canonicalLabel, compareNumbers, levelBetween } from '../version/parts';
import { isStable, type Version } from '../version/scheme';
import { cycled } from './choices';

export type { Package };

export interface BumpChoice {
  /** What to choose: `auto` for the recommended one. */
  bump: string;
  label: string;
  /** Absent for the advice not to release. */
  version?: string;
  isPrerelease?: boolean;
  /** Why it may not be released from here, in a few words. */
  objection?: string;
  /** Which taken versions it steps over, as a sentence. */
  skips?: string;
}

const USUAL_LABELS = ['alpha', 'beta', 'rc'];
const OFFERED = ['patch', 'minor', 'major', 'prerelease', 'prepatch', 'preminor', 'premajor'];

/** Caches by context and package, since a list of 200 packages is redrawn at every key. */
function perPackage<T>(make: (context: ReleaseContext, pkg: Package) => T): typeof make {
  const cache = memoized((context: ReleaseContext) => memoized((pkg: Package) => make(context, pkg)));
  return (context, pkg) => cache(context)(pkg);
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

/** The branch's range or the policy, if either forbids this version. */
function ruleAgainst(context: ReleaseContext, pkg: Package, version: Version): string | undefined {
  const { project, options } = context;
  if (options.force) return undefined;
  if (pkg.range && leavesRange(project, pkg, version)) return 'out of range';
  const release = { package: pkg, version, history: historyOf(context, pkg) };
  const isForbidden = checkPolicy(project.config, project.branch, release).some(
    ({ code }) => code !== 'work-in-progress',
  );
  return isForbidden ? 'against the policy' : undefined;
}

function objectionTo(context: ReleaseContext, pkg: Package, version: Version): string | undefined {
  const taken = takenVersions(context);
  const isIt = (other: Version): boolean => pkg.scheme.compare(other, version) === 0;
  if (taken.unfetched(pkg).some((other) => isIt(other.version))) return `taken on ${context.remote?.remote}`;
  if (taken.versionsOf(pkg).some(isIt)) return 'taken';
  if (pkg.last && pkg.scheme.compare(version, pkg.last.version) < 0) return 'goes back';
  return ruleAgainst(context, pkg, version);
}

/** 1.4.4 after 1.4.2 steps over 1.4.3, but 1.5.0 does not. rc.3 after rc.1 steps over rc.2. */
function skippedBy(context: ReleaseContext, pkg: Package, version: Version): string | undefined {
  const from = startingVersion(pkg);
  const taken = takenVersions(context);
  const isSkipped = (other: Version): boolean =>
    from !== undefined &&
    pkg.scheme.compare(from, other) < 0 &&
    pkg.scheme.compare(other, version) < 0 &&
    (isStable(other)
      ? levelBetween(from, other) === levelBetween(from, version)
      : compareNumbers(other.release, version.release) === 0 && other.pre?.label === version.pre?.label);
  const skipped = taken.versionsOf(pkg).filter(isSkipped).reverse();
  if (skipped.length === 0) return undefined;
  const isRemote = taken.unfetched(pkg).some((other) => isSkipped(other.version));
  const names = listed(skipped.map(({ text }) => text));
  return `${version.text} skips ${names}, which ${isRemote ? context.remote?.remote : 'another branch'} has released.`;
}

export function bumpChoice(context: ReleaseContext, pkg: Package, bump: string): BumpChoice {
  const advised = bump === 'auto' ? recommendBump(context, pkg).bump : bump;
  const named = bump === 'auto' ? 'as it is' : 'custom';
  const label = advised === undefined ? 'no release' : /^v?\d|=/.test(advised) ? named : advised;
  const version = pkg.scheme.parse(tryBump(context, pkg, bump).version ?? '');
  if (!version) return { bump, label };
  const [objection, skips] = [objectionTo(context, pkg, version), skippedBy(context, pkg, version)];
  return { bump, label, version: version.text, isPrerelease: !isStable(version), objection, skips };
}

export const recommendedChoice = perPackage((context, pkg) => bumpChoice(context, pkg, 'auto'));

/** The recommended choice comes first. */
export const bumpChoices = perPackage((context, pkg): BumpChoice[] => {
  const current = baseVersion(context, pkg);
  const mayFinish = current && !isStable(current) && !context.project.branchKind.prerelease;
  const others = [...(mayFinish ? ['release'] : []), ...OFFERED].map((bump) => bumpChoice(context, pkg, bump));
  return uniqueBy([recommendedChoice(context, pkg), ...others.filter(({ version }) => version)], (own) => own.version);
});

/** `auto`, unless the branch or the policy forbids that. Then it is the highest version that may be released. */
export function startingBump(context: ReleaseContext, pkg: Package): string {
  const parsed = (text = ''): Version | undefined => pkg.scheme.parse(text);
  const mayBeForbidden = pkg.range ?? context.project.config.policy;
  const advised = mayBeForbidden && parsed(recommendedChoice(context, pkg).version);
  if (!advised || !ruleAgainst(context, pkg, advised)) return 'auto';
  const allowed = bumpChoices(context, pkg).flatMap(({ bump, version: text, objection }) => {
    const version = parsed(text);
    return version && !objection ? { bump, version } : [];
  });
  const isLike = ({ version }: { version: Version }): number => Number(isStable(version) === isStable(advised));
  const isBelow = ({ version }: { version: Version }): number => Number(pkg.scheme.compare(version, advised) < 0);
  const [best] = allowed.sort(
    (a, b) => isLike(b) - isLike(a) || isBelow(b) - isBelow(a) || pkg.scheme.compare(b.version, a.version),
  );
  return best?.bump ?? 'auto';
}

export function startingChoices(context: ReleaseContext): Choices {
  const choices = defaultChoices(context);
  if (context.options.bump !== undefined) return choices;
  const chosen = context.project.packages.filter(({ name }) => Object.hasOwn(choices.bumps, name));
  return { ...choices, bumps: Object.fromEntries(chosen.map((pkg) => [pkg.name, startingBump(context, pkg)])) };
}

/** The pre-release label that comes after the one in use, or before it. Undefined on a channel, which has its own. */
export function nextLabel(context: ReleaseContext, pkg: Package, direction: 1 | -1): string | undefined {
  const { project, labels } = context;
  if (project.branchKind.prerelease) return undefined;
  const labelWith = (chosenPreid: string | undefined): string | undefined => {
    const { version = '' } = tryBump({ ...context, labels: { ...labels, chosenPreid } }, pkg, 'prerelease');
    const parsed = pkg.scheme.parse(version);
    return parsed && canonicalLabel(parsed.pre?.label ?? chosenPreid ?? '');
  };
  const own = [pkg.current, ...takenVersions(context).versionsOf(pkg)].flatMap((version) =>
    // A label with digits in it holds a date or a commit, and is not used twice.
    version?.pre && /^[a-z]+$/i.test(version.pre.label) ? version.pre.label : [],
  );
  const all = unique([...USUAL_LABELS, ...own, ...(labels.preid ? [labels.preid] : [])]);
  const usable = uniqueBy(all.filter(labelWith), labelWith);
  const at = usable.map(labelWith).indexOf(labelWith(labels.chosenPreid));
  return cycled(usable, at, direction);
}

/** Names the releases that only the remote has, before a version is chosen without them. */
export function unfetchedWarnings(context: ReleaseContext, packages: readonly Package[]): Warning[] {
  const { remote } = context;
  if (!remote || remote.isAhead) return [];
  const tags = packages.flatMap((pkg) =>
    takenVersions(context)
      .unfetched(pkg)
      .filter(({ version }) => !pkg.last || pkg.scheme.compare(version, pkg.last.version) > 0)
      .map(({ tag }) => tag.name),
  );
  const message = `${remote.remote} has ${listed(tags)}, which this clone lacks.`;
  return tags.length > 0 ? [warning('missing-tags', message, '', { actions: ['fetch-tags'] })] : [];
}

export interface BumpReasons {
  advice: string;
  /** The changes that decided the bump come first in their groups. */
  groups: { title: string; changes: Change[] }[];
}

/** Why the bump is recommended, and the changes behind it. */
export const explainBump = perPackage((context, pkg): BumpReasons => {
  const { bump, reason, deciding } = recommendBump(context, pkg);
  const version = pkg.scheme.parse(recommendedChoice(context, pkg).version ?? '');
  const isOutside = pkg.range && version && leavesRange(context.project, pkg, version);
  const advice =
    pkg.range && isOutside
      ? `This branch releases only ${rangeText(pkg.range)}, but ${reason}.`
      : `${bump ? 'Recommended' : 'No release is recommended'} because ${reason}.`;
  const { changes } = historyOf(context, pkg);
  return { advice, groups: grouped(changes, [deciding], () => groupsOf(changes, deciding)) };
});

const grouped = latestFor<BumpReasons['groups']>();

function groupsOf(changes: readonly Change[], deciding: readonly Change[]): BumpReasons['groups'] {
  const ordered = unique([...deciding, ...changes]);
  const groups = groupChanges(ordered);
  const told = new Set(groups.flatMap((group) => group.changes));
  const others = ordered.filter((change) => !told.has(change));
  return others.length > 0 ? [...groups, { title: 'Not in the notes', changes: others }] : groups;
}
