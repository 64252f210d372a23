// From a package's ledger to the bump that it calls for.
import { soundsBreaking } from '../commits/categories';
import type { Change } from '../commits/change';
import type { Config } from '../config/schema';
import { isTagged, PLACEHOLDER_VERSION } from '../project/package-version';
import type { Package } from '../project/project';
import { highestVersion, startingVersion } from '../releases/base';
import type { BranchKind } from '../releases/branch-kind';
import { cacheFor } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { count, firstLine, listed } from '../support/text';
import { increment, nextVersion, type BumpContext } from '../version/bump';
import { compareNumbers, levelBetween } from '../version/parts';
import { highestLevel, isStable, type Level, type Version } from '../version/scheme';
import type { PackageHistory } from './ledger';

export interface Recommendation {
  /** Absent if nothing calls for a release. */
  level?: Level;
  /** The version that a `Release-As:` footer or a changelog's section names. It beats the level. */
  version?: string;
  /** The changes that call for that level. */
  deciding: Change[];
  reason: string;
}

/** The wizard asks again for each bump that it offers, and there may be thousands of changes. */
const recommendations = cacheFor<Recommendation>();

export function recommend(changes: readonly Change[], current: Version | undefined): Recommendation {
  const isBelowOne = (current?.release[0] ?? 0) === 0;
  return recommendations(changes, String(isBelowOne), () => recommendFor(changes, isBelowOne));
}

function recommendFor(changes: readonly Change[], isBelowOne: boolean): Recommendation {
  const levelOf = ({ level, isExplicit }: Change): Level | undefined =>
    level === 'major' && isBelowOne && !isExplicit ? 'minor' : level;
  const level = highestLevel(changes.map(levelOf));
  const deciding = level ? changes.filter((change) => levelOf(change) === level) : [];
  const naming = changes.find(({ version }) => version !== undefined);
  if (naming) return { level, version: naming.version, deciding: [naming], reason: naming.reason ?? '' };
  if (!level) return { deciding, reason: changes.length === 0 ? 'there are no changes' : 'no change affects users' };
  const isLowered = deciding.some((change) => change.level !== level);
  const [first, another] = deciding;
  const subject = firstLine(first?.description ?? '');
  const named =
    first?.kind === 'changelog'
      ? `the ${subject.replace(/^the /i, '')}`
      : `"${subject.length > 40 ? `${subject.slice(0, 39)}…` : subject}"`;
  const calls = `${another ? `${count(deciding.length, 'change')} call` : `${named} calls`} for a ${level} release`;
  const given = deciding.find(({ reason }) => reason !== undefined)?.reason;
  return { level, deciding, reason: isLowered ? 'below 1.0.0 a breaking change is a minor release' : (given ?? calls) };
}

export interface BumpRecommendation extends Recommendation {
  /** What `auto` resolves to. Absent if there is nothing to release. */
  bump?: string;
}

/** What affects the bump, apart from the package's own history. */
export interface Circumstances {
  branchKind: BranchKind;
  wantsPrerelease: boolean;
  config: Pick<Config, 'lastRelease' | 'changeFilesOnly'>;
  /** The user has asked for this very package. */
  isNamed: boolean;
  bumping: (from: Version) => BumpContext;
}

/** The version that a bump starts from. An earlier release from another branch, such as a hotfix, raises it. */
export function bumpsStartAt(pkg: Package, { floor }: PackageHistory): Version | undefined {
  return highestVersion(pkg, [startingVersion(pkg), floor?.version]);
}

export function decideBump(pkg: Package, history: PackageHistory, circumstances: Circumstances): BumpRecommendation {
  const { branchKind, wantsPrerelease, config, isNamed } = circumstances;
  const { changes, stableChanges, changeFiles, untagged } = history;
  const current = bumpsStartAt(pkg, history);
  if (pkg.isIgnored) return { deciding: [], reason: 'the config ignores it' };
  const recommendation = recommend(changes, current);
  if (recommendation.version && !wantsPrerelease) return { ...recommendation, bump: recommendation.version };
  const graduates = current?.pre && branchKind.graduates && !wantsPrerelease;
  // The untagged version may have been held back, or have lost its tag. If the package is asked for and has not changed
  // since, tagging it now is right either way.
  const isHeldBack = isNamed && untagged?.isInferred && !recommendation.level;
  const isBumped =
    pkg.isUntagged ||
    graduates ||
    (untagged?.evidence && !isHeldBack) ||
    (config.lastRelease === 'files' && changeFiles.length > 0);

  const isNew = pkg.releases.length === 0 && !isBumped && changeFiles.length === 0;
  if (config.changeFilesOnly && isNew && !isNamed && !untagged?.hasSection && !untagged?.hasReleaseCommit)
    return { deciding: [], reason: 'it has never been released, and no change file names it' };
  const { firstVersion } = pkg.settings;
  const hasNoVersion = !current || (!pkg.last && !isBumped && PLACEHOLDER_VERSION.test(current.text));
  if (firstVersion && hasNoVersion && (!wantsPrerelease || branchKind.prerelease))
    return { ...recommendation, bump: firstVersion, reason: 'this is the first release ("firstVersion")' };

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
  const bumping = circumstances.bumping(current);
  const stableLevel = recommend(stableChanges, current).level ?? level;
  const called = bumping.lastStable && increment(bumping.lastStable, stableLevel, { ...bumping, by: 1 });
  const next = nextVersion('release', bumping);
  return !called || compareNumbers(next.release, called.release) >= 0
    ? { ...recommendation, bump: 'release', reason: `${current.text} leads up to ${next.text}` }
    : { ...recommendation, bump: stableLevel };
}

/** Warns if the changes suggest a higher version than the one that was chosen automatically. */
export function doubtsAbout(
  version: Version,
  changes: readonly Change[],
  current: Version,
  isUntagged: boolean,
): Warning[] {
  const level = levelBetween(current, version);
  const [naming] = changes.filter((change) => change.version !== undefined);
  const called = recommend(
    changes.filter((change) => !change.isGuess && change.version === undefined),
    current,
  );
  const [deciding] = called.deciding;
  // A version that was written into the files or the changelog may be older than the last commits.
  const written = isUntagged ? `${version.text} is in the files` : naming?.kind === 'changelog' && naming.reason;
  if (written && deciding && highestLevel([called.level, level]) !== level) {
    const message = `${written}, but the changes call for a ${called.level} release: "${firstLine(deciding.subject ?? deciding.description)}".`;
    return [
      warning(
        'doubtful-bump',
        message,
        'Name the version that you want, or correct the commit under "commitOverrides".',
      ),
    ];
  }
  if (level === 'major' || (level === 'minor' && current.release[0] === 0)) return [];
  const sounding = changes.filter(
    ({ isGuess, category, description }) =>
      isGuess && !/^(ci|test|docs|deps)$/.test(category ?? '') && soundsBreaking(description),
  );
  return sounding.length === 0
    ? []
    : [
        warning(
          'doubtful-bump',
          `${listed(
            sounding.map(({ description }) => `"${description}"`),
            2,
          )} may break users.`,
          `If so, ask for a ${current.release[0] === 0 ? 'minor' : 'major'} release.`,
        ),
      ];
}
