// The rules for the files that a release edits and commits.
import { changelogFor } from '../changelog/outline';
import { editsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import type { Site } from '../project/project';
import { groupBy, pluck, unique, uniqueBy } from '../support/collections';
import { ancestorsOf, dirOf } from '../support/paths';
import { warning, type Problem, type Warning } from '../support/problem';
import { escapeRegExp } from '../support/text';
import type { FileFacts } from './file-facts';

export function checkWritable(readOnly: FileFacts['readOnly']): Problem[] {
  return [...readOnly].map(([path, blocked]) => ({
    code: 'read-only-file',
    message: `${blocked === path ? path : `The folder of ${path}`} is read-only.`,
    fix: 'Make it writable, or leave the file out.',
    path,
  }));
}

/** Git does not see edits to these files, so a commit would either miss the new version or take private changes along. */
export function checkCommittable({ context, plan, releases, enabled }: Draft, { indexed }: FileFacts): Problem[] {
  const indexedPaths = new Set(indexed.map(({ path }) => path));
  const unindexed = uniqueBy(enabled.commit ? editsOf(plan) : [], ({ path }) => path).filter(
    ({ path }) => !indexedPaths.has(path),
  );
  const holdsVersion = (path: string): boolean =>
    releases.some(({ conventions }) => conventions.sites.some((site) => site.path === path));
  // A version's own file of notes needs no edit, but belongs in the release.
  const ownNotes = releases.flatMap(({ history: { changelog }, version }) => {
    const path = enabled.commit ? changelog?.split?.pathOf(version.text) : undefined;
    const { files } = context.project;
    return path && !files.isTracked(path) && files.readAny(path)?.text ? path : [];
  });
  return [
    ...indexed
      .filter(({ isHidden }) => isHidden)
      .map(({ path }): Problem => ({
        code: 'hidden-file',
        message: `${path} is marked skip-worktree or assume-unchanged, so git does not see its edits.`,
        fix: 'Clear the mark with git update-index --no-skip-worktree or --no-assume-unchanged, or leave the file out.',
        path,
      })),
    // An untracked file under "files" is reported when the config is read.
    ...unique([
      ...pluck(
        unindexed.filter(({ path, before }) => before && !holdsVersion(path)),
        'path',
      ),
      ...ownNotes,
    ]).map((path): Problem => ({
      code: 'untracked-file',
      message: `${path} is not tracked, and the release would commit all of it.`,
      fix: 'Commit it first, or leave the file out.',
      path,
    })),
    // A folder that is tracked as one entry is a submodule.
    ...unindexed
      .filter(({ path }) => ancestorsOf(dirOf(path)).some((dir) => context.project.files.isTracked(dir)))
      .map(({ path }): Problem => ({
        code: 'in-submodule',
        message: `${path} is inside a submodule, which is another repository.`,
        fix: 'Release it there, or leave the file out.',
        path,
      })),
  ];
}

/** A manifest or lock file that holds the version, but could not be read, would keep the old version unnoticed. */
export function checkUnread({ releases }: Draft, { unread }: FileFacts): Problem[] {
  const versions = unique(releases.flatMap((release) => release.package.current?.text ?? []));
  const used = new Set(releases.flatMap(({ history }) => history.changeFiles.map(({ file }) => file.path)));
  return unread.flatMap(({ path, text, isCheckedOut }): Problem[] => {
    if (used.has(path) && !isCheckedOut) {
      const message = `${path} is part of this release, but is not checked out, so it cannot be deleted.`;
      return [{ code: 'unread-file', message, fix: 'Check it out (git sparse-checkout add).', path }];
    }
    const version = versions.find((other) => new RegExp(`(?<![\\d.])${escapeRegExp(other)}(?!\\.?\\d)`).test(text));
    if (version === undefined) return [];
    const [state, fix] = isCheckedOut
      ? ['cannot be read', 'Correct it']
      : ['is not checked out', 'Check it out (git sparse-checkout add)'];
    return [
      {
        code: 'unread-file',
        message: `${path} holds ${version}, but ${state}.`,
        fix: `${fix}, or list it under "exclude".`,
        path,
      },
    ];
  });
}

/** For `--allow-dirty`. The user's edits stay out of the commit, except in the changelog or on lines that the release edits too. */
export function checkDirtyFiles(
  { context, plan, releases }: Draft,
  { dirty }: FileFacts,
): { keepEditsOut: string[]; warnings: Warning[]; problems: Problem[] } {
  const [keepEditsOut, warnings, problems]: [string[], Warning[], Problem[]] = [[], [], []];
  const edited = new Set(editsOf(plan).map(({ path }) => path));
  const sites = groupBy(
    releases.flatMap(({ conventions }) => conventions.sites),
    ({ path }) => path,
  );
  for (const { path, staged, unstaged, isSeparable, committedText } of dirty) {
    const isChangelog = releases.some(
      ({ history, version }) => changelogFor(history.changelog, version)?.path === path,
    );
    if (!edited.has(path) || (isSeparable && !isChangelog)) keepEditsOut.push(path);
    else if (staged && unstaged) {
      const message = `${path} must be committed whole, but what is staged of it differs from the file.`;
      problems.push({ code: 'mixed-edits', message, fix: 'Stage all of it, or none.', path });
    } else
      warnings.push(
        warning(
          'uncommitted-edits',
          `${path} will be committed with its uncommitted edits, because they cannot be separated from the release's.`,
          'Stash them first to keep them out.',
          { path },
        ),
      );

    const isCommitted = ({ start, end }: Site, text = context.project.files.readAny(path)?.text ?? ''): boolean =>
      committedText?.includes(text.slice(text.lastIndexOf('\n', start) + 1, end)) ?? false;
    if (!edited.has(path) && sites.get(path)?.some((site) => !isCommitted(site))) {
      const message = `The version in ${path} is not committed, so the tag would not have it.`;
      problems.push({ code: 'uncommitted-version', message, fix: 'Commit that file first.', path });
    }
  }
  return { keepEditsOut, warnings, problems };
}
