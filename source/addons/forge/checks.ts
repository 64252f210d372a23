// The forge's checks on a commit: GitHub's check runs, GitLab's jobs, and the statuses that any CI service reports.
import type { Project } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { pluck, unique, uniqueBy } from '../../support/collections';
import { assertRecoverable } from '../../support/problem';
import type { WebAnswer } from '../../support/web';
import { ForgeClient } from './client';
import { forgeOf } from './find-forge';

/** By name. Those that were skipped, or may fail, are in no list. */
export interface CommitChecks {
  commit: string;
  failing: string[];
  unfinished: string[];
  passed: string[];
  /** The forge does not have the commit. */
  isUnpushed?: boolean;
  /** Why the forge could not be asked. */
  failure?: string;
}

/** GitLab's has `name` and `status`, GitHub's `context` and `state`, Gitea's `context` and `status`, and a check run a `conclusion`. */
interface Reported {
  id: number;
  name?: string;
  context?: string;
  state?: string;
  status?: string;
  conclusion?: string | null;
  allow_failure?: boolean;
  pipeline_id?: number;
  html_url?: string | null;
  target_url?: string | null;
}

interface Check {
  name: string;
  state: string;
  /** It belongs to the workflow run or pipeline that this program runs in. */
  isOfThisRun: boolean;
  /** The number of its workflow run. */
  run?: string;
}

const FAILING = /^(failure|failed|error|timed_out|action_required|startup_failure)$/;
const WITHOUT_VERDICT = /^(skipped|neutral|manual|warning)$/;
const RUNNING = /^(in_progress|running|pending)$/;
/** The page of the running build in Woodpecker, Drone, Jenkins, CircleCI and Buildkite. */
const BUILD_PAGES = ['CI_PIPELINE_URL', 'DRONE_BUILD_LINK', 'BUILD_URL', 'CIRCLE_BUILD_URL', 'BUILDKITE_BUILD_URL'];

/** Undefined if the forge is not known, or there is no token. */
export async function readChecks(
  project: Project,
  commit: string,
  signal?: AbortSignal,
): Promise<CommitChecks | undefined> {
  const { env } = project.repository;
  const forge = forgeOf(project);
  const client = forge && ForgeClient.open(forge, env, { timeoutSeconds: networkTimeout(project), signal });
  if (!client) return undefined;
  const none = { commit, failing: [], unfinished: [], passed: [] };
  try {
    const checks = await checksOn(client, commit, env);
    if (!checks) return { ...none, isUnpushed: true };
    // A job that tags an earlier merge shows under its name only on the commit that started it.
    const { GITHUB_SHA: started = commit } = env;
    const isOwn = ownJob((started === commit ? checks : await checksOn(client, started, env)) ?? [], env);
    const others: Check[] = [];
    for (const check of checks)
      if (!isOwn(check.name) || (await isOfOtherWorkflow(client, check, env))) others.push(check);
    const named = (isIt: (check: Check) => boolean): string[] => unique(pluck(others.filter(isIt), 'name'));
    const isOpen = ({ state }: Check): boolean =>
      state !== 'success' && !FAILING.test(state) && !WITHOUT_VERDICT.test(state);
    return {
      commit,
      failing: named(({ state }) => FAILING.test(state)),
      // The later jobs of this run may be waiting for this one.
      unfinished: named((check) => isOpen(check) && !check.isOfThisRun),
      passed: named(({ state }) => state === 'success'),
    };
  } catch (error) {
    assertRecoverable(error);
    return { ...none, failure: error.message };
  }
}

