export type Forge = 'github' | 'gitlab' | 'gitea';

export interface Token {
  /** The user name that goes with it in HTTP basic authentication. */
  user: string;
  secret: string;
}

/** Each forge's token variables, and the variables that name its host when that is not the public one. */
const FORGES: Record<Forge, { tokens: string[]; hosts: string[]; publicHost?: string; user: string }> = {
  github: {
    tokens: ['GITHUB_TOKEN', 'GH_TOKEN'],
    hosts: ['GITHUB_SERVER_URL', 'GH_HOST'],
    publicHost: 'github.com',
    user: 'x-access-token',
  },
  gitlab: {
    tokens: ['GITLAB_TOKEN', 'GL_TOKEN'],
    hosts: ['CI_SERVER_URL', 'GITLAB_HOST'],
    publicHost: 'gitlab.com',
    user: 'oauth2',
  },
  gitea: { tokens: ['GITEA_TOKEN'], hosts: ['GITEA_SERVER_URL'], user: 'oauth2' },
};

/** A bare host name means HTTPS, so a token goes over plain HTTP only where the user spelled that out. */
function isAt(url: string, host: string | undefined): boolean {
  const named = host?.includes('://') ? host : `https://${host}`;
  return (
    Boolean(host) &&
    /^https?:/.test(url) &&
    URL.canParse(url) &&
    URL.canParse(named) &&
    new URL(named).origin === new URL(url).origin
  );
}

/** The forge that the environment, or a well-known host name, says is at this URL. */
export function forgeAt(url: string, env: NodeJS.ProcessEnv): Forge | undefined {
  return (['gitea', 'gitlab', 'github'] as const).find((forge) => {
    const { hosts, publicHost } = FORGES[forge];
    return isAt(url, hosts.map((name) => env[name]).find(Boolean) ?? publicHost);
  });
}

/** The token that is meant for this URL's host. No other is ever given out. */
export function tokenFor(url: string, env: NodeJS.ProcessEnv): Token | undefined {
  if (env.RELEASE_WIZARD_TOKEN && isAt(url, env.RELEASE_WIZARD_TOKEN_HOST))
    return { user: 'oauth2', secret: env.RELEASE_WIZARD_TOKEN };
  const forge = forgeAt(url, env);
  const secret = forge && FORGES[forge].tokens.map((name) => env[name]).find(Boolean);
  return secret ? { user: FORGES[forge].user, secret } : undefined;
}
