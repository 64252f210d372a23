// Pulls or fetches tags for the wizard. Each function returns a proposal, and no ref moves until that is applied.
import { assertIdle, withRunLock } from '../execute/execute';
import { activityOf, type Host } from '../execute/progress';
import { withRemoteErrors } from '../execute/steps/push';
import { remoteFor } from '../git/adapters';
import { needsSystemGit } from '../git/choose-adapter';
import { operationRefusal, operationUnderWay } from '../git/git-dir';
import { refMoved } from '../git/locks';
import { isNamedRemote } from '../git/push-target';
import { branchRef, tagRef } from '../git/ref-name';
import { git, tryGit } from '../git/system/command';
import type { GitRemote } from '../git/types';
import type { Project } from '../project/project';
import { networkTimeout, targetOf } from '../project/remote';
import { failure, refusal } from '../support/problem';
import { count, listed } from '../support/text';

export interface SyncProposal {
  /** What will be done, as a sentence without its full stop. */
  title: string;
  /** The commits or tags that it brings. */
  details: string[];
  /** What to tell afterwards. */
  done: string;
  /** It makes a commit, for which a signer may prompt. */
  makesCommit?: boolean;
  apply: (host: Host) => Promise<void>;
}

/** So that a command line stays short enough for Windows. */
const TAGS_AT_ONCE = 100;

/** Downloads go through system git, which has the user's logins. */
function withRemote<T>(project: Project, host: Host, work: (remote: GitRemote) => Promise<T>): Promise<T> {
  const remote = targetOf(project, project.head)?.remote;
  if (remote === undefined)
    throw refusal('no-remote', 'This repository has no remote.', 'Add one with git remote add.');
  if (!project.repository.hasSystemGit) throw needsSystemGit('fetch', 'isomorphic-git is only used to push');
  const access = { remote, adapter: 'system', timeoutSeconds: networkTimeout(project) } as const;
  return withRemoteErrors(remote, async () => work(await remoteFor(project.repository, access, activityOf(host))));
}

async function missingTags(project: Project, refs: ReadonlyMap<string, string>): Promise<string[]> {
  const { stdout } = await tryGit(project.repository, ['for-each-ref', '--format=%(refname)', tagRef('')]);
  const local = new Set(stdout.toString().split('\n'));
  return [...refs.keys()].filter((ref) => ref.startsWith(tagRef('')) && !local.has(ref));
}

/** Only tags that are missing here are asked for, so none is ever replaced. */
async function fetchTags(remote: GitRemote, refs: readonly string[]): Promise<void> {
  for (let at = 0; at < refs.length; at += TAGS_AT_ONCE)
    await remote.fetch?.(...refs.slice(at, at + TAGS_AT_ONCE).map((ref) => `${ref}:${ref}`));
}

const tagNames = (refs: readonly string[]): string[] => refs.map((ref) => ref.slice(tagRef('').length));

export async function proposeFetchingTags(project: Project, host: Host): Promise<SyncProposal> {
  const missing = await missingTags(project, await withRemote(project, host, (remote) => remote.list()));
  const name = targetOf(project, project.head)?.remote;
  if (missing.length === 0)
    throw failure('missing-tags', `${name} has no tag that is missing here.`, 'The tag may never have been pushed.');
  return {
    title: `Fetch ${count(missing.length, 'tag')} from ${name}. No tag here is changed`,
    details: tagNames(missing),
    done: `Fetched ${listed(tagNames(missing))}.`,
    apply: (applying) => withRemote(project, applying, (remote) => fetchTags(remote, missing)),
  };
}

