import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from '../formats/encoding';
import type { FileStatus, IndexEntry } from '../git/types';
import { editsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import type { FileEdit } from '../plan/step';
import type { Project } from '../project/project';
import { unique, uniqueBy } from '../support/collections';
import { isIgnoredPath } from '../support/path-kind';
import { ancestorsOf, dirOf } from '../support/paths';

export interface FileFacts {
  /** The planned files that cannot be written, each with the path that is read-only: the file or its folder. */
  readOnly: Map<string, string>;
  /** The index entries of the planned files. */
  indexed: IndexEntry[];
  /** Manifests and lock files that a detector could not read, with their committed text. */
  unread: { path: string; text: string; isCheckedOut: boolean }[];
  /** With `--allow-dirty`: the files with uncommitted edits. */
  dirty: DirtyFile[];
}

export interface DirtyFile extends FileStatus {
  /** Its text in HEAD, if the release edits it or it holds a version. */
  committedText?: string;
  /** The release's edit also applies to the committed text, so it can be committed without the user's. */
  isSeparable: boolean;
}

export async function readFileFacts({
  context: { project, options },
  plan,
  releases,
  enabled,
}: Draft): Promise<FileFacts> {
  const { repository, files, cwd } = project;
  const edits = uniqueBy(editsOf(plan), ({ path }) => path);
  const versionFiles = new Set(
    [...edits, ...releases.flatMap(({ conventions }) => conventions.sites)].map(({ path }) => path),
  );
  const status = options.allowDirty && enabled.commit ? await project.status() : [];
  const unread = enabled.write
    ? [...files.unread].filter((path) => !isIgnoredPath(path, cwd) && files.isWanted(path))
    : [];
  const [indexed, committed] = await Promise.all([
    enabled.commit ? repository.reader.indexEntries(edits.map(({ path }) => path)) : [],
    readCommitted(
      project,
      unique([...unread, ...status.map(({ path }) => path).filter((path) => versionFiles.has(path))]),
    ),
  ]);
  const dirty = status.map(async (file): Promise<DirtyFile> => {
    const [edit, bytes] = [edits.find(({ path }) => path === file.path), committed.get(file.path)];
    return {
      ...file,
      committedText: bytes && decode(bytes).text,
      isSeparable: !edit || (await isSeparable(edit, bytes)),
    };
  });
  return {
    readOnly: findReadOnly(project, edits),
    indexed,
    unread: unread.map((path) => ({
      path,
      text: String(committed.get(path) ?? ''),
      isCheckedOut: existsSync(join(files.root, path)),
    })),
    dirty: await Promise.all(dirty),
  };
}

async function readCommitted(
  { repository: { reader }, head }: Project,
  paths: readonly string[],
): Promise<Map<string, Buffer | undefined>> {
  const entries = await reader.treeEntries(head.commit, paths);
  const blobs = await reader.readBlobs(entries.map(({ oid }) => oid));
  return new Map(entries.map(({ path }, index) => [path, blobs[index]]));
}

async function isSeparable({ before, after, encoding }: FileEdit, committed: Buffer | undefined): Promise<boolean> {
  if (before === null || after === null || !committed) return false;
  const { mergeBytes } = await import('../formats/merge');
  return mergeBytes(encode({ text: before, encoding }), encode({ text: after, encoding }), committed) !== undefined;
}

/** A file is replaced by a rename, so its folder must be writable too. */
export function findReadOnly({ repository: { root } }: Project, edits: readonly FileEdit[]): Map<string, string> {
  const isWritable = (path: string): boolean => {
    try {
      accessSync(join(root, path), constants.W_OK);
      // The root user may write anything, so the permission bits are read too.
      return (statSync(join(root, path)).mode & 0o222) !== 0;
    } catch {
      return false;
    }
  };
  return new Map(
    edits.flatMap(({ path, before }) => {
      const folder = ancestorsOf(dirOf(path)).find((dir) => existsSync(join(root, dir))) ?? '';
      const blocked = [...(before === null ? [] : [path]), folder].find((target) => !isWritable(target));
      return blocked === undefined ? [] : [[path, blocked] as const];
    }),
  );
}
