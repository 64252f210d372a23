import { recommend, type Recommendation } from '../changes/bump';
import type { Change } from '../commits/change';
import type { Package, PackageHistory } from '../project/project';
import { isDefined } from '../support/collections';
import { fill } from '../support/placeholders';
import { build, increment, nextVersion, withLabel, type BumpContext } from '../version/bump';
import { compareNumbers, compareSeries } from '../version/parts';
import { isStable, LEVELS, type Version } from '../version/scheme';
import { takenVersions, type ProjectHistory, type ReleaseContext } from './context';
import { placeholdersFor } from './placeholders';

export interface BumpRecommendation extends Recommendation {
  /** What `auto` comes to. Absent if there is nothing to release. */
  bump?: string;
}

export function historyOf({ histories }: ProjectHistory, pkg: Package): PackageHistory {
  const history = histories.of.get(pkg);
  if (!history) throw new Error(`The history of ${pkg.name} was not read.`);
  return history;
}

/** What a release's notes tell: for a stable one, also what its pre-releases brought. */
export function changesFor(context: ProjectHistory, pkg: Package, version: Version): Change[] {
  const { changes, stableChanges } = historyOf(context, pkg);
  return isStable(version) ? stableChanges : changes;
}

/** The version that the files should have: their own, unless the tags have passed it or have released its snapshot. */
export function startingVersion({ current, last, releases, scheme }: Package): Version | undefined {
  const released = current?.dev
    ? releases.find(({ version }) => isStable(version) && compareNumbers(version.release, current.release) === 0)
    : undefined;
  const passed = [released?.version, last?.version].filter(
    (version) => current && version && scheme.compare(version, current) > 0,
  );
  return passed.sort((a, b) => (a && b ? scheme.compare(b, a) : 0))[0] ?? current;
}

/** Where bumps start. That is past a release of another branch that comes before this one, such as a hotfix. */
export function baseVersion(context: ProjectHistory, pkg: Package): Version | undefined {
  return highestVersion(pkg, [startingVersion(pkg), historyOf(context, pkg).floor?.version]);
}

export function highestVersion({ scheme }: Package, versions: readonly (Version | undefined)[]): Version | undefined {
  return versions.filter(isDefined).sort((a, b) => scheme.compare(b, a))[0];
}

export function isTagged({ releases, scheme, tagFormat, manifests }: Package, version: Version): boolean {
  // Tags often leave out a build number that every release has.
  const mayLackBuild = tagFormat.includes('${version:') || manifests.some(({ countsBuilds }) => countsBuilds);
  const spellings = [version, ...(mayLackBuild ? [{ ...version, build: undefined }] : [])];
  return releases.some((release) => spellings.some((spelling) => scheme.compare(release.version, spelling) === 0));
}

export function recommendBump(context: ReleaseContext, pkg: Package): BumpRecommendation {
  const recommendation = recommendForChanges(context, pkg);
  const { bump, reason } = recommendation;
  return bump && context.prefersPrerelease
    ? { ...recommendation, reason: `${context.project.branch} is a topic branch, and ${reason}` }
    : recommendation;
}

function recommendForChanges(context: ReleaseContext, pkg: Package): BumpRecommendation {
  const { branchKind, otherTools } = context.project;
  const current = baseVersion(context, pkg);
  const { changes, stableChanges, changeFiles } = historyOf(context, pkg);
  if (pkg.isIgnored) return { deciding: [], reason: 'the config ignores it' };
  const recommendation = recommend(changes, current);
  const wantsPrerelease = context.labels.preid !== undefined || context.prefersPrerelease;
  if (recommendation.version && !wantsPrerelease) return { ...recommendation, bump: recommendation.version };
  const graduates = current?.pre && branchKind.graduates && !wantsPrerelease;
  // Changesets bumps from the files, whether or not their version was ever tagged.
  const isBumped = pkg.isUntagged || graduates || (otherTools?.names.includes('Changesets') && changeFiles.length > 0);

  if (!current || (/^0(\.0)*$/.test(current.text) && !isBumped)) {
    return { ...recommendation, bump: wantsPrerelease ? 'preminor' : 'minor', reason: 'this is the first release' };
  }
  if (!current.dev && !isTagged(pkg, current) && !isBumped && (!wantsPrerelease || branchKind.prerelease)) {
    return { ...recommendation, bump: current.text, reason: `${current.text} is in the files and has no tag yet` };
  }
  // Whatever its commits are called, a project that has never been released has something to release.
  const level = recommendation.level ?? (graduates || (current.dev && !pkg.last) ? 'patch' : undefined);
  if (!level) return recommendation;
  if (wantsPrerelease || (current.pre && !graduates)) return { ...recommendation, bump: 'prerelease' };
  if (isStable(current)) return { ...recommendation, bump: level };

  // 1.5.0-SNAPSHOT or 1.5.0-rc.1 names the next release, unless the changes call for more.
  const bumping = bumpContext(context, pkg, current);
  const stableLevel = recommend(stableChanges, current).level ?? level;
  const called = bumping.lastStable && increment(bumping.lastStable, stableLevel, { ...bumping, by: 1 });
  const isEnough = !called || compareNumbers(nextVersion('release', bumping).release, called.release) >= 0;
  return isEnough
    ? { ...recommendation, bump: 'release', reason: `${current.text} stands for this release` }
    : { ...recommendation, bump: stableLevel };
}

