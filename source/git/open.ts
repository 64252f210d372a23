import { realpathSync, statSync } from 'node:fs';
import { errorCode, refusal, usageError, type ProblemError } from '../support/problem';
import { run, type RunResult } from '../support/process';
import { firstLine } from '../support/text';
import { GitConfig } from './git-config';
import { commonDirOf } from './layout';
import { systemReader } from './system/reader';
import type { GitMode, GitSetup, Repository } from './types';

/** A repository before it is known which adapter is to read it. */
export interface FoundRepository extends GitSetup {
  isGitInstalled: boolean;
}

/** The repository that holds `cwd`, with git's configuration for it. */
export async function findRepository(cwd: string, env: NodeJS.ProcessEnv): Promise<FoundRepository> {
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw usageError('no-folder', `${cwd} is not a folder.`, 'Give --cwd a folder inside a git repository.');
  }
  const git = (...args: string[]): Promise<RunResult> => run('git', args, { cwd, env: { ...env, LC_ALL: 'C' } });
  let results: RunResult[];
  try {
    results = await Promise.all([
      git('rev-parse', '--show-toplevel', '--absolute-git-dir'),
      git('config', '--list', '-z'),
    ]);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    const found = (await import('./isomorphic/discover')).discover(cwd, env);
    if (!found) throw noRepository(cwd);
    return { ...found, env, isGitInstalled: false };
  }

  const complaint = results.find(({ code }) => code !== 0)?.stderr;
  if (complaint !== undefined) {
    if (/not a git repository|must be run in a work tree/.test(complaint)) throw noRepository(cwd);
    throw refusal(
      'git-unusable',
      `Git cannot open this repository: ${firstLine(complaint)}`,
      'Run git status, and do what it asks.',
    );
  }
  const [paths = '', settings = ''] = results.map(({ stdout }) => stdout.toString());
  const [root = '', gitDir = ''] = paths.split('\n', 2).map((path) => realpathSync.native(path));
  const entries = settings
    .split('\0')
    .filter(Boolean)
    .map((entry) =>
      entry.includes('\n')
        ? ([firstLine(entry), entry.slice(entry.indexOf('\n') + 1)] as const)
        : ([entry, 'true'] as const),
    );
  // Git runs in the root from here on, so variables that hold relative paths must not be read again.
  const pinned = env.GIT_DIR || env.GIT_WORK_TREE ? { GIT_DIR: gitDir, GIT_WORK_TREE: root } : {};
  return {
    root,
    gitDir,
    commonDir: commonDirOf(gitDir),
    env: { ...env, ...pinned },
    config: new GitConfig(entries),
    isGitInstalled: true,
  };
}

/** Reading goes through system git where it is installed: it is many times faster. */
export async function openRepository(found: FoundRepository, mode: GitMode): Promise<Repository> {
  if (mode === 'system' && !found.isGitInstalled) {
    throw usageError(
      'git-missing',
      'System git was asked for, but no git is installed.',
      'Install git, or use --git auto.',
    );
  }
  const hasSystemGit = found.isGitInstalled && mode !== 'isomorphic';
  const reader = hasSystemGit ? systemReader(found) : (await import('./isomorphic/reader')).isomorphicReader(found);
  return { ...found, mode, hasSystemGit, reader };
}

function noRepository(cwd: string): ProblemError {
  return usageError(
    'no-repository',
    `${cwd} is not inside the work tree of a git repository.`,
    'Change to your project, or start a repository with git init.',
  );
}
