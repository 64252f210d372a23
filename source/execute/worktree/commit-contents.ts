// What a commit step is to commit, and what it has committed.
import { headRef } from '../../git/ref-name';
import type { Entry, FileChange } from '../../git/types';
import type { CommitStep } from '../../plan/step';
import { firstLine } from '../../support/text';
import { branchOf } from '../journal/created';
import type { FileState } from '../journal/journal';
import type { StepView } from '../step-runner';
import { filesOfStep } from './files';
import { byPath } from './hook-changes';

/** The net change to each file since the last commit step. */
export function pendingChanges({ journal, index }: StepView): FileState[] {
  const states = new Map<string, FileState>();
  for (const [at, step] of journal.plan.steps.slice(0, index).entries()) {
    if (journal.records[at]?.status !== 'done') continue;
    if (step.kind === 'commit') states.clear();
    // What a package's scripts change while it is packed belongs to no commit.
    else if (step.kind !== 'rehearse')
      for (const state of filesOfStep(journal, at))
        states.set(state.path, { ...(states.get(state.path) ?? state), after: state.after });
  }
  return [...states.values()].filter(({ before, after, mode }) => before !== after || mode !== undefined);
}

/** A commit that was made just before a crash: on the recorded parent, with the planned subject. Hooks may have added to it. */
export async function findOwnCommit({
  repository: { reader },
  journal,
  step,
  record: { parent },
}: StepView<CommitStep>): Promise<string | undefined> {
  const tip = parent && (await reader.resolve(headRef(branchOf(journal))));
  const since = tip && tip !== parent ? await reader.log({ from: tip, exclude: [parent] }) : [];
  return since.find(({ parents, message }) => parents.join() === parent && message.includes(firstLine(step.message)))
    ?.oid;
}

export function committedChanges({ repository, record: { parent, commit: created } }: StepView): Promise<FileChange[]> {
  return parent && created ? repository.reader.changes(parent, created) : Promise.resolve([]);
}

/** For each file of the commit: its index entry before, its entry in the commit, and what is to be staged if that differs. */
export async function indexHistory(view: StepView): Promise<(FileChange & { committed?: Entry })[]> {
  const recorded = byPath(view.record.index ?? []);
  return (await committedChanges(view)).map(({ path, before, after }) => ({
    ...(recorded.get(path) ?? { path, before }),
    committed: after,
  }));
}
