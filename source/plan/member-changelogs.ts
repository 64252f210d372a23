// The sections that members get in their own changelogs, when they share one version and one tag.
import { rowsFor } from '../changes/ledger';
import { isIncluded } from '../changes/row';
import { memberChangelogs } from '../project/kept-changelogs';
import type { Project } from '../project/project';
import { isWithin } from '../support/paths';
import type { PackageRelease } from './package-release';

/** A copy of the release for each such member: with its own changelog, and only the changes in its folder. */
export function membersOf(project: Project, release: PackageRelease): PackageRelease[] {
  const { package: pkg, history, version, changes, conventions } = release;
  const rows = rowsFor(history, version).filter(isIncluded);
  return memberChangelogs(project, pkg).flatMap(({ dir, names, file, isAlwaysWritten }) => {
    if (file.path === history.changelog?.path || conventions.leftBehind?.some((left) => left.dir === dir)) return [];
    const sources = new Set([
      ...rows.flatMap(({ source, commit }) => (commit?.files.some((path) => isWithin(dir, path)) ? source : [])),
      ...history.changeFiles.flatMap(({ file: { path }, bumps }) =>
        names.some((name) => bumps.has(name)) ? path : [],
      ),
    ]);
    const own = changes.filter(({ source }) => sources.has(source));
    if (own.length === 0 && !isAlwaysWritten) return [];
    return {
      ...release,
      changes: own,
      editedNotes: undefined,
      history: { ...history, changelog: file, releaseFile: undefined },
      conventions: { ...conventions, unreleased: undefined },
    };
  });
}
