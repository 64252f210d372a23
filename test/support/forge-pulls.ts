// The stand-in's routes for pull requests, and the buttons that a maintainer would press.
import type { components, operations } from '@octokit/openapi-types';
import { addForge, type Answer, type Call, type ForgeStandIn, type ForgeType } from './forge';
import type { Repo } from './repo';

type Schemas = components['schemas'];
type GitHubPull = Pick<
  Schemas['pull-request-simple'],
  'number' | 'html_url' | 'state' | 'title' | 'body' | 'merged_at' | 'merge_commit_sha'
> & { labels: { name: string }[] } & Record<
    'head' | 'base',
    Pick<Schemas['pull-request-simple']['head'], 'ref' | 'sha' | 'label'> & { repo: { id: number } }
  >;
type GitHubQuery = NonNullable<operations['pulls/list']['parameters']['query']>;
type GitHubCreate = operations['pulls/create']['requestBody']['content']['application/json'];
type GitHubUpdate = NonNullable<operations['pulls/update']['requestBody']>['content']['application/json'];

export const BRANCH = 'release-wizard/main';
export const MERGES = ['merge', 'squash', 'rebase'] as const;

export interface StoredPull {
  number: number;
  state: 'open' | 'closed' | 'merged';
  title: string;
  body: string;
  branch: string;
  base: string;
  isFromFork?: boolean;
  head?: string;
  mergeCommit?: string;
  labels?: string[];
  /** The commits that its merge brought to the base. */
  commits?: string[];
}

export class PullRequestStandIn {
  readonly all: StoredPull[] = [];
  /** The repository's labels. Gitea gives a pull request no other. */
  readonly labels: string[] = [];

  constructor(readonly forge: ForgeStandIn) {
    if (forge.type === 'gitlab') this.serveGitLab();
    else this.serveGitHub();
  }

  get open() {
    return this.openFrom(BRANCH);
  }

  openFrom(name: string) {
    return this.all.filter(({ state, branch, isFromFork }) => state === 'open' && branch === name && !isFromFork);
  }

  add(fields: Partial<StoredPull>) {
    const pull = { state: 'open' as const, title: 'Other work', body: '', branch: 'topic', base: 'main', ...fields };
    this.all.push({ ...pull, number: this.all.length + 1 });
    return this.all[this.all.length - 1];
  }

  /** Merges the open release pull request. A squash keeps only its title. Gives the base's new commit. */
  merge(how: (typeof MERGES)[number], { title = '', deletesBranch = true, branch = BRANCH } = {}) {
    const pull = this.openFrom(branch)[0] ?? this.add({ branch, title: 'Opened by hand' });
    const clone = this.forge.remote.clone();
    clone.git('config', 'user.email', 'forge@example.com');
    const [start, tip] = [clone.head(), clone.git('rev-parse', `origin/${branch}`)];
    if (how === 'merge')
      clone.git('merge', '--no-ff', '-m', title || `Merge pull request #${pull.number} from lamps/${branch}`, tip);
    else if (how === 'rebase') clone.git('cherry-pick', `HEAD..${tip}`);
    else {
      clone.git('merge', '--squash', tip);
      clone.commit(`${title || pull.title} (#${pull.number})`);
    }
    clone.git('push', 'origin', 'HEAD', ...(deletesBranch ? [`:${branch}`] : []));
    const commits = clone.git('rev-list', `${start}..HEAD`).split('\n');
    Object.assign(pull, { state: 'merged', head: tip, mergeCommit: clone.head(), commits });
    return clone.head();
  }

  private bringing({ params }: Call) {
    return this.all.filter(({ commits }) => commits?.includes(params[0]));
  }

