// The tools' own settings are read here, since asking Yarn or pnpm would run the repository's code, in a dry run too.
import { join } from 'node:path';
import { readTextIfExists } from '../../../files/durable';
import { formats } from '../../../formats';
import { FormatError, type DataNode } from '../../../formats/node';
import type { Repository } from '../../../git/types';
import { unique } from '../../../support/collections';
import { errorCode } from '../../../support/problem';

export type Place = Pick<Repository, 'root' | 'env'>;

export const homeOf = (env: NodeJS.ProcessEnv): string | undefined => env.HOME ?? env.USERPROFILE;

/** A path below a folder that may not be known. */
export const below = (folder: string | undefined, path: string): string[] => (folder ? [join(folder, path)] : []);

/** These files in the package's folder, in each above it, and at home. The nearest comes first, tracked or not. */
export function pathsAbove({ root, env }: Place, dir: string, ...names: string[]): string[] {
  const folders = [join(root, dir)];
  for (let parent = join(root, dir, '..'); !folders.includes(parent); parent = join(parent, '..')) folders.push(parent);
  return unique([...folders, homeOf(env)].flatMap((folder) => names.flatMap((name) => below(folder, name))));
}

/** What is wrong with a file is for its own tool to report. */
export function textsOf(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    try {
      return readTextIfExists(path) ?? [];
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      return [];
    }
  });
}

export async function documentsOf(format: 'yaml' | 'toml' | 'ini', paths: readonly string[]): Promise<DataNode[]> {
  const texts = textsOf(paths);
  if (texts.length === 0) return [];
  const parse = await formats[format].load();
  return texts.flatMap((text) => {
    try {
      return [parse(text)];
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      return [];
    }
  });
}

/** The value under these keys in each document. */
export const valuesAt = (documents: readonly DataNode[], ...keys: string[]): (string | undefined)[] =>
  documents.map((node) => node.get(...keys).value);
