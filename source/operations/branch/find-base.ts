// What `--since` names, and which commits HEAD has beyond it.
import { shallowCommits } from '../../git/git-dir';
import { noCommits } from '../../git/open';
import { isNamedRemote, pushTarget } from '../../git/push-target';
import { branchRef, isValidRefName, tagRef } from '../../git/ref-name';
import type { Commit, Repository } from '../../git/types';
import type { Checkout } from '../../project/project';
import { isDefined } from '../../support/collections';
import { refusal, usageError } from '../../support/problem';

export interface Base {
  commit: string;
  /** The branch that a merge would go into, if that is known. */
  branch?: string;
  head: string;
  /** The latest commit that it shares with HEAD. */
  fork: string;
  /** Those that only HEAD has, with their files. */
  added: Commit[];
}

export async function findBase({ repository, config }: Checkout, ref: string): Promise<Base> {
  const { reader, env } = repository;
  if (ref.trim() === '' || ref.includes('\n'))
    throw usageError(
      'bad-usage',
      '--since needs a branch, a tag or a commit.',
      'In CI, run it only for pull requests, since other jobs have no base branch.',
    );
  const head = (await reader.head()).commit;
  if (head === undefined) throw noCommits();
  const [, first = '', rest] = /^(?:refs\/remotes\/)?([^/]+)\/(.+)/.exec(ref) ?? [];
  const named = rest !== undefined && isNamedRemote(repository, first);
  const remote = named ? first : (pushTarget(repository, undefined, config.remote)?.remote ?? 'origin');
  const name = named ? rest : ref.replace(/^refs\/heads\//, '');
  const tracking = `refs/remotes/${remote}/${name}`;
  // A job's checkout has origin/main, and no main.
  const isBranchName = isValidRefName(name) && name !== 'HEAD';
  const local = isBranchName && !named ? await reader.resolve(branchRef(name)) : undefined;
  const branchTip = local ?? (isBranchName ? await reader.resolve(tracking) : undefined);
  const commit = branchTip ?? (await commitNamed(repository, ref));

  const edge = shallowCommits(repository);
  const deepen = env.GITLAB_CI
    ? 'Set GIT_DEPTH to 0 for this job.'
    : env.GITHUB_ACTIONS
      ? 'Give actions/checkout fetch-depth: 0.'
      : 'Run git fetch --unshallow --tags.';
  if (commit === undefined) {
    const fetch = `git fetch ${remote} ${/^[0-9a-f]{40,64}$/.test(name) ? name : `${name}:${tracking}`}`;
    throw usageError(
      'unknown-ref',
      `This ${edge.size > 0 ? 'shallow clone' : 'repository'} has no branch, tag or commit "${ref}".`,
      `${edge.size > 0 ? deepen : 'Check the name.'}${isBranchName ? ` If it is not fetched, run ${fetch}` : ''}`,
    );
  }
  const [fork, added] = await Promise.all([
    reader.commonAncestor([commit, head]),
    reader.log({ from: head, exclude: [commit], withFiles: true }),
  ]);
  if (edge.size > 0 && (fork === undefined || added.some(({ oid }) => edge.has(oid))))
    throw refusal('shallow-history', `This clone is shallow, and does not show where HEAD left ${ref}.`, deepen);
  if (fork === undefined)
    throw usageError('unknown-ref', `${ref} shares no history with HEAD.`, 'Name the branch that HEAD started from.');
  const inCi = [env.GITHUB_BASE_REF, env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME].find(Boolean);
  return { commit, branch: branchTip ? name : inCi, head, fork, added };
}

/** System git also knows revisions such as HEAD~2. */
async function commitNamed({ reader, hasSystemGit }: Repository, ref: string): Promise<string | undefined> {
  const tag = (await reader.tags()).find(({ name }) => name === ref || tagRef(name) === ref);
  return (
    tag?.commit ?? (hasSystemGit || ref.length >= 4 ? (await reader.findCommits([ref])).find(isDefined) : undefined)
  );
}
