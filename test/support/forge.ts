// A stand-in for GitHub, GitLab and Gitea on loopback. It keeps state, and answers as their APIs are documented to.
import type { IncomingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { serveReleases, type StoredRelease } from './forge-releases';
import type { Repo } from './repo';
import { listen } from './server';

export const TOKEN = 'token-0123456789';
export const FORGE_TYPES = ['github', 'gitlab', 'gitea'] as const;
export type ForgeType = (typeof FORGE_TYPES)[number];

const SITES = {
  github: { variables: ['GITHUB_SERVER_URL', 'GITHUB_TOKEN'], api: '/api/v3/repos/lamps/lantern' },
  gitlab: { variables: ['CI_SERVER_URL', 'GITLAB_TOKEN'], api: '/api/v4/projects/lamps%2Flantern' },
  gitea: { variables: ['GITEA_SERVER_URL', 'GITEA_TOKEN'], api: '/api/v1/repos/lamps/lantern' },
};

export type Answer = [status: number, body?: unknown, headers?: Record<string, string>];

export interface Call {
  method: string;
  /** From the repository's API URL, such as `/releases/1`. */
  path: string;
  url: URL;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  json: ReturnType<typeof JSON.parse>;
  /** The route's groups, decoded. */
  params: string[];
}

/** An answer in place of the forge's own. `lost` does the work, and then drops the connection. A function runs just before the forge answers. */
type Fault = Answer | 'lost' | (() => void);

export class ForgeStandIn {
  origin = '';
  /** Lists are cut into pages of this size, whatever is asked for. */
  pageSize = 2;
  /** Each as "POST /releases". */
  readonly requests: string[] = [];
  readonly releases: StoredRelease[] = [];
  /** GitHub's setting: a published release takes no more files. */
  hasImmutableReleases = true;
  private readonly routes: [method: string, path: RegExp, handle: (call: Call) => Answer | Promise<Answer>][] = [];
  private readonly faults: [request: RegExp, fault: Fault][] = [];

  constructor(
    readonly type: ForgeType,
    /** The bare repository that it stands before. */
    readonly remote: Repo,
  ) {}

  /** The repository's page. */
  get url() {
    return `${this.origin}/lamps/lantern`;
  }

  get apiUrl() {
    return this.origin + SITES[this.type].api;
  }

  /** The variables that give a job this forge's token. */
  get env() {
    const [server, token] = SITES[this.type].variables;
    return { [server]: this.origin, [token]: TOKEN };
  }

  get writes() {
    return this.requests.filter((request) => !request.startsWith('GET '));
  }

  /** Adds a route, such as `on('PATCH /pulls/(\\d+)', …)`. */
  on(route: string, handle: (call: Call) => Answer | Promise<Answer>) {
    const [method, path] = route.split(' ');
    this.routes.push([method, new RegExp(`^${path}$`), handle]);
  }

  /** Each fault is used once, on the next request that matches, such as /^POST \/releases$/. */
  fail(request: RegExp, ...faults: Fault[]) {
    this.faults.push(...faults.map((fault): [RegExp, Fault] => [request, fault]));
  }

  /** The page of a list that the call asks for. */
  page({ url }: Call, items: unknown[]): Answer {
    const page = Number(url.searchParams.get('page') ?? 1);
    const next = new URL(url);
    next.searchParams.set('page', String(page + 1));
    const end = page * this.pageSize;
    return [200, items.slice(end - this.pageSize, end), end < items.length ? { link: `<${next}>; rel="next"` } : {}];
  }

  async start() {
    serveReleases(this);
    this.origin = await listen(async (request, response) => {
      const bytes = await buffer(request).catch(() => undefined);
      if (!bytes) return;
      const { method, headers } = request;
      const url = new URL(request.url, this.origin);
      const path = url.pathname.replace(SITES[this.type].api, '');
      const json = headers['content-type'] === 'application/json' ? JSON.parse(bytes.toString()) : undefined;
      this.requests.push(`${method} ${path}`);
      const at = this.faults.findIndex(([pattern]) => pattern.test(`${method} ${path}`));
      const fault = at === -1 ? undefined : this.faults.splice(at, 1)[0][1];
      if (typeof fault === 'function') fault();
      const call = { method, path, url, headers, bytes, json, params: [] };
      const [status, body, more] = Array.isArray(fault) ? fault : await this.answer(call);
      if (fault === 'lost') response.destroy();
      else response.writeHead(status, { 'content-type': 'application/json', ...more }).end(JSON.stringify(body));
    });
    return this;
  }

  private answer(call: Call): Answer | Promise<Answer> {
    const { authorization, 'job-token': jobToken } = call.headers;
    if (this.type === 'github' && call.headers['x-github-api-version'] !== '2022-11-28')
      return [400, { message: 'This stand-in plays only the API of 2022-11-28' }];
    if (authorization !== `Bearer ${TOKEN}` && jobToken !== TOKEN) return [401, { message: 'Bad credentials' }];
    for (const [method, path, handle] of this.routes) {
      const match = method === call.method && path.exec(call.path);
      if (match) return handle({ ...call, params: match.slice(1).map(decodeURIComponent) });
    }
    return [404, { message: 'Not Found' }];
  }
}

/** Gives the repository a remote, a forge before it, that forge's token, and a config that names it. */
export async function addForge(repo: Repo, type: ForgeType, config: object = {}) {
  const forge = await new ForgeStandIn(type, repo.addRemote()).start();
  repo.configure({ forge: { url: forge.url }, ...config }).git('push');
  Object.assign(repo.env, forge.env);
  return forge;
}
