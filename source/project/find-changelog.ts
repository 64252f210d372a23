import { outlineOf, sectionOf, type Changelog } from '../changelog/outline';
import { isSplit } from '../config/changelog-path';
import type { ProjectFiles, SourceFile } from '../files/project-files';
import { groupBy } from '../support/collections';
import { ancestorsOf, baseOf, dirOf, joinPath } from '../support/paths';
import { fill } from '../support/placeholders';
import type { Package, Project } from './project';
import { splitChangelog } from './split-changelog';

/** The likeliest name comes first. */
const NAMES = ['change[-_]?log', 'changes', 'history', 'news', 'release[-_]?notes', 'releases'];
const CHANGELOG = new RegExp(`(?:^|/)(?:(${NAMES.join(')|(')}))(?:\\.(?:md|mdx|markdown|rst|txt|adoc|rdoc))?$`, 'i');
const DOC_FOLDERS = ['docs', 'doc', 'docs/source', 'doc/source', 'docs/src', 'documentation'];
const POINTS_ELSEWHERE =
  /include::|\{include\}|--8<--|\/releases\/?(?![\w/])|\b(has|have|been|was) moved\b|\bno longer (updated|maintained)/i;

export const isChangelogName = (path: string): boolean => CHANGELOG.test(path);

/** The package's changelog by its name, or an empty one if it is to be created. */
export function findChangelog(project: Project, pkg: Package): Changelog | undefined {
  const { files } = project;
  const { name, settings, settingsDir, dir, isMain } = pkg;
  const { changelog } = settings;
  if (changelog === false) return undefined;
  const openOrCreate = (path: string): SourceFile =>
    files.readAny(path) ?? { path: files.locate(path), text: '', encoding: 'utf-8' };
  if (isSplit(changelog)) {
    const joined = findChangelog(project, { ...pkg, settings: {} });
    return splitChangelog(project, pkg, joinPath(settingsDir, String(changelog)), joined);
  }
  if (typeof changelog === 'string') return openOrCreate(joinPath(settingsDir, fill(changelog, { name })));

  const ownDirs = isMain ? ancestorsOf(dir) : [dir];
  const folders = [...ownDirs, ...ownDirs.flatMap((ownDir) => DOC_FOLDERS.map((docs) => joinPath(ownDir, docs)))];
  let best: { file: SourceFile; fitness: number } | undefined;
  for (const path of folders.flatMap((folder) => changelogsIn(files, folder))) {
    const file = files.read(path);
    const fitness = file ? fitnessOf(file, pkg, ownDirs.includes(dirOf(path))) : 0;
    if (file && fitness > (best?.fitness ?? 0)) best = { file, fitness };
    if (fitness === CURRENT) break;
  }
  return (
    best?.file ?? (changelog ? openOrCreate(changelogsIn(files, dir)[0] ?? joinPath(dir, 'CHANGELOG.md')) : undefined)
  );
}

export function changelogsIn(files: ProjectFiles, folder: string): string[] {
  const rankOf = (path: string): number => CHANGELOG.exec(path)?.slice(1).findIndex(Boolean) ?? 0;
  const byFolder = files.memo('changelogs', () =>
    groupBy(
      files.tracked.filter((path) => CHANGELOG.test(path)),
      dirOf,
    ),
  );
  return (byFolder.get(folder) ?? []).toSorted((a, b) => rankOf(a) - rankOf(b));
}

const [UNFIT, UNUSED, IN_USE, CURRENT] = [0, 1, 2, 3];

/** Ranks a candidate. UNFIT is an unrelated page, or one that says "has moved" or "no longer updated" at the top. */
function fitnessOf(file: SourceFile, { last }: Package, isInOwnDir: boolean): number {
  const outline = outlineOf(file);
  const { sections, lines } = outline;
  if (sections[0]?.isPending || (last && sectionOf(outline, last.version.text))) return CURRENT;
  const intro = file.text.slice(0, lines[sections[0]?.first ?? lines.length]?.start);
  if (POINTS_ELSEWHERE.test(intro) && (last || sections.length === 0)) return UNFIT;
  if (sections.length > 0) return IN_USE;
  const isShort = lines.length < 20 && !file.text.startsWith('#!');
  return /^change-?log\.md$/i.test(baseOf(file.path)) || (isInOwnDir && isShort) ? UNUSED : UNFIT;
}
