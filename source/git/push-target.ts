import { unique } from '../support/collections';
import { usageError } from '../support/problem';
import { withoutCredentials } from '../support/secrets';
import { listed } from '../support/text';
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

/** The URLs that a push goes to, with any credentials in them. */
export function remoteUrls({ config }: GitSetup, remote: string): string[] {
  const forPush = config.all(`remote.${remote}.pushurl`);
  return forPush.length > 0 ? forPush : config.all(`remote.${remote}.url`);
}

/** Where `git push` would send this branch. Undefined if the repository has no remote. */
export function pushTarget(setup: GitSetup, branch: string | undefined, named?: string): PushTarget | undefined {
  const { config } = setup;
  const names = remoteNames(setup);
  if (named !== undefined && !names.includes(named)) {
    const fix = names.length > 0 ? `Choose one of: ${listed(names, 8)}.` : `Add it with git remote add ${named} <url>.`;
    throw usageError('unknown-remote', `This repository has no remote named "${named}".`, fix);
  }
  const upstream = config.get(`branch.${branch}.remote`);
  const preferences = [
    named,
    config.get(`branch.${branch}.pushremote`),
    config.get('remote.pushdefault'),
    upstream,
    'origin',
    names[0],
  ];
  const remote = preferences.find((name) => name !== undefined && names.includes(name));
  if (remote === undefined) return undefined;
  const followsUpstream = remote === upstream && config.get('push.default') !== 'current';
  const tracked = followsUpstream
    ? /^refs\/heads\/(.+)/.exec(config.get(`branch.${branch}.merge`) ?? '')?.[1]
    : undefined;
  return { remote, url: withoutCredentials(remoteUrls(setup, remote)[0] ?? ''), branch: branch && (tracked ?? branch) };
}
