// Whether a version belongs on the branch that it is released from.
import { takenVersions, type ReleaseContext } from '../plan/context';
import type { PackageRelease } from '../plan/package-release';
import { stepsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import type { Package, Project } from '../project/project';
import { describeBranch, isInRange, rangeText } from '../releases/branch-kind';
import { warning, type Problem, type Warning } from '../support/problem';
import type { ProblemCode } from '../support/problem-codes';
import { firstLine, listed } from '../support/text';
import { compareNumbers, compareSeries } from '../version/parts';
import { isStable, type Version } from '../version/scheme';
import { allowedBumps } from './policy';
import { checkVersion } from './version';

/** Whether the version is outside the branch's range. A `policy.bumps` entry for the branch overrides the range. */
export const leavesRange = ({ config, branch }: Project, { range }: Package, version: Version): boolean =>
  !isInRange(range, version) && !allowedBumps(config, branch);

/** `--force` skips these checks. */
export function checkBranch(context: ReleaseContext, release: PackageRelease): Problem[] {
  const { project } = context;
  const { branchKind } = project;
  const { package: pkg, version } = release;
  const name = `${pkg.name} ${version.text}`;
  const problems: Problem[] = [];
  const refuse = (code: ProblemCode, message: string, fix: string): void =>
    void problems.push({ code, message, fix: `${fix}, or pass --force.` });

  if (pkg.isIgnored)
    refuse(
      'ignored-package',
      `The config says that ${pkg.name} is never released.`,
      'Take it out of "ignore" or "privatePackages"',
    );
  if (pkg.range && release.isAutomatic && leavesRange(project, pkg, version)) {
    const fix = `Name a version in that range, or release these changes from another branch`;
    refuse(
      'outside-range',
      `The changes call for ${name}, and the branch ${branchKind.branch} releases only ${rangeText(pkg.range)}.`,
      fix,
    );
  }
  if (branchKind.prerelease && isStable(version)) {
    const { cause, fix } = project.otherTools?.preMode ?? {
      cause: `${branchKind.branch} is the ${describeBranch(branchKind)}`,
      fix: 'Merge it into a stable branch and release there',
    };
    refuse('stable-on-channel', `${name} is stable, and ${cause}.`, fix);
  }
  if (version.pre && takenVersions(context).has(pkg, version) && checkVersion(release).length === 0) {
    const message = `${name} would be a pre-release of a version that another branch has released.`;
    refuse('version-not-forward', message, 'Merge that branch, or choose a higher version');
  }
  return problems;
}

/** A clone that lacks release tags would count from the wrong release. */
export function checkFetchedTags({ context, releases, mayBeBehind }: Draft): Problem[] {
  const { remote } = context;
  // If the branch is behind, that is reported instead, and git pull also fetches the tags.
  if (!remote || (remote.isAhead && !mayBeBehind)) return [];
  const missing = releases.flatMap((release) =>
    takenVersions(context)
      .unfetched(release.package)
      .filter((other) => other.tag.name !== release.tag && affectsRelease(other.version, release)),
  );
  if (missing.length === 0) return [];
  const message = `This clone lacks the release tag${missing.length > 1 ? 's' : ''} ${listed(missing.map(({ tag }) => tag.name))}, so the version and the notes would be wrong.`;
  return [{ code: 'missing-tags', message, fix: `Run git fetch --tags ${remote.remote}.`, actions: ['fetch-tags'] }];
}

function affectsRelease(
  other: Version,
  { package: { last, current, scheme, range, definition }, version }: PackageRelease,
): boolean {
  if (!isInRange(range, other) || (last && scheme.compare(other, last.version) <= 0)) return false;
  if (!last || (current && scheme.compare(other, current) === 0)) return true;
  // A pre-release matters only if it has the same numbers and label: beta.3 does not affect rc.1.
  if (!isStable(other))
    return other.pre?.label === version.pre?.label && compareNumbers(other.release, version.release) === 0;
  // If a file holds the version, a much higher tag is from a newer branch. With only tags, it may be an ancestor.
  return !definition || compareSeries(other, version) <= 0;
}

export function branchWarnings({ context, plan, releases, enabled }: Draft): Warning[] {
  const { project, remote } = context;
  const { branchKind, repository, tags } = project;
  const stable = releases.filter(({ version }) => isStable(version));
  const skipsTags = repository.config.entries.some(([key, value]) => key.endsWith('.tagopt') && value === '--no-tags');
  const warnings = [
    enabled.tag &&
      branchKind.kind === 'topic' &&
      stable.length > 0 &&
      warning(
        'topic-branch',
        `This is a stable release from ${branchKind.branch}, and releases usually come from ${branchKind.usualBranch}.`,
        'For a pre-release, pass --preid.',
      ),
    skipsTags &&
      tags.length === 0 &&
      !remote &&
      warning(
        'missing-tags',
        'This clone was made without tags, so earlier releases are not known.',
        'Run git fetch --tags.',
        { actions: ['fetch-tags'] },
      ),
    ...releases.flatMap((release) => [...releaseWarnings(project, release), strayTag(release)]),
  ];
  warnings.push(
    ...(enabled.tag && stepsOf(plan, 'commit').length === 0 ? releases : []).map((release) =>
      secondVersion(project, release),
    ),
  );
  return warnings.filter((found) => typeof found === 'object');
}

function releaseWarnings(
  { branchKind }: Project,
  { package: pkg, version, history, tag, isAutomatic }: PackageRelease,
): (Warning | '' | false | undefined)[] {
  // 1.2.0 need not have all of the 1.1.x line. But 1.1.2 is expected to have all of 1.1.1.
  const passed = history.sideReleases.find(
    (side) =>
      side.missing.length > 0 &&
      pkg.scheme.compare(side.version, version) < 0 &&
      (compareSeries(side.version, version) === 0 || !pkg.last || compareSeries(side.version, pkg.last.version) > 0),
  );
  return [
    passed &&
      isStable(version) &&
      warning(
        'missing-changes',
        `${tag} comes after ${passed.tag.name}, but lacks ${listed(
          passed.missing.map(({ description }) => `"${firstLine(description)}"`),
          2,
        )} from it.`,
        'Merge that tag to include it.',
      ),
    pkg.range &&
      !isInRange(pkg.range, version) &&
      !isAutomatic &&
      warning(
        'outside-range',
        `${version.text} is outside ${rangeText(pkg.range)}, the range of the branch ${branchKind.branch}.`,
        'If that is not intended, release it from another branch.',
      ),
    pkg.replacedTagFormat &&
      pkg.last &&
      warning(
        'tag-format-changed',
        `No tag matches ${pkg.tagFormat} yet, so ${tag} continues from ${pkg.last.tag.name}.`,
        'If the format should not change, correct "tagFormat".',
      ),
  ];
}

/** Finds a mistyped tag, such as 0.5.0 for 0.0.5: it stays the highest, although later releases are lower. */
function strayTag({ package: { current, last, releases, scheme }, version }: PackageRelease): Warning | false {
  const inFiles = current && releases.find((release) => scheme.compare(release.version, current) === 0);
  if (!last || !inFiles || scheme.compare(last.version, inFiles.version) <= 0) return false;
  return (
    inFiles.tag.date > last.tag.date &&
    scheme.compare(version, last.version) > 0 &&
    warning(
      'stray-tag',
      `${version.text} continues from ${last.tag.name}, although the files and the newer tag ${inFiles.tag.name} have a lower version.`,
      `If ${last.tag.name} is a mistake, delete it here and on the remote.`,
    )
  );
}

/** Warns of a second tag on the same commit. Promoting 2.0.0-rc.1 to 2.0.0 is fine. */
function secondVersion({ head }: Project, { package: { last }, version, tag }: PackageRelease): Warning | false {
  if (last?.tag.commit !== head.commit) return false;
  const isPromotion = !isStable(last.version) && compareNumbers(last.version.release, version.release) === 0;
  return (
    !isPromotion &&
    warning(
      'same-commit',
      `Nothing has been committed since ${last.tag.name}, so ${tag} would name the same code.`,
      'If that is not intended, commit a change first.',
    )
  );
}
