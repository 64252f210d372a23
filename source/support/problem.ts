import type { ProblemCode, WarningCode } from './problem-codes';

/** An error or a warning, with what the user can do about it. */
export interface Problem<Code extends string = ProblemCode> {
  /** Stable, for scripts. */
  code: Code;
  /** Names the cause, with file and line where there is one. */
  message: string;
  fix: string;
  path?: string;
  line?: number;
  /** What the wizard can offer to do about it. */
  actions?: ProblemAction[];
}

export type ProblemAction =
  | 'show-diff'
  | 'leave-dirty-out'
  | 'pull'
  | 'fetch-tags'
  | 'no-push'
  | 'force'
  | 'take-in'
  | 'pull-request'
  | 'undo-and-pull';

export type Warning = Problem<WarningCode>;

type Details = Pick<Problem, 'path' | 'line' | 'actions'>;

export function warning(code: WarningCode, message: string, fix: string, details?: Details): Warning {
  return { code, message, fix, ...details };
}

/** The cause and the fix as one text. */
export const sentenceOf = ({ message, fix }: Problem<string>): string => `${message} ${fix}`.trimEnd();

export const exitCodes = { done: 0, failed: 1, usage: 2, refused: 3, unfinished: 4, cancelled: 130 } as const;

export type FailureKind = Exclude<keyof typeof exitCodes, 'done'>;

/** An expected failure. Any other error that reaches the user is a bug. */
export class ProblemError extends Error {
  override readonly name = 'ProblemError';

  constructor(
    readonly kind: FailureKind,
    readonly problems: readonly Problem[],
  ) {
    super(problems.map((problem) => problem.message).join('\n'));
  }
}

const raising =
  (kind: FailureKind) =>
  (code: ProblemCode, message: string, fix: string, details?: Details): ProblemError =>
    new ProblemError(kind, [{ code, message, fix, ...details }]);

export const usageError = raising('usage');
export const refusal = raising('refused');
export const failure = raising('failed');

export function cancellation(): ProblemError {
  return raising('cancelled')('cancelled', 'Cancelled.', 'Run release-wizard again when you are ready.');
}

/** The `code` of a system or library error, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_FIXES: Record<string, string> = {
  ENOSPC: 'Free some disk space.',
  EDQUOT: 'Free some of your disk quota.',
  EFBIG: 'Raise the limit on file size.',
  EACCES: 'Give your user access to that path.',
  EPERM: 'Give your user access to that path.',
  EROFS: 'Mount the file system for writing.',
};

/** The problems behind an expected error, or undefined for a bug. */
export function problemsOf(error: unknown): readonly Problem[] | undefined {
  if (error instanceof ProblemError) return error.problems;
  if (!(error instanceof Error && 'syscall' in error)) return undefined;
  const fix = SYSTEM_FIXES[errorCode(error) ?? ''] ?? 'Check that path, then try again.';
  return [{ code: 'system-error', message: error.message, fix }];
}

/** For a `catch` that can go on after a failure or a refusal. It rethrows a bug or a cancellation. */
export function assertRecoverable(error: unknown): asserts error is ProblemError {
  if (!(error instanceof ProblemError) || error.kind === 'cancelled') throw error;
}

/** How an expected error ends a run. A system error counts as a failure. */
export function statusOfError(error: unknown): { status: 'unfinished' | 'rolled-back' | 'refused'; exitCode: number } {
  const kind = error instanceof ProblemError ? error.kind : 'failed';
  return {
    status: kind === 'unfinished' ? kind : kind === 'failed' ? 'rolled-back' : 'refused',
    exitCode: exitCodes[kind],
  };
}

/** Runs `work`, and adds its problems to the list instead of throwing them, so that all are reported at once. */
export async function collecting<T>(problems: Problem[], work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ProblemError) || error.kind !== 'refused') throw error;
    problems.push(...error.problems);
    return undefined;
  }
}

/** Warnings as `--json` and the library give them. */
export interface ReportedWarnings {
  warnings: string[];
  /** The same, in the same order, each with its code. */
  diagnostics: Problem<string>[];
}

export function reportedWarnings(warnings: readonly Warning[]): ReportedWarnings {
  return { warnings: warnings.map(sentenceOf), diagnostics: [...warnings] };
}
