import { bumpsStartAt, decideBump, recommend, type BumpRecommendation } from '../changes/bump';
import { rowsFor, type PackageHistory } from '../changes/ledger';
import { changesOf } from '../changes/row';
import { withdrawalOf } from '../changes/untagged';
import type { Change } from '../commits/change';
import type { Package } from '../project/project';
import { highestVersion } from '../releases/base';
import { fill } from '../support/placeholders';
import { build, nextVersion, withLabel, type BumpContext } from '../version/bump';
import { compareNumbers, compareSeries } from '../version/parts';
import { isStable, LEVELS, type Version } from '../version/scheme';
import { takenVersions, type ProjectHistory, type ReleaseContext } from './context';
import { placeholdersFor } from './placeholders';

export function historyOf({ histories }: ProjectHistory, pkg: Package): PackageHistory {
  const history = histories.of.get(pkg);
  if (!history) throw new Error(`The history of ${pkg.name} was not read.`);
  return history;
}

/** The changes in a release's notes. A stable release includes those of its pre-releases. */
export function changesFor(context: ProjectHistory, pkg: Package, version: Version): Change[] {
  return changesOf(rowsFor(historyOf(context, pkg), version));
}

export function baseVersion(context: ProjectHistory, pkg: Package): Version | undefined {
  return bumpsStartAt(pkg, historyOf(context, pkg));
}

export function recommendBump(context: ReleaseContext, pkg: Package): BumpRecommendation {
  const { project, labels, prefersPrerelease = false } = context;
  const recommendation = decideBump(pkg, historyOf(context, pkg), {
    branchKind: project.branchKind,
    wantsPrerelease: labels.preid !== undefined || prefersPrerelease,
    isNamed: context.options.packages?.includes(pkg.name) ?? false,
    config: project.config,
    bumping: (from) => bumpContext(context, pkg, from),
  });
  const { bump, reason } = recommendation;
  return bump && prefersPrerelease
    ? { ...recommendation, reason: `${project.branch} is a topic branch, and ${reason}` }
    : recommendation;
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
  const version = nextVersion(resolved, { ...bumping, staysInSeries: isLabelled && isLevel(bump) });
  // If another branch has released this number, or it was withdrawn, the bump starts again from there.
  const isStep = isLevel(resolved) || /^pre[a-z]+$/.test(resolved);
  const inTheWay = historyOf(context, pkg).sideReleases.find(
    (side) =>
      side.canFollow &&
      compareSeries(side.version, version) === 0 &&
      compareNumbers(side.version.release, version.release) >= 0,
  );
  if (isStep && !isStepDown && inTheWay && inTheWay.version !== from)
    return versionFor(context, pkg, resolved, inTheWay.version);

  if (
    isStep &&
    !isStepDown &&
    withdrawalOf(pkg, historyOf(context, pkg).changelog, version) &&
    version.text !== from?.text
  )
    return versionFor(context, pkg, resolved, version);

  const isExact = /^v?\d|=/.test(resolved);
  const needsLabel =
    (isLabelled && isExact) || (project.branchKind.prerelease && (isLevel(resolved) || bump === 'auto'));
  return needsLabel ? withLabel(version, bumping) : version;
}

function bumpContext(context: ReleaseContext, pkg: Package, from: Version | undefined): BumpContext {
  const { project, options, labels } = context;
  const { scheme } = pkg;
  const { keepMeta } = project.config;
  const { floor, untagged, stableChanges } = historyOf(context, pkg);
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
    lastStable: highestVersion(pkg, [
      pkg.lastStable?.version,
      floor?.version,
      untagged?.evidence && isStable(untagged.version) ? untagged.version : undefined,
    ]),
    level: recommend(stableChanges, current).level ?? 'patch',
    date: project.date,
    by: options.by,
    preid: label(labels.chosenPreid ?? labels.preid),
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
