import { operationRefusal } from '../git/git-dir';
import { noIdentity } from '../git/identity';
import type { EnabledSteps, ReleaseContext } from '../plan/context';
import { entryName } from '../releases/branch-kind';
import { isCi } from '../support/ci';
import { matchesName } from '../support/globs';
import type { Problem } from '../support/problem';
import { listed } from '../support/text';
import type { RepositoryFacts } from './facts';

/** The problems that do not depend on the version. */
export function checkRepository(
  { project, histories, options }: ReleaseContext,
  state: RepositoryFacts,
  enabled: EnabledSteps,
): Problem[] {
  const { branch, config } = project;
  // A file that is only written, such as the one that `init` has just made, need not be tracked.
  const problems = [...project.problems, ...histories.problems].filter(
    ({ code }) => enabled.commit || enabled.tag || code !== 'untracked-file',
  );
  if (!enabled.commit && !enabled.tag) return problems;
  if (state.operation) problems.push(...operationRefusal(state.operation).problems);
  const conflicted = state.status.filter(({ isConflicted }) => isConflicted).map(({ path }) => path);
  if (conflicted.length > 0) {
    problems.push({
      code: 'conflicts',
      message: `There are unresolved conflicts in ${listed(conflicted)}.`,
      fix: 'Resolve them, and run git add.',
    });
  } else if (state.status.length > 0 && !options.allowDirty) {
    const message = `There are uncommitted changes in ${listed(state.status.map(({ path }) => path))}.`;
    problems.push({
      code: 'dirty-tree',
      message,
      fix: 'Commit or stash them, or pass --allow-dirty to leave them out of the release.',
      actions: ['show-diff', 'leave-dirty-out'],
    });
  }
  const allowed = config.branches?.map(entryName);
  if (branch === undefined && enabled.commit) {
    const fix = `Run git switch <branch>.${isCi(project.repository.env) ? ' In CI, release from a job that builds a branch, not a pull request or a tag.' : ''}`;
    problems.push({ code: 'detached-head', message: 'HEAD is not on a branch.', fix });
  } else if (allowed && !options.force && !state.missingBranches && !matchesName(allowed, branch ?? 'HEAD')) {
    const message = `Releases are made from ${listed(allowed, 8)}, and this is ${branch ?? 'a detached HEAD'}.`;
    problems.push({
      code: 'branch-not-allowed',
      message,
      fix: 'Switch to an allowed branch, or pass --force.',
      actions: ['force'],
    });
  }
  return [...problems, ...(state.hasIdentity ? [] : noIdentity().problems)];
}
