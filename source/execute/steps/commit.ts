import { writerFor } from '../../git/adapters';
import { activeHooks, COMMIT_HOOKS } from '../../git/hooks';
import { refMoved } from '../../git/locks';
import { headRef } from '../../git/ref-name';
import type { CommitStep } from '../../plan/step';
import { pluck } from '../../support/collections';
import { firstLine, listed, shortOid } from '../../support/text';
import { branchOf, hasMovedOn, tipOf } from '../journal/created';
import type { StepRunner } from '../step-runner';
import { committedChanges, findOwnCommit, indexHistory, pendingChanges } from '../worktree/commit-contents';
import { changedMeanwhile, readContent, restoreFiles } from '../worktree/files';
import { endWatch, restage, startWatch, undoWatched } from '../worktree/hook-changes';
import { assertEditsKeptOut, selectContent, unstage } from '../worktree/uncommitted-edits';

export const commit: StepRunner<CommitStep> = {
  async run(context) {
    const { repository, step, record, save, activity } = context;
    const isRetry = record.commit !== undefined;
    if (!isRetry) {
      // Undo what git's hooks did to the files in a failed attempt.
      await restoreFiles(context, record.files ?? [], { keepCopies: true });
      const states = pendingChanges(context);
      if (states.length === 0) return;
      const edited = states.find(({ path, after }) => readContent(repository, path) !== after);
      if (edited) throw changedMeanwhile(edited.path);

      if ((await repository.reader.head()).branch !== branchOf(context.journal)) throw refMoved('HEAD');
      const parent = tipOf(context.journal);
      const writer = await writerFor(repository, step.adapter, activity);
      const { files, index } = await selectContent(context, writer, parent, states);
      if (step.adapter === 'system' && activeHooks(repository, COMMIT_HOOKS).length > 0) await startWatch(context);
      save({ parent, index, files: [] });
      const created = await writer.commit({
        parent,
        files,
        message: step.message,
        sign: step.sign,
        verify: step.verify,
      });
      save({ commit: created });
      if (record.watch)
        save(
          await endWatch(
            context,
            () => true,
            (await committedChanges(context)).map(({ path }) => path),
          ),
        );
    }
    if (step.keepEditsOut.length > 0) await assertEditsKeptOut(context);
    // The commit brings the index up to date, unless it was cut short or the user had staged a part of a file.
    if (isRetry || record.index?.some(({ after }) => after)) {
      await restage(
        context,
        step.adapter,
        (await indexHistory(context)).map(({ path, before, committed, after }) => ({
          path,
          to: after ?? committed,
          ours: [before, committed],
        })),
      );
    }
  },

  async observe(view, isOurs) {
    const created = view.record.commit ?? (await findOwnCommit(view));
    const committed = await committedChanges({ ...view, record: { ...view.record, commit: created } });
    return {
      commit: created,
      ...(await endWatch(view, isOurs, pluck(committed, 'path'))),
    };
  },

  async undo(context) {
    const { repository, journal, step, record, activity } = context;
    const ref = headRef(branchOf(journal));
    if (record.commit && (await repository.reader.resolve(ref)) === record.commit) {
      const writer = await writerFor(repository, step.adapter, activity);
      await writer.updateRef(ref, { from: record.commit, to: record.parent, reason: 'release-wizard: undo' });
    }
    if (!(await hasMovedOn(context))) await unstage(context);
    await undoWatched({ ...context, record: { files: record.files } });
  },

  describeUndo: ({ step, record: { commit: created, files = [] } }) => [
    ...(created ? [`Drop the commit ${shortOid(created)} "${firstLine(step.message)}"`] : []),
    ...(files.length > 0 ? [`Restore ${listed(pluck(files, 'path'))}, which git's hooks changed`] : []),
  ],
};
