// The pull requests and issues of a forge, as things to comment on.
import { withoutQuotations } from '../../commits/message';
import { ticketsIn } from '../../commits/tickets';
import type { ForgeSite } from '../../plan/step';
import { escapeRegExp } from '../../support/text';
import type { WebAnswer } from '../../support/web';
import type { ForgeClient } from '../forge/client';
import { pullRequestApis, type PullRequest } from '../pull-request/forge-apis';

export interface Thread {
  /** GitLab numbers its issues and its merge requests apart. */
  kind: 'issue' | 'pull';
  number: number;
}

export interface Comment {
  id: number;
  body?: string | null;
}

interface Issue {
  state: string;
  iid?: number;
  web_url?: string;
}

const isGone = ({ status }: WebAnswer): boolean => status === 404 || status === 410;
const isComment = ({ id }: Partial<Comment>): boolean => typeof id === 'number';
const isIssue = ({ state }: Partial<Issue>): boolean => typeof state === 'string';
const isPull = (pull: { number?: number; iid?: number }): boolean => typeof (pull.number ?? pull.iid) === 'number';

/** The numbers after "Fixes" and the like. Those of other repositories, and in a bot's quoted notes, do not count. */
export function issuesClosedBy(text: string, { url }: ForgeSite): number[] {
  const own = new RegExp(
    `${escapeRegExp(url)}/(-/)?issues/|(?<![\\w/.-])${escapeRegExp(url.split('/').slice(-2).join('/'))}#`,
    'gi',
  );
  return ticketsIn(withoutQuotations(text).replace(own, '#'))
    .filter(({ id, isClosed }) => isClosed && id.startsWith('#'))
    .map(({ id }) => Number(id.slice(1)));
}

export class Threads {
  private readonly isGitLab: boolean;

  constructor(private readonly client: ForgeClient) {
    this.isGitLab = client.site.type === 'gitlab';
  }

  nameOf = ({ kind, number }: Thread): string => (this.isGitLab && kind === 'pull' ? '!' : '#') + String(number);

  /** The merged pull requests that brought a commit. The number in its subject may be another repository's. */
  async pullsOf(commit: string): Promise<PullRequest[]> {
    const { client } = this;
    const api = pullRequestApis[client.site.type];
    const action = `find the ${api.noun} of a commit`;
    const path = this.isGitLab ? `/repository/commits/${commit}/merge_requests` : `/commits/${commit}/pulls`;
    const found =
      client.site.type === 'gitea'
        ? [
            (await client.send<never>({ action, path: `/commits/${commit}/pull`, accepts: isPull, expected: isGone }))
              .data,
          ]
        : await client.list<never>(action, path, isPull);
    return found
      .flatMap((data) => (data === undefined ? [] : api.parse(data)))
      .filter(({ state }) => state === 'merged');
  }

  async issuesOf({ number, title, body }: PullRequest): Promise<number[]> {
    const { site } = this.client;
    if (!this.isGitLab) return issuesClosedBy(`${title}\n${body}`, site);
    const path = `/merge_requests/${number}/closes_issues`;
    // It also lists those of other projects and of outside trackers.
    const issues = await this.client.list<Issue>(`find the issues that !${number} closed`, path, () => true);
    return issues.flatMap(({ iid, web_url: page }) => (iid && page?.startsWith(`${site.url}/-/`) ? iid : []));
  }

  async isClosed(number: number): Promise<boolean> {
    const call = { action: `read #${number}`, path: `/issues/${number}`, accepts: isIssue, expected: isGone };
    return (await this.client.send<Issue>(call)).data?.state === 'closed';
  }

  comments(thread: Thread): Promise<Comment[]> {
    return this.client.list<Comment>(`list the comments on ${this.nameOf(thread)}`, this.pathOf(thread), isComment);
  }

  add(thread: Thread, body: string): Promise<Comment> {
    return this.client.read<Comment>({
      action: `comment on ${this.nameOf(thread)}`,
      method: 'POST',
      path: this.pathOf(thread),
      json: { body },
      accepts: isComment,
      findResult: async () => (await this.comments(thread)).find((each) => each.body?.trim() === body),
    });
  }

  async delete(thread: Thread, { id }: Comment): Promise<void> {
    await this.client.send({
      action: `delete a second comment on ${this.nameOf(thread)}`,
      method: 'DELETE',
      path: `${this.isGitLab ? this.pathOf(thread) : '/issues/comments'}/${id}`,
      accepts: (_, status) => status === 204,
      expected: isGone,
    });
  }

  private pathOf({ kind, number }: Thread): string {
    if (!this.isGitLab) return `/issues/${number}/comments`;
    return `/${kind === 'pull' ? 'merge_requests' : 'issues'}/${number}/notes`;
  }
}
