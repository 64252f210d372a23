// Picks the files to search for tracking lines (see tracking-lines.ts). Such a file changes with releases, so only recently
// changed files are candidates, never the whole tree.
import { constants, readSync } from 'node:fs';
import { withFile } from '../files/durable';
import type { ProjectFiles, SourceFile } from '../files/project-files';
import type { Project } from '../project/project';
import { cached, once } from '../support/collections';
import { isProse, isReleaseRecord, isVendoredOrBuilt } from '../support/path-kind';
import { baseOf } from '../support/paths';
import { errorCode, ProblemError } from '../support/problem';
import { maySplit } from './slots';

const MAX_FILES = 1000;
const MAX_BYTES = 2 ** 20;
const BINARY = /\.(png|jpe?g|gif|ico|webp|pdf|zip|gz|tgz|jar|woff2?|ttf|otf|eot|mp[34]|wasm|so|dll|exe|bin|class)$/i;
const LIKELY = /version|readme|install|const|about|meta|config|manifest|docker/i;

const scanBuffer = once(() => Buffer.allocUnsafe(MAX_BYTES + 1));

/** If there are too many files to read, those near the root and those like README.md or version.h come first. */
const costOf = (path: string): number => (LIKELY.test(baseOf(path)) ? 0 : 100) + path.split('/').length;

/** Binaries, vendored or built files, and changelogs have no tracking lines. */
export const mayHaveLines = (path: string, cwd: string): boolean =>
  !BINARY.test(path) && !isVendoredOrBuilt(path, cwd) && !isReleaseRecord(path);

/** Whether a file is searched for tracking lines only if the last releases speak for it. */
export const isPassedOver = ({ path, text }: SourceFile, cwd: string): boolean =>
  !mayHaveLines(path, cwd) || (!isProse(path) && isBundle(text));

/** Gives a function that reads the likeliest of some paths, and keeps those that may hold a version of the series. */
export function candidateReader(
  { files, cwd }: Project,
  series: RegExp,
): (paths?: readonly string[], limit?: number) => SourceFile[] {
  const read = new Map<string, SourceFile | undefined>();
  const mayMatter = (text: string): boolean => series.test(text) || maySplit(text);
  return (paths = [], limit = MAX_FILES) =>
    paths
      .map((path) => ({ path, cost: costOf(path) }))
      .sort((a, b) => a.cost - b.cost)
      // Sorting is cheaper than telling what kind each file is.
      .slice(0, 10 * limit)
      .filter(({ path }) => mayHaveLines(path, cwd))
      .slice(0, limit)
      .flatMap(({ path }) => cached(read, path, () => readText(files, path, mayMatter)) ?? [])
      .filter((file) => !isPassedOver(file, cwd));
}

/** Reads a file if its text passes `mayMatter`. An unreadable file is skipped, and does not stop the release. */
export function readText(
  files: ProjectFiles,
  path: string,
  mayMatter: (text: string) => boolean = () => true,
): SourceFile | undefined {
  try {
    const size = withFile(`${files.root}/${path}`, constants.O_RDONLY | constants.O_NOFOLLOW, (descriptor) =>
      readSync(descriptor, scanBuffer()),
    );
    // A quick test on the raw bytes rules out most files. Zero bytes are dropped so that it works on UTF-16 too.
    if (size > MAX_BYTES || !mayMatter(scanBuffer().toString('latin1', 0, size).replaceAll('\0', ''))) return undefined;
    const file = files.read(path);
    return file?.path === path && !file.text.slice(0, 1000).includes('\0') ? file : undefined;
  } catch (error) {
    if (error instanceof ProblemError || errorCode(error) !== undefined) return undefined;
    throw error;
  }
}

/**
 * A large generated file, such as one over 20 kB that starts with "DO NOT EDIT", must be rebuilt. Editing it would put
 * a new version number on the old code.
 */
function isBundle(text: string): boolean {
  const head = text.slice(0, 1000);
  return (
    text.length > 20_000 &&
    (/\bgenerated\b|do not edit|amalgamat/i.test(head) ||
      /^\/\*!|^\/\/# sourceMappingURL=/m.test(head + text.slice(-200)))
  );
}
