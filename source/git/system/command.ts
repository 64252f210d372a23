import { failure } from '../../support/problem';
import { run, type RunOptions, type RunResult } from '../../support/process';
import type { GitSetup } from '../types';
import { launch } from './launcher';

export type Place = Pick<GitSetup, 'root' | 'env'>;
export type GitOptions = Partial<Omit<RunOptions, 'cwd'>>;

/** Runs git in the root, whatever its exit code. */
export async function tryGit(
  { root, env }: Place,
  args: readonly string[],
  options: GitOptions = {},
): Promise<RunResult> {
  // Anything that is listened to, can be cancelled or may prompt needs a process that we hold ourselves.
  const { env: variables = {}, input, tracker, ...more } = options;
  const launched =
    Object.keys(more).length === 0 ? await launch(env, { cwd: root, args, variables, input, tracker }) : undefined;
  return (
    launched ??
    run('git', args, { isolated: tracker !== undefined, ...options, cwd: root, env: { ...env, ...variables } })
  );
}

/** Runs git, and gives its output or a problem that quotes its complaint. */
export async function git(setup: Place, args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
  const { code, stdout, stderr } = await tryGit(setup, args, options);
  if (code === 0) return stdout;
  const command = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c') ?? '';
  const said = (stderr.trim() || stdout.toString().trim()).split('\n').slice(-12).join('\n');
  throw failure(
    'git-failed',
    `git ${command} failed${said ? `:\n${said}` : '.'}`,
    'Mend what git reports, then try again.',
  );
}

/** The fields of output that `-z` separates. */
export function fields(output: Buffer): string[] {
  return output.toString().split('\0').slice(0, -1);
}
