import { failure } from '../../support/problem';
import { run, type RunOptions, type RunResult } from '../../support/process';
import type { GitSetup } from '../types';

export type GitFolder = Pick<GitSetup, 'root' | 'env'>;
export type GitOptions = Partial<Omit<RunOptions, 'cwd'>>;

/** Runs git in the root, whatever its exit code. */
export function tryGit(
  { root, env }: GitFolder,
  args: readonly string[],
  options: GitOptions = {},
): Promise<RunResult> {
  // A tracked git gets its own process group, so that killing this run never catches it holding a lock.
  const isolated = options.tracker !== undefined;
  return run('git', args, { isolated, ...options, cwd: root, env: { ...env, ...options.env } });
}

/** Runs git, and gives its output or a problem that quotes its complaint. */
export async function git(setup: GitFolder, args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
  const { code, stdout, stderr } = await tryGit(setup, args, options);
  if (code === 0) return stdout;
  const command = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c') ?? '';
  const said = (stderr.trim() || stdout.toString().trim()).split('\n').slice(-12).join('\n');
  throw failure(
    'git-failed',
    `git ${command} failed${said ? `:\n${said}` : '.'}`,
    'Fix what git reports, then try again.',
  );
}

/** The fields of output that `-z` separates. */
export function fields(output: Buffer): string[] {
  return output.toString().split('\0').slice(0, -1);
}

/** The input for a command that reads one item a line. */
export const lines = (items: readonly string[]): string => items.map((item) => `${item}\n`).join('');
