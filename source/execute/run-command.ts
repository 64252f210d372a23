import { delimiter } from 'node:path';
import type { Command } from '../config/values';
import { errorCode, failure } from '../support/problem';
import { run, type RunOptions, type RunResult } from '../support/process';

export interface CommandOptions extends RunOptions {
  /** Folders to put in front of PATH. */
  binDirs?: readonly string[];
}

/** Runs a configured command: a line through the shell, or words directly. Anything but success is a problem. */
export async function runCommand(
  command: Command,
  what: string,
  { binDirs = [], ...options }: CommandOptions,
): Promise<RunResult> {
  const [program = '', ...args] = [command].flat();
  // Windows spells it Path.
  const pathKey = Object.keys(options.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const env = { ...options.env, [pathKey]: [...binDirs, options.env[pathKey]].filter(Boolean).join(delimiter) };
  let result: RunResult;
  try {
    result = await run(program, args, {
      isolated: !options.interactive,
      ...options,
      env,
      shell: typeof command === 'string',
    });
  } catch (error) {
    if (!['ENOENT', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
    throw failure(
      'command-missing',
      `${what} could not start, because ${program} is not there or not executable.`,
      'Install it, or correct the command.',
    );
  }
  if (result.code === 0 && !result.exceeded) return result;
  const limits = { time: 'ran past its time limit', output: 'printed more than its limit' };
  const ending = result.exceeded
    ? limits[result.exceeded]
    : result.code === null
      ? 'was ended by a signal'
      : `failed with exit code ${result.code}`;
  // Where the output was shown as it came, it is not repeated.
  const said = options.onOutput ? '' : result.stderr.trim().split('\n').slice(-5).join('\n');
  throw failure(
    'command-failed',
    `${what} ${ending}: ${[command].flat().join(' ')}${said && `\n${said}`}`,
    'Mend what it reports.',
  );
}