  private tipOf(branch: string) {
    return this.forge.remote.git('for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`);
  }

  private create(fields: Partial<StoredPull>, taken: Answer, shown: (pull: StoredPull) => unknown): Answer {
    if (!this.tipOf(fields.branch ?? ''))
      return [422, { message: 'Validation Failed', errors: [{ field: 'head', code: 'invalid' }] }];
    const twin = this.all.find((pull) => pull.state === 'open' && pull.branch === fields.branch && !pull.isFromFork);
    return twin ? taken : (this.tooLong(fields.body) ?? [201, shown(this.add(fields))]);
  }

  private update({ params }: Call, fields: Partial<StoredPull>, shown: (pull: StoredPull) => unknown): Answer {
    const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
    return this.tooLong(fields.body) ?? [200, shown(Object.assign(this.all[Number(params[0]) - 1], given))];
  }

  private tooLong(body = ''): Answer | undefined {
    const message = 'body is too long (maximum is 65536 characters)';
    return this.forge.type === 'github' && body.length > 65_536
      ? [422, { message: 'Validation Failed', errors: [{ message }] }]
      : undefined;
  }

  /** Gitea has the same fields, but cannot list by branch. */
  private serveGitHub() {
    const { forge } = this;
    const isGitHub = forge.type === 'github';
    const shown = (pull: StoredPull): GitHubPull => ({
      number: pull.number,
      html_url: `${forge.url}/${isGitHub ? 'pull' : 'pulls'}/${pull.number}`,
      state: pull.state === 'open' ? 'open' : 'closed',
      title: pull.title,
      body: pull.body || null,
      merged_at: pull.state === 'merged' ? '2026-03-14T12:00:00Z' : null,
      merge_commit_sha: pull.mergeCommit ?? null,
      labels: (pull.labels ?? []).map((name) => ({ name })),
      head: {
        ref: !isGitHub && pull.state === 'merged' ? `refs/pull/${pull.number}/head` : pull.branch,
        label: isGitHub ? `${pull.isFromFork ? 'stranger' : 'lamps'}:${pull.branch}` : pull.branch,
        sha: pull.head ?? '',
        repo: { id: pull.isFromFork ? 2 : 1 },
      },
      base: { ref: pull.base, label: pull.base, sha: '', repo: { id: 1 } },
    });
    forge.on('GET /pulls', (call) => {
      const { state = 'open', head, base }: GitHubQuery = Object.fromEntries(call.url.searchParams);
      const pulls = this.all
        .toReversed()
        .map(shown)
        .filter((pull) => pull.state === state);
      return forge.page(
        call,
        pulls.filter((pull) => !isGitHub || ((!head || pull.head.label === head) && pull.base.ref === base)),
      );
    });
    const taken: Answer = isGitHub
      ? [422, { message: 'Validation Failed', errors: [{ code: 'custom', message: 'A pull request already exists.' }] }]
      : [409, { message: 'pull request already exists for these targets' }];
    forge.on('POST /pulls', ({ json }) => {
      const { head, base, title, body }: GitHubCreate = json;
      return this.create({ branch: head, base, title, body }, taken, shown);
    });
    forge.on('PATCH /pulls/(\\d+)', (call) => {
      const { title, body, state }: GitHubUpdate = call.json;
      return this.update(call, { title, body, state }, shown);
    });
    forge.on('POST /labels', ({ json }) => (this.labels.push(json.name), [201, json]));
    forge.on('POST /issues/(\\d+)/labels', ({ params, json }) => {
      const pull = this.all[Number(params[0]) - 1];
      const known = json.labels.filter((name: string) => isGitHub || this.labels.includes(name));
      pull.labels = [...(pull.labels ?? []), ...known];
      return [200, shown(pull).labels];
    });
    if (isGitHub) forge.on('GET /commits/(\\w+)/pulls', (call) => forge.page(call, this.bringing(call).map(shown)));
    else
      forge.on('GET /commits/(\\w+)/pull', ({ params }) => {
        const pull = this.all.find(({ mergeCommit }) => mergeCommit === params[0]);
        return pull ? [200, shown(pull)] : [404, { message: 'pull request does not exist' }];
      });
  }

  private serveGitLab() {
    const { forge } = this;
    const shown = (pull: StoredPull) => ({
      iid: pull.number,
      web_url: `${forge.url}/-/merge_requests/${pull.number}`,
      state: pull.state === 'open' ? 'opened' : pull.state,
      title: pull.title,
      description: pull.body,
      source_branch: pull.branch,
      target_branch: pull.base,
      source_project_id: pull.isFromFork ? 2 : 1,
      target_project_id: 1,
      labels: pull.labels ?? [],
      sha: pull.head,
      merge_commit_sha: pull.mergeCommit ?? null,
      squash_commit_sha: null,
    });
    forge.on('GET /merge_requests', (call) => {
      const keys = ['state', 'source_branch', 'target_branch'] as const;
      const requests = this.all.toReversed().map(shown);
      return forge.page(
        call,
        requests.filter((request) =>
          keys.every((key) => request[key] === (call.url.searchParams.get(key) ?? request[key])),
        ),
      );
    });
    const taken: Answer = [409, { message: ['Another open merge request already exists for this source branch'] }];
    forge.on('POST /merge_requests', ({ json }) =>
      this.create(
        { branch: json.source_branch, base: json.target_branch, title: json.title, body: json.description },
        taken,
        shown,
      ),
    );
    forge.on('PUT /merge_requests/(\\d+)', (call) => {
      const { title, description: body, state_event: event, add_labels: added } = call.json;
      const labels = added && [...(this.all[Number(call.params[0]) - 1].labels ?? []), ...added.split(',')];
      return this.update(call, { title, body, labels, state: event === 'close' ? 'closed' : undefined }, shown);
    });
    forge.on('GET /repository/commits/(\\w+)/merge_requests', (call) =>
      forge.page(call, this.bringing(call).map(shown)),
    );
  }
}

/** A repository that releases through pull requests, with its remote and its forge. */
export async function withPullRequests(repo: Repo, type: ForgeType = 'github', config: object = {}) {
  const forge = await addForge(repo, type, { pullRequest: true, ...config });
  return { repo, forge, remote: forge.remote, pulls: new PullRequestStandIn(forge) };
}
