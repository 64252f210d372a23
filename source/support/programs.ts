import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

const TOOL_TIMEOUT_MS = 5000;

export const isWindows = (): boolean => process.platform === 'win32';

/** How `env` spells a variable. Windows ignores case, but a copy of the environment does not: it has Path for PATH. */
export function variableName(env: NodeJS.ProcessEnv, name: string): string {
  return Object.keys(env).find((key) => isWindows() && key.toUpperCase() === name.toUpperCase()) ?? name;
}

export const variable = (env: NodeJS.ProcessEnv, name: string): string | undefined => env[variableName(env, name)];

export function isExecutable(file: string): boolean {
  try {
    const stats = statSync(file);
    return stats.isFile() && (isWindows() || (stats.mode & 0o111) !== 0);
  } catch {
    return false;
  }
}

/** The file that a program's name stands for. A bare name is looked up on PATH, never in `cwd` as Windows would. */
export function findProgram(program: string, cwd: string, env: NodeJS.ProcessEnv): string | undefined {
  const isPath = /[\\/]/.test(program);
  const listed = (variable(env, 'PATH') ?? '').split(delimiter);
  // On Windows an entry may be quoted, and an empty one is a stray semicolon.
  const dirs = isPath ? [''] : isWindows() ? listed.map((dir) => dir.replaceAll('"', '')).filter(Boolean) : listed;
  const known = isWindows() ? (variable(env, 'PATHEXT') ?? '.COM;.EXE;.BAT;.CMD').split(';').filter(Boolean) : [];
  const files = (endings: string[]): string[] =>
    dirs.flatMap((dir) => endings.map((ending) => resolve(cwd, dir, program + ending)));
  // Beside npm.cmd lies npm, a script for sh. So the name as it stands comes last, unless it has an ending.
  const hasEnding = /\.\w+$/.test(program);
  return (hasEnding ? files(['', ...known]) : [...files(known), ...files([''])]).find(isExecutable);
}

/** Whether a program can be started from `cwd`. It is not run to check: Yarn would run the repository's code. */
export function isInstalled(program: string, cwd: string, env: NodeJS.ProcessEnv): boolean {
  return findProgram(program, cwd, env) !== undefined;
}

/** What one of the system's small tools prints. Undefined if it is missing or fails. */
export function outputOf(
  program: string,
  args: readonly string[],
  options: SpawnSyncOptions & { cwd?: string } = {},
): string | undefined {
  const file = findProgram(program, options.cwd ?? '.', options.env ?? process.env);
  if (!file) return undefined;
  // A service that the tool started may hold its pipes open for good.
  const { status, stdout } = spawnSync(file, args, { timeout: TOOL_TIMEOUT_MS, windowsHide: true, ...options });
  return status === 0 ? stdout.toString() : undefined;
}

/** The command that runs one of our scripts with the current runtime. */
export function ownScript(path: string): [string, ...string[]] {
  return [process.execPath, ...(process.versions.deno ? ['run', '--allow-all'] : []), path];
}
