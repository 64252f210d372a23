import type { Config } from '../../config/schema';
import type { Head } from '../../git/types';
import type { PullRequestRoute } from '../../plan/step';
import type { Checkout } from '../../project/project';
import { targetOf } from '../../project/remote';
import { fill, placeholdersIn } from '../../support/placeholders';
import { refusal } from '../../support/problem';
import { forgeOf } from '../forge/find-forge';

const BRANCH_PREFIX = 'release-wizard/';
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
      `${base} is a merge queue's trial, which may never land.`,
      'The job of the base branch will see to it.',
    );
  const branch = hasFixedBranch(config) ? fill(config.releaseBranch ?? '', { branch: base }) : BRANCH_PREFIX + base;
  if (base === branch || base.startsWith(BRANCH_PREFIX)) {
    const fix = 'Run this on the branch that the pull request goes into.';
    throw refusal('on-release-branch', `${base} is the branch of the release pull request.`, fix);
  }
  return { base, branch, forge: forgeOf(project) };
}

export function developmentRouteOf(project: Checkout & { head: Head }): PullRequestRoute {
  const route = routeOf(project);
  return { ...route, branch: `${route.branch}--next` };
}

/** One pull request serves every version, so a name such as `release-${version}` is of no use. */
export function hasFixedBranch({ releaseBranch }: Config): boolean {
  return releaseBranch !== undefined && placeholdersIn(releaseBranch).every(({ name }) => name === 'branch');
}