/** A fast-forward where that is possible, else a merge. Neither rewrites a commit or touches an uncommitted edit. */
export async function proposePull(project: Project, host: Host): Promise<SyncProposal> {
  const { repository, head } = project;
  const { remote: name = '', branch } = targetOf(project, head) ?? {};
  if (head.branch === undefined || branch === undefined)
    throw refusal('detached-head', 'HEAD is not on a branch.', 'Run git switch <branch>.');
  const place = `${name}/${branch}`;
  const refs = await withRemote(project, host, async (remote) => {
    const listing = await remote.list();
    await remote.fetch?.(branchRef(branch));
    return listing;
  });
  const tip = refs.get(branchRef(branch)) ?? head.commit;
  const [incoming, own, tags] = await Promise.all([
    commitsIn(project, `${head.commit}..${tip}`),
    commitsIn(project, `${tip}..${head.commit}`),
    missingTags(project, refs),
  ]);
  const makesCommit = own.length > 0 && incoming.length > 0;
  if (makesCommit) await assertMayMerge(project, place, own.length);
  const commits = count(incoming.length, 'commit');
  return {
    title: makesCommit
      ? `Merge ${commits} from ${place} into ${head.branch}, which has ${own.length} of its own. On a conflict, nothing changes`
      : incoming.length > 0
        ? `Fast-forward ${head.branch} by ${commits} from ${place}`
        : `Fetch from ${name}. ${head.branch} has all its commits already`,
    details: [...incoming, ...tagNames(tags).map((tag) => `the tag ${tag}`)],
    done:
      incoming.length > 0 ? `${makesCommit ? 'Merged' : 'Pulled'} ${commits} from ${place}.` : `Fetched from ${name}.`,
    makesCommit,
    async apply(applying) {
      assertIdle(repository);
      const tracking = isNamedRemote(repository, name) ? [`+${branchRef(branch)}:refs/remotes/${place}`] : [];
      await withRemote(project, applying, async (remote) => {
        if (tracking.length > 0) await remote.fetch?.(...tracking);
        await fetchTags(remote, tags);
      });
      await withRunLock(repository, () => merge(project, tip, makesCommit ? place : undefined));
    },
  };
}

/** Each commit as its id and subject. This runs git directly, since the reader has cached these commits as missing. */
async function commitsIn({ repository }: Project, range: string): Promise<string[]> {
  const output = await git(repository, ['log', '--no-show-signature', '--no-color', '--format=%h %s', range, '--']);
  return output.toString().split('\n').filter(Boolean);
}

async function assertMayMerge({ repository, head }: Project, place: string, ownCommits: number): Promise<void> {
  const { config, reader } = repository;
  const cause = `${head.branch} has ${count(ownCommits, 'commit')} that ${place} lacks, so it cannot be fast-forwarded`;
  const rebase = config.get(`branch.${head.branch}.rebase`) ?? config.get('pull.rebase') ?? 'false';
  if (!/^(false|no|off|0)$/i.test(rebase) || config.get('pull.ff') === 'only')
    throw refusal('behind-remote', `${cause}, and git is set not to merge.`, 'Run git pull --rebase yourself.');
  // Aborting a merge may lose edits that were there before it.
  if ((await reader.status()).length > 0)
    throw refusal('dirty-tree', `${cause}, and a merge needs a clean work tree.`, 'Commit or stash your edits first.');
}

/** `place` names the other branch in a merge commit. Without it, only a fast-forward is made. */
async function merge({ repository, head }: Project, tip: string, place?: string): Promise<void> {
  const operation = operationUnderWay(repository);
  if (operation) throw operationRefusal(operation);
  const { stdout } = await tryGit(repository, ['rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD']);
  if (stdout.toString().trim() !== `${head.commit}\n${branchRef(head.branch ?? '')}`) throw refMoved('HEAD');
  if (place && (await git(repository, ['status', '--porcelain', '--untracked-files=no'])).length > 0)
    throw refusal('dirty-tree', 'A merge needs a clean work tree.', 'Commit or stash your edits first.');
  const how = place ? ['--no-ff', '--no-edit', '-m', `Merge remote-tracking branch '${place}'`] : ['--ff-only'];
  try {
    await git(repository, ['-c', 'merge.autoStash=false', 'merge', '--no-overwrite-ignore', ...how, tip]);
  } catch (error) {
    if (!operationUnderWay(repository)) throw error;
    const conflicts = await git(repository, ['diff', '--name-only', '--diff-filter=U']);
    await git(repository, ['merge', '--abort']);
    const paths = conflicts.toString().split('\n').filter(Boolean);
    if (paths.length === 0) throw error;
    throw failure(
      'conflicts',
      `The merge of ${place} has conflicts in ${listed(paths)}, so it was taken back.`,
      'Run git pull yourself, and resolve them.',
    );
  }
}
