import { inspectRemote, type RemoteView } from '../git/inspect-remote';
import { pushTarget, type PushRoute, type PushTarget } from '../git/push-target';
import { branchRef } from '../git/ref-name';
import type { Head } from '../git/types';
import { ciBranch } from '../releases/ci-branch';
import type { Activity } from '../support/activity';
import { collecting, type Problem } from '../support/problem';
import type { Checkout, Project } from './project';

const DEFAULT_TIMEOUT_SECONDS = 60;

/** What the remote answered. */
export interface RemoteState extends RemoteView {
  /** Its branch has commits that HEAD lacks. */
  isAhead: boolean;
  /** The commit of that branch, if it has one. */
  tip?: string;
  /** Why it could not be asked at all, such as an ssh URL with no git installed. */
  problems: readonly Problem[];
}

export const networkTimeout = ({ config }: Checkout): number => config.networkTimeout ?? DEFAULT_TIMEOUT_SECONDS;

/** Where a push from HEAD goes. Undefined if the repository has no remote. */
export function targetOf({ repository, config }: Checkout, head: Head): PushRoute | undefined {
  const inCi = head.branch === undefined ? ciBranch(repository.env) : undefined;
  const route = pushTarget(repository, head.branch, config.remote);
  // CI's branch variable may describe a different checkout, so only the release's own commits may be pushed there.
  return route && inCi !== undefined ? { ...route, branch: inCi, takesOnlyRelease: true } : route;
}

/** The same, for a push of tags alone. */
export function tagTargetOf(project: Project): PushTarget | undefined {
  const target = targetOf(project, project.head);
  return target && { ...target, branch: undefined };
}

/** Lists the remote's refs, in one round trip. Undefined if the repository has no remote. */
export async function readRemote(
  checkout: Checkout,
  head: Head,
  activity: Activity,
  verify = true,
): Promise<RemoteState | undefined> {
  const { repository } = checkout;
  const target = targetOf(checkout, head);
  if (!target) return undefined;
  const access = { remote: target.remote, timeoutSeconds: networkTimeout(checkout) };
  const problems: Problem[] = [];
  const view = await collecting(problems, () => inspectRemote(repository, { ...access, verify }, activity));
  const tip = target.branch === undefined ? undefined : view?.refs?.get(branchRef(target.branch));
  const isAhead =
    tip !== undefined && head.commit !== undefined && !(await repository.reader.reachable([tip], head.commit)).has(tip);
  return { ...access, adapter: 'system', ...view, isAhead, tip, problems };
}
