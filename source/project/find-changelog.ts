import type { SourceFile } from '../files/project-files';
import { ancestorsOf, joinPath } from '../support/paths';
import type { Package, Project } from './project';

const NAMES = ['CHANGELOG.md', 'Changelog.md', 'changelog.md', 'CHANGES.md', 'HISTORY.md'];

/** The package's changelog, or an empty one if it is to be created. */
export function findChangelog(
  { files }: Project,
  { settings, settingsDir, dir, isMain }: Package,
): SourceFile | undefined {
  const { changelog } = settings;
  if (changelog === false) return undefined;
  const openOrCreate = (path: string): SourceFile =>
    files.readAny(path) ?? { path: files.locate(path), text: '', encoding: 'utf-8' };
  if (typeof changelog === 'string') return openOrCreate(joinPath(settingsDir, changelog));
  const existing = (isMain ? ancestorsOf(dir) : [dir])
    .flatMap((folder) => NAMES.map((name) => joinPath(folder, name)))
    .find((path) => files.isTracked(path));
  if (existing !== undefined) return files.read(existing);
  return changelog ? openOrCreate(joinPath(dir, 'CHANGELOG.md')) : undefined;
}
