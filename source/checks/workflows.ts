// Warns of pushed tags for which the forge will not start the jobs that wait for them.
import { forgeByName, serversAt, type Forge } from '../git/servers';
import { stepsOf, type Plan } from '../plan/plan';
import type { Project } from '../project/project';
import { pluck } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { skipCiIn } from '../support/skip-ci';
import { listed } from '../support/text';

/** GitHub starts no workflow for tags if more than this many are pushed at once. */
const MAX_TAGS_IN_PUSH = 3;

export async function readWorkflowWarnings(project: Project, plan: Plan): Promise<Warning[]> {
  const [push] = stepsOf(plan, 'push');
  if (!push) return [];
  const { repository, config } = project;
  const made = stepsOf(plan, 'tag').flatMap(({ tags }) => tags);
  const tags = pluck([...made, ...(push.tags ?? [])], 'name');
  const forge = config.forge?.type ?? forgeAt(push.url, repository.env);
  const isTooMany = tags.length > MAX_TAGS_IN_PUSH && (forge ?? 'github') === 'github';
  const hasJobs = project.files.tracked.some((path) => /^\.(github|gitea|forgejo|gitlab)[/-]/.test(path));
  const marker = hasJobs && made.length > 0 ? skipCiIn(await taggedMessage(project, plan)) : undefined;
  if (!isTooMany && !marker) return [];

  const warnings: Warning[] = [];
  const waiting = (await import('./tag-workflows')).workflowsWaitingFor(project.files, tags, forge);
  const onGitHub = waiting.filter((path) => path.startsWith('.github/'));
  if (isTooMany && onGitHub.length > 0)
    warnings.push(
      warning(
        'workflow-not-started',
        `GitHub starts no workflow for a push of more than three tags, and this one has ${tags.length}, so ${listed(onGitHub)} will not run for them.`,
        'Start it by hand, or have it run release-wizard publish at each push to the branch. Or pass --no-push, and name three tags at a time to release-wizard tag push.',
        { path: onGitHub[0] },
      ),
    );
  if (marker && waiting.length > 0)
    warnings.push(
      warning(
        'workflow-not-started',
        `The commit that gets the tag ${listed(tags)} says "${marker}", so ${listed(waiting)} will not run for it.`,
        stepsOf(plan, 'commit').length > 0
          ? 'Start it by hand, and set "commitMessage" to a text without that.'
          : 'Start it by hand, or release from a later commit. git commit --allow-empty makes one.',
        { path: waiting[0] },
      ),
    );
  return warnings;
}

function forgeAt(url: string, env: NodeJS.ProcessEnv): Forge | undefined {
  const host = /^(?:[\w+]+:\/\/)?(?:[^@/]+@)?([\w.-]+)/.exec(url)?.[1] ?? '';
  return serversAt(url, env)[0]?.forge ?? forgeByName(host);
}

async function taggedMessage({ repository }: Project, plan: Plan): Promise<string> {
  const steps = plan.steps.slice(
    0,
    plan.steps.findIndex(({ kind }) => kind === 'tag'),
  );
  const planned = stepsOf({ steps }, 'commit').at(-1);
  if (planned) return planned.message;
  const [commit] = await repository.reader.log({ from: plan.merged ?? plan.start.commit, limit: 1 });
  return commit?.message ?? '';
}
