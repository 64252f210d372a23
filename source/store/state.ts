import type { StoreApi } from 'zustand/vanilla';
import type { CommitChecks } from '../addons/forge/checks';
import type { CheckedPlan } from '../checks/check-plan';
import type { UnfinishedError } from '../execute/execute';
import type { Host, StepStatus } from '../execute/progress';
import type { Proposal, RecoveryRequest } from '../execute/recovery/decide';
import type { SyncProposal } from '../operations/sync';
import type { Offer } from '../operations/offers';
import type { Outcome } from '../operations/outcome';
import type { ContextOptions } from '../operations/read-context';
import type { Choices, ReleaseContext } from '../plan/context';
import type { Plan } from '../plan/plan';
import type { FileEdit } from '../plan/step';
import type { Problem } from '../support/problem';

export type { CheckedPlan, Choices, ReleaseContext };

export type Screen = 'detect' | 'recover' | 'packages' | 'bump' | 'preview' | 'confirm' | 'execute';

export interface StoreOptions extends ContextOptions, Pick<Host, 'lendTerminal' | 'onEvent'> {
  /** The command line that opened the wizard. */
  args?: readonly string[];
}

export interface CheckState {
  name: 'repository' | 'remote';
  /** Absent while it runs. */
  problems?: readonly Problem[];
}

export interface RunState {
  plan: Plan;
  statuses: readonly StepStatus[];
  /** The last lines that hooks and git printed. */
  output: readonly string[];
  /** The last line is a progress meter, which the next line replaces. */
  endsInMeter?: boolean;
}

export interface ReleaseState {
  screen: Screen;
  /** What was read, with the choices applied that stand for flags and settings. */
  context?: ReleaseContext;
  checks: readonly CheckState[];
  /** The forge's checks on the commit to release. `answer` is absent until it has come. With no token, nothing is asked. */
  forgeChecks?: { commit: string; answer?: CommitChecks | 'not-asked' };
  choices: Choices;
  /** The choices that the wizard starts with. */
  defaults: Choices;
  checked?: CheckedPlan;
  /** `checked` is about to be replaced. */
  isPlanning: boolean;
  offers: readonly Offer[];
  /** An earlier release that was left unfinished. */
  unfinished?: UnfinishedError;
  /** What `resume` or `undo` would do. */
  proposal?: Proposal & { request: RecoveryRequest };
  /** What a pull or a fetch would do, while the user is asked. */
  sync?: SyncProposal;
  /** Why the last action failed, until the user has seen it. */
  failure?: readonly Problem[];
  /** What the last action did, until the next key. */
  news?: string;
  /** What `progress` is about. */
  activity?: 'release' | RecoveryRequest['action'];
  progress?: RunState;
  /** Work is under way that a key must not start a second time. */
  isBusy: boolean;
  outcome?: Outcome;
  /** The command that would have made the same release with no questions. */
  unattended?: string;
  /** The user is done with the outcome. */
  isClosed: boolean;
}

export interface ReleaseActions {
  /** Reads the project and starts the checks. Called again, it keeps the choices and returns to the same screen. */
  detect: () => Promise<void>;
  /** Goes to the next screen with the choices as they are. On the last one, that makes the release. */
  proceed: () => Promise<void>;
  back: () => void;
  choose: (change: Partial<Choices> | ((choices: Choices) => Partial<Choices>)) => Promise<void>;
  /** The plan, once it has followed every choice so far. */
  latestPlan: () => Promise<CheckedPlan | undefined>;
  /** Runs work for a screen. If it throws, the cause is shown and the result is undefined. */
  attempt: <T>(work: () => T | Promise<T>) => Promise<T | undefined>;

  /** Works out what a pull or a fetch would do. */
  proposeSync: (action: 'pull' | 'fetch-tags') => Promise<void>;
  /** Does what was proposed, and checks again. */
  applySync: () => Promise<void>;
  uncommittedEdits: () => Promise<FileEdit[] | undefined>;

  /** Works out what `resume` or `undo` would do. */
  propose: (request: RecoveryRequest) => Promise<void>;
  recover: (request: RecoveryRequest) => Promise<void>;
  /** After a release has failed: undoes what is left of it, and returns to Confirm with the same choices. */
  planAgain: (how?: 'pull-request' | 'undo-and-pull') => Promise<void>;
  /** Stops and rolls back what is running, or quits if nothing is. */
  cancel: () => void;
}

export type ReleaseStore = StoreApi<ReleaseState & ReleaseActions>;
