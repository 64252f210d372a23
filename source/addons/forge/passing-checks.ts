// `policy.passingChecks`: no release while the forge's checks on its commit are failing.
import { tokenAdvice } from '../../git/tokens';
import type { ReleaseContext } from '../../plan/context';
import { stepsOf, type Plan } from '../../plan/plan';
import type { Project } from '../../project/project';
import { cached, memoized } from '../../support/collections';
import { warning, type Problem } from '../../support/problem';
import { count, listed, shortOid } from '../../support/text';
import type { Addon } from '../addon';
import { readChecks, type CommitChecks } from './checks';
import { forgeOf } from './find-forge';

type Answer = { checks?: CommitChecks } | undefined;

const answersOf = memoized(() => new Map<string, Promise<Answer>>());

/** Asks the forge again. The next plan goes by this answer. */
export async function refreshChecks(
  project: Project,
  commit: string,
  signal?: AbortSignal,
): Promise<CommitChecks | undefined> {
  const checks = await readChecks(project, commit, signal);
  answersOf(project.repository).set(commit, Promise.resolve({ checks }));
  return checks;
}

/**
 * Undefined if the plan releases nothing, or if the wizard has no answer from the forge yet, since no screen waits for
 * it.
 */
async function answerFor(plan: Plan, context: ReleaseContext, signal?: AbortSignal): Promise<Answer> {
  const { project, options, isInteractive } = context;
  if (options.force || stepsOf(plan, 'tag').length + stepsOf(plan, 'push').length === 0) return undefined;
  const [answers, commit] = [answersOf(project.repository), plan.merged ?? plan.start.commit];
  if (isInteractive) return answers.get(commit);
  return cached(answers, commit, async () => ({ checks: await readChecks(project, commit, signal) }));
}

export const addon: Addon = {
  plan: () => [],
  async check(plan, context, signal) {
    const answer = await answerFor(plan, context, signal);
    const problem = answer && problemOf(answer.checks, plan, context.project);
    return problem ? [{ ...problem, actions: ['force'] }] : [];
  },
  async warn(plan, context, signal) {
    const { commit = '', unfinished = [], isUnpushed } = (await answerFor(plan, context, signal))?.checks ?? {};
    if (isUnpushed)
      return [
        warning(
          'checks-unfinished',
          `${shortOid(commit)} is not on the forge, so no checks have run on it.`,
          'Push it first.',
        ),
      ];
    const message = `Not all checks on ${shortOid(commit)} have finished: ${listed(unfinished)}.`;
    return unfinished.length > 0
      ? [warning('checks-unfinished', message, 'To be safe, wait until they have finished.')]
      : [];
  },
};

function problemOf(checks: CommitChecks | undefined, plan: Plan, project: Project): Problem | undefined {
  if (checks && !checks.failure) {
    const { commit, failing } = checks;
    const message = `${count(failing.length, 'check')} failed on ${plan.merged ? 'the merge ' : ''}${shortOid(commit)}: ${listed(failing)}.`;
    const named = project.packages.length > 1 ? plan.releases.map((release) => ` -p ${release.package}`).join('') : '';
    const fix = plan.merged
      ? `Run them again, or pass --force. If a later commit has fixed them, release that one with --no-pull-request${named}.`
      : 'Fix them or run them again, or pass --force.';
    return failing.length > 0 ? { code: 'checks-failing', message, fix } : undefined;
  }
  const forge = forgeOf(project);
  const [cause, fix] = checks?.failure
    ? [checks.failure, 'Check the connection and that the token may read checks']
    : forge
      ? [`There is no token for ${forge.url}.`, `Set ${tokenAdvice(forge.type, forge.url, project.repository.env)}`]
      : ['The forge is not known.', 'Set "forge" in the config'];
  return {
    code: 'checks-unknown',
    message: `Could not find out whether the checks pass. ${cause}`,
    fix: `${fix}, or pass --force.`,
  };
}
