// A finished proposal leaves no journal, so `undo` has nothing to take back, and can only name it.
import type { Host } from '../../execute/progress';
import type { PullRequestRoute } from '../../plan/step';
import type { Checkout } from '../../project/project';
import { networkTimeout, targetOf } from '../../project/remote';
import { assertRecoverable, collecting } from '../../support/problem';
import { nounFor } from './forge-apis';
import { PullRequests } from './pull-requests';
import { routeOf } from './route';

export const staysOpen = (route: PullRequestRoute, url: string): string =>
  `The ${nounFor(route)} stays open, and merging it makes the release. Close it at ${url}`;

export const mayBeOpen = (route: PullRequestRoute): string =>
  `A ${nounFor(route)} from ${route.branch} may be open, and merging it makes the release. Close it on the forge.`;

/** The forge is only asked if this clone knows of the release branch, or there may be several. */
export async function describeOpenPullRequest(checkout: Checkout, { signal }: Host): Promise<string[]> {
  const { reader, env } = checkout.repository;
  const head = await reader.head().catch(() => undefined);
  const remote = head && targetOf(checkout, head)?.remote;
  if (head?.commit === undefined || remote === undefined) return [];
  const route = await collecting([], () => routeOf({ ...checkout, head }));
  const { separatePullRequests } = checkout.config;
  if (!route || !(separatePullRequests || (await reader.resolve(`refs/remotes/${remote}/${route.branch}`)))) return [];
  const pulls = PullRequests.of(route, env, { timeoutSeconds: networkTimeout(checkout), signal });
  const named = separatePullRequests ? { ...route, branch: `${route.branch}*` } : route;
  try {
    if (!pulls) return [mayBeOpen(named)];
    const open = separatePullRequests ? await pulls.all('open') : [await pulls.findOpen()];
    return open.flatMap((pull) => (pull ? staysOpen(route, pull.url) : []));
  } catch (error) {
    assertRecoverable(error);
    return [mayBeOpen(named)];
  }
}
