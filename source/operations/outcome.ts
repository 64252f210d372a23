import { UnfinishedError } from '../execute/execute';
import {
  pendingStatuses,
  type PackageReport,
  type Progress,
  type PullRequestResult,
  type StepStatus,
} from '../execute/progress';
import type { AccountedChange } from '../plan/accounts';
import { unifiedDiff } from '../plan/diff';
import { editsOf, type Plan } from '../plan/plan';
import type { Step } from '../plan/step';
import { uniqueBy } from '../support/collections';
import {
  exitCodes,
  problemsOf,
  reportedWarnings,
  sentenceOf,
  statusOfError,
  warning,
  type Problem,
  type ReportedWarnings,
  type Warning,
} from '../support/problem';

export type Status =
  | 'released'
  | 'proposed'
  | 'planned'
  | 'nothing-to-release'
  | 'refused'
  | 'rolled-back'
  | 'unfinished'
  | 'undone'
  | 'nothing-to-do';

/** How a run ended. */
export interface Outcome {
  status: Status;
  exitCode: number;
  plan?: Plan;
  /** One for each of the plan's steps. */
  statuses: readonly StepStatus[];
  problems: readonly Problem[];
  warnings: readonly Warning[];
  changes?: () => AccountedChange[];
  /** The user has named the bump. */
  hasBump?: boolean;
  /** Messages from the steps, such as a link. */
  notices?: readonly string[];
  packages?: readonly PackageReport[];
  hasImmutableTag?: boolean;
  pullRequest?: Partial<PullRequestResult> & Plan['pullRequest'];
  /** All that the run dealt with. `pullRequest` is the first. */
  pullRequests?: NonNullable<Outcome['pullRequest']>[];
}

/** An outcome as `--json` prints it. */
export interface Report extends ReportedWarnings {
  status: Status;
  releases: { package: string; from: string | null; to: string; tag: string; notes: string; reason: string }[];
  files: { path: string; diff: string; reasons: string[] }[];
  steps: { name: string; status: StepStatus; title: string; skipped?: string; adapter?: string; why?: string }[];
  /** What became of every change since the last releases. */
  changes: AccountedChange[];
  problems: Problem<string>[];
  /** Only if packages were packed or uploaded. */
  packages?: PackageReport[];
  /** Only in a release through a pull request. */
  pullRequest?: Outcome['pullRequest'];
  /** Only if there are several. `pullRequest` is the first of them. */
  pullRequests?: Outcome['pullRequests'];
  /** Only with `--snapshot`. */
  snapshot?: Plan['snapshot'];
}

function exitCodeFor(status: Status, problems: readonly Problem[]): number {
  if (status === 'unfinished') return exitCodes.unfinished;
  if (problems.some(({ code }) => code === 'cancelled')) return exitCodes.cancelled;
  return status === 'refused' ? exitCodes.refused : status === 'rolled-back' ? exitCodes.failed : exitCodes.done;
}

export function outcomeOf(
  status: Status,
  known: Partial<Omit<Outcome, 'status' | 'exitCode' | 'pullRequest'> & Pick<Progress, 'pullRequest'>> = {},
): Outcome {
  const { plan, statuses = plan ? pendingStatuses(plan) : [], warnings = [], notices, changes, packages } = known;
  // The `unfinished` problem already says what to do next.
  const problems = (known.problems ?? []).map((problem) =>
    status === 'unfinished' && problem.code === 'cancelled'
      ? { ...problem, fix: 'It was too late to take everything back.' }
      : problem,
  );
  const outcome = {
    status,
    exitCode: exitCodeFor(status, problems),
    plan,
    statuses,
    problems,
    warnings,
    notices,
    changes,
    packages,
    hasImmutableTag: known.hasImmutableTag,
  };
  if (!plan?.pullRequest) return outcome;
  const finished = plan.releases.length > 0 ? 'proposed' : 'nothing-to-release';
  const pullRequest = { ...plan.pullRequest, ...known.pullRequest };
  const pullRequests = plan.parts?.flatMap((part) => part.pullRequest ?? []) ?? [pullRequest];
  return { ...outcome, status: status === 'released' ? finished : status, pullRequest, pullRequests };
}

