import { unique } from '../support/collections';
import { usageError } from '../support/problem';
import { withoutCredentials } from '../support/secrets';
import { escapeRegExp, listed } from '../support/text';
import { branchRef } from './ref-name';
import type { GitSetup } from './types';

export interface PushTarget {
  remote: string;
  /** Without credentials, for display. */
  url: string;
  /** The branch on the remote. Absent when HEAD is detached. */
  branch?: string;
}

function remoteNames({ config }: GitSetup): string[] {
  return unique(config.keysMatching(/^remote\..+\.(push)?url$/).map((key) => key.replace(/^remote\.|\.\w+$/g, '')));
}

/** Whether it is a remote's name, and not a URL that git's config gives in its place. */
export const isNamedRemote = (setup: GitSetup, remote: string): boolean => remoteNames(setup).includes(remote);

/** Where git goes for this URL: the longest prefix that a `url.<base>.insteadOf` names is replaced by that base. */
export function rewriteUrl({ config }: GitSetup, url: string, rule = 'insteadof'): string {
  const [longest] = config.entries
    .filter(([key, prefix]) => key.startsWith('url.') && key.endsWith(`.${rule}`) && url.startsWith(prefix))
    .sort(([, a], [, b]) => b.length - a.length);
  return longest ? longest[0].slice('url.'.length, -rule.length - 1) + url.slice(longest[1].length) : url;
}

/** The URLs that a push goes to, after `insteadOf` and `pushInsteadOf`, with any credentials in them. */
export function remoteUrls(setup: GitSetup, remote: string): string[] {
  const written = writtenUrls(setup, remote);
  // Git does not apply pushInsteadOf to a pushurl.
  const forPush = setup.config.get(`remote.${remote}.pushurl`)
    ? []
    : written.map((url) => rewriteUrl(setup, url, 'pushinsteadof')).filter((url, index) => url !== written[index]);
  return forPush.length > 0 ? forPush : written.map((url) => rewriteUrl(setup, url));
}

/** The same, as git's config spells them. Git must be given these, or it would rewrite them twice. */
export function writtenUrls(setup: GitSetup, remote: string): string[] {
  const { config } = setup;
  if (!isNamedRemote(setup, remote)) {
    const written = config.entries.filter(([key]) => /^(branch\..+\.(push)?remote|remote\.pushdefault)$/.test(key));
    return written
      .map(([, url]) => url)
      .filter((url) => withoutCredentials(url) === remote)
      .slice(-1);
  }
  const forPush = config.all(`remote.${remote}.pushurl`);
  return forPush.length > 0 ? forPush : config.all(`remote.${remote}.url`);
}

export interface PushRoute extends PushTarget {
  /**
   * `git push` would refuse to go there: the upstream has another name, and `push.default` is not `upstream`. Only the
   * release's own commits may be sent.
   */
  takesOnlyRelease?: boolean;
  /** A push refspec sends the branch to something that is no branch, such as Gerrit's `refs/for/main`. */
  otherRef?: string;
}

/** Where `git push` would send this branch. Undefined if the repository has no remote. */
export function pushTarget(setup: GitSetup, branch: string | undefined, named?: string): PushRoute | undefined {
  const { config } = setup;
  const names = remoteNames(setup);
  if (named !== undefined && !names.includes(named)) {
    const fix = names.length > 0 ? `Choose one of: ${listed(names, 8)}.` : `Add it with git remote add ${named} <url>.`;
    throw usageError('unknown-remote', `This repository has no remote named "${named}".`, fix);
  }
  const upstream = config.get(`branch.${branch}.remote`);
  const configured = [config.get(`branch.${branch}.pushremote`), config.get('remote.pushdefault'), upstream];
  // "." is this repository, as for a branch that tracks a local one.
  const chosen =
    named ?? configured.find((name) => name && name !== '.') ?? (names.includes('origin') ? 'origin' : names[0]);
  if (chosen === undefined) return undefined;
  const remote = withoutCredentials(chosen);
  const target = { remote, url: withoutCredentials(remoteUrls(setup, remote)[0] ?? '') };
  if (branch === undefined) return target;

  const mapped = mappedRef(config.all(`remote.${remote}.push`), branch);
  if (mapped !== undefined)
    return { ...target, ...(branchName(mapped) ? { branch: branchName(mapped) } : { branch, otherRef: mapped }) };
  const mode = config.get('push.default') ?? 'simple';
  const tracked = chosen === upstream ? branchName(config.get(`branch.${branch}.merge`) ?? '') : undefined;
  if (tracked === undefined || tracked === branch || mode === 'current' || mode === 'matching')
    return { ...target, branch };
  return { ...target, branch: tracked, takesOnlyRelease: mode !== 'upstream' && mode !== 'tracking' };
}

const branchName = (ref: string): string | undefined => /^(?:refs\/heads\/|(?!refs\/))(.+)/.exec(ref)?.[1];

/** Where the first `remote.<name>.push` refspec that matches the branch sends it. */
function mappedRef(refspecs: readonly string[], branch: string): string | undefined {
  for (const refspec of refspecs) {
    const [source = '', destination = source] = refspec.replace(/^\+/, '').split(':');
    if ([branch, branchRef(branch), 'HEAD'].includes(source)) return destination === 'HEAD' ? branch : destination;
    const star = new RegExp(`^${source.split('*').map(escapeRegExp).join('(.*)')}$`).exec(branchRef(branch))?.[1];
    if (star !== undefined) return destination.replace('*', () => star);
  }
  return undefined;
}
