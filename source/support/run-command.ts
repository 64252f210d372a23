import { delimiter } from 'node:path';
import { errorCode, failure } from './problem';
import { run, type RunOptions, type RunResult } from './process';
import { pathVariable } from './programs';

/** A line for the shell, or words to run directly. */
type Command = string | readonly string[];

export interface CommandOptions extends RunOptions {
  /** Folders to put in front of PATH. */
  binDirs?: readonly string[];
}

/** Runs a configured command: a line through the shell, or words directly. Anything but success is a problem. */
export async function runCommand(command: Command, what: string, options: CommandOptions): Promise<RunResult> {
  const result = await tryCommand(command, what, options);
  // Where the output was shown as it came, it is not repeated.
  assertSuccess(result, command, what, options.onOutput ? '' : result.stderr.trim().split('\n').slice(-5).join('\n'));
  return result;
}

/** Runs a command, whatever its exit code. */
export async function tryCommand(
  command: Command,
  what: string,
  { binDirs = [], ...options }: CommandOptions,
): Promise<RunResult> {
  const [program = '', ...args] = [command].flat();
  const pathKey = pathVariable(options.env);
  const env = { ...options.env, [pathKey]: [...binDirs, options.env[pathKey]].filter(Boolean).join(delimiter) };
  try {
    return await run(program, args, {
      isolated: !options.interactive,
      ...options,
      env,
      shell: typeof command === 'string',
    });
  } catch (error) {
    if (errorCode(error) === 'E2BIG')
      throw failure(
        'command-too-long',
        `${what} could not start, because its words are longer than the system allows.`,
        'Read the notes from RELEASE_NOTES or the changelog instead.',
      );
    if (program !== '' && !['ENOENT', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
    throw failure(
      'command-missing',
      `${what} could not start, because ${program || 'its program'} is not there or not executable.`,
      'Install it, or correct the command.',
    );
  }
}

/** On one line, for a title. */
export function commandLine(command: Command): string {
  return [command]
    .flat()
    .join(' ')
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
    'Mend what it reports.',
  );
}
