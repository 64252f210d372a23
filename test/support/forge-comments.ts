// The stand-in's routes for issues, and for comments on them and on pull requests.
import type { Answer, Call } from './forge';
import type { PullRequestStandIn } from './forge-pulls';

export class CommentStandIn {
  /** By number. They start above those of the pull requests. */
  readonly issues: Record<number, 'open' | 'closed'> = {};
  readonly all: { id: number; on: number; body: string }[] = [];
  private lastId = 0;

  constructor({ forge, all: pulls }: PullRequestStandIn) {
    const isGitLab = forge.type === 'gitlab';
    const path = isGitLab ? '/(?:issues|merge_requests)/(\\d+)/notes' : '/issues/(\\d+)/comments';
    const onThread =
      (handle: (number: number, call: Call) => Answer) =>
      (call: Call): Answer => {
        const number = Number(call.params[0]);
        const isIssue = number in this.issues;
        const exists = isGitLab
          ? call.path.startsWith('/issues')
            ? isIssue
            : pulls[number - 1]
          : isIssue || pulls[number - 1];
        return exists ? handle(number, call) : [404, { message: 'Not Found' }];
      };
    forge.on(
      'GET /issues/(\\d+)',
      onThread((number) => [200, { state: this.issues[number] }]),
    );
    forge.on(
      `GET ${path}`,
      onThread((number, call) =>
        forge.page(
          call,
          this.all.filter(({ on }) => on === number),
        ),
      ),
    );
    forge.on(
      `POST ${path}`,
      onThread((number, { json }) => [201, this.add(number, json.body)]),
    );
    forge.on(`DELETE ${isGitLab ? path : '/issues/comments'}/(\\d+)`, ({ params }) => {
      this.all.splice(
        this.all.findIndex(({ id }) => id === Number(params.at(-1))),
        1,
      );
      return [204];
    });
    forge.on('GET /merge_requests/(\\d+)/closes_issues', (call) => {
      const named = [...pulls[Number(call.params[0]) - 1].body.matchAll(/^Closes (\S*)#(\d+)/gm)];
      const pageOf = (project: string) => (project ? `${forge.origin}/${project}` : forge.url);
      return forge.page(
        call,
        named.map(([, project, iid]) => ({ iid: Number(iid), web_url: `${pageOf(project)}/-/issues/${iid}` })),
      );
    });
  }

  add(on: number, body: string) {
    this.all.push({ id: ++this.lastId, on, body });
    return this.all.at(-1);
  }

  /** For each comment, its number and the tags that it links to, such as "3 v1.5.0". */
  get told() {
    return this.all.map(({ on, body }) => [on, ...(body.match(/(?<=\[`)[^`]+/g) ?? [])].join(' ')).sort();
  }
}
