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
import { routeOf } from './route';

export interface RemoteSide {
  route: PullRequestRoute;
  hasToken: boolean;
  open: () => Promise<PullRequest | undefined>;
  merged: () => Promise<PullRequest[]>;
  /** Undefined if the remote has no such branch, or has not answered. */
  branch: () => Promise<ReleaseBranch | undefined>;
}

// The wizard plans again at every choice.
const openPulls = cacheFor<ReturnType<RemoteSide['open']>>();
const mergedPulls = cacheFor<ReturnType<RemoteSide['merged']>>();
const branches = cacheFor<ReturnType<RemoteSide['branch']>>();

export function remoteSideOf({ project, remote }: ReleaseContext, host: Host, route = routeOf(project)): RemoteSide {
  const { repository, head } = project;
  const pulls = PullRequests.of(route, repository.env, {
    timeoutSeconds: networkTimeout(project),
    signal: host.signal,
  });
  const tip = remote?.refs?.get(branchRef(route.branch));
  const open = (): ReturnType<RemoteSide['open']> => openPulls(repository, route.branch, async () => pulls?.findOpen());
  const merged = (): ReturnType<RemoteSide['merged']> =>
    mergedPulls(repository, route.branch, async () => (await pulls?.lastMerged()) ?? []);
  const branch = (): ReturnType<RemoteSide['branch']> =>
    branches(repository, tip ?? '', async () => {
      if (!remote || tip === undefined) return undefined;
      await fetchCommit(repository, remote, { branch: route.branch, tip }, activityOf(host));
      const read = await readReleaseBranch(repository, tip, head.commit);
      const isMerged = read.others.length > 0 && (await merged()).some((pull) => pull.head === tip);
      return isMerged ? { ...read, others: [] } : read;
    });
  return { route, hasToken: pulls !== undefined, open, merged, branch };
}
