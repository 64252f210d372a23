// The project's own rules, from the `policy` key.
import type { Config } from '../config/schema';
import type { PackageRelease } from '../plan/package-release';
import { globMatcher } from '../support/globs';
import type { Problem } from '../support/problem';
import type { ProblemCode } from '../support/problem-codes';
import { firstLine, listed, shortOid } from '../support/text';
import type { Bump } from '../version/bump';
import { compareNumbers } from '../version/parts';
import { isStable, type Version } from '../version/scheme';

const WORK_IN_PROGRESS = /^(\[?wip\b|(fixup|squash|amend)! )/i;
const LEVEL_AT = ['major', 'minor', 'patch'] as const;

export function checkPolicy(
  { policy = {} }: Config,
  branch: string | undefined,
  { package: pkg, version, history }: Pick<PackageRelease, 'package' | 'version' | 'history'>,
): Problem[] {
  const problems: Problem[] = [];
  const refuse = (code: ProblemCode, message: string, fix: string): void =>
    void problems.push({ code, message, fix: `${fix}, or pass --force.` });
  const from = pkg.last?.version ?? pkg.current;

  const allowed = allowedBumps({ policy }, branch);
  const names = from && bumpNames(from, version);
  if (allowed && names && !names.some((name) => allowed.includes(name))) {
    refuse(
      'bump-not-allowed',
      `${version.text} is a ${names[0]} bump, and ${branch ?? 'HEAD'} allows ${listed(allowed, 10) || 'none'}.`,
      'Choose an allowed bump',
    );
  }
  if ((version.release[0] ?? 0) > (policy.maxMajor ?? Infinity)) {
    refuse(
      'major-too-high',
      `${version.text} is past the highest major version allowed, ${policy.maxMajor}.`,
      'Choose a lower version',
    );
  }
  if (policy.singleStep && from && !pkg.scheme.advance && skipsNumbers(from, version)) {
    refuse(
      'skips-versions',
      `Going from ${from.text} to ${version.text} skips a number.`,
      'Choose the next major, minor or patch version',
    );
  }
  const unfinished = policy.noWip ? history.commits.filter(({ message }) => WORK_IN_PROGRESS.test(message)) : [];
  if (unfinished.length > 0) {
    refuse(
      'work-in-progress',
      `Some commits are work in progress: ${listed(unfinished.map(({ oid, message }) => `${shortOid(oid)} "${firstLine(message)}"`))}.`,
      'Squash or reword them',
    );
  }
  return problems;
}

function firstDifference(from: Version, to: Version): number {
  return to.release.findIndex((number, index) => number !== (from.release[index] ?? 0));
}

/** The bumps that describe this step, the most exact first: 2.0.0-rc.1 to 2.0.0 is both `release` and `major`. */
function bumpNames(from: Version, to: Version): Bump[] {
  const level = LEVEL_AT[Math.min(firstDifference(from, to), 2)];
  if (!isStable(to)) return level ? [`pre${level}`, 'prerelease'] : ['prerelease'];
  if (level) return [level];
  // Finishing 2.0.0-rc.1 makes a major release.
  const finished =
    LEVEL_AT[
      Math.min(
        to.release.findLastIndex((number) => number !== 0),
        2,
      )
    ] ?? 'patch';
  return isStable(from) ? [to.post === from.post ? 'build' : 'post'] : ['release', finished];
}

function skipsNumbers(from: Version, to: Version): boolean {
  const at = firstDifference(from, to);
  return at !== -1 && compareNumbers(to.release, [...to.release.slice(0, at), (from.release[at] ?? 0) + 1]) > 0;
}

/** The bumps that the policy allows on a branch. Undefined if it has no entry for that branch. */
export function allowedBumps({ policy }: Pick<Config, 'policy'>, branch: string | undefined): Bump[] | undefined {
  return Object.entries(policy?.bumps ?? {}).find(([glob]) => globMatcher([glob])(branch ?? 'HEAD'))?.[1];
}
