import { tagRef } from '../git/ref-name';
import type { GitReader, Repository } from '../git/types';
import type { Step } from '../plan/plan';
import type { Activity } from '../support/activity';
import type { Claim } from './claim';
import type { Journal, StepRecord } from './journal';

export type StepStatus = 'pending' | 'running' | 'done' | 'failed' | 'skipped' | 'undone';

/** How the caller watches and steers a run. */
export interface Host extends Pick<Activity, 'signal' | 'onOutput'> {
  onStep?: (index: number, status: StepStatus) => void;
  /** Something that the user should know afterwards, such as a link. */
  onNotice?: (text: string) => void;
  /** Gives the terminal to `work`. Absent where there is none. */
  lendTerminal?: <T>(work: () => Promise<T>) => Promise<T>;
}

export interface Run {
  repository: Repository;
  journal: Journal;
  claim: Claim;
  host: Host;
}

/** What can be read of a run without a claim on the repository. */
export type Past = Pick<Run, 'repository' | 'journal'>;

export interface StepContext<S extends Step = Step> extends Run {
  step: S;
  index: number;
  /** Always up to date with `save`. */
  record: Readonly<StepRecord>;
  /** Writes to the journal, before what it describes is done. */
  save: (record: StepRecord) => void;
  activity: Activity;
}

/** What a step can be asked without a claim on the repository. */
export type StepView<S extends Step = Step> = Pick<
  StepContext<S>,
  'repository' | 'journal' | 'step' | 'index' | 'record'
>;

/** Carries out one kind of step. `run` and `undo` may be interrupted anywhere, and are then called again. */
export interface StepRunner<S extends Step> {
  run(context: StepContext<S>): Promise<void> | void;
  /** Finds out, changing nothing, what an attempt that did not finish has done. `isOurs` judges a file's time. */
  observe?(view: StepView<S>, isOurs: (modifiedAt: number) => boolean): Promise<StepRecord>;
  undo?(context: StepContext<S>): Promise<void> | void;
  /** What `undo` will do, as sentences. */
  describeUndo?(view: StepView<S>): string[];
}

export function stepView({ repository, journal }: Past, index: number): StepView {
  const [step, record] = [journal.plan.steps[index], journal.records[index]];
  if (!step || !record) throw new RangeError(`The plan has no step ${index}.`);
  return { repository, journal, step, index, record };
}

export function stepContext(run: Run, index: number): StepContext {
  const { journal, claim, host } = run;
  const activity = {
    signal: host.signal,
    onOutput: host.onOutput,
    tracker: claim.tracker,
    mayPrompt: host.lendTerminal !== undefined,
  };
  return { ...run, ...stepView(run, index), save: (record) => journal.record(index, record), activity };
}

/** The commits that the release has made so far, oldest first. */
export function commitsMade({ plan, records }: Journal): { parent: string; commit: string }[] {
  return records.flatMap(({ parent, commit, status }, index) =>
    plan.steps[index]?.kind === 'commit' && parent && commit && status !== 'undone' ? [{ parent, commit }] : [],
  );
}

/** Where HEAD is if nobody else has moved it. */
export function tipOf(journal: Journal): string {
  return commitsMade(journal).at(-1)?.commit ?? journal.plan.start.commit;
}

export function tagsMade({ records }: Journal): { name: string; oid: string }[] {
  return records.flatMap(({ tags = {} }) => Object.entries(tags).map(([name, oid]) => ({ name, oid })));
}

/** The branch that the release's commits are on. */
export function branchOf({ plan, records }: Journal): string | undefined {
  const step = plan.steps.find(({ kind }, index) => kind === 'branch' && records[index]?.status === 'done');
  return step?.kind === 'branch' ? step.branch : plan.start.branch;
}

/** The objects that these tags hold now. One is looked up by itself, which is quicker than listing thousands. */
export async function currentTags(
  reader: GitReader,
  names: readonly string[],
): Promise<Map<string, string | undefined>> {
  const [only, another] = names;
  if (another === undefined) return new Map(only === undefined ? [] : [[only, await reader.resolve(tagRef(only))]]);
  return new Map((await reader.tags()).map(({ name, oid }) => [name, oid]));
}

/** Whether HEAD is at a commit that is neither the start nor one that the release made. */
export async function hasMovedOn({ repository, journal }: Past): Promise<boolean> {
  const { commit } = await repository.reader.head();
  return commit !== journal.plan.start.commit && journal.records.every((record) => record.commit !== commit);
}
