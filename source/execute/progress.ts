import { isProgress } from '../git/remote-error';
import type { Repository } from '../git/types';
import type { Plan } from '../plan/plan';
import type { Step } from '../plan/step';
import type { Activity } from '../support/activity';
import { outputLines, type OutputLines } from '../support/output-lines';
import type { Warning } from '../support/problem';

export type StepStatus = 'pending' | 'running' | 'done' | 'failed' | 'skipped' | 'undone';

/** All that happens while a plan runs. The plain output, the wizard and the library each follow this one stream. */
export type ProgressEvent =
  | { type: 'start'; plan: Plan; statuses: readonly StepStatus[]; warnings?: readonly Warning[] }
  | { type: 'step'; index: number; step: Step; status: StepStatus }
  /**
   * A line that a hook or git printed, safe to show. A progress meter ("Writing objects: 40%") is replaced by the next
   * line.
   */
  | { type: 'output'; line: string; isMeter: boolean };

/** What became of a release pull request. `pushed` means that only its branch was, so `url` is a form to open it. */
export interface PullRequestResult {
  action: 'opened' | 'updated' | 'unchanged' | 'closed' | 'pushed';
  number?: number;
  url?: string;
}

/** What is known of a package that a run has packed or uploaded. */
export interface PackageReport {
  package: string;
  version: string;
  /** What the rehearsal packed. */
  contents?: PackedContents;
  /**
   * After the upload. `staged` and `unlisted` cannot be installed yet; `unknown` means that the registry cannot be
   * queried.
   */
  state?: 'listed' | 'unlisted' | 'staged' | 'unknown';
}

export interface PackedContents {
  files: string[];
  /** Of the archives, in bytes. */
  size: number;
  /** Absent if the registry has no earlier version, or it cannot be downloaded. */
  since?: { version: string; added: string[]; removed: string[] };
}

/** How the caller follows and steers a run. */
export interface Host {
  signal?: AbortSignal;
  onEvent?: (event: ProgressEvent) => void;
  /** Gives the terminal to `work`, so that a signer or ssh can prompt. Absent where there is none. */
  lendTerminal?: <T>(work: () => Promise<T>) => Promise<T>;
}

export const activityOf = ({ signal, lendTerminal }: Host): Activity => ({
  signal,
  mayPrompt: lendTerminal !== undefined,
});

export function pendingStatuses({ steps }: Plan): StepStatus[] {
  return steps.map(({ skipped }) => (skipped ? 'skipped' : 'pending'));
}

/** Sends a run's events to the host, and keeps what the final report needs. */
export class Progress {
  plan?: Plan;
  statuses: readonly StepStatus[] = [];
  /** What the user should know afterwards, such as a link. */
  readonly notices: string[] = [];
  /** Failures of optional steps, such as comments, which do not fail the release. */
  readonly warnings: Warning[] = [];
  pullRequest?: PullRequestResult;
  readonly packages: PackageReport[] = [];
  /** The forge will never let one of the release's tags be deleted. */
  hasImmutableTag?: boolean;
  private readonly lines: OutputLines;

  constructor(
    private readonly host: Host,
    { env, root }: Pick<Repository, 'env' | 'root'>,
  ) {
    this.lines = outputLines(
      env,
      (line, isRedrawn) => host.onEvent?.({ type: 'output', line, isMeter: isRedrawn || isProgress(line) }),
      root,
    );
  }

  start(plan: Plan, statuses: readonly StepStatus[]): void {
    [this.plan, this.statuses] = [plan, statuses];
    this.host.onEvent?.({ type: 'start', plan, statuses });
  }

  step(index: number, status: StepStatus): void {
    this.lines.flush();
    const step = this.plan?.steps[index];
    if (!step || this.statuses[index] === status) return;
    this.statuses = this.statuses.with(index, status);
    this.host.onEvent?.({ type: 'step', index, step, status });
  }

  readonly output = (text: string, stream?: string): void => this.lines.write(text, stream);

  notice(text: string): void {
    this.notices.push(text);
  }

  warn(found: Warning): void {
    this.warnings.push(found);
  }
}
