// Reads a file that is only being searched, and that may be binary, huge or unreadable.
import { constants, readSync } from 'node:fs';
import { once } from '../support/collections';
import { errorCode, ProblemError } from '../support/problem';
import { withFile } from './durable';
import type { ProjectFiles, SourceFile } from './project-files';

const MAX_BYTES = 2 ** 20;

const scanBuffer = once(() => Buffer.allocUnsafe(MAX_BYTES + 1));

/** Reads a file if its text passes `mayMatter`. An unreadable file is skipped, and does not stop the release. */
export function readText(
  files: ProjectFiles,
  path: string,
  mayMatter: (text: string) => boolean = () => true,
): SourceFile | undefined {
  try {
    const size = withFile(`${files.root}/${path}`, constants.O_RDONLY | constants.O_NOFOLLOW, (descriptor) =>
      readSync(descriptor, scanBuffer()),
    );
    // A quick test on the raw bytes rules out most files. Zero bytes are dropped so that it works on UTF-16 too.
    if (size > MAX_BYTES || !mayMatter(scanBuffer().toString('latin1', 0, size).replaceAll('\0', ''))) return undefined;
    const file = files.read(path);
    return file?.path === path && !file.text.slice(0, 1000).includes('\0') ? file : undefined;
  } catch (error) {
    if (error instanceof ProblemError || errorCode(error) !== undefined) return undefined;
    throw error;
  }
}
