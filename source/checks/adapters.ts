// Which git implementation carries out each of git's steps.
import { chooseForCommit, chooseForPush, chooseForTag, type AdapterChoice } from '../git/choose-adapter';
import { activeHooks, COMMIT_HOOKS } from '../git/hooks';
import { editsOf, stepsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import type { PushStep, Step } from '../plan/step';
import { targetOf } from '../project/remote';
import { unique } from '../support/collections';
import { collecting, type Problem } from '../support/problem';

export interface AdapterFacts {
  adapters: Record<'commit' | 'tag' | 'push', AdapterChoice>;
  /** A step needs system git, which is not installed or was ruled out. */
  adapterProblems: Problem[];
  hasCommitHooks: boolean;
}

export async function readAdapterFacts({ plan, context: { project, remote, options } }: Draft): Promise<AdapterFacts> {
  const { repository } = project;
  const problems: Problem[] = [];
  const choose = async (
    isNeeded: boolean,
    choice: () => AdapterChoice | Promise<AdapterChoice>,
  ): Promise<AdapterChoice> =>
    (await collecting(isNeeded ? problems : [], choice)) ?? { adapter: 'system', why: 'it is needed' };
  const [[commit], [tag]] = [stepsOf(plan, 'commit'), stepsOf(plan, 'tag')];
  const paths = unique(editsOf(plan).map(({ path }) => path));
  const verify = options.verify ?? true;
  const hasStagedWork = (await project.status()).some(({ staged }) => staged);
  const adapters = {
    commit: await choose(commit !== undefined && paths.length > 0, () =>
      chooseForCommit(repository, { paths, sign: commit?.sign ?? false, verify, hasStagedWork }),
    ),
    tag: await choose(tag !== undefined, () => chooseForTag(repository, tag?.sign ?? false, plan.releases.length)),
    // If the remote has been contacted, the adapter was chosen then, and any problem was reported.
    push:
      remote ??
      (await choose(false, () => chooseForPush(repository, targetOf(project, project.head)?.remote ?? '', verify))),
  };
  return { adapters, adapterProblems: problems, hasCommitHooks: activeHooks(repository, COMMIT_HOOKS).length > 0 };
}

/** Gives each git step its adapter. `keepEditsOut` are the dirty files whose edits must stay out of the commit. */
export function withAdapters(
  steps: readonly Step[],
  { adapters, hasCommitHooks }: AdapterFacts,
  keepEditsOut: string[],
): Step[] {
  return steps.map((step) => {
    if (step.kind === 'branch') return { ...step, ...adapters.commit };
    if (step.kind === 'commit')
      return { ...step, ...adapters.commit, needsTerminal: step.sign || hasCommitHooks, keepEditsOut };
    if (step.kind === 'tag') return { ...step, ...adapters.tag };
    return step.kind === 'push' ? withPushAdapter(step, adapters.push) : step;
  });
}

export function withPushAdapter(step: PushStep, { adapter, why }: AdapterChoice): PushStep {
  // System git may ask for a password, unless the remote is a folder on this machine.
  return {
    ...step,
    adapter,
    why,
    needsTerminal: adapter === 'system' && /^(?!file:|[a-z]:[\\/])[^/]+:/i.test(step.url),
  };
}
