// What the remote and the forge know of the release pull request. Each is asked at most once, and only when needed.
import { activityOf, type Host } from '../../execute/progress';
import { branchRef } from '../../git/ref-name';
import type { ReleaseContext } from '../../plan/context';
import type { PullRequestRoute } from '../../plan/step';
import { networkTimeout } from '../../project/remote';
import { cacheFor } from '../../support/collections';
import type { PullRequest } from './forge-apis';
import { PullRequests } from './pull-requests';
import { fetchCommit, readReleaseBranch, type ReleaseBranch } from './release-branch';
import { isRouteOf, isSeparate, routeOf } from './route';

export interface RemoteSide {
  route: PullRequestRoute;
  hasToken: boolean;
  /** The config asks for separate pull requests, or the remote has the branch of one. */
  hasSeparate: boolean;
  open: () => Promise<PullRequest | undefined>;
  /** With the separate ones. */
  allOpen: () => Promise<PullRequest[]>;
  /** The last ones, with the separate ones. */
  merged: () => Promise<PullRequest[]>;
  /** Undefined if the remote has no such branch, or has not answered. */
  branch: () => Promise<ReleaseBranch | undefined>;
}

// The wizard plans again at every choice.
const openPulls = cacheFor<ReturnType<RemoteSide['open']>>();
const pullLists = cacheFor<Promise<PullRequest[]>>();
const branches = cacheFor<ReturnType<RemoteSide['branch']>>();

export function remoteSideOf({ project, remote }: ReleaseContext, host: Host, own?: PullRequestRoute): RemoteSide {
  const { repository, head } = project;
  const main = routeOf(project);
  const route = own ?? main;
  const options = { timeoutSeconds: networkTimeout(project), signal: host.signal };
  const pulls = PullRequests.of(route, repository.env, options);
  const tip = remote?.refs?.get(branchRef(route.branch));
  const mainRef = branchRef(main.branch);
  const hasSeparate =
    isRouteOf(main, route.branch) &&
    (isSeparate(project) ||
      [...(remote?.refs?.keys() ?? [])].some((ref) => ref !== mainRef && isRouteOf({ branch: mainRef }, ref)));
  // One listing serves all of the separate pull requests.
  const all = (state: 'open' | 'merged'): Promise<PullRequest[]> =>
    pullLists(
      repository,
      `all ${state}`,
      async () => (await PullRequests.of(main, repository.env, options)?.all(state)) ?? [],
    );
  const open = async (): ReturnType<RemoteSide['open']> =>
    hasSeparate
      ? (await all('open')).find((pull) => pull.branch === route.branch)
      : openPulls(repository, route.branch, async () => pulls?.findOpen());
  const merged = (): ReturnType<RemoteSide['merged']> =>
    hasSeparate ? all('merged') : pullLists(repository, route.branch, async () => (await pulls?.lastMerged()) ?? []);
  const branch = (): ReturnType<RemoteSide['branch']> =>
    branches(repository, tip ?? '', async () => {
      if (!remote || tip === undefined) return undefined;
      await fetchCommit(repository, remote, { branch: route.branch, tip }, activityOf(host));
      const read = await readReleaseBranch(repository, tip, head.commit);
      const isMerged = read.others.length > 0 && (await merged()).some((pull) => pull.head === tip);
      return isMerged ? { ...read, others: [] } : read;
    });
  return { route, hasToken: pulls !== undefined, hasSeparate, open, allOpen: () => all('open'), merged, branch };
}
