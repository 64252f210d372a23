// What a pipeline leaves under builds/<tag>/.
import { copyFileSync, existsSync, mkdirSync, readdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { writeContents } from '../../execute/worktree/files';
import { readIfExists } from '../../files/durable';
import { resolveInside } from '../../files/inside';
import type { Repository } from '../../git/types';
import { pathMatcher } from '../../support/globs';
import { isWithin, joinPath } from '../../support/paths';
import { failure } from '../../support/problem';
import { jsonObject } from '../../support/web';
import type { PipelineRun } from './plan';

export type TagRun = Required<PipelineRun>;

export const logOf = ({ at, pipeline }: TagRun): string => `${at.output}/${pipeline}.output.log`;
/** Written last, so it exists only if the run finished. */
const receiptOf = ({ at, pipeline }: TagRun): string => `${at.output}/${pipeline}.result.json`;

function readReceipt({ root }: Repository, run: TagRun): { commit?: unknown; artifacts: string[] } {
  const { commit, artifacts } = jsonObject(readIfExists(join(root, receiptOf(run)))?.toString() ?? '');
  const paths = [artifacts].flat().flatMap((path) => (typeof path === 'string' ? [joinPath(run.at.output, path)] : []));
  return { commit, artifacts: paths.filter((path) => isWithin(run.at.output, path)) };
}

/** The artifacts of an earlier run, if that was of this very commit and they are all still there. */
export function builtEarlier(repository: Repository, run: TagRun): string[] | undefined {
  const { commit, artifacts } = readReceipt(repository, run);
  const isWhole = artifacts.every((path) => existsSync(join(repository.root, path)));
  return commit === run.at.commit && isWhole ? artifacts : undefined;
}

export async function writeLog(repository: Repository, run: TagRun, text: string): Promise<void> {
  const builds = resolveInside(repository.root, joinPath(run.dir, 'builds'));
  // A builds/ folder that we create gets a .gitignore. One that the user made is left as it is.
  if (!existsSync(join(repository.root, builds))) await writeText(repository, `${builds}/.gitignore`, '*\n');
  await writeText(repository, logOf(run), text);
}

function writeText(repository: Repository, path: string, text: string): Promise<void> {
  return writeContents(repository, [{ path, after: Buffer.from(text).toString('base64') }]);
}

/** Copies the artifacts out of an export, in place of an earlier run's. Gives their paths in the repository. */
export async function keepArtifacts(repository: Repository, run: TagRun, exported: string): Promise<string[]> {
  const from = join(exported, run.dir);
  const found = findArtifacts(from, run.artifacts);
  if (found.length === 0 && run.artifacts.length > 0)
    throw failure(
      'no-artifacts',
      `The pipeline made no file that matches ${run.artifacts.join(' or ')}.`,
      'Correct "artifacts" in the config.',
    );
  const stray = found.find((path) => !realpathSync.native(join(from, path)).startsWith(exported + sep));
  if (stray)
    throw failure('no-artifacts', `The artifact ${stray} is a link out of the export.`, 'Copy the file instead.');

  const placeOf = (path: string): string => {
    const real = resolveInside(repository.root, path);
    if (real === path) return join(repository.root, path);
    throw failure('outside-repository', `${path} is a link, and nothing is written through one.`, 'Remove it.', {
      path,
    });
  };
  for (const path of [receiptOf(run), ...readReceipt(repository, run).artifacts])
    rmSync(placeOf(path), { force: true });
  const kept = found.map((path) => `${run.at.output}/${path}`);
  for (const path of found) {
    const file = placeOf(`${run.at.output}/${path}`);
    mkdirSync(dirname(file), { recursive: true });
    copyFileSync(join(from, path), file);
  }
  await writeText(
    repository,
    receiptOf(run),
    `${JSON.stringify({ commit: run.at.commit, artifacts: found }, null, 2)}\n`,
  );
  return kept;
}

/** A folder that matches is kept whole. Links to folders are not followed. */
function findArtifacts(dir: string, globs: readonly string[]): string[] {
  if (globs.length === 0) return [];
  const matches = pathMatcher(globs);
  const isWanted = (name: string): boolean =>
    name !== '.git' && (name !== 'node_modules' || globs.some((glob) => glob.includes(name)));
  const walk = (folder: string): string[] =>
    readdirSync(join(dir, folder), { withFileTypes: true }).flatMap((entry) => {
      const path = joinPath(folder, entry.name);
      if (!isWanted(entry.name)) return [];
      if (entry.isDirectory()) return walk(path);
      return matches(path) && statSync(join(dir, path), { throwIfNoEntry: false })?.isFile() ? [path] : [];
    });
  return walk('').sort();
}
