import { realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { loadConfig, type LoadedConfig } from '../config/load';
import type { Config } from '../config/schema';
import { findRepository, noCommits, openRepository } from '../git/open';
import type { GitLocation } from '../git/types';
import { once } from '../support/collections';
import { ProblemError } from '../support/problem';
import type { Checkout, ProjectOptions } from './project';

export interface CheckoutNeeds extends Pick<Checkout, 'mayBeEmpty' | 'replacesInvalid'> {
  /** Leave the project's own config file unread, as when `init` is about to replace it. */
  skipProjectConfig?: boolean;
  /** Whether the command can do its work outside a repository, or before the first commit. */
  worksWithoutHistory?: (config: Config, location: GitLocation) => boolean;
}

export async function openCheckout(
  options: ProjectOptions,
  { skipProjectConfig = false, worksWithoutHistory, ...allowances }: CheckoutNeeds = {},
): Promise<Checkout> {
  const { env = process.env, configFile, config: overrides = {} } = options;
  const folder = resolve(options.cwd ?? '.');
  let noHistory: ProblemError | undefined;
  const gitSetup = await findRepository(folder, env).catch(async (error: unknown) => {
    if (!worksWithoutHistory || !(error instanceof ProblemError) || error.problems[0]?.code !== 'no-repository')
      throw error;
    noHistory = error;
    return (await import('../git/folder')).folderSetup(folder, env);
  });
  const inner = relative(gitSetup.root, realpathSync.native(folder)).split(sep);
  // With GIT_WORK_TREE set, the working folder may be anywhere.
  const cwd = inner[0] === '..' ? '' : inner.join('/');
  const loaded = await loadConfig({ root: gitSetup.root, cwd, env, file: configFile, overrides, skipProjectConfig });
  const isFolderEnough = worksWithoutHistory?.(loaded.config, gitSetup);
  if (noHistory && !isFolderEnough) throw noHistory;
  const opened = noHistory ? undefined : await openRepository(gitSetup, loaded.config.git ?? 'auto');
  const repository =
    opened && (!isFolderEnough || (await opened.reader.head()).commit !== undefined)
      ? opened
      : (await import('../git/folder')).folderRepository(gitSetup, noHistory ?? noCommits());
  return {
    ...loaded,
    ...allowances,
    repository,
    cwd,
    options,
    isExcluded: await exclusionOf(loaded),
    status: once(() => repository.reader.status()),
  };
}

async function exclusionOf({ config, dir }: LoadedConfig): Promise<(path: string) => boolean> {
  if (!config.exclude) return () => false;
  const { pathMatcher } = await import('../support/globs');
  const prefix = dir && `${dir}/`;
  return pathMatcher(config.exclude.map((glob) => prefix + glob));
}
