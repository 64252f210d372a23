import { remoteUrls } from '../git/push-target';
import { projectBehindCloneUrl } from '../git/servers';
import { tokenFor } from '../git/tokens';
import type { ReleaseContext } from '../plan/context';
import { stepsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import { targetOf, type RemoteState } from '../project/remote';
import { warning, type Problem, type Warning } from '../support/problem';

/** Reports an unreachable remote. `otherwise` is the command's workaround, such as "pass --no-push". */
export function checkReachable({ remote, error, problems }: RemoteState, otherwise?: string): Problem[] {
  if (!error) return [...problems];
  const fix = `Check ${error.fault === 'credentials' ? "the remote's URL and your credentials" : "your connection and the remote's URL"}`;
  const message = `The remote ${remote} cannot be reached: ${error.message}`;
  return [{ code: 'remote-unreachable', message, fix: `${fix}${otherwise ? `, or ${otherwise}` : ''}.` }];
}

export function checkRemote({ project, remote }: ReleaseContext): Problem[] {
  if (!remote) return [];
  const message = `${remote.remote}/${targetOf(project, project.head)?.branch} has commits that are not here.`;
  const behind: Problem = {
    code: 'behind-remote',
    message,
    fix: 'Run git pull, then release again.',
    actions: ['pull'],
  };
  return [...checkPushable(remote), ...(remote.isAhead ? [behind] : [])];
}

function checkPushable(remote: RemoteState): Problem[] {
  return checkReachable(remote, 'pass --no-push').map((problem) => ({ ...problem, actions: ['no-push'] }));
}

/** Refuses to push commits that a plain `git push` would not send to that branch. */
export function checkPush({ context, plan, mayBeBehind }: Draft): Problem[] {
  const { project, remote } = context;
  const [push] = stepsOf(plan, 'push');
  const route = targetOf(project, project.head);
  if (!push || !route || !remote) return [];
  // A tag from a detached HEAD belongs to no branch.
  if (push.branch === undefined && project.head.branch === undefined) return checkPushable(remote);
  const problems = mayBeBehind ? checkPushable(remote) : checkRemote(context);
  if (problems.length > 0 || push.branch !== route.branch) return problems;

  const place = `${route.remote}/${route.branch}`;
  if (route.otherRef) {
    const message = `git push sends ${project.branch} to ${route.otherRef}, which is not a branch, so a tag could name a commit that never lands.`;
    return [
      {
        code: 'unclear-push',
        message,
        fix: 'Pass --no-tag --no-push, push for review, and run release-wizard tag create --push once it has landed.',
      },
    ];
  }
  if (!route.takesOnlyRelease || remote.tip === project.head.commit) return [];
  const [message, fix] =
    project.head.branch === undefined
      ? [
          `CI names the branch ${route.branch}, but HEAD has commits that ${place} lacks.`,
          `If they belong there, run git switch -C ${route.branch} first.`,
        ]
      : [
          `${project.branch} tracks ${place}, and has commits that are not there. git push would refuse to send them.`,
          `Merge them first. Or release this branch under its own name, after git push -u ${route.remote} HEAD.`,
        ];
  return [{ code: 'unpushed-commits', message, fix }];
}

/** In a GitLab job, warns if the push will not get GITLAB_TOKEN because the remote is not at CI_SERVER_URL. */
export function cloneUrlWarnings({ context, plan }: Draft): Warning[] {
  const { repository } = context.project;
  const remote = stepsOf(plan, 'push')[0]?.remote ?? '';
  const { env } = repository;
  const [url = ''] = remoteUrls(repository, remote);
  if (!projectBehindCloneUrl(url, env) || !(env.GITLAB_TOKEN ?? env.GL_TOKEN) || tokenFor(url, env)) return [];
  const { origin } = new URL(url);
  return [
    warning(
      'clone-url',
      `The runner's clone_url puts ${remote} at ${origin}. GitLab's token goes only to CI_SERVER_URL, so the push has only the job's own token.`,
      `Run git remote set-url ${remote} "$CI_PROJECT_URL.git" in the job. Or set RELEASE_WIZARD_TOKEN to the token, and RELEASE_WIZARD_TOKEN_HOST to ${origin}.`,
    ),
  ];
}
