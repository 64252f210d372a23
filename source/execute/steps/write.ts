import type { WriteStep } from '../../plan/step';
import { listed } from '../../support/text';
import type { FileState } from '../journal/journal';
import type { StepRunner } from '../step-runner';
import {
  changedMeanwhile,
  filesOfStep,
  mergeChange,
  readContent,
  restoreFiles,
  writeContents,
} from '../worktree/files';

export const write: StepRunner<WriteStep> = {
  async run(context) {
    const { repository, journal, step, index, record, save } = context;
    const byHooks = new Map(
      journal.records.slice(0, index).flatMap(({ files = [] }) => files.map(({ path, after }) => [path, after])),
    );
    const followsHook = journal.plan.steps
      .slice(0, index)
      .some(({ kind, skipped }) => (kind === 'command' || kind === 'extension') && !skipped);
    const due: FileState[] = [];
    const adjusted: FileState[] = [];
    // Every file is checked before the first is written.
    for (const { path, before = null, after } of filesOfStep(journal, index)) {
      const current = readContent(repository, path);
      if (current === after) continue;
      const edit = current !== before && followsHook ? step.files.find((file) => file.path === path) : undefined;
      if (edit && (await import('../worktree/hook-sections')).hasHooksSection(context, edit, current)) {
        adjusted.push({ path, before: byHooks.has(path) ? current : before, after: current });
        continue;
      }
      // A formatter in a hook may have changed the file since the plan was made.
      const content =
        current === before || current === byHooks.get(path) ? await mergeChange({ before, after }, current) : undefined;
      if (content === undefined) throw changedMeanwhile(path);
      due.push({ path, after: content });
      if (current !== before) adjusted.push({ path, before: current, after: content });
    }
    // Until this is saved nothing has been written, so there is nothing to take back.
    save({ files: [...(record.files ?? []), ...adjusted] });
    await writeContents(repository, due);
  },
  undo: (context) => restoreFiles(context, context.record.files ? filesOfStep(context.journal, context.index) : []),
  describeUndo: ({ step }) => [`Restore ${listed(step.files.map(({ path }) => path))}`],
};
