import { join } from 'node:path';
import { withTemporaryDir } from '../support/temporary';
import { git, tryGit } from './system/command';
import { systemReader } from './system/reader';
import type { Repository } from './types';

const NOBODY = ['-c', 'user.name=release-wizard', '-c', 'user.email=nobody@localhost'];

/**
 * Merges two commits, and calls `use` with a repository that can read the merge. The new objects go to a temporary
 * folder, so nothing is written here. Undefined if they conflict, or git is older than 2.38 or not used.
 */
export async function withTrialMerge<Result>(
  repository: Repository,
  parents: readonly [string, string],
  use: (repository: Repository, commit: string) => Promise<Result>,
): Promise<Result | undefined> {
  if (!repository.hasSystemGit) return undefined;
  return withTemporaryDir(async (dir) => {
    // The quotes keep a colon in the path from separating two folders.
    const own = JSON.stringify(join(repository.commonDir, 'objects'));
    const env = { ...repository.env, GIT_OBJECT_DIRECTORY: dir, GIT_ALTERNATE_OBJECT_DIRECTORIES: own };
    const setup = { root: repository.root, env };
    const { code, stdout } = await tryGit(setup, ['merge-tree', '--write-tree', ...parents]);
    if (code !== 0) return undefined;
    const words = [...parents.flatMap((oid) => ['-p', oid]), '-m', "Merge branch 'HEAD'", stdout.toString().trim()];
    const commit = await git(setup, [...NOBODY, 'commit-tree', '--no-gpg-sign', ...words]);
    return use({ ...repository, reader: systemReader(setup) }, commit.toString().trim());
  });
}
