// `status --require-change`: which packages a branch changes without saying how.
import { trailersOf } from '../../addons/pull-request/trailers';
import { unreleasedMembers } from '../../changes/members';
import { isIncluded, type Row } from '../../changes/row';
import { findInheritors } from '../../changes/shared-values';
import { readChangeFiles } from '../../changes/sources/change-files';
import { readFragments } from '../../changes/sources/fragments/find-tool';
import { plainWalk } from '../../changes/walk';
import { namesAndTags } from '../../checks/missing-tags';
import { messageOf } from '../../commits/message';
import { isReleaseSubject } from '../../commits/release-subject';
import type { Commit } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import { historyOf } from '../../plan/next-version';
import { packagesConcerned } from '../../plan/select-packages';
import type { Package, Project } from '../../project/project';
import { pluck, unique } from '../../support/collections';
import { CHANGE_DIR, internalKindOf } from '../../support/path-kind';
import { isWithin, relativeTo } from '../../support/paths';
import type { Problem } from '../../support/problem';
import { highestLevel } from '../../version/scheme';
import type { Base } from './find-base';

const isAmongChangeFiles = (path: string): boolean => isWithin(CHANGE_DIR, path);

/** The ledger of `context` has only the branch's rows. `paths` are the files that merging it changes. */
export async function checkDescribed(
  context: ReleaseContext,
  { added }: Base,
  paths: ReadonlySet<string>,
): Promise<Problem[]> {
  const { project, options } = context;
  const { packages, files, config } = project;
  // A change file that names no package is Changesets' way to say that nothing needs a release.
  if ((await readChangeFiles(project)).some(({ file, bumps }) => paths.has(file.path) && bumps.size === 0)) return [];
  const hasChangeFiles = Boolean(config.changeFilesOnly) || (await usesChangeFiles(project));
  const changed = await changedPackages(project, added, paths);

  const problems: Problem[] = [];
  for (const pkg of packagesConcerned(project, options.packages)) {
    const { rows: all, changelog } = historyOf(context, pkg);
    const rows = all.filter(isIncluded);
    // With "changeFilesOnly" the ledger ignores every commit, but each is still a change.
    const commits = all.filter(
      (row) => row.commit && (isIncluded(row) || (config.changeFilesOnly && row.outcome === 'ignored')),
    );
    if (pkg.isIgnored || !changed.has(pkg) || commits.length === 0) continue;
    const fragments =
      (await readFragments(files, pkg.dir, changelog)) ??
      (pkg.isMain ? await readFragments(files, '', changelog) : undefined);
    const isWritten = rows.some(({ changes }) => changes.some(({ kind }) => /^(change-file|fragment)$/.test(kind)));
    if (isWritten || (!hasChangeFiles && !fragments && rows.some(isTypedOrNoted))) continue;

    const [chosen, scope] = packages.length > 1 ? [` -p ${pkg.name}`, `(${pkg.name})`] : ['', ''];
    const declared = commits.flatMap(({ changes }) => changes.filter(({ isGuess }) => !isGuess));
    const bump = highestLevel(pluck(declared, 'level')) ?? 'patch';
    const [what, fix] = fragments
      ? [
          'no news fragment',
          `Add one, and commit it: ${fragments.tool} ${fragments.tool === 'changie' ? 'new' : 'create'}`,
        ]
      : hasChangeFiles
        ? [
            'no change file',
            `Add one (major, minor, patch or none), and commit it: release-wizard change ${bump}${chosen} -m "What changed"`,
          ]
        : [
            'no typed commit or changelog entry',
            `${changelog ? `Add an entry under Unreleased in ${changelog.path}, or give` : 'Give'} a commit a type such as feat, fix or chore: git commit --allow-empty -m "fix${scope}: what changed"`,
          ];
    const message = `${pkg.name} has changed, and ${what} says how.`;
    problems.push({ code: 'undescribed-change', message, fix, path: changed.get(pkg) });
  }
  return problems;
}

function isTypedOrNoted({ changes, commit, bump }: Row): boolean {
  // "docs: fix a typo" says nothing of the code that other commits change.
  if (commit && !bump && internalKindOf(commit.files)) return false;
  return changes.some(
    ({ kind, type, breaking, version, isExplicit }) =>
      kind === 'changelog' || Boolean(type ?? breaking ?? version ?? isExplicit),
  );
}

/** Whether the project uses change files. A release deletes them all, so the last release commits are checked too. */
async function usesChangeFiles({ files, packages, repository }: Project): Promise<boolean> {
  if (files.tracked.some(isAmongChangeFiles)) return true;
  const released = unique(packages.flatMap(({ last }) => last?.tag.commit ?? []));
  const near = released.length > 0 ? await repository.reader.commitsNear(released) : [];
  return near.some((commit) => commit.files.some(isAmongChangeFiles));
}

/** The changed packages, each with one changed file. Tests, docs, CI files and release commits do not count. */
async function changedPackages(
  project: Project,
  added: readonly Commit[],
  paths: ReadonlySet<string>,
): Promise<Map<Package, string>> {
  const isRelease = (commit: Commit): boolean =>
    trailersOf(commit.message) !== undefined || isReleaseSubject(messageOf(commit).subject, namesAndTags(project));
  const { ownership, textAt } = await plainWalk(project, []);
  const changed = new Map<Package, string>();
  const remaining = added
    .filter((commit) => !isRelease(commit))
    .map((commit) => ({ ...commit, files: commit.files.filter((path) => paths.has(path)) }));
  if (project.config.indirectChanges !== false) {
    const inheritors = await findInheritors(project, unreleasedMembers(project), remaining, () => true, textAt);
    for (const heirs of inheritors.values())
      for (const pkg of heirs.keys()) changed.set(pkg, pkg.definition?.path ?? pkg.dir);
  }
  for (const commit of remaining)
    for (const path of commit.files.filter((path) => !isAmongChangeFiles(path))) {
      const alone = { ...commit, files: [path] };
      for (const pkg of ownership.of(alone).owners.keys()) {
        const spellings = isWithin(pkg.dir, path) ? [path, relativeTo(pkg.dir, path)] : [path];
        if (!spellings.some((one) => internalKindOf([one])) && !ownership.isIgnored(alone, pkg)) changed.set(pkg, path);
      }
    }
  return changed;
}
