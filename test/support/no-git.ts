import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Repo } from './repo';
import { temporaryDir } from './sandbox';

/** From here on the program finds no git on its PATH. The test's own git calls still do. */
export function hideGit(repo: Repo) {
  const bin = temporaryDir();
  symlinkSync(process.execPath, join(bin, 'node'));
  repo.env = { ...repo.env, PATH: bin };
}

export function useEnv(repo: Repo, variables: NodeJS.ProcessEnv) {
  repo.env = { ...repo.env, ...variables };
}
