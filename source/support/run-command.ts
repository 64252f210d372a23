import { delimiter, join } from 'node:path';
import { errorCode, errorMessage, failure, ProblemError } from './problem';
import { run, type RunOptions, type RunResult } from './process';
import { isWindows, variableName } from './programs';

/** A line for the shell, or words to run directly. */
type Command = string | readonly string[];

/** A command and where it runs. Folders are relative to the `root` given to `runCommand`. */
export interface CommandSpec {
  command: Command;
  cwd: string;
  /** Variables on top of the user's. */
  env?: Record<string, string>;
  /** Folders to put in front of PATH. */
  binDirs?: readonly string[];
}

export interface CommandOptions extends Omit<RunOptions, 'cwd' | 'env' | 'shell'> {
  /** The subject of its error messages: "The beforeBump command". */
  what: string;
  /** The caller judges the exit code. */
  mayFail?: boolean;
}

/** Runs every program but git: hooks, extensions, publishing tools and version commands. A failure is a problem. */
export async function runCommand(
  { root, env: userEnv }: { root: string; env: NodeJS.ProcessEnv },
  { command, cwd, env: ownEnv, binDirs = [] }: CommandSpec,
  { what, mayFail, ...options }: CommandOptions,
): Promise<RunResult> {
  const [program = '', ...args] = [command].flat();
  const env = { ...userEnv, ...ownEnv };
  const pathKey = variableName(env, 'PATH');
  env[pathKey] = [...binDirs.map((dir) => join(root, dir)), env[pathKey]].filter(Boolean).join(delimiter);
  const result = await run(program, args, {
    isolated: !options.interactive,
    ...options,
    cwd: join(root, cwd),
    env,
    shell: typeof command === 'string',
  }).catch((error: unknown) => Promise.reject(startFailure(error, program, what)));
  // Output that was shown as it came is not repeated.
  if (!mayFail)
    assertSuccess(result, command, what, options.onOutput ? '' : result.stderr.trim().split('\n').slice(-5).join('\n'));
  return result;
}

function startFailure(error: unknown, program: string, what: string): Error {
  if (error instanceof ProblemError) return error;
  if (['E2BIG', 'ENAMETOOLONG'].includes(errorCode(error) ?? ''))
    return failure(
      'command-too-long',
      `${what} could not start, because its arguments are longer than the system allows.`,
      'Read the notes from RELEASE_NOTES or the changelog instead.',
    );
  if (program !== '' && !['ENOENT', 'EACCES'].includes(errorCode(error) ?? ''))
    return failure('command-failed', `${what} could not start: ${errorMessage(error)}`, 'Correct the command.');
  // On Windows, what is missing may be the interpreter that a script names.
  const missing = (isWindows() && (error as { path?: string }).path) || program;
  return failure(
    'command-missing',
    `${what} could not start, because ${missing || 'its program'} is missing or not executable.`,
    'Install it, or correct the command.',
  );
}

/** On one line, for a title. A word that holds the whole notes is cut. */
export function commandLine(command: Command): string {
  return (
    typeof command === 'string' ? command : command.map((word) => word.replace(/^([^]{1000})[^]+/u, '$1…')).join(' ')
  )
    .trim()
    .replace(/\s*\n\s*/g, ' ');
}

export function assertSuccess({ code, exceeded }: RunResult, command: Command, what: string, said = ''): void {
  if (code === 0 && !exceeded) return;
  const limits = { time: 'ran past its time limit', output: 'printed more than its limit' };
  const ending = exceeded
    ? limits[exceeded]
    : code === null
      ? 'was ended by a signal'
      : `failed with exit code ${code}`;
  throw failure(
    'command-failed',
    `${what} ${ending}: ${commandLine(command)}${said && `\n${said}`}`,
    'Fix the error in its output.',
  );
}
