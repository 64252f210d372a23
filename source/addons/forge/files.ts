// The files that are attached to a release.
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import picomatch from 'picomatch';
import type { ForgeReleaseStep } from '../../plan/step';
import { groupBy, pluck, unique } from '../../support/collections';
import { joinPath } from '../../support/paths';
import type { Problem } from '../../support/problem';
import { listed } from '../../support/text';
import type { Upload } from './client';

export interface ReleaseFile {
  /** Absolute. */
  path: string;
  /** As the forge will have it. */
  name: string;
  size: number;
}

const TYPES: Record<string, string | undefined> = {
  '.zip': 'application/zip',
  '.gz': 'application/gzip',
  '.tgz': 'application/gzip',
  '.json': 'application/json',
  '.pdf': 'application/pdf',
  '.txt': 'text/plain',
};
/** Smaller files upload too fast to need a progress meter. */
const METER_FROM_BYTES = 2 ** 20;

/** The step's files as they are now, and why they cannot be attached. */
export function findFiles(
  root: string,
  { files, release, forge }: ForgeReleaseStep,
): { files: ReleaseFile[]; problems: Problem[] } {
  const { dir = '', globs = [] } = files ?? {};
  const problems: Problem[] = [];
  const matching = (glob: string): string[] => filesMatching(join(root, dir), glob);
  const leftOut = new Set(globs.filter((glob) => glob.startsWith('!')).flatMap((glob) => matching(glob.slice(1))));
  const paths = globs
    .filter((glob) => !glob.startsWith('!'))
    .flatMap((glob) => {
      const matches = matching(glob);
      if (matches.length === 0)
        problems.push({
          code: 'no-files',
          message: `No file matches ${glob}${dir && ` in ${dir}`}, which is to be attached to ${release.tag}.`,
          fix: 'Build it first, or correct the glob.',
        });
      return matches.filter((path) => !leftOut.has(path));
    });
  // GitHub turns other characters into dots, and GitLab refuses them.
  const nameOf = (path: string): string =>
    basename(path)
      .replace(/[^\w+@-]+/g, '.')
      .replace(/^\.|\.$/g, '');
  const found = unique(paths).map((path) => ({ path, name: nameOf(path), size: statSync(path).size }));
  for (const [name, same] of groupBy(found, (file) => file.name.toLowerCase()))
    if (same.length > 1)
      problems.push({
        code: 'same-file-name',
        message: `${listed(pluck(same, 'path'))} would all be attached as ${name}.`,
        fix: 'Give them different names.',
      });
  for (const { path } of found.filter(({ size }) => size === 0 && forge?.type === 'github'))
    problems.push({
      code: 'empty-file',
      message: `${path} is empty, and GitHub does not accept empty files.`,
      fix: 'Build it again, or leave it out with a glob that starts with "!".',
    });
  return { files: found, problems };
}

/** As in a shell, a star does not match a name that starts with a dot. */
function filesMatching(from: string, pattern: string): string[] {
  const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  if (isFile(resolve(from, pattern))) return [resolve(from, pattern)];
  const { base, glob } = picomatch.scan(pattern, { unescape: true });
  const start = resolve(from, base);
  if (!glob || !statSync(start, { throwIfNoEntry: false })?.isDirectory()) return [];
  const matches = picomatch(glob);
  const walk = (folder: string, depth: number): string[] =>
    readdirSync(join(start, folder), { withFileTypes: true }).flatMap((entry) => {
      const path = joinPath(folder, entry.name);
      if (!entry.isDirectory()) return matches(path) && isFile(join(start, path)) ? [join(start, path)] : [];
      return depth > 1 && entry.name !== '.git' && entry.name !== 'node_modules' ? walk(path, depth - 1) : [];
    });
  return walk('', glob.includes('**') ? Infinity : glob.split('/').length).sort();
}

export async function digestOf({ path }: ReleaseFile): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return `sha256:${hash.digest('hex')}`;
}

/** The file as a request's body, which reports its progress. With `field`, it is wrapped in a form. */
export function uploadOf({ path, name, size }: ReleaseFile, onOutput: (text: string) => void, field?: string): Upload {
  const type = TYPES[extname(name)] ?? 'application/octet-stream';
  const boundary = randomUUID();
  const head = field
    ? `--${boundary}\r\nContent-Disposition: form-data; name="${field}"; filename="${name}"\r\nContent-Type: ${type}\r\n\r\n`
    : '';
  const tail = field ? `\r\n--${boundary}--\r\n` : '';
  return {
    type: field ? `multipart/form-data; boundary=${boundary}` : type,
    size: head.length + size + tail.length,
    async *read() {
      let [sent, shown] = [0, 0];
      if (head) yield Buffer.from(head);
      for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
        yield chunk;
        sent += chunk.length;
        const percent = Math.floor((sent / size) * 100);
        if (size >= METER_FROM_BYTES && percent > shown) onOutput(`${name}: ${(shown = percent)}%\r`);
      }
      if (tail) yield Buffer.from(tail);
    },
  };
}
