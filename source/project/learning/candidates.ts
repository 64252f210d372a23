// The files that may hold a tracking line. Only a file that has changed lately can, so the tree is never searched.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { ProjectFiles, SourceFile } from '../../files/project-files';
import { baseOf } from '../../support/paths';
import { errorCode, ProblemError } from '../../support/problem';
import { isFrozen } from '../aside';
import { isReleaseRecord } from '../find-changelog';

const MOST_FILES = 1000;
const MOST_BYTES = 2 ** 20;
const BINARY = /\.(png|jpe?g|gif|ico|webp|pdf|zip|gz|tgz|jar|woff2?|ttf|otf|eot|mp[34]|wasm|so|dll|exe|bin|class)$/i;
const LIKELY = /version|readme|install|const|about|meta|config|manifest|docker/i;

/** Where a version is most often written by hand. */
export const isLikely = (path: string): boolean => LIKELY.test(baseOf(path));

export const isProse = (path: string): boolean => /\.(md|mdx|markdown|rst|adoc|txt)$|^readme/i.test(baseOf(path));

export function readCandidates(files: ProjectFiles, paths: Iterable<string>, cwd: string): SourceFile[] {
  const costOf = (path: string): number => (isLikely(path) ? 0 : 100) + path.split('/').length;
  const wanted = [...paths].filter((path) => !BINARY.test(path) && !isFrozen(path, cwd) && !isReleaseRecord(path));
  const chosen =
    wanted.length > MOST_FILES ? wanted.sort((a, b) => costOf(a) - costOf(b)).slice(0, MOST_FILES) : wanted;
  return chosen.sort().flatMap((path) => {
    const file = readSmall(files, path);
    return file?.path === path && (isProse(path) || !isBundle(file.text)) ? [file] : [];
  });
}

/** A file that cannot be read holds nothing that could be moved, and is no reason to stop. */
function readSmall(files: ProjectFiles, path: string): SourceFile | undefined {
  try {
    return statSync(join(files.root, path)).size <= MOST_BYTES ? files.read(path) : undefined;
  } catch (error) {
    if (error instanceof ProblemError || errorCode(error) !== undefined) return undefined;
    throw error;
  }
}

/** A long file that a tool writes must be built again: a new number on the old code would be a lie. */
function isBundle(text: string): boolean {
  const head = text.slice(0, 1000);
  return (
    head.includes('\0') ||
    (text.length > 20_000 &&
      (/\bgenerated\b|do not edit|amalgamat/i.test(head) ||
        /^\/\*!|^\/\/# sourceMappingURL=/m.test(head + text.slice(-200))))
  );
}
