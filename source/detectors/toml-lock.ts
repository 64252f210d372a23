import { parsing, type ProjectFiles, type SourceFile } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { groupBy } from '../support/collections';

export interface TomlLock extends SourceFile {
  /** The `[[package]]` tables of the repository's own packages, by name. */
  local: Map<string | undefined, DataNode[]>;
}

/** The locks of Cargo, uv and Poetry. Only the tables that `isLocal` picks by their text are parsed. */
export function readTomlLock(
  path: string,
  files: ProjectFiles,
  isLocal: (table: string) => boolean,
): Promise<TomlLock | undefined> {
  return files.memo(`lock ${path}`, async () => {
    const file = files.isWanted(path) ? files.read(path) : undefined;
    if (!file) return undefined;
    const { parseToml } = await import('../formats/toml');
    const starts = [...file.text.matchAll(/^[ \t]*\[\[ *package *\]\]/gm)].map(({ index }) => index);
    const tables = starts
      .map((start, position) => ({ start, end: starts[position + 1] ?? file.text.length }))
      .filter(({ start, end }) => isLocal(file.text.slice(start, end)))
      .map((span) => parsing(file.path, 'TOML', () => parseToml(file.text, span)).get('package', '0'));
    return { ...file, local: groupBy(tables, (table) => table.get('name').value) };
  });
}
