// Decides what `resume` or `undo` will do, and whether that is allowed.
import { operationRefusal, operationUnderWay } from '../../git/git-dir';
import { headRef } from '../../git/ref-name';
import type { Plan } from '../../plan/plan';
import type { Step } from '../../plan/step';
import { refusal } from '../../support/problem';
import { shortOid } from '../../support/text';
import { branchOf, createdCommits, hasMovedOn, isRestoring, tipOf } from '../journal/created';
import type { Journal } from '../journal/journal';
import type { Host, StepStatus } from '../progress';
import { describeBackward, statusesOf, stepsLeft } from '../run-steps';
import type { RecordedRun } from '../step-runner';
import { describeRemains, planWithdrawals } from './remains';
import { planRevert, type RevertRequest } from './revert';
import { findUndoBlocker, type UndoBlocker } from './undo-blockers';

export type RecoveryRequest =
  | {
      action: 'resume';
      /** Give up on the step that failed, and go on with the next. */
      skip?: boolean;
    }
  | ({
      action: 'undo';
      /** Assume that a push did not land, if the remote cannot be reached. */
      force?: boolean;
    } & RevertRequest);

export interface Proposal {
  /** The plan whose steps will run or be taken back. */
  plan: Plan;
  statuses: readonly StepStatus[];
  /** What will be done, as sentences. Empty if there is a blocker and no revert was asked for. */
  actions: string[];
  /** What stays on a remote, a forge or a registry, as sentences. */
  remains?: string[];
  /** Why the release cannot simply be taken back. */
  blocker?: UndoBlocker;
}

type Decision = Proposal & { kind: 'forward' | 'backward' | 'reversal'; notices?: string[] };

/**
 * Skipping the push also skips publishing and the other final steps. They are returned last first, so that after a
 * crash no publishing step can run without its push.
 */
export function stepsToSkip(journal: Journal, request: RecoveryRequest): number[] {
  const [next, ...later] = request.action === 'resume' && request.skip ? stepsLeft(journal) : [];
  const { steps } = journal.plan;
  if (next === undefined) return [];
  return [next, ...(steps[next]?.kind === 'push' ? later.filter((index) => steps[index]?.isFinal) : [])].reverse();
}

export async function decideRecovery(
  recorded: RecordedRun,
  request: RecoveryRequest,
  host: Host,
): Promise<Decision | undefined> {
  const { journal } = recorded;
  const known = { plan: journal.plan, statuses: statusesOf(journal) };
  const wantsRevert = request.action === 'undo' && Boolean(request.revert ?? request.deleteTag);
  // An undo that was interrupted is finished by `resume` too. A plain `undo` gives up a revert or a deletion of tags.
  if (!journal.isUndoing && (request.action === 'resume' || (journal.purpose === 'reversal' && wantsRevert))) {
    return journal.isUnfinished
      ? { ...known, kind: 'forward', actions: await actionsForward(recorded, request) }
      : undefined;
  }

  const notices: string[] = [];
  const blocker = await findUndoBlocker(recorded, request.action === 'undo' && Boolean(request.force), {
    ...host,
    onNotice: (text) => void notices.push(text),
  });
  if (!blocker) {
    await assertInPlace(recorded, false);
    const keepsCommits = await hasMovedOn(recorded);
    const actions = [
      ...describeBackward(recorded, { keepsCommits }),
      ...(keepsCommits ? ['Keep the commits made since, and all that they hold'] : []),
    ];
    return {
      ...known,
      kind: 'backward',
      notices,
      remains: describeRemains(recorded),
      actions: actions.length > 0 ? actions : ['Forget the release, which has changed nothing'],
    };
  }
  if (request.action === 'resume' || !wantsRevert) return { ...known, kind: 'reversal', actions: [], blocker };
  if (request.revert) await assertInPlace(recorded, false);
  const { steps, remains } = request.deleteTag
    ? await planWithdrawals(recorded, host)
    : { steps: [], remains: describeRemains(recorded) };
  const plan = await planRevert(recorded, request, blocker, steps);
  if (plan.steps.length === 0) {
    return journal.isUnfinished
      ? { ...known, kind: 'reversal', plan, actions: ['Close the release, since nothing of it is left to take back'] }
      : undefined;
  }
  return {
    kind: 'reversal',
    plan,
    statuses: plan.steps.map(() => 'pending'),
    actions: plan.steps.map(({ title }) => title),
    remains,
    blocker,
  };
}

async function actionsForward(recorded: RecordedRun, request: RecoveryRequest): Promise<string[]> {
  const { journal } = recorded;
  const toSkip = stepsToSkip(journal, request).reverse();
  const stepsAt = (indexes: number[]): Step[] => indexes.flatMap((index) => journal.plan.steps[index] ?? []);
  const [skipped, left] = [stepsAt(toSkip), stepsAt(stepsLeft(journal).filter((index) => !toSkip.includes(index)))];
  const needed = skipped.find(({ isFinal, kind }) => !isFinal && kind !== 'command');
  if (needed)
    throw refusal(
      'cannot-skip',
      `The release needs this step: ${needed.title}.`,
      'Resume without --skip, or undo the release.',
    );
  // What has been committed and tagged can be pushed from wherever HEAD is.
  if (left.some(({ kind }) => kind !== 'push' && kind !== 'delete-tags'))
    await assertInPlace(recorded, left.some(({ isFinal }) => !isFinal) && !isRestoring(journal));
  const actions = [...skipped.map(({ title }) => `Skip: ${title}`), ...left.map(({ title }) => title)];
  return actions.length > 0 ? actions : ['Mark the release as finished'];
}

/** The work tree must be on the release's branch and, if more is to be committed or tagged, at its commit. */
async function assertInPlace({ repository, journal }: RecordedRun, atTip: boolean): Promise<void> {
  const operation = operationUnderWay(repository);
  if (operation) throw operationRefusal(operation);
  const head = await repository.reader.head();
  const { plan } = journal;
  const branches =
    createdCommits(journal).length > 0 && (await repository.reader.resolve(headRef(branchOf(journal))))
      ? [branchOf(journal)]
      : [plan.start.branch, ...plan.steps.flatMap((step) => (step.kind === 'branch' ? [step.branch] : []))];
  if (!branches.includes(head.branch)) {
    const place = branchOf(journal) ?? shortOid(plan.start.commit);
    throw refusal(
      'other-branch',
      `The release was made on ${place}, and HEAD is now ${head.branch ? `on ${head.branch}` : 'detached'}.`,
      `Run git checkout ${place} first.`,
    );
  }
  if (atTip && head.commit !== tipOf(journal)) {
    throw refusal(
      'head-moved',
      'Commits have been made or removed since the release was interrupted.',
      'Run release-wizard undo, which keeps them, and release again.',
    );
  }
}