/** The version that a bump gives. Undefined if it is `auto` and there is nothing to release. */
export function versionFor(
  context: ReleaseContext,
  pkg: Package,
  bump: string,
  from = baseVersion(context, pkg),
): Version | undefined {
  const { options, project } = context;
  const isLevel = (name: string): boolean => LEVELS.some((level) => level === name);
  // `minor --preid beta` and `2.1.0 --preid beta` ask for a beta. A stable release in its place could not be taken back.
  const isLabelled = bump === options.bump && options.config?.preid !== undefined && context.labels.preid !== undefined;
  const resolved =
    bump === 'auto' ? recommendBump(context, pkg).bump : isLabelled && isLevel(bump) ? `pre${bump}` : bump;
  if (resolved === undefined) return undefined;

  // A step down starts from the files, also where the tags are ahead of them.
  const isStepDown = (options.by ?? 1) < 0;
  const bumping = bumpContext(context, pkg, isStepDown ? pkg.current : from);
  const version = nextVersion(resolved, bumping);
  // If another branch has released this number, the bump starts again from there.
  const isStep = isLevel(resolved) || /^pre[a-z]+$/.test(resolved);
  const inTheWay = historyOf(context, pkg).sideReleases.find(
    (side) =>
      side.canFollow &&
      compareSeries(side.version, version) === 0 &&
      compareNumbers(side.version.release, version.release) >= 0,
  );
  if (isStep && !isStepDown && inTheWay && inTheWay.version !== from)
    return versionFor(context, pkg, resolved, inTheWay.version);

  const isExact = /^v?\d|=/.test(resolved);
  const needsLabel =
    (isLabelled && isExact) || (project.branchKind.prerelease && (isLevel(resolved) || bump === 'auto'));
  return needsLabel ? withLabel(version, bumping) : version;
}

function bumpContext(context: ReleaseContext, pkg: Package, from: Version | undefined): BumpContext {
  const { project, options, labels } = context;
  const { scheme } = pkg;
  const { keepMeta } = project.config;
  const current = from ?? zeroVersion(pkg);
  const values = placeholdersFor(context, pkg, current);
  // A branch such as feature/login must become a valid part of a version.
  const label = (template: string | undefined): string | undefined =>
    template === undefined
      ? undefined
      : fill(template, values)
          .trim()
          .replace(/[^0-9A-Za-z.-]+/g, '-');
  const counts = pkg.manifests.some(({ countsBuilds }) => countsBuilds);
  return {
    scheme,
    current,
    released: takenVersions(context).versionsOf(pkg),
    lastStable: highestVersion(pkg, [pkg.lastStable?.version, historyOf(context, pkg).floor?.version]),
    level: recommend(historyOf(context, pkg).stableChanges, current).level ?? 'patch',
    date: project.date,
    by: options.by,
    preid: label(labels.preid),
    prereleaseStart: project.config.prereleaseStart,
    meta: label(labels.meta),
    build: keepMeta === true ? 'keep' : keepMeta || counts ? 'count' : 'drop',
    lastBuild: keepMeta === 'count' ? (pkg.last?.version.build ?? 'build.0') : undefined,
  };
}

function zeroVersion({ scheme }: Package): Version {
  return scheme.advance ? { text: '0', release: [] } : build({ release: [0, 0, 0] }, scheme);
}

/** False where only tags hold the version, as in Go, or the manifest stays at 0.0.0-development. */
export function isVersionWritten({ definition, settings }: Package): boolean {
  return definition !== undefined || settings.versionCommand !== undefined;
}
