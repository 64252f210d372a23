// Which file a new setting goes into.
import { resolve } from 'node:path';
import { CONFIG_FILE } from '../config/file-names';
import { semanticReleaseConfigAt } from '../config/semantic-release';
import type { Project } from '../project/project';
import { joinPath } from '../support/paths';
import { refusal } from '../support/problem';

/** What a config file that does not exist yet starts as. */
export const EMPTY_CONFIG = '{}\n';

/**
 * The project's config, or a new one. Beside a config of semantic-release, a new `.releaserc.json` would hide that one:
 * `mayUseManifest` then gives package.json, if there is one.
 */
export function configPath(project: Project, { mayUseManifest = false } = {}): string {
  const { repository, files, file, dir, cwd, options } = project;
  if (options.configFile !== undefined) return files.locate(resolve(repository.root, cwd, options.configFile));
  const [path, manifest] = [joinPath(dir, CONFIG_FILE), joinPath(dir, 'package.json')];
  const theirs = file === undefined ? semanticReleaseConfigAt(repository.root, path) : undefined;
  if (theirs === undefined) return files.locate(file ?? path);
  if (mayUseManifest && files.isTracked(manifest)) return files.locate(manifest);
  throw refusal(
    'semantic-release-config',
    `${theirs} configures semantic-release, and a new ${CONFIG_FILE} could be taken for its config.`,
    'Add "release-wizard": {} to package.json, then try again.',
    { path: theirs },
  );
}
