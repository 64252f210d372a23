import { isUtf8 } from 'node:buffer';
import { readIfExists } from '../files/durable';
import type { IndexEntry } from './types';

export interface CachedEntry extends IndexEntry {
  size: number;
  mtimeSeconds: number;
  isConflicted: boolean;
  /** Only announced, with `git add -N`. */
  isIntended: boolean;
}

export interface IndexFile {
  entries: CachedEntry[];
  /** Why isomorphic-git would misread or damage this index. */
  unsupported?: string;
}

const FLAGS = { assumeValid: 0x8000, extended: 0x4000, stage: 0x3000, skipWorktree: 0x4000, intentToAdd: 0x2000 };
const REQUIRED_EXTENSIONS: Record<string, string> = { link: 'the index is split', sdir: 'the index is sparse' };
const CHECKSUM_BYTES = 20;

/** Reads what isomorphic-git does not tell: flags and extensions. The layout is that of gitformat-index(5). */
export function readIndex(path: string): IndexFile {
  const bytes = readIfExists(path);
  if (!bytes) return { entries: [] };
  if (bytes.length < 12 || bytes.toString('latin1', 0, 4) !== 'DIRC')
    return { entries: [], unsupported: 'the index is damaged' };
  const version = bytes.readUInt32BE(4);
  if (version > 3) return { entries: [], unsupported: `the index has version ${version}` };

  const entries: CachedEntry[] = [];
  let unsupported: string | undefined;
  let at = 12;
  for (let left = bytes.readUInt32BE(8); left > 0; left--) {
    if (at + 64 > bytes.length - CHECKSUM_BYTES) return { entries: [], unsupported: 'the index is damaged' };
    const flags = bytes.readUInt16BE(at + 60);
    const more = flags & FLAGS.extended ? bytes.readUInt16BE(at + 62) : 0;
    const nameAt = at + (flags & FLAGS.extended ? 64 : 62);
    const name = bytes.subarray(nameAt, bytes.indexOf(0, nameAt));
    if (!isUtf8(name) || /\\|\.\.\//.test(name.toString()))
      unsupported = 'a file name is not UTF-8, or holds a backslash or "../"';
    entries.push({
      path: name.toString(),
      oid: bytes.toString('hex', at + 40, at + 60),
      mode: bytes.readUInt32BE(at + 24),
      size: bytes.readUInt32BE(at + 36),
      mtimeSeconds: bytes.readUInt32BE(at + 8),
      isHidden: Boolean(flags & FLAGS.assumeValid || more & FLAGS.skipWorktree),
      isConflicted: Boolean(flags & FLAGS.stage),
      isIntended: Boolean(more & FLAGS.intentToAdd),
    });
    at += (nameAt - at + name.length + 8) & ~7;
  }
  for (; at + 8 <= bytes.length - CHECKSUM_BYTES; at += 8 + bytes.readUInt32BE(at + 4)) {
    const signature = bytes.toString('latin1', at, at + 4);
    if (/^[a-z]/.test(signature))
      unsupported = REQUIRED_EXTENSIONS[signature] ?? `the index has the extension "${signature}"`;
  }
  if (bytes.subarray(-CHECKSUM_BYTES).every((byte) => byte === 0))
    unsupported = 'the index has no checksum (index.skipHash)';
  return { entries, unsupported };
}

export function entriesFor(entries: readonly CachedEntry[], paths: readonly string[]): IndexEntry[] {
  const wanted = new Set(paths);
  return entries.flatMap(({ path, oid, mode, isHidden }) => (wanted.has(path) ? [{ path, oid, mode, isHidden }] : []));
}
