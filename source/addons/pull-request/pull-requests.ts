// The pull requests of one release branch, on its forge.
import type { PullRequestResult } from '../../execute/progress';
import { tokenFor, type Forge } from '../../git/tokens';
import type { PullRequestRoute, PullRequestText } from '../../plan/step';
import { pluck } from '../../support/collections';
import { assertRecoverable, failure } from '../../support/problem';
import { listed } from '../../support/text';
import { ForgeClient, type ClientOptions } from '../forge/client';
import { pullRequestApis, type PullRequest } from './forge-apis';
import { isRouteOf } from './route';

/** Gitea cannot list by branch, so only this many closed ones are searched for the last merges. */
const MAX_CLOSED = 200;
const RECENT_MERGES = 5;
const LABEL_COLOR = '#ededed';
/** GitLab and Gitea mark a draft in its title. */
const DRAFT = /^(\[(draft|wip)\]|\(draft\)|(draft|wip):) */i;

type Proposed = Required<PullRequestResult> & Pick<PullRequest, 'labels'>;

export class PullRequests {
  private readonly api: (typeof pullRequestApis)[Forge];

  private constructor(
    private readonly client: ForgeClient,
    private readonly route: PullRequestRoute,
  ) {
    this.api = pullRequestApis[client.site.type];
  }

  /** Undefined if the forge is not known, or there is no token. A GitLab job's own token may not write merge requests. */
  static of(route: PullRequestRoute, env: NodeJS.ProcessEnv, options: ClientOptions): PullRequests | undefined {
    const { forge } = route;
    const client = forge && tokenFor(forge.url, env) && ForgeClient.open(forge, env, options);
    return client ? new PullRequests(client, route) : undefined;
  }

  async findOpen(): Promise<PullRequest | undefined> {
    for await (const pull of this.list('open', Infinity)) return pull;
    return undefined;
  }

  async lastMerged(): Promise<PullRequest[]> {
    const merged: PullRequest[] = [];
    for await (const pull of this.list('merged', MAX_CLOSED)) if (merged.push(pull) === RECENT_MERGES) break;
    return merged;
  }

  /** With the separate ones of each package or group. */
  async all(state: 'open' | 'merged'): Promise<PullRequest[]> {
    const found: PullRequest[] = [];
    for await (const pull of this.list(state, state === 'open' ? Infinity : MAX_CLOSED, true)) found.push(pull);
    return found;
  }

  /** Opens the pull request, or gives the open one this text. */
  async propose(text: PullRequestText): Promise<Proposed> {
    const open = await this.findOpen();
    if (open) return this.update(open, text);
    const { noun, path, isEarly } = this.api;
    const json = { ...this.api.branches(this.route), ...this.api.text(text) };
    try {
      const call = { action: `open the ${noun}`, path, json, accepts: this.isPull, isEarly };
      return resultOf(this.api.parse(await this.client.read<never>({ ...call, method: 'POST' })), 'opened');
    } catch (error) {
      assertRecoverable(error);
      // Another job may have been quicker, or only the answer was lost.
      const opened = await this.findOpen().catch(() => undefined);
      if (opened) return this.update(opened, text);
      if (!error.message.includes('not permitted to create')) throw error;
      const fix = 'Under Settings, Actions, General, allow GitHub Actions to create pull requests.';
      throw failure('forge-refused', error.message, fix);
    }
  }

  async close(): Promise<Proposed | undefined> {
    const open = await this.findOpen();
    if (open) await this.change(open, 'close', this.api.close, ({ state }) => state === 'closed');
    return open && resultOf(open, 'closed');
  }

  /** Adds those that it lacks, and takes none away. */
  async label({ number, labels: present }: Proposed, wanted: readonly string[]): Promise<void> {
    const lacking = (has: readonly string[]): string[] =>
      wanted.filter((name) => !has.some((other) => other.toLowerCase() === name.toLowerCase()));
    let missing = lacking(present);
    if (missing.length > 0) missing = lacking(await this.addLabels(number, missing));
    // Gitea passes over a label that the repository lacks. The others create it.
    if (missing.length > 0 && this.client.site.type === 'gitea') {
      for (const name of missing) {
        const json = { name, color: LABEL_COLOR };
        const accepts = (made: { name?: string }): boolean => made.name === name;
        await this.client.send({ action: `create the label ${name}`, method: 'POST', path: '/labels', json, accepts });
      }
      missing = lacking(await this.addLabels(number, missing));
    }
    if (missing.length > 0)
      throw failure('forge-refused', `The forge did not add ${listed(missing)}.`, 'Use a token that may set labels.');
  }

  /** Gives all the labels that it has then. */
  private async addLabels(number: number, labels: string[]): Promise<string[]> {
    const { api, client } = this;
    const action = `label ${api.noun} ${number}`;
    if (client.site.type === 'gitlab') {
      const call = { action, path: `${api.path}/${number}`, json: { add_labels: labels.join() }, accepts: this.isPull };
      return api.parse(await client.read<never>({ ...call, method: 'PUT' })).labels;
    }
    const call = { action, path: `/issues/${number}/labels`, json: { labels }, accepts: Array.isArray };
    return pluck(await client.read<{ name: string }[]>({ ...call, method: 'POST' }), 'name');
  }

  private async update(open: PullRequest, text: PullRequestText): Promise<Proposed> {
    const title = (DRAFT.exec(open.title)?.[0] ?? '') + text.title;
    if (open.title === title && open.body.replaceAll('\r\n', '\n').trim() === text.body.trim())
      return resultOf(open, 'unchanged');
    await this.change(open, 'update', this.api.text({ ...text, title }), () => true);
    return resultOf(open, 'updated');
  }

  private async change(
    { number }: PullRequest,
    verb: string,
    json: object,
    isChanged: (pull: PullRequest) => boolean,
  ): Promise<void> {
    const { noun, path, updateMethod: method } = this.api;
    const accepts = (data: never): boolean => this.isPull(data) && isChanged(this.api.parse(data));
    await this.client.send<never>({
      action: `${verb} ${noun} ${number}`,
      method,
      path: `${path}/${number}`,
      json,
      accepts,
    });
  }

  private readonly isPull = (data: never): boolean => {
    const { number, url } = this.api.parse(data);
    return typeof number === 'number' && typeof url === 'string';
  };

  /** Anyone can give a fork's branch the same name, so those from forks are left out. */
  private async *list(state: 'open' | 'merged', limit: number, withSeparate = false): AsyncGenerator<PullRequest> {
    const { api, client, route } = this;
    const owner = client.site.url.split('/').at(-2) ?? '';
    const query = new URLSearchParams(api.query(state, withSeparate ? { base: route.base } : route, owner));
    const isOurs = ({ branch, base, isFromFork }: PullRequest): boolean =>
      (withSeparate ? isRouteOf(route, branch) : branch === route.branch) && base === route.base && !isFromFork;
    let seen = 0;
    for await (const { items } of client.pages<never>(
      `list the ${api.noun}s`,
      `${api.path}?${query.toString()}`,
      this.isPull,
    )) {
      yield* items.map((data) => api.parse(data)).filter((pull) => pull.state === state && isOurs(pull));
      if ((seen += items.length) >= limit) return;
    }
  }
}

const resultOf = ({ number, url, labels }: PullRequest, action: Proposed['action']): Proposed => ({
  action,
  number,
  url,
  labels,
});
