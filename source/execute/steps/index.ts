import type { Step, StepOf } from '../../plan/plan';
import type { StepRunner } from '../context';
import { branch } from './branch';
import { command } from './command';
import { commit } from './commit';
import { push } from './push';
import { deleteTags, tag } from './tag';
import { write } from './write';

const runners: { [Kind in Step['kind']]: StepRunner<StepOf<Kind>> } = {
  write,
  branch,
  commit,
  tag,
  push,
  'delete-tags': deleteTags,
  command,
};

export function runnerFor({ kind }: Step): StepRunner<Step> {
  return runners[kind];
}
