// Writes that a crash cannot leave half done: the old content or the new, never a mix.
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { unique } from '../support/collections';
import { errorCode } from '../support/problem';

export function readIfExists(path: string): Buffer | undefined {
  try {
    // Many of these files do not exist, and a stat is faster than catching an exception.
    return statSync(path, { throwIfNoEntry: false }) && readFileSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR' || errorCode(error) === 'EISDIR')
      return undefined;
    throw error;
  }
}

/** Reads another tool's file as npm, Yarn and git do: as UTF-8, without a byte-order mark. */
export function readTextIfExists(path: string): string | undefined {
  return readIfExists(path)
    ?.toString()
    .replace(/^\ufeff/, '');
}

type Ownership = Pick<Stats, 'mode' | 'uid' | 'gid'>;

export interface NewFile {
  path: string;
  content: Uint8Array | string;
  /** Where it is written first, on the same file system. */
  temporary: string;
  /** It gets this mode and owner. */
  like?: Ownership;
}

/** Stays well within the limit on open files. */
const OPEN_AT_ONCE = 64;

/** Writes `temporary`, syncs it, and renames it to `path`. */
export function replaceFile(path: string, content: NewFile['content'], temporary: string, like?: Ownership): void {
  try {
    withFile(prepared(path, temporary), 'wx', (descriptor) => {
      fill(descriptor, { content, like });
      fsyncSync(descriptor);
    });
    moveFile(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** The same for many files. They are synced in parallel, and each folder only once. */
export async function replaceFiles(files: readonly NewFile[]): Promise<void> {
  try {
    await inBatches(files, (file) =>
      syncAfter(prepared(file.path, file.temporary), 'wx', (descriptor) => fill(descriptor, file)),
    );
    for (const { temporary, path } of files) rename(temporary, path);
  } catch (error) {
    for (const { temporary } of files) rmSync(temporary, { force: true });
    throw error;
  }
  await inBatches(unique(files.map(({ path }) => dirname(path))), (folder) =>
    syncAfter(folder, 'r').catch(throwUnlessUnsupported),
  );
}

/** Runs `work` in parallel batches. An error is thrown only after the rest of its batch has finished. */
async function inBatches<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
  for (let at = 0; at < items.length; at += OPEN_AT_ONCE) {
    const results = await Promise.allSettled(items.slice(at, at + OPEN_AT_ONCE).map(async (item) => work(item)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}

const syncInBackground = promisify(fsync);

async function syncAfter(path: string, flags: string, use?: (descriptor: number) => void): Promise<void> {
  const descriptor = openSync(path, flags);
  try {
    use?.(descriptor);
    await syncInBackground(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function prepared(path: string, temporary: string): string {
  mkdirSync(dirname(path), { recursive: true });
  // Delete it first, so that a symlink planted under this name is never followed.
  rmSync(temporary, { force: true });
  return temporary;
}

function fill(descriptor: number, { content, like }: Pick<NewFile, 'content' | 'like'>): void {
  if (like) copyOwnership(descriptor, like);
  writeFileSync(descriptor, content);
}

export function appendToFile(path: string, content: string): void {
  withFile(path, 'a', (descriptor) => {
    writeFileSync(descriptor, content);
    fsyncSync(descriptor);
  });
}

export function moveFile(from: string, to: string): void {
  rename(from, to);
  try {
    withFile(dirname(to), 'r', fsyncSync);
  } catch (error) {
    throwUnlessUnsupported(error);
  }
}

function rename(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      // Windows refuses while a virus scanner or an indexer has either file open.
      const isBusy = process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error) ?? '');
      if (!isBusy || attempt === 10) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, attempt * 20);
    }
  }
}

/** Windows and some network file systems cannot sync a directory. */
function throwUnlessUnsupported(error: unknown): void {
  if (!['EISDIR', 'EPERM', 'EINVAL', 'EACCES', 'ENOTSUP'].includes(errorCode(error) ?? '')) throw error;
}

function copyOwnership(descriptor: number, { mode, uid, gid }: Ownership): void {
  try {
    fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may change a file's owner.
  }
  fchmodSync(descriptor, mode & 0o7777);
}

export function withFile<T>(path: string, flags: string | number, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
