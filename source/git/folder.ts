// A folder with no history, outside any repository or before its first commit, read as a repository with no tags.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, realpathSync, type Dirent } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { joinPath } from '../support/paths';
import { errorCode, type ProblemError } from '../support/problem';
import { GitConfig } from './git-config';
import type { FoundRepository } from './open';
import type { GitReader, Repository } from './types';

const NO_COMMIT = '0'.repeat(40);
/** A folder with more files than this is probably a home folder, not a project. */
const MAX_FILES = 50_000;
/** With no git index to list the sources, the usual build and tool folders are skipped by name. */
const SKIPPED_FOLDER = /^(\.(?!github$|changeset$).*|node_modules|target|build|venv|__pycache__)$/;

/** The journal goes into the user's state folder, so that the project gains no file. */
export function folderSetup(folder: string, env: NodeJS.ProcessEnv): FoundRepository {
  const root = realpathSync.native(folder);
  const state = env.XDG_STATE_HOME || join(env.HOME ?? homedir(), '.local', 'state');
  const gitDir = join(state, 'release-wizard', createHash('sha256').update(root).digest('hex').slice(0, 16));
  return { root, gitDir, commonDir: gitDir, env: { ...env }, config: new GitConfig([]), isGitInstalled: false };
}

/** `noHistory` is thrown by any operation that needs a commit. */
export function folderRepository(setup: FoundRepository, noHistory: ProblemError): Repository {
  const none = (): Promise<never[]> => Promise.resolve([]);
  const nothing = (): Promise<undefined> => Promise.resolve(undefined);
  const reader: GitReader = {
    head: () => Promise.resolve({ commit: NO_COMMIT }),
    trackedFiles: () => {
      const paths = filesIn(setup.root);
      return paths ? Promise.resolve(paths) : Promise.reject(noHistory);
    },
    resolve: nothing,
    commonAncestor: nothing,
    status: none,
    tags: none,
    tagDetails: none,
    log: none,
    refsContaining: none,
    changes: none,
    treeEntries: none,
    indexEntries: none,
    readBlobs: none,
    readFiles: none,
    commitsNear: none,
    findCommits: () => Promise.resolve([]),
    reachable: () => Promise.resolve(new Set()),
    attributes: () => Promise.resolve(new Map()),
    checkedOut: () => Promise.reject(noHistory),
  };
  return { ...setup, mode: 'auto', hasSystemGit: false, reader, noHistory };
}

/** Leaves out other repositories. Undefined if there are too many files. */
function filesIn(root: string): string[] | undefined {
  const paths: string[] = [];
  const folders = [''];
  for (const dir of folders) {
    for (const entry of entriesOf(join(root, dir))) {
      const path = joinPath(dir, entry.name);
      if (!entry.isDirectory()) paths.push(path);
      else if (!SKIPPED_FOLDER.test(entry.name) && !existsSync(join(root, path, '.git'))) folders.push(path);
    }
    if (paths.length + folders.length > MAX_FILES) return undefined;
  }
  return paths.sort();
}

function entriesOf(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true }).filter((entry) => entry.isFile() || entry.isDirectory());
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return [];
  }
}
