// Which forge runs at which host, and which token variables are meant for it, as the environment tells.
export type Forge = 'github' | 'gitlab' | 'gitea';

export interface Server {
  forge: Forge;
  /** With its scheme, and its path if it has one: `https://example.com/gitlab`. */
  url: string;
  /** The variables that may hold its token, best first. */
  tokens: string[];
  /** The root of its API, where a variable names one. */
  apiUrl?: string;
  /** Its host for ssh, where a variable names one. */
  sshHost?: string;
}

const GITHUB_TOKENS = ['GITHUB_TOKEN', 'GH_TOKEN'];
const ENTERPRISE_TOKENS = ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

/** A bare host name means HTTPS, so a token goes over plain HTTP only where the user spelled that out. */
function webUrl(host: string | undefined): string | undefined {
  const url = host?.includes('://') ? host : `https://${host}`;
  return host && /^https?:/.test(url) && URL.canParse(url) ? new URL(url).href.replace(/\/+$/, '') : undefined;
}

/** Whether scheme, host and port all match. */
export function isAt(url: string, host: string | undefined): boolean {
  const named = webUrl(host);
  return (
    named !== undefined && /^https?:/.test(url) && URL.canParse(url) && new URL(named).origin === new URL(url).origin
  );
}

/** github.com and `<name>.ghe.com`, as opposed to an Enterprise Server. */
export const isGitHubCloud = (url: string): boolean => /^https:\/\/(github|[^./]+\.ghe)\.com$/.test(url);

/** A host may be listed twice. Its first entry says which forge it is. */
export function knownServers(env: NodeJS.ProcessEnv): Server[] {
  const [gitea, forgejo, ghHost, apiUrl] = [
    env.GITEA_SERVER_URL,
    env.FORGEJO_SERVER_URL,
    env.GH_HOST,
    env.GITHUB_API_URL,
  ].map(webUrl);
  // An Enterprise Server's API is at <server>/api/v3, and Gitea's at <server>/api/v1.
  const actions = webUrl(env.GITHUB_SERVER_URL) ?? /^(.+)\/api\/v[13]$/.exec(apiUrl ?? '')?.[1];
  // Gitea and Forgejo Actions put their own server and the job's token into GitHub's variables.
  const isGiteaJob = [env.GITEA_ACTIONS, env.FORGEJO_ACTIONS].includes('true') || apiUrl?.endsWith('/api/v1');
  const enterprise = isGiteaJob ? [ghHost] : [ghHost, actions];
  const cloudHost = ghHost !== undefined && isGitHubCloud(ghHost) ? ghHost : 'https://github.com';

  const servers: (Omit<Server, 'url'> & { url: string | undefined })[] = [
    { forge: 'gitea', url: gitea ?? (isGiteaJob ? actions : undefined), tokens: ['GITEA_TOKEN'] },
    { forge: 'gitea', url: forgejo, tokens: ['FORGEJO_TOKEN'] },
    {
      forge: 'gitlab',
      url: webUrl(env.CI_SERVER_URL) ?? webUrl(env.GITLAB_HOST) ?? 'https://gitlab.com',
      tokens: ['GITLAB_TOKEN', 'GL_TOKEN'],
      ...(env.CI_SERVER_URL && { apiUrl: webUrl(env.CI_API_V4_URL), sshHost: env.CI_SERVER_SHELL_SSH_HOST }),
    },
    { forge: 'github', url: enterprise.find((url) => url && !isGitHubCloud(url)), tokens: ENTERPRISE_TOKENS },
    isGiteaJob
      ? { forge: 'gitea', url: actions, tokens: ['GITHUB_TOKEN'], apiUrl }
      : { forge: 'github', url: actions ?? cloudHost, tokens: GITHUB_TOKENS, apiUrl },
  ];
  // A variable that is set to something unreadable must not send its token to the public host instead.
  const isUnreadable = (...names: string[]): boolean => names.some((name) => env[name] && !webUrl(env[name]));
  const unreadable = [
    isUnreadable('CI_SERVER_URL', 'GITLAB_HOST') && 'gitlab',
    isUnreadable('GITHUB_SERVER_URL', 'GH_HOST') && 'github',
  ];
  return servers.filter((server): server is Server => server.url !== undefined && !unreadable.includes(server.forge));
}

export function serversAt(url: string, env: NodeJS.ProcessEnv): Server[] {
  return knownServers(env).filter((server) => isAt(url, server.url));
}

const HOST_NAMES: [RegExp, Forge][] = [
  [/^github\.|\.ghe\.com$/, 'github'],
  [/^gitlab\./, 'gitlab'],
  [/^(gitea|forgejo)\.|^codeberg\.org$/, 'gitea'],
];

export const forgeByName = (host: string): Forge | undefined => HOST_NAMES.find(([name]) => name.test(host))?.[1];

/**
 * A GitLab Runner's `clone_url` gives the job's project another address. If `url` is that address, returns the
 * project's page.
 */
export function projectBehindCloneUrl(url: string, env: NodeJS.ProcessEnv): string | undefined {
  const { CI_PROJECT_URL: page, CI_REPOSITORY_URL: cloned, CI_JOB_TOKEN: token } = env;
  if (!page || !token || !/^https?:/.test(url) || !URL.canParse(url) || isAt(url, env.CI_SERVER_URL)) return undefined;
  const { password, pathname } = new URL(url);
  const isFromRunner = password === token || isAt(url, cloned);
  return isFromRunner && pathname.endsWith(`/${env.CI_PROJECT_PATH}.git`) ? page : undefined;
}