/** Returns a test for the running job's name, so that its own earlier failure does not block the release. */
function ownJob(checks: readonly Check[], env: NodeJS.ProcessEnv): (name: string) => boolean {
  const { CI_JOB_NAME, GITHUB_JOB, GITHUB_WORKFLOW } = env;
  if (CI_JOB_NAME) return (name) => name === CI_JOB_NAME;
  // Gitea has "Release / publish (push)", and GitHub "publish" or "publish (22)".
  const hasJobId = (name: string): boolean =>
    GITHUB_JOB !== undefined && name.replace(`${GITHUB_WORKFLOW} / `, '').replace(/ \(.*\)$/, '') === GITHUB_JOB;
  // A job with a `name:` is not listed under its id, but it is running, and in this run.
  const running = pluck(
    checks.filter(({ state, isOfThisRun }) => isOfThisRun && RUNNING.test(state)),
    'name',
  );
  if (running.length === 0) return hasJobId;
  const own = running.some(hasJobId) ? running.filter(hasJobId) : running;
  return (name) => own.includes(name);
}

/**
 * On GitHub, a failed job with this job's name may belong to another workflow. It counts, unless its run is of this
 * workflow.
 */
async function isOfOtherWorkflow(client: ForgeClient, { state, run }: Check, env: NodeJS.ProcessEnv): Promise<boolean> {
  if (client.site.type !== 'github' || !FAILING.test(state)) return false;
  if (run === undefined) return true;
  const { data } = await client.send<{ path: string }>({
    action: 'read a workflow run',
    path: `/actions/runs/${run}`,
    accepts: ({ path }) => typeof path === 'string',
    expected: ({ status }) => status === 403 || status === 404,
  });
  return !data || !env.GITHUB_WORKFLOW_REF?.includes(`/${data.path.replace(/@.*/, '')}@`);
}

/** Undefined if the forge does not have the commit. */
async function checksOn(client: ForgeClient, commit: string, env: NodeJS.ProcessEnv): Promise<Check[] | undefined> {
  const { type } = client.site;
  let isKnown = true;
  // A repository that the token may not see gives a 404 too, with other words.
  const expected = ({ status, text }: WebAnswer): boolean => {
    isKnown = !((status === 404 || status === 422) && /commit (not )?found|object does not exist/i.test(text));
    return !isKnown;
  };
  const from = `${type === 'gitlab' ? '/repository' : ''}/commits/${commit}`;
  const list = (path: string, key?: string): Promise<Reported[]> =>
    client.list<Reported>('list the checks', `${from}/${path}`, ({ id }) => typeof id === 'number', { key, expected });
  const runs = type === 'github' ? await list('check-runs', 'check_runs') : [];
  // Gitea sorts by time in whole seconds by default, so paging could miss a status.
  const statuses = isKnown ? await list(type === 'gitea' ? 'statuses?sort=highestindex' : 'statuses') : [];
  if (!isKnown) return undefined;

  const nameOf = ({ name, context }: Reported): string => name ?? context ?? '';
  // Each change of a status is listed. Check runs of one name may be different workflows' jobs, so all of them count.
  const latest = uniqueBy(
    statuses.sort((a, b) => b.id - a.id),
    nameOf,
  );
  const pages = BUILD_PAGES.flatMap((name) => env[name]?.replace(/\/$/, '') || []);
  // Gitea's pages count the runs of each repository.
  const runIds = type === 'gitea' ? [env.GITHUB_RUN_NUMBER, env.GITHUB_RUN_ID] : [env.GITHUB_RUN_ID];
  return [...runs, ...latest].map((check) => {
    const page = `${(check.html_url ?? check.target_url)?.replace(/[?#].*/, '')}/`;
    const state = check.conclusion ?? check.state ?? check.status ?? '';
    const run = /\/actions\/runs\/(\d+)\//.exec(page)?.[1];
    return {
      run,
      name: nameOf(check),
      state: check.allow_failure && state !== 'success' ? 'neutral' : state,
      isOfThisRun:
        String(check.pipeline_id) === env.CI_PIPELINE_ID ||
        (run !== undefined && runIds.includes(run)) ||
        pages.some((own) => page.startsWith(`${own}/`)),
    };
  });
}
