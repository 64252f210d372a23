// Reads refs from the files that hold them, loose or packed.
import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { readIfExists } from '../files/durable';
import { branchRef } from './ref-name';
import type { GitLocation, Head } from './types';

const packedRefs = ({ commonDir }: GitLocation): Buffer =>
  readIfExists(join(commonDir, 'packed-refs')) ?? Buffer.alloc(0);

export function readRef(location: GitLocation, ref: string): string | undefined {
  const loose = readIfExists(join(location.commonDir, ref))?.toString().trim();
  if (loose !== undefined) return loose.startsWith('ref: ') ? readRef(location, loose.slice('ref: '.length)) : loose;
  const packed = packedRefs(location);
  const end = packed.indexOf(` ${ref}\n`);
  return end === -1 ? undefined : packed.toString('latin1', packed.lastIndexOf('\n', end) + 1, end);
}

export function readHead(location: GitLocation): Head {
  const content = String(readIfExists(join(location.gitDir, 'HEAD'))).trim();
  const branch = /^ref: refs\/heads\/(.+)/.exec(content)?.[1];
  return { commit: branch === undefined ? content : readRef(location, branchRef(branch)), branch };
}

/** The refs below a prefix such as `refs/tags/`, by the rest of their names. */
export function listRefs(location: GitLocation, prefix: string): Map<string, string> {
  const refs = new Map<string, string>();
  for (const [, oid = '', ref = ''] of packedRefs(location)
    .toString()
    .matchAll(/^(\w+) (.+)$/gm)) {
    if (ref.startsWith(prefix)) refs.set(ref.slice(prefix.length), oid);
  }
  const dir = join(location.commonDir, prefix);
  for (const name of existsSync(dir) ? readdirSync(dir, { recursive: true, encoding: 'utf8' }) : []) {
    const oid = name.endsWith('.lock') ? undefined : readIfExists(join(dir, name))?.toString().trim();
    if (oid) refs.set(name.replaceAll(sep, '/'), oid);
  }
  return refs;
}
