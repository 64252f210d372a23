// What the files under the git directory say, for both adapters.
import { accessSync, constants, existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { readIfExists } from '../files/durable';
import type { GitLocation, GitSetup } from './types';

/** Where release-wizard keeps its journal and temporary files. */
export function stateDir({ gitDir }: GitLocation): string {
  return join(gitDir, 'release-wizard');
}

export function indexPath({ root, gitDir, env }: GitSetup): string {
  return env.GIT_INDEX_FILE ? resolve(root, env.GIT_INDEX_FILE) : join(gitDir, 'index');
}

export function expandHome(path: string, env: NodeJS.ProcessEnv): string {
  return path.replace(/^~(?=\/)/, () => env.HOME ?? homedir());
}

/** The commits whose parents a shallow clone lacks. */
export function shallowCommits({ commonDir }: GitLocation): Set<string> {
  return new Set(readIfExists(join(commonDir, 'shallow'))?.toString().split('\n').filter(Boolean));
}

const OPERATIONS = {
  MERGE_HEAD: 'merge',
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
};

/** The git command that is waiting to be continued or aborted. */
export function operationUnderWay({ gitDir }: GitLocation): string | undefined {
  return Object.entries(OPERATIONS).find(([file]) => existsSync(join(gitDir, file)))?.[1];
}

export const COMMIT_HOOKS = ['pre-commit', 'prepare-commit-msg', 'commit-msg', 'post-commit'];

/** Those of the named hooks that git would run. */
export function activeHooks({ root, commonDir, config, env }: GitSetup, names: readonly string[]): string[] {
  const dir = resolve(root, expandHome(config.get('core.hookspath') ?? join(commonDir, 'hooks'), env));
  return names.filter((name) => {
    if (config.entries.some(([key, value]) => /^hook\..+\.event$/.test(key) && value === name)) return true;
    try {
      accessSync(join(dir, name), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** A linked worktree names the folder that it shares with the others. */
export function commonDirOf(gitDir: string): string {
  return resolve(gitDir, readIfExists(join(gitDir, 'commondir'))?.toString().trim() ?? '.');
}
