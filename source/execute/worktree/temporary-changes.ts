// Publishing runs in the work tree. Its temporary changes are recorded first, so that the next run can restore them
// after a kill. The record is not in the journal, because a later run may replace that journal.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readIfExists, readTextIfExists, replaceFile } from '../../files/durable';
import { stateDir } from '../../git/git-dir';
import { git } from '../../git/system/command';
import type { Repository } from '../../git/types';
import type { VersionStamp } from '../../plan/step';
import type { ChildTracker } from '../../support/activity';
import { pluck, unique } from '../../support/collections';
import { isWithin } from '../../support/paths';
import { failure, refusal } from '../../support/problem';
import { listed } from '../../support/text';
import { acquireRunLock, assertNoOtherRun, isAnotherRunning } from '../run-lock';
import { writeContents } from './files';

interface TemporaryChanges {
  /** The commit that HEAD is at while the changes last. */
  commit: string;
  /** Where HEAD was before, if it was moved. */
  returnTo?: { commit?: string; branch?: string };
  stamps: readonly VersionStamp[];
}

const recordPath = (repository: Repository): string => join(stateDir(repository), 'temporary-changes.json');

/** Runs `work` with this commit checked out, if one is given, and with the real versions written over placeholders. */
export async function withTemporaryChanges<T>(
  repository: Repository,
  { checkout, stamps }: { checkout?: string; stamps: readonly VersionStamp[] },
  tracker: ChildTracker,
  work: () => Promise<T>,
): Promise<T> {
  if (checkout === undefined && stamps.length === 0) return work();
  const head = await repository.reader.head();
  const changes = { commit: checkout ?? head.commit ?? '', returnTo: checkout ? head : undefined, stamps };
  replaceFile(recordPath(repository), JSON.stringify(changes), `${recordPath(repository)}.new`);
  try {
    if (checkout) await checkOut(repository, tracker, '--detach', checkout);
    for (const { path, from, to } of stamps)
      if (!(await replaceIn(repository, path, from, to)))
        throw failure(
          'file-changed',
          `${path} no longer has its placeholder version, so the real one cannot be written there.`,
          'Check out the tag, and run release-wizard publish.',
        );
    return await work();
  } finally {
    await putBack(repository, changes, tracker);
  }
}

/** Runs `work`, then restores the tracked files in `dir` that it changed, as a `prepack` script may. */
export async function keepingFolder<T>(
  repository: Repository,
  dir: string,
  tracker: ChildTracker,
  work: () => Promise<T>,
): Promise<T> {
  const changed = async (): Promise<string[]> =>
    pluck(await repository.reader.status(), 'path').filter((path) => isWithin(dir, path));
  const before = new Set(await changed());
  try {
    return await work();
  } finally {
    const paths = (await changed()).filter((path) => !before.has(path));
    const input = paths.map((path) => `${path}\0`).join('');
    if (paths.length > 0 && repository.hasSystemGit)
      await git(repository, ['checkout-index', '--force', '-u', '-z', '--stdin'], { tracker, input });
  }
}

/** Puts back what a killed run left. True if there was something. A dry run changes nothing, so it is refused instead. */
export async function restoreTemporaryChanges(repository: Repository, isDryRun = false): Promise<boolean> {
  if (!existsSync(recordPath(repository))) return false;
  assertNoOtherRun(repository);
  const lock = isDryRun ? undefined : await acquireRunLock(repository);
  try {
    const changes = readRecord(repository);
    if (changes && lock) await putBack(repository, changes, lock.tracker);
    else if (changes)
      throw refusal(
        'unfinished',
        `A run was killed while publishing, and has not put back ${listed([...(changes.returnTo ? ['HEAD'] : []), ...unique(pluck(changes.stamps, 'path'))])}.`,
        'Run release-wizard resume, undo or a release. Each puts that back first.',
      );
    return changes !== undefined;
  } finally {
    lock?.release();
  }
}

/** For a command that only reads: it would take a killed run's temporary version for the project's. */
export async function assertRestored(repository: Repository): Promise<void> {
  if (existsSync(recordPath(repository)) && !isAnotherRunning(repository))
    await restoreTemporaryChanges(repository, true);
}

function readRecord(repository: Repository): TemporaryChanges | undefined {
  const text = readTextIfExists(recordPath(repository));
  try {
    return text === undefined ? undefined : (JSON.parse(text) as TemporaryChanges);
  } catch {
    throw refusal(
      'damaged-journal',
      `${recordPath(repository)} is damaged.`,
      'Check the repository with git status, then delete that file.',
    );
  }
}

/** Restores the files and HEAD, but keeps anything that was committed or checked out after a kill. */
async function putBack(
  repository: Repository,
  { commit, returnTo, stamps }: TemporaryChanges,
  tracker: ChildTracker,
): Promise<void> {
  const head = await repository.reader.head();
  const dirty = head.commit === commit ? undefined : pluck(await repository.reader.status(), 'path');
  for (const { path, from, to } of stamps.toReversed())
    if (dirty?.includes(path) ?? true) await replaceIn(repository, path, to, from);
  if (returnTo && head.commit === commit && head.branch === undefined)
    await checkOut(
      repository,
      tracker,
      ...(returnTo.branch ? [returnTo.branch] : ['--detach', returnTo.commit ?? commit]),
    );
  rmSync(recordPath(repository), { force: true });
}

const checkOut = (repository: Repository, tracker: ChildTracker, ...args: string[]): Promise<unknown> =>
  git(repository, ['checkout', '--quiet', ...args, '--'], { tracker });

/** False if the file has neither text. */
async function replaceIn(repository: Repository, path: string, from: string, to: string): Promise<boolean> {
  const text = readIfExists(join(repository.root, path))?.toString('latin1') ?? '';
  if (!text.includes(from)) return text.includes(to);
  const replaced = text.replace(from, () => to);
  await writeContents(repository, [{ path, after: Buffer.from(replaced, 'latin1').toString('base64') }]);
  return true;
}
