import { join } from 'node:path';
import { decode, EncodingError } from '../formats/encoding';
import { readIfExists } from '../files/durable';
import type { FileEdit } from '../plan/step';
import type { Project } from '../project/project';
import { pluck } from '../support/collections';

/** The uncommitted changes, each as an edit from HEAD to the work tree. */
export async function uncommittedEdits({ repository, head, status }: Project): Promise<FileEdit[]> {
  const paths = pluck(await status(), 'path');
  const committed = await repository.reader.readFiles(paths.map((path) => ({ commit: head.commit, path })));
  const textOf = (read: () => Buffer | undefined): string | null => {
    try {
      const bytes = read();
      if (!bytes) return null;
      return bytes.includes(0) ? `(${bytes.length} bytes, not text)\n` : decode(bytes).text.replaceAll('\r\n', '\n');
    } catch (error) {
      // A submodule is a folder.
      if (error instanceof EncodingError || (error instanceof Error && 'syscall' in error)) return '(not text)\n';
      throw error;
    }
  };
  return paths.map((path, index) => ({
    path,
    encoding: 'utf-8',
    before: textOf(() => committed[index]),
    after: textOf(() => readIfExists(join(repository.root, path))),
    reasons: [],
  }));
}
