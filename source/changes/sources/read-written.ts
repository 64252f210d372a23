// Reads the change files, the news fragments and the changelogs of all packages.

import { outlineOf } from '../../changelog/outline';
import { unreleasedChanges } from '../../changelog/written-notes';
import type { SourceFile } from '../../files/project-files';
import { batchedTexts } from '../../git/old-texts';
import type { Entry } from '../../git/types';
import { findChangelog } from '../../project/find-changelog';
import { keptChangelogs } from '../../project/kept-changelogs';
import { ignoreMatcher } from '../../project/layout/exemptions';
import { namesOf } from '../../project/package-version';
import type { Package, Project } from '../../project/project';
import { cached, pluck } from '../../support/collections';
import { CHANGE_DIR, isChangeFile } from '../../support/path-kind';
import { baseOf, dirOf } from '../../support/paths';
import { collecting, warning, type Problem, type Warning } from '../../support/problem';
import { didYouMean } from '../../support/suggest';
import { listed } from '../../support/text';
import { isStable } from '../../version/scheme';
import { changeFor, readChangeFiles, untrackedChangeFiles, untrackedWarnings, type ChangeFile } from './change-files';
import { withTags } from './changelog-tags';
import { withMisplaced } from './misplaced-entries';
import { withFragments } from './news-fragments';
import type { WrittenChanges } from './written-changes';

export async function readWritten(
  project: Project,
  readsFragments: boolean,
): Promise<{ of: Map<Package, WrittenChanges>; problems: Problem[]; warnings: Warning[] }> {
  const { packages, files, config } = project;
  const problems: Problem[] = [];
  const missingBefore = new Set(files.missing());
  const changeFiles = (await collecting(problems, () => readChangeFiles(project))) ?? [];
  const wasPrereleased = prereleasedFiles(project, changeFiles);
  const of = new Map<Package, WrittenChanges>();
  const filesOf = (pkg: Package): ChangeFile[] => {
    const names = namesOf(pkg);
    return changeFiles.filter(({ bumps }) => names.some((name) => bumps.has(name)));
  };
  const named = new Map<Package, SourceFile | undefined>();
  for (const pkg of packages) named.set(pkg, await collecting(problems, () => findChangelog(project, pkg)));
  const changelogs = readsFragments ? await keptChangelogs(project, named, (pkg) => filesOf(pkg).length > 0) : named;
  for (const [pkg, found] of changelogs) {
    const isByBump = found && config.changelogFormat === 'by-bump' && outlineOf(found).sections.length === 0;
    const settings = { byBump: isByBump ? { title: pkg.name } : undefined, emptyNote: config.emptyNote };
    // A copy is parsed again, so none is made without need.
    const changelog = found && withTags(isByBump || config.emptyNote ? { ...found, ...settings } : found, pkg);
    const [names, own] = [namesOf(pkg), filesOf(pkg)];
    const written = {
      changes: [
        ...own.flatMap((file) => changeFor(file, names) ?? []),
        ...(changelog ? unreleasedChanges(changelog, config) : []),
      ],
      prereleased: await wasPrereleased(pkg),
      changeFiles: own,
      changelog,
      warnings: [],
    };
    of.set(
      pkg,
      (readsFragments && (await collecting(problems, () => withFragments(project, pkg, written)))) || written,
    );
  }
  // All packages ask in one turn, so git is called once.
  const textAt = batchedTexts(project.repository.reader);
  if (readsFragments)
    await Promise.all([...of].map(async ([pkg, own]) => of.set(pkg, await withMisplaced(project, pkg, own, textAt))));
  problems.push(...(await unknownPackages(changeFiles, project)));
  const missing = files.missing().filter((path) => !missingBefore.has(path) && !isChangeFile(path));
  const warnings = [
    ...untrackedWarnings(untrackedChangeFiles(files)),
    ...[...of.values()].flatMap((written) => written.warnings),
    ...(missing.length > 0 ? [notCheckedOut(missing)] : []),
  ];
  return { of, problems, warnings };
}

function notCheckedOut(paths: readonly string[]): Warning {
  const message = `Not read, because it is not checked out: ${listed(paths)}. The version and the notes may be wrong.`;
  return warning('unread-file', message, 'Check it out (git sparse-checkout add).', { path: paths[0] });
}

/** A pre-release keeps its change files for the stable notes. These are the ones that a package's last one has used. */
function prereleasedFiles(
  { repository, otherTools }: Project,
  changeFiles: readonly ChangeFile[],
): (pkg: Package) => Promise<Set<string>> {
  const paths = changeFiles.map(({ file }) => file.path);
  const noted = paths.filter(
    (path) => dirOf(path) !== CHANGE_DIR || otherTools?.preMode?.used?.includes(baseOf(path).replace(/\.md$/, '')),
  );
  const byCommit = new Map<string, Promise<Entry[]>>();
  return async ({ last }) => {
    const commit = last && !isStable(last.version) ? last.tag.commit : undefined;
    const entries =
      commit === undefined ? [] : await cached(byCommit, commit, () => repository.reader.treeEntries(commit, paths));
    return new Set([...noted, ...pluck(entries, 'path')]);
  };
}

async function unknownPackages(changeFiles: readonly ChangeFile[], project: Project): Promise<Problem[]> {
  const known = new Set(project.packages.flatMap(namesOf));
  const isIgnored = await ignoreMatcher(project);
  return changeFiles.flatMap(({ file: { path }, bumps }) =>
    [...bumps.keys()]
      .filter((name) => !known.has(name) && !isIgnored(name))
      .map((name) => ({
        code: 'invalid-change-file',
        message: `${path} names "${name}", which is not a package in this repository.`,
        fix: `${didYouMean(name, [...known])}Correct the name, or delete the file.`,
        path,
      })),
  );
}
