// Git's lock files, with one addition: ours contain a marker, so that we can recognise them after a crash.
import { existsSync, linkSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readIfExists, replaceFile } from '../files/durable';
import { errorCode, failure, type ProblemError } from '../support/problem';
import { indexPath, stateDir } from './git-dir';
import type { Repository } from './types';

/** An editor's `git status` holds the index for a moment now and then. */
const LOCK_WAIT_MS = 1000;

/** In milliseconds since 1970, by the file system's clock. */
export interface Period {
  from: number;
  to: number;
}

function markerOf({ commonDir, gitDir }: Repository): string {
  return `release-wizard in ./${relative(commonDir, gitDir)}\n`;
}

export function lockHeld(lock: string): ProblemError {
  return failure(
    'git-locked',
    `${lock} exists, so another git process seems to be running.`,
    'Wait for it to finish. If none is running, delete that file.',
  );
}

export function refMoved(ref: string): ProblemError {
  return failure(
    'ref-moved',
    `Something else changed ${ref} while the release was being made.`,
    'Look at what changed it, then try again.',
  );
}

/** Waits briefly for `lock` to be released. False if it is still there. */
export async function waitForUnlock(lock: string): Promise<boolean> {
  for (let waited = 0; existsSync(lock) && waited < LOCK_WAIT_MS; waited += 50) await sleep(50);
  return !existsSync(lock);
}

/** Runs `work` while holding `<path>.lock`. */
export async function withLock<T>(repository: Repository, path: string, work: () => T | Promise<T>): Promise<T> {
  const lock = `${path}.lock`;
  await waitForUnlock(lock);
  try {
    createLock(repository, lock);
  } catch (error) {
    throw errorCode(error) === 'EEXIST' ? lockHeld(lock) : error;
  }
  try {
    return await work();
  } finally {
    rmSync(lock, { force: true });
  }
}

function createLock(repository: Repository, lock: string): void {
  const marker = join(stateDir(repository), 'lock-marker');
  if (readIfExists(marker)?.toString() !== markerOf(repository))
    replaceFile(marker, markerOf(repository), `${marker}.new`);
  mkdirSync(dirname(lock), { recursive: true });
  try {
    // A hard link appears with its content in one step, and needs no free space.
    linkSync(marker, lock);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') throw error;
    writeFileSync(lock, markerOf(repository), { flag: 'wx' });
  }
}

/**
 * Removes the stale locks of a killed run: those with our marker, and ref locks created while that run's system git was
 * running (`during`). Our system git never locks the real index, so an index lock without the marker is kept.
 */
export function removeAbandonedLocks(repository: Repository, during: readonly Period[]): void {
  const { gitDir, commonDir } = repository;
  const locksUnder = (dir: string): string[] =>
    existsSync(dir)
      ? readdirSync(dir, { recursive: true, encoding: 'utf8' }).flatMap((name) =>
          name.endsWith('.lock') ? [join(dir, name)] : [],
        )
      : [];
  const refLocks = [
    ...readdirSync(gitDir).flatMap((name) =>
      /^(HEAD|AUTO_MERGE|next-index-\d+)\.lock$/.test(name) ? [join(gitDir, name)] : [],
    ),
    ...['packed-refs.lock', 'packed-refs.new'].map((name) => join(commonDir, name)),
    ...['refs', 'reftable'].flatMap((name) => locksUnder(join(commonDir, name))),
  ];
  for (const lock of [`${indexPath(repository)}.lock`, ...refLocks]) {
    const createdAt = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
    if (createdAt === undefined) continue;
    const isChildsLock = refLocks.includes(lock) && during.some(({ from, to }) => createdAt >= from && createdAt <= to);
    if (isChildsLock || readIfExists(lock)?.toString() === markerOf(repository)) rmSync(lock, { force: true });
  }
}
