// From a remote's URL to its forge, its web page and its API.
import { isIP } from 'node:net';
import { remoteUrls, writtenUrls } from '../../git/push-target';
import { forgeByName, knownServers, projectBehindCloneUrl, serversAt, type Forge } from '../../git/servers';
import { sshHostName } from '../../git/ssh-host';
import type { Head } from '../../git/types';
import type { ForgeSite } from '../../plan/step';
import type { Checkout } from '../../project/project';
import { targetOf } from '../../project/remote';
import { unique } from '../../support/collections';
import { forges } from './forges';

/** The forge that the config names, or else the one that the push goes to. Undefined if it cannot be told. */
export function forgeOf(project: Checkout & { head: Head }): ForgeSite | undefined {
  const { repository, config } = project;
  const remote = targetOf(project, project.head)?.remote ?? '';
  // `insteadOf` may spell out a short name (gh:a/b), or lead from the forge's URL to a mirror that is no forge.
  const urls = [...remoteUrls(repository, remote).slice(0, 1), ...writtenUrls(repository, remote).slice(0, 1)];
  for (const url of config.forge?.url ? [config.forge.url] : unique(urls)) {
    const address = config.forge?.url ?? projectBehindCloneUrl(url, repository.env) ?? url;
    const site = findForge(address, repository.env, config.forge?.type, (alias) => sshHostName(repository, alias));
    if (site) return site;
  }
  return undefined;
}

/** The forge of a remote's URL or a web page. `hostOf` resolves an ssh alias. */
export function findForge(
  address: string,
  env: NodeJS.ProcessEnv,
  given?: Forge,
  hostOf = (alias: string): string => alias,
): ForgeSite | undefined {
  const pages = /^https?:\/\//.test(address) ? [address] : pagesOfSshUrl(address, env, hostOf);
  return pages.map((page) => (URL.canParse(page) ? siteAt(new URL(page), env, given) : undefined)).find(Boolean);
}

function siteAt(page: URL, env: NodeJS.ProcessEnv, given?: Forge): ForgeSite | undefined {
  const servers = serversAt(page.href, env);
  const type = given ?? servers[0]?.forge ?? forgeByName(page.hostname);
  const path = page.pathname.replace(/^\/+|(\.git)?\/*$/g, '');
  if (!type || !path.includes('/')) return undefined;
  const url = `${page.origin}/${path}`;
  const named = servers.filter((server) => server.forge === type && url.startsWith(`${server.url}/`));
  // In https://host/a/b/c, `a` may be GitLab's own path or a group. Only CI_SERVER_URL can tell.
  const server = type === 'gitlab' ? (named[0]?.url ?? page.origin) : url.replace(/(\/[^/]+){2}$/, '');
  const apiUrl = named.find(({ apiUrl }) => apiUrl)?.apiUrl ?? forges[type].apiUrl(server);
  return { type, url, releasesUrl: forges[type].releasesUrl(apiUrl, url.slice(server.length + 1)) };
}

/** The web pages that an ssh URL may belong to, the likeliest first. */
function pagesOfSshUrl(address: string, env: NodeJS.ProcessEnv, hostOf: (alias: string) => string): string[] {
  const [, name, path] =
    /^(?:git\+)?(?:ssh|git):\/\/(?:[^@/]+@)?([\w.-]+)(?::\d+)?\/(.+)/.exec(address) ??
    /^(?:[^@/]+@)?([\w.-]{2,}):(?!\/\/)\/?(.+)/.exec(address) ??
    [];
  if (!name) return [];
  // A variable that names the host also knows its scheme, port and path.
  const named = (host: string): string | undefined =>
    knownServers(env).find(({ url, sshHost }) => [new URL(url).hostname, sshHost].includes(host))?.url;
  const hosts = (named(name) ? [name] : unique([hostOf(name), name])).map((host) =>
    // ssh.github.com is the host for port 443. `github.com-work` is the usual alias for a second account.
    named(host) ? host : host.replace(/^(alt)?ssh\./, '').replace(/(?<=\.(com|org))[-_][^.]*$/, ''),
  );
  // An alias that leads to a bare address is more likely the web host itself.
  const likely = hosts.filter((host) => host === name || named(host) !== undefined || !isIP(host));
  return likely.map((host) => `${named(host) ?? `https://${host}`}/${path}`);
}
