// How each forge spells the calls about pull requests.
import type { Forge } from '../../git/tokens';
import type { PullRequestRoute, PullRequestText } from '../../plan/step';
import { pluck } from '../../support/collections';
import type { WebAnswer } from '../../support/web';
import type { Form } from '../forge/forges';

export interface PullRequest extends PullRequestText {
  number: number;
  url: string;
  state: 'open' | 'closed' | 'merged';
  branch?: string;
  base?: string;
  isFromFork: boolean;
  labels: string[];
  /** The tip of its branch. */
  head?: string;
  /** The merge commit, the squashed commit, or the last rebased one. */
  mergeCommit?: string;
}

interface PullRequestApi {
  noun: string;
  /** In characters. */
  maxBodyLength?: number;
  path: string;
  /** Newest first. A forge may list other branches' too. */
  query(state: 'open' | 'merged', route: { base: string; branch?: string }, owner: string): Record<string, string>;
  parse(data: never): PullRequest;
  branches(route: PullRequestRoute): object;
  text(text: PullRequestText): object;
  /** The answer to a new one while the forge has not seen the pushed branch yet. */
  isEarly?: (answer: WebAnswer) => boolean;
  updateMethod: 'PATCH' | 'PUT';
  close: object;
  /** From the repository's page: the form for a new one. */
  form(route: PullRequestRoute, text: PullRequestText): Form;
}

interface Side {
  ref?: string;
  sha?: string;
  /** Gitea keeps the name here once the branch is deleted. */
  label?: string;
  repo?: { id?: number } | null;
}

/** Gitea copies GitHub's fields. */
interface GitHubPull {
  number: number;
  html_url: string;
  state: string;
  title: string;
  body?: string | null;
  head?: Side;
  base?: Side;
  labels?: { name: string }[] | null;
  merged_at?: string | null;
  merge_commit_sha?: string | null;
}

interface GitLabMergeRequest {
  iid: number;
  web_url: string;
  state: string;
  title: string;
  description?: string | null;
  source_branch?: string;
  target_branch?: string;
  source_project_id?: number;
  target_project_id?: number;
  labels?: string[];
  sha?: string;
  merge_commit_sha?: string | null;
  squash_commit_sha?: string | null;
}

const comparison = ({ base, branch }: PullRequestRoute): string =>
  `compare/${[base, branch].map((name) => encodeURIComponent(name).replaceAll('%2F', '/')).join('...')}`;

const github: PullRequestApi = {
  noun: 'pull request',
  maxBodyLength: 65_536,
  path: '/pulls',
  query: (state, { base, branch }, owner) => ({
    state: state === 'open' ? state : 'closed',
    base,
    ...(branch ? { head: `${owner}:${branch}` } : state === 'merged' && { sort: 'updated', direction: 'desc' }),
  }),
  parse: ({ head, base, ...pull }: GitHubPull) => ({
    number: pull.number,
    url: pull.html_url,
    state: pull.state === 'open' ? 'open' : pull.merged_at ? 'merged' : 'closed',
    title: pull.title,
    body: pull.body ?? '',
    branch: head?.ref?.startsWith('refs/pull/') ? head.label : head?.ref,
    base: base?.ref,
    isFromFork: head?.repo === null || head?.repo?.id !== base?.repo?.id,
    labels: pluck(pull.labels ?? [], 'name'),
    head: head?.sha,
    mergeCommit: pull.merge_commit_sha ?? undefined,
  }),
  branches: ({ base, branch }) => ({ head: branch, base }),
  text: ({ title, body }) => ({ title, body }),
  updateMethod: 'PATCH',
  close: { state: 'closed' },
  form: (route, { title, body }) => [comparison(route), { quick_pull: '1', title, body }],
};

export const pullRequestApis: Record<Forge, PullRequestApi> = {
  github,
  gitea: {
    ...github,
    maxBodyLength: undefined,
    query: (state): Record<string, string> =>
      state === 'open' ? { state } : { state: 'closed', sort: 'recentupdate' },
    form: (route, { title, body }) => [comparison(route), { title, body }],
  },
  gitlab: {
    noun: 'merge request',
    // The limit is 1 MB, and a character may take three bytes.
    maxBodyLength: 340_000,
    path: '/merge_requests',
    query: (state, { base, branch }) => ({
      state: state === 'open' ? 'opened' : state,
      target_branch: base,
      ...(branch ? { source_branch: branch } : state === 'merged' && { order_by: 'updated_at' }),
    }),
    parse: (request: GitLabMergeRequest) => ({
      number: request.iid,
      url: request.web_url,
      state: request.state === 'opened' ? 'open' : request.state === 'merged' ? 'merged' : 'closed',
      title: request.title,
      body: request.description ?? '',
      branch: request.source_branch,
      base: request.target_branch,
      isFromFork: request.source_project_id !== request.target_project_id,
      labels: request.labels ?? [],
      head: request.sha,
      // A fast-forward makes no commit.
      mergeCommit: request.merge_commit_sha ?? request.squash_commit_sha ?? request.sha,
    }),
    branches: ({ base, branch }) => ({ source_branch: branch, target_branch: base }),
    text: ({ title, body }) => ({ title, description: body }),
    isEarly: ({ status, text }) => status >= 400 && /source.branch.*does not exist/i.test(text),
    updateMethod: 'PUT',
    close: { state_event: 'close' },
    form: ({ base, branch }, { title, body }) => [
      '-/merge_requests/new',
      {
        'merge_request[source_branch]': branch,
        'merge_request[target_branch]': base,
        'merge_request[title]': title,
        'merge_request[description]': body,
      },
    ],
  },
};

export const nounFor = ({ forge }: PullRequestRoute): string => pullRequestApis[forge?.type ?? 'github'].noun;
