// Picks the files to search for tracking lines (see tracking-lines.ts). Such a file changes with releases, so only recently
// changed files are candidates, never the whole tree.
import type { SourceFile } from '../files/project-files';
import { readText } from '../files/read-text';
import type { Project } from '../project/project';
import { isVersionNotes } from '../project/split-changelog';
import { cached } from '../support/collections';
import { isProse, isReleaseRecord, isVendoredOrBuilt } from '../support/path-kind';
import { baseOf } from '../support/paths';
import { maySplit } from './slots';

const MAX_FILES = 1000;
const BINARY = /\.(png|jpe?g|gif|ico|webp|pdf|zip|gz|tgz|jar|woff2?|ttf|otf|eot|mp[34]|wasm|so|dll|exe|bin|class)$/i;
const LIKELY = /version|readme|install|const|about|meta|config|manifest|docker/i;

/** If there are too many files to read, those near the root and those like README.md or version.h come first. */
const costOf = (path: string): number => (LIKELY.test(baseOf(path)) ? 0 : 100) + path.split('/').length;

/** Binaries, vendored or built files, and changelogs have no tracking lines. */
export const mayHaveLines = (path: string, cwd: string): boolean =>
  !BINARY.test(path) && !isVendoredOrBuilt(path, cwd) && !isReleaseRecord(path);

/** Whether a file is skipped by default. `restampedFiles` brings it back if the last releases changed its version. */
export const isPassedOver = ({ path, text }: SourceFile, cwd: string): boolean =>
  !mayHaveLines(path, cwd) || (!isProse(path) && isBundle(text));

/**
 * Returns a function that reads the likeliest of some paths, and keeps the files that may contain a matching version.
 */
export function candidateReader(
  project: Project,
  series: RegExp,
): (paths?: readonly string[], limit?: number) => SourceFile[] {
  const { files, cwd } = project;
  const read = new Map<string, SourceFile | undefined>();
  const mayMatter = (text: string): boolean => series.test(text) || maySplit(text);
  return (paths = [], limit = MAX_FILES) =>
    paths
      .map((path) => ({ path, cost: costOf(path) }))
      .sort((a, b) => a.cost - b.cost)
      // Cut the list first, since classifying a path costs more than sorting it.
      .slice(0, 10 * limit)
      .filter(({ path }) => mayHaveLines(path, cwd) && !isVersionNotes(project, path))
      .slice(0, limit)
      .flatMap(({ path }) => cached(read, path, () => readText(files, path, mayMatter)) ?? [])
      .filter((file) => !isPassedOver(file, cwd));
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
