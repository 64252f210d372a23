import type { Activity } from '../../support/activity';
import { pluck } from '../../support/collections';
import type { RunResult } from '../../support/process';
import { activeHooks } from '../hooks';
import { isNamedRemote, remoteUrls, rewriteUrl, writtenUrls } from '../push-target';
import { DEADLINE_FACTOR, isProgress, RemoteError, timedOut } from '../remote-error';
import { tokenHelper } from '../tokens';
import type { GitRemote, RefUpdate, Repository } from '../types';
import { tryGit } from './command';

const NEEDS_CREDENTIALS =
  /could not read (Username|Password)|Authentication failed|Permission denied \(|Host key verification failed|terminal prompts disabled|returned error: 40[13]/;
const NEVER_CONNECTED =
  /Could not resolve|Connection refused|Failed to connect|Couldn't connect|not appear to be a git repository|not found|No route to host/;

export function systemRemote(repository: Repository, remote: string, timeoutMs: number, activity: Activity): GitRemote {
  const { mayPrompt, signal, tracker, onOutput } = activity;
  const [written = remote] = writtenUrls(repository, remote);
  const [url = remote] = remoteUrls(repository, remote);
  const helper = tokenHelper(repository, url);
  const isNamed = isNamedRemote(repository, remote);
  const destination = isNamed ? remote : written;

  async function run(args: string[], mayBeSilent: boolean, showsOutput: boolean): Promise<RunResult> {
    // Allow a longer silence while someone may be typing a passphrase, or a pre-push hook may be running tests.
    const silenceMs = timeoutMs * (mayBeSilent ? DEADLINE_FACTOR : 1);
    const result = await tryGit(repository, [...helper.args, ...args], {
      env: { ...helper.env, LANGUAGE: 'en', ...(!mayPrompt && { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' }) },
      isolated: !mayPrompt,
      signal,
      tracker,
      silenceMs,
      timeoutMs: silenceMs * DEADLINE_FACTOR,
      onOutput: (text, stream) =>
        showsOutput && (stream === 'stderr' || !/^To |\trefs|:refs\/|^Done/m.test(text)) && onOutput?.(text),
    });
    if (result.exceeded) throw timedOut();
    return result;
  }

  // Given a remote's name, ls-remote and fetch ignore its pushurl and pushInsteadOf.
  const unlessRewritten = repository.config.get(`remote.${remote}.pushurl`) ? written : destination;
  const target = url === rewriteUrl(repository, written) ? unlessRewritten : url;

  function send(updates: readonly RefUpdate[], flags: string[]): Promise<RunResult> {
    const leases = updates.flatMap((update) =>
      update.from !== undefined ? [`--force-with-lease=${update.ref}:${update.from}`] : [],
    );
    const refspecs = updates.map(({ ref, to }) =>
      to !== undefined && ref.startsWith('refs/tags/') ? `${ref}:${ref}` : `${to ?? ''}:${ref}`,
    );
    const mayBeSilent = Boolean(mayPrompt) || activeHooks(repository, ['pre-push']).length > 0;
    const noMirror = isNamed ? ['-c', `remote.${remote}.mirror=false`] : [];
    const push = [...noMirror, 'push', '--no-follow-tags', '--porcelain', '--progress'];
    return run([...push, ...flags, ...leases, '--', destination, ...refspecs], mayBeSilent, true);
  }

  return {
    async fetch(...refspecs) {
      const flags = ['--no-tags', '--refmap=', '--no-prune', '--no-recurse-submodules', '--progress'];
      const result = await run(
        ['-c', 'gc.auto=0', 'fetch', ...flags, '--', target, ...refspecs],
        Boolean(mayPrompt),
        false,
      );
      if (result.code !== 0) throw remoteError(result);
    },
    async list() {
      const result = await run(['ls-remote', '--heads', '--tags', '--refs', '--', target], Boolean(mayPrompt), false);
      if (result.code !== 0) throw remoteError(result);
      return new Map(
        [...result.stdout.toString().matchAll(/^(\w+)\t(.+)$/gm)].map(([, oid = '', ref = '']) => [ref, oid]),
      );
    },
    async push(updates, { verify }) {
      const flags = verify ? [] : ['--no-verify'];
      let result = await send(updates, ['--atomic', ...flags]);
      if (result.code !== 0 && result.stderr.includes('does not support --atomic')) {
        for (const kind of ['refs/heads/', 'refs/tags/']) {
          const part = updates.filter(({ ref }) => ref.startsWith(kind));
          if (part.length > 0 && (result = await send(part, flags)).code !== 0) break;
        }
      }
      if (result.code !== 0) throw remoteError(result);
    },
  };
}

function remoteError({ stdout, stderr }: RunResult): RemoteError {
  const failed = [...stdout.toString().matchAll(/^!\t.*:(\S+)\t(.*)$/gm)].map(([, ref = '', reason = '']) => ({
    ref,
    reason,
  }));
  const refused = failed.filter(
    ({ reason }) => /rejected/.test(reason) && !/atomic (push|transaction) fail/.test(reason),
  );
  const messages = stderr
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line && !isProgress(line) && !/^(hint:|error: failed to push|remote:$)/.test(line));
  const message =
    [...messages.slice(-8), ...refused.map(({ ref, reason }) => `${ref}: ${reason}`)].join('\n') ||
    'git gave no reason';
  if (failed.some(({ reason }) => /rejected/.test(reason)))
    return new RemoteError('rejected', message, pluck(refused, 'ref'));
  if (NEEDS_CREDENTIALS.test(stderr)) return new RemoteError('credentials', message);
  if (NEVER_CONNECTED.test(stderr)) return new RemoteError('unreachable', message);
  // When a pre-push hook fails, git prints only "failed to push some refs".
  const isHookVeto =
    failed.length === 0 && stderr.includes('failed to push some refs') && !/fatal:|RPC failed/.test(stderr);
  return new RemoteError(isHookVeto ? 'rejected' : 'interrupted', message);
}
