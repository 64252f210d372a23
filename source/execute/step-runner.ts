import type { Repository } from '../git/types';
import type { Step, StepOf } from '../plan/step';
import type { Activity } from '../support/activity';
import type { Journal, StepRecord } from './journal/journal';
import { activityOf, type Host, type Progress } from './progress';
import type { RunLock } from './run-lock';

export interface Run {
  repository: Repository;
  journal: Journal;
  lock: RunLock;
  host: Host;
  progress: Progress;
  runners: Runners;
}

/** What can be read of a run without holding the run lock. */
export type RecordedRun = Pick<Run, 'repository' | 'journal' | 'runners'>;

export interface StepContext<S extends Step = Step> extends Run {
  step: S;
  index: number;
  /** Always up to date with `save`. */
  record: Readonly<StepRecord>;
  /** Writes to the journal, before what it describes is done. */
  save: (record: StepRecord) => void;
  activity: Activity;
}

/** What a step can be asked without holding the run lock. */
export type StepView<S extends Step = Step> = Pick<
  StepContext<S>,
  'repository' | 'journal' | 'step' | 'index' | 'record'
>;

/** Carries out one kind of step. `run` and `undo` may be interrupted anywhere, and are then called again. */
export interface StepRunner<S extends Step> {
  run(context: StepContext<S>): Promise<void> | void;
  /** Finds out what an unfinished attempt did, and changes nothing. `isOurs` tells if a file was modified during it. */
  observe?(view: StepView<S>, isOurs: (modifiedAt: number) => boolean): Promise<StepRecord>;
  undo?(context: StepContext<S>): Promise<void> | void;
  /** What `undo` will do, as sentences. */
  describeUndo?(view: StepView<S>): string[];
  /** What the step has put beyond this repository, and `undo` leaves there, as sentences. */
  describeRemains?(view: StepView<S>): string[];
  /** When the release's tags are deleted: a step that takes this one back. It may refuse the deletion. */
  planWithdrawal?(view: StepView<S>, host: Host): Promise<Step | undefined> | Step | undefined;
}

/** The runner for each kind of step. Those of add-ons are loaded only when they are needed. */
export type Runners = { [Kind in Step['kind']]?: StepRunner<StepOf<Kind>> };

export function runnerFor({ runners }: RecordedRun, { kind }: Step): StepRunner<Step> {
  const runner = runners[kind];
  if (!runner) throw new Error(`No runner is loaded for a ${kind} step.`);
  return runner;
}

export function stepView({ repository, journal }: RecordedRun, index: number): StepView {
  const [step, record] = [journal.plan.steps[index], journal.records[index]];
  if (!step || !record) throw new RangeError(`The plan has no step ${index}.`);
  return { repository, journal, step, index, record };
}

export function stepContext(run: Run, index: number): StepContext {
  const { journal, lock, host, progress } = run;
  const activity = { ...activityOf(host), onOutput: progress.output, tracker: lock.tracker };
  return { ...run, ...stepView(run, index), save: (record) => journal.record(index, record), activity };
}
