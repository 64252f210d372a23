// The steps after the pull request's commit. Each is safe to repeat, so a failed run can simply be run again.
import { tipOf } from '../../execute/journal/created';
import { runnerFor, stepContext, type StepContext, type StepRunner } from '../../execute/step-runner';
import { withRemoteErrors } from '../../execute/steps/push';
import { remoteFor } from '../../git/adapters';
import { branchRef } from '../../git/ref-name';
import { RemoteError } from '../../git/remote-error';
import { tokenAdvice } from '../../git/tokens';
import type { PullRequestStep, PushBranchStep, RestoreStep } from '../../plan/step';
import { assertRecoverable, failure, ProblemError, warning } from '../../support/problem';
import { formLink } from '../forge/forges';
import { nounFor, pullRequestApis } from './forge-apis';
import { PullRequests } from './pull-requests';
import { editedBranch, fetchCommit, readReleaseBranch } from './release-branch';
import { mayBeOpen, staysOpen } from './still-open';

/** How often a push is tried while other jobs replace the branch too. */
const MAX_ATTEMPTS = 4;

export const restore: StepRunner<RestoreStep> = {
  async run(context) {
    for (let index = context.index - 1; index >= 0; index--) {
      // Like a rollback, it ignores Ctrl-C.
      const earlier = stepContext({ ...context, host: { ...context.host, signal: undefined } }, index);
      if (earlier.record.status === 'done') await runnerFor(context, earlier.step).undo?.(earlier);
    }
  },
};

export const pushBranch: StepRunner<PushBranchStep> = {
  run: (context) =>
    withRemoteErrors(context.step.remote, async () => {
      const { repository, journal, step, activity, progress } = context;
      const remote = await remoteFor(repository, step, activity);
      const [ref, to] = [branchRef(step.branch), tipOf(journal)];
      let refs = await remote.list();
      for (let attempt = 1; await needsPush(context, refs); attempt++) {
        const from = refs.get(ref);
        try {
          await remote.push([{ ref, to, from }], { verify: step.verify });
          progress.pullRequest = { action: 'pushed' };
          return;
        } catch (error) {
          if (!(error instanceof RemoteError)) throw error;
          // GitHub locks the branch of a pull request that is queued. The check before the tag covers what it misses.
          if (error.fault === 'rejected' && /merge\s+queue/i.test(error.message))
            throw failure(
              'merge-queue',
              `${step.branch} was not updated, because its pull request is in the merge queue.`,
              'It is checked once it has landed.',
            );
          refs = await remote.list().catch(() => refs);
          if (refs.get(ref) === from || attempt === MAX_ATTEMPTS) throw error;
        }
      }
    }),
  describeRemains: ({ step: { branch, remote }, record }) => [
    `The branch ${branch} ${record.status === 'done' ? 'stays' : 'may be'} on ${remote}. To delete it, run git push ${remote} --delete ${branch}`,
  ],
};

/** False if the branch has this very release already. Throws if it must be left alone. */
async function needsPush(
  { repository, journal, step, activity }: StepContext<PushBranchStep>,
  refs: Map<string, string>,
): Promise<boolean> {
  const { reader } = repository;
  const { remote, branch, base } = step;
  const [start, commit] = [journal.plan.start.commit, tipOf(journal)];
  const [tip, baseTip = start] = [branch, base].map((name) => refs.get(branchRef(name)));
  // An older job must not replace a newer one's work, or propose what has just been merged.
  if (!(await reader.reachable([baseTip], start)).has(baseTip))
    throw failure(
      'behind-remote',
      `${remote}/${base} has commits that are not here.`,
      'Run git pull, then release again.',
    );
  if (tip === undefined) return true;

  await fetchCommit(repository, step, { branch, tip }, activity);
  const { release, others } = await readReleaseBranch(repository, tip, start);
  if (others.length > 0 && tip !== step.lease) throw new ProblemError('failed', [editedBranch(remote, branch, others)]);
  const [own] = await reader.log({ from: commit, limit: 1 });
  const isSame = release?.oid === tip && release.message === own?.message;
  return !isSame || (await reader.changes(tip, commit)).length > 0;
}

export const pullRequest: StepRunner<PullRequestStep> = {
  async run({ repository: { env }, step, host, progress, save }) {
    const { forge, text, branch, base, timeoutSeconds } = step;
    const noun = nounFor(step);
    const pulls = PullRequests.of(step, env, { timeoutSeconds, signal: host.signal, onOutput: progress.output });
    const wasPushed = progress.pullRequest !== undefined;
    if (pulls) {
      const result = await (text ? pulls.propose(text) : pulls.close());
      if (!result) return;
      save({ url: result.url });
      const action = result.action === 'unchanged' && wasPushed ? 'updated' : result.action;
      progress.pullRequest = { action, number: result.number, url: result.url };
      progress.notice(`The ${noun} ${action === 'unchanged' ? 'is up to date' : `was ${action}`}: ${result.url}`);
      await pulls.label(result, step.labels ?? []).catch((error: unknown) => {
        assertRecoverable(error);
        const fix = `${error.problems[0]?.fix} The next run adds them.`;
        progress.warn(warning('not-labelled', `The ${noun} lacks labels. ${error.message}`, fix));
      });
    } else if (forge && text) {
      const url = formLink(forge, text.body, (body) => pullRequestApis[forge.type].form(step, { ...text, body }));
      progress.pullRequest = { action: wasPushed ? 'pushed' : 'unchanged', url };
      progress.notice(
        `Open the ${noun} with this link (or set ${tokenAdvice(forge.type, forge.url, env)} next time):\n${url}`,
      );
    } else {
      progress.notice(`Open a pull request from ${branch} into ${base}. To have that done, set "forge" in the config.`);
    }
  },
  describeRemains({ step, record: { url } }) {
    if (!step.text) return [];
    return [url ? staysOpen(step, url) : mayBeOpen(step)];
  },
};
