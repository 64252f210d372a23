// Reads what git's plumbing prints.
import type { Commit, Entry, FileChange } from '../types';
import { fields } from './command';

/** Each commit is an empty field, its ids and author, its message, and then its files. */
export function parseLog(output: Buffer): Commit[] {
  const tokens = fields(output);
  const commits: Commit[] = [];
  for (let at = 0; at < tokens.length;) {
    const [ids = '', author] = (tokens[at + 1] ?? '').split('\n');
    const [seconds, oid = '', ...parents] = ids.trim().split(' ');
    const commit: Commit = {
      oid,
      parents,
      authoredAt: Number(seconds),
      author,
      message: tokens[at + 2] ?? '',
      files: [],
    };
    for (at += 3; tokens[at]; at++) commit.files.push(tokens[at]?.replace(/^\n/, '') ?? '');
    commits.push(commit);
  }
  return commits;
}

export function parseRawDiff(output: Buffer): FileChange[] {
  const tokens = fields(output);
  return Array.from({ length: tokens.length / 2 }, (_, index) => {
    const [oldMode, newMode, oldOid, newOid] = (tokens[index * 2] ?? '').slice(1).split(' ');
    const path = tokens[index * 2 + 1] ?? '';
    const entry = (mode = '0', oid = ''): Entry | undefined =>
      Number(mode) === 0 ? undefined : { path, oid, mode: parseInt(mode, 8) };
    return { path, before: entry(oldMode, oldOid), after: entry(newMode, newOid) };
  });
}

export interface GitObject {
  type: string;
  content: Buffer;
}

/** Takes the output of `cat-file --batch` in pieces, and gives the objects that each completes. A missing one is undefined. */
export function batchParser(): (chunk: Buffer) => (GitObject | undefined)[] {
  let pending: Buffer[] = [];
  /** The bytes that the first pending object still lacks. Its pieces are joined only once it is whole. */
  let lacking = 0;
  return (chunk) => {
    pending.push(chunk);
    lacking -= chunk.length;
    if (lacking > 0) return [];
    const output = pending.length > 1 ? Buffer.concat(pending) : chunk;
    const objects: (GitObject | undefined)[] = [];
    let at = 0;
    for (let start = output.indexOf('\n') + 1; start > 0; start = output.indexOf('\n', at) + 1) {
      const [, type, size] = /^\w+ (\w+) (\d+)\n/.exec(output.toString('latin1', at, start)) ?? [];
      const end = type ? start + Number(size) + 1 : start;
      lacking = end - output.length;
      if (lacking > 0) break;
      objects.push(type ? { type, content: output.subarray(start, end - 1) } : undefined);
      at = end;
    }
    pending = at < output.length ? [output.subarray(at)] : [];
    return objects;
  };
}
