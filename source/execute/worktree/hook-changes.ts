// Finds out which tracked files a hook has changed, so that they can be committed or restored.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { writerFor } from '../../git/adapters';
import type { Entry, FileChange, Repository } from '../../git/types';
import { editsOf } from '../../plan/plan';
import { unique } from '../../support/collections';
import { dirOf } from '../../support/paths';
import { hasMovedOn, isRestoring } from '../journal/created';
import type { FileState, StepRecord } from '../journal/journal';
import type { StepContext, StepView } from '../step-runner';
import { readContent, restoreFiles } from './files';

export function byPath<T extends { path: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.path, item]));
}

export const isSameEntry = (a: Entry | undefined, b: Entry | undefined): boolean =>
  a?.oid === b?.oid && a?.mode === b?.mode;

/** Links and submodules are not followed. */
function isPlainFile({ root }: Repository, path: string): boolean {
  return lstatSync(join(root, path), { throwIfNoEntry: false })?.isFile() ?? true;
}

/** For a deleted file, the time of its nearest folder, which changed when the file was deleted. */
function modifiedAt(repository: Repository, path: string): number {
  return (
    lstatSync(join(repository.root, path), { throwIfNoEntry: false })?.mtimeMs ?? modifiedAt(repository, dirOf(path))
  );
}

export async function startWatch({ repository, journal, save }: StepContext): Promise<void> {
  const { reader } = repository;
  const [{ commit = '' }, status] = await Promise.all([reader.head(), reader.status()]);
  const paths = unique([...status, ...editsOf(journal.plan)].map(({ path }) => path)).filter((path) =>
    isPlainFile(repository, path),
  );
  const staged = byPath(await reader.indexEntries(paths));
  save({
    watch: {
      commit,
      files: paths.map((path) => ({ path, content: readContent(repository, path), staged: staged.get(path) })),
    },
  });
}

/** What has changed since the watch began. `committed` are the paths of a commit made meanwhile, which status no longer shows. */
export async function endWatch(
  { repository, record }: StepView,
  isOurs: (modifiedAt: number) => boolean,
  committed: readonly string[] = [],
): Promise<StepRecord> {
  if (!record.watch) return {};
  const { reader } = repository;
  const known = byPath(record.watch.files);
  const status = byPath(await reader.status());
  const paths = unique([...known.keys(), ...status.keys(), ...committed]).filter((path) =>
    isPlainFile(repository, path),
  );
  const [inCommit, inIndex] = [
    byPath(await reader.treeEntries(record.watch.commit, paths)),
    byPath(await reader.indexEntries(paths)),
  ];

  const files: FileState[] = [];
  const index: FileChange[] = [];
  for (const path of paths) {
    if (!isOurs(modifiedAt(repository, path)) && !(committed.includes(path) && !status.has(path))) continue;
    const original = inCommit.get(path);
    const before = known.has(path)
      ? known.get(path)?.content
      : original && (await reader.checkedOut(original)).toString('base64');
    const after = readContent(repository, path);
    const stagedBefore = known.has(path) ? known.get(path)?.staged : original;
    const hasNewMode = !known.has(path) && status.has(path);
    if (before !== after || hasNewMode) files.push({ path, before, after, mode: stagedBefore?.mode });
    if (!isSameEntry(stagedBefore, inIndex.get(path)))
      index.push({ path, before: stagedBefore, after: inIndex.get(path) });
  }
  return { watch: null, files, index: [...byPath([...index, ...(record.index ?? [])]).values()] };
}

/** Sets each index entry to `to`, unless someone else has staged that file since. */
export async function restage(
  { repository, activity }: StepContext,
  adapter: Parameters<typeof writerFor>[1],
  changes: readonly { path: string; to?: Entry; ours: (Entry | undefined)[] }[],
): Promise<void> {
  const current = byPath(await repository.reader.indexEntries(changes.map(({ path }) => path)));
  const due = changes.filter(
    ({ path, to, ours }) =>
      !isSameEntry(current.get(path), to) && ours.some((entry) => isSameEntry(entry, current.get(path))),
  );
  if (due.length > 0)
    await (await writerFor(repository, adapter, activity)).stage(due.map(({ path, to }) => to ?? { path }));
}

/** Puts back what a watched program changed, in the work tree and in the index. */
export async function undoWatched(context: StepContext): Promise<void> {
  const { files = [], index = [] } = context.record;
  // The commit of a pull request holds what the hooks before it changed.
  const isCommitted = isRestoring(context.journal) && context.step.kind !== 'commit';
  await restoreFiles(context, files, { keepCopies: !isCommitted });
  if (index.length === 0 || (await hasMovedOn(context))) return;
  await restage(
    context,
    context.repository.hasSystemGit ? 'system' : 'isomorphic',
    index.map(({ path, before, after }) => ({ path, to: before, ours: [after] })),
  );
}
