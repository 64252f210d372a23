// The only place that writes to the work tree.
import { chmodSync, existsSync, mkdirSync, rmdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readIfExists, replaceFiles } from '../../files/durable';
import { isSameName, resolveInside } from '../../files/inside';
import { encode } from '../../formats/encoding';
import { stateDir } from '../../git/git-dir';
import { LINK_MODE, type Repository } from '../../git/types';
import type { FileEdit } from '../../plan/step';
import { memoized, uniqueBy } from '../../support/collections';
import { ancestorsOf, baseOf, dirOf, joinPath } from '../../support/paths';
import { errorCode, failure, type ProblemError } from '../../support/problem';
import { listed } from '../../support/text';
import { hasMovedOn } from '../journal/created';
import type { Content, FileState, Journal } from '../journal/journal';
import type { Run } from '../step-runner';

export const bytesOf = (content: string): Buffer => Buffer.from(content, 'base64');

export function readContent({ root }: Repository, path: string): Content {
  return readIfExists(join(root, path))?.toString('base64') ?? null;
}

const stateOf = memoized(({ path, encoding, before, after }: FileEdit): FileState => {
  const contentOf = (text: string | null): Content =>
    text === null ? null : encode({ text, encoding }).toString('base64');
  return { path, before: contentOf(before), after: contentOf(after) };
});

/** What a step does or did to files: its planned edits, unless the record says otherwise. */
export function filesOfStep({ plan, records }: Journal, index: number): FileState[] {
  const step = plan.steps[index];
  const states = [...(step?.kind === 'write' ? step.files.map(stateOf) : []), ...(records[index]?.files ?? [])];
  return [...new Map(states.map((state) => [state.path, state])).values()];
}

export function changedMeanwhile(path: string): ProblemError {
  return failure(
    'file-changed',
    `${path} was changed while the release was under way.`,
    'Stash that change, or undo the release.',
    { path },
  );
}

/** In the file's own folder, since a rename cannot cross file systems. The fixed name lets a rollback delete it. */
function temporaryOf({ root }: Repository, path: string): string {
  return join(root, joinPath(dirOf(path), `.${baseOf(path).slice(0, 100)}.release-wizard`));
}

/** Writes the files, and deletes those that have no content. */
export async function writeContents(
  repository: Repository,
  states: readonly Pick<FileState, 'path' | 'after'>[],
): Promise<void> {
  const { root } = repository;
  // Refuse paths that now resolve elsewhere, as after a hook has replaced a folder with a link.
  const stray = states.find(({ path }) => !isSameName(resolveInside(root, path), path));
  if (stray) throw changedMeanwhile(stray.path);
  await replaceFiles(
    states.flatMap(({ path, after }) => {
      if (after === null) return [];
      const like = statSync(join(root, path), { throwIfNoEntry: false });
      return { path: join(root, path), content: bytesOf(after), temporary: temporaryOf(repository, path), like };
    }),
  );
  const deleted = states.filter(({ after }) => after === null);
  for (const { path } of deleted) rmSync(join(root, path), { force: true });
  for (const { path } of uniqueBy(deleted, ({ path }) => dirOf(path))) removeEmptyFolders(repository, path);
}

function removeEmptyFolders({ root }: Repository, path: string): void {
  try {
    for (const dir of ancestorsOf(dirOf(path)).slice(0, -1)) rmdirSync(join(root, dir));
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
  }
}

/** Merges the change from `before` to `after` into `current`. Undefined if they conflict. */
export async function mergeChange(
  { before, after }: { before: Content; after: Content },
  current: Content,
): Promise<Content | undefined> {
  if (current === before || current === after) return after;
  if (before === null || after === null || current === null) return undefined;
  const { mergeBytes } = await import('../../formats/merge');
  return mergeBytes(bytesOf(before), bytesOf(after), bytesOf(current))?.toString('base64');
}

/**
 * Takes back exactly these changes, and keeps any edits made since. With `keepCopies`, overwritten files are saved
 * first: a change that is attributed to a hook may be the user's own, made while the hook ran.
 */
export async function restoreFiles(run: Run, states: readonly FileState[], { keepCopies = false } = {}): Promise<void> {
  const { repository, progress } = run;
  if (states.length === 0) return;
  const copies = join(stateDir(repository), 'set-aside', new Date().toISOString().replace(/:/g, '-'));
  const uncommitted = (await hasMovedOn(run))
    ? new Set((await repository.reader.status()).map(({ path }) => path))
    : undefined;
  const committed = new Set(
    uncommitted && (await repository.reader.trackedFiles()).filter((path) => !uncommitted.has(path)),
  );
  const kept: string[] = [];
  for (const { path, before, after, mode } of states) {
    if (before === undefined) continue;
    rmSync(temporaryOf(repository, path), { force: true });
    const current = readContent(repository, path);
    const restored = await mergeChange({ before: after, after: before }, current);
    if (committed.has(path)) {
      if (restored !== current) kept.push(path);
    } else if (restored === undefined) {
      progress.notice(`${path} was left as it is, because the lines that the release changed have been edited since.`);
    } else if (mode === LINK_MODE) {
      if (restored !== null) restoreLink(repository, path, restored);
    } else {
      if (restored !== current && keepCopies && current !== null) {
        mkdirSync(dirname(join(copies, path)), { recursive: true });
        writeFileSync(join(copies, path), bytesOf(current));
      }
      if (restored !== current) await writeContents(repository, [{ path, after: restored }]);
      // A crash may have come between making a file's folder and the file.
      if (restored === null) removeEmptyFolders(repository, path);
      else if (mode !== undefined) restoreMode(repository, path, mode);
    }
  }
  if (kept.length > 0) progress.notice(`The changes to ${listed(kept)} are in a later commit, and were left there.`);
  if (existsSync(copies))
    progress.notice(`Files that changed while a hook ran were restored. Copies of them are in ${copies}.`);
}

function restoreMode({ root, config }: Repository, path: string, gitMode: number): void {
  const { mode } = statSync(join(root, path));
  if (!config.isOn('core.filemode', true) || (mode & 0o100) === (gitMode & 0o100)) return;
  chmodSync(join(root, path), gitMode & 0o100 ? mode | ((mode & 0o444) >> 2) : mode & ~0o111);
}

function restoreLink({ root }: Repository, path: string, target: string): void {
  const file = join(root, resolveInside(root, dirOf(path)), baseOf(path));
  mkdirSync(dirname(file), { recursive: true });
  rmSync(file, { force: true });
  symlinkSync(bytesOf(target), file);
}