/** The outcome of an expected error that came before anything was changed. Any other error is rethrown. */
export function outcomeOfError(error: unknown): Outcome {
  if (error instanceof UnfinishedError) return outcomeOf('unfinished', error);
  const problems = problemsOf(error);
  if (!problems) throw error;
  return { ...statusOfError(error), statuses: [], problems, warnings: [] };
}

export function reportOf({
  status,
  plan,
  statuses,
  problems,
  warnings,
  notices = [],
  pullRequest,
  pullRequests = [],
  changes,
  packages = [],
}: Outcome): Report {
  return {
    status,
    releases: plan?.releases ?? [],
    files: (plan ? editsOf(plan) : []).map((edit) => ({
      path: edit.path,
      diff: unifiedDiff(edit),
      reasons: edit.reasons,
    })),
    steps: (plan?.steps ?? []).map((step, index) => ({
      name: step.name,
      status: statuses[index] ?? 'pending',
      title: step.title,
      ...(isSkippedDelivery(step) && { skipped: step.skipped }),
      ...('adapter' in step && !step.skipped && { adapter: step.adapter, why: step.why }),
    })),
    changes: changes?.() ?? [],
    problems: [...problems],
    ...reportedWarnings([...warnings, ...notices.map((notice) => warning('notice', notice, ''))]),
    ...(packages.length > 0 && { packages: [...packages] }),
    ...(pullRequest && { pullRequest }),
    ...(pullRequests.length > 1 && { pullRequests }),
    ...(plan?.snapshot && { snapshot: plan.snapshot }),
  };
}

/** Publishing, a forge release and the like are only planned on request, so a skip must be reported. */
export function isSkippedDelivery({ skipped, isFinal, kind }: Step): boolean {
  return Boolean(skipped && isFinal) && kind !== 'push' && kind !== 'command';
}

/** Joins two outcomes of one run. The status is the first one's, and a failure of either sets the exit code. */
export function followedBy(first: Outcome, second: Outcome): Outcome {
  const told = {
    exitCode: first.exitCode || second.exitCode,
    problems: uniqueBy([...first.problems, ...second.problems], sentenceOf),
    warnings: uniqueBy([...first.warnings, ...second.warnings], sentenceOf),
    notices: [...(first.notices ?? []), ...(second.notices ?? [])],
    packages: [...(first.packages ?? []), ...(second.packages ?? [])],
  };
  if (!first.plan || second.status === 'nothing-to-do') return { ...first, ...told };
  const { plan } = first;
  const isAlike = second.status === first.status && Boolean(plan.pullRequest) === Boolean(second.plan?.pullRequest);
  return {
    ...first,
    ...told,
    plan: {
      ...plan,
      releases: uniqueBy([...plan.releases, ...((isAlike && second.plan?.releases) || [])], ({ tag }) => tag),
      steps: [...plan.steps, ...(second.plan?.steps ?? [])],
    },
    statuses: [...first.statuses, ...second.statuses],
    changes: first.changes ?? second.changes,
    pullRequest: first.pullRequest ?? second.pullRequest,
    pullRequests: [...(first.pullRequests ?? []), ...(second.pullRequests ?? [])],
  };
}

/** Which status is reported for several outcomes: first one that needs the user, then one that changed something. */
const REPORTED_FIRST: Status[] = [
  'unfinished',
  'released',
  'proposed',
  'planned',
  'rolled-back',
  'refused',
  'nothing-to-release',
  'nothing-to-do',
];

/** Runs plans that do not depend on each other, so one that fails does not stop the next. */
export async function inTurn<T>(items: readonly T[], run: (item: T) => Promise<Outcome>): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const item of items) {
    const outcome = await run(item).catch(outcomeOfError);
    outcomes.push(outcome);
    if (outcome.status === 'unfinished' || outcome.exitCode === exitCodes.cancelled) break;
  }
  const rank = ({ status }: Outcome): number => REPORTED_FIRST.indexOf(status);
  return outcomes.sort((a, b) => rank(a) - rank(b)).reduce(followedBy);
}
