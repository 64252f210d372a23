import { planMerge, type MergeOptions } from '../operations/merge-changelog';
import { releaseOptions, type BumpFlags, type ConfirmFlags, type Handler } from './handler';
import { finishFileTask } from './task';

type MergeFlags = ConfirmFlags & BumpFlags & Pick<MergeOptions, 'from' | 'output' | 'header'>;

export const merge: Handler<MergeFlags> = async (flags, _, terminal) => {
  const { from, output, header } = flags;
  const task = await planMerge({ ...releaseOptions(flags), from, output, header });
  const closing = task.plan.steps.length > 0 ? 'The changes are not committed yet.' : 'Every version is there already.';
  return finishFileTask(terminal, task, flags, closing, {});
};
