// Which file a new setting goes into.
import { resolve } from 'node:path';
import { CONFIG_FILE, SECOND_CONFIG_FILE } from '../config/file-names';
import { rivalConfigIn } from '../config/tools/shared-name';
import type { Project } from '../project/project';
import { joinPath } from '../support/paths';

/** What a config file that does not exist yet starts as. */
export const EMPTY_CONFIG = '{}\n';

/** The project's config, or a new one. */
export async function configPath({ repository, files, file, dir, cwd, options }: Project): Promise<string> {
  if (options.configFile !== undefined) return files.locate(resolve(repository.root, cwd, options.configFile));
  return files.locate(file ?? (await newConfigPath(repository.root, dir)));
}

/** A file with the usual name could replace or hide another tool's config. */
export async function newConfigPath(root: string, dir: string): Promise<string> {
  return joinPath(dir, (await rivalConfigIn(root, dir)) ? SECOND_CONFIG_FILE : CONFIG_FILE);
}
