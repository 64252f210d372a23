import { createHash } from 'node:crypto';
import type { Config } from '../../config/schema';
import type { Head } from '../../git/types';
import type { PullRequestRoute } from '../../plan/step';
import type { Checkout, Package, Project } from '../../project/project';
import { targetOf } from '../../project/remote';
import { fill, placeholdersIn } from '../../support/placeholders';
import { refusal } from '../../support/problem';
import { forgeOf } from '../forge/find-forge';
import type { PullRequest } from './forge-apis';

const BRANCH_PREFIX = 'release-wizard/';
/** No slash, since git cannot have both release-wizard/main and release-wizard/main/oar. */
const SEPARATE = '--for-';
const DEVELOPMENT = '--next';
/** GitHub's, Mergify's and Trunk's. A push there starts workflows too. */
const QUEUE_BRANCH = /^(gh-readonly-queue|mergify\/merge-queue|trunk-merge)\//;

/** Throws if there is no branch on a remote for a pull request to go into. */
export function routeOf(project: Checkout & { head: Head }): PullRequestRoute {
  const { config } = project;
  const target = targetOf(project, project.head);
  if (!target)
    throw refusal('no-remote', 'A pull request needs a remote, and there is none.', 'Run git remote add origin <url>.');
  const base = target.branch;
  if (base === undefined) {
    const fix = 'Run git switch <branch>. In CI, release from a job that builds a branch, not a pull request or a tag.';
    throw refusal('detached-head', 'HEAD is not on a branch.', fix);
  }
  if (QUEUE_BRANCH.test(base))
    throw refusal(
      'merge-queue',
      `${base} is a merge queue's temporary branch, which may never be merged.`,
      'The job on the base branch will handle the release.',
    );
  const branch = releaseBranchOf(config, base);
  if (isRouteOf({ branch }, base) || base.startsWith(BRANCH_PREFIX)) {
    const fix = 'Run this on the branch that the pull request goes into.';
    throw refusal('on-release-branch', `${base} is the branch of the release pull request.`, fix);
  }
  return { base, branch, forge: forgeOf(project) };
}

function releaseBranchOf(config: Config, base: string): string {
  return hasFixedBranch(config) ? fill(config.releaseBranch ?? '', { branch: base }) : BRANCH_PREFIX + base;
}

/** Whether this is the route's own branch, or that of one of its separate pull requests. */
export function isRouteOf({ branch }: Pick<PullRequestRoute, 'branch'>, name = ''): boolean {
  return name === branch || name.startsWith(branch + SEPARATE);
}

/** Whether it is one of our own, for a release or for the next development version. */
export function isReleasePull(config: Config, { base = '', branch, isFromFork }: PullRequest): boolean {
  const route = { branch: releaseBranchOf(config, base) };
  return !isFromFork && (isRouteOf(route, branch) || branch === route.branch + DEVELOPMENT);
}

export const isSeparate = ({ config, packages }: Project): boolean =>
  Boolean(config.separatePullRequests) && packages.length > 1;

/** `@boat/hull` gets release-wizard/main--for-boat-hull, with a hash if there is also a `boat-hull`. */
export function separateBranch({ branch }: PullRequestRoute, { packages }: Project, pkg: Package): string {
  const slugOf = ({ name }: Package): string => (name.toLowerCase().match(/\w+/g) ?? []).join('-');
  const slug = slugOf(pkg);
  const isClear = slug !== '' && packages.every((other) => other === pkg || slugOf(other) !== slug);
  const hash = isClear ? '' : `-${createHash('sha256').update(pkg.name).digest('hex').slice(0, 6)}`;
  return branch + SEPARATE + slug + hash;
}

export function developmentRouteOf(project: Checkout & { head: Head }): PullRequestRoute {
  const route = routeOf(project);
  return { ...route, branch: route.branch + DEVELOPMENT };
}

/** One pull request serves every version, so a name such as `release-${version}` is of no use. */
export function hasFixedBranch({ releaseBranch }: Config): boolean {
  return releaseBranch !== undefined && placeholdersIn(releaseBranch).every(({ name }) => name === 'branch');
}
