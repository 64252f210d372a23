// Each adapter loads when it is first needed.
import type { Activity } from '../support/activity';
import { needsSystemGit } from './choose-adapter';
import { RemoteError } from './remote-error';
import type { Adapter, GitRemote, GitWriter, Repository } from './types';

export async function writerFor(repository: Repository, adapter: Adapter, activity: Activity): Promise<GitWriter> {
  // A journal may come from a machine that had git.
  if (adapter === 'system' && !repository.isGitInstalled)
    throw needsSystemGit('release', 'it was begun with system git');
  return adapter === 'system'
    ? (await import('./system/writer')).systemWriter(repository, activity)
    : (await import('./isomorphic/writer')).isomorphicWriter(repository);
}

/** All that is needed to reach a remote. It holds no credentials, so it can go into the journal. */
export interface RemoteAccess {
  remote: string;
  adapter: Adapter;
  timeoutSeconds: number;
}

export async function remoteFor(
  repository: Repository,
  { remote, adapter, timeoutSeconds }: RemoteAccess,
  activity: Activity,
): Promise<GitRemote> {
  if (adapter === 'system' && !repository.isGitInstalled)
    throw new RemoteError('unreachable', 'only system git can talk to it, and none is installed');
  const connect =
    adapter === 'system'
      ? (await import('./system/remote')).systemRemote
      : (await import('./isomorphic/remote')).isomorphicRemote;
  const connection = connect(repository, remote, timeoutSeconds * 1000, activity);
  if (adapter === 'system' || !repository.hasSystemGit) return connection;
  return {
    ...connection,
    async push(...args) {
      try {
        await connection.push(...args);
      } catch (error) {
        // A server may list its refs for anyone, and ask for the login only now. Git's credential helpers may have it.
        if (!(error instanceof RemoteError && error.fault === 'credentials')) throw error;
        activity.onOutput?.('The server wants credentials, so system git takes over.\n');
        // This step does not have the terminal, so git cannot prompt.
        const silent = { ...activity, mayPrompt: false };
        await (await remoteFor(repository, { remote, adapter: 'system', timeoutSeconds }, silent)).push(...args);
      }
    },
  };
}
