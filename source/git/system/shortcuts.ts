import { existsSync, statSync } from 'node:fs';
import { unique } from '../../support/collections';
import { entriesFor, readIndex, type CachedEntry } from '../index-file';
import { attributeFiles, indexPath, unsupportedLayout } from '../layout';
import { readHead, readRef } from '../ref-files';
import type { GitReader, GitSetup } from '../types';

/** Past this, git lists an index sooner than it can be parsed here. */
const SMALL_INDEX_BYTES = 100_000;

/** Starting git takes longer than reading a small file. So in an ordinary repository, the plainest questions go to its files. */
export function withShortcuts(reader: GitReader, setup: GitSetup): GitReader {
  if (unsupportedLayout(setup)) return reader;
  const smallIndex = (): CachedEntry[] | undefined => {
    const path = indexPath(setup);
    const index =
      (statSync(path, { throwIfNoEntry: false })?.size ?? 0) <= SMALL_INDEX_BYTES ? readIndex(path) : undefined;
    return index?.unsupported ? undefined : index?.entries;
  };
  return {
    ...reader,
    async head() {
      const head = readHead(setup);
      return head.branch !== undefined && /^[0-9a-f]{40}$/.test(head.commit ?? '') ? head : reader.head();
    },
    resolve: (ref) => Promise.resolve(readRef(setup, ref)),
    async trackedFiles() {
      const entries = smallIndex();
      return entries ? unique(entries.map(({ path }) => path)) : reader.trackedFiles();
    },
    async indexEntries(paths) {
      const entries = smallIndex();
      return entries ? entriesFor(entries, paths) : reader.indexEntries(paths);
    },
    async attributes(paths) {
      const files = unique(paths.flatMap((path) => attributeFiles(setup, path).map(({ file }) => file)));
      return files.some((file) => existsSync(file))
        ? reader.attributes(paths)
        : new Map(paths.map((path) => [path, {}]));
    },
  };
}
