// The release is already pushed, so a failure here is only a warning. Each comment names its tags in a hidden marker,
// so this is safe to repeat.
import type { StepContext, StepRunner } from '../../execute/step-runner';
import { tokenAdvice, tokenFor } from '../../git/tokens';
import type { CommentStep } from '../../plan/step';
import { cached, unique } from '../../support/collections';
import {
  errorMessage,
  failure,
  ProblemError,
  problemsOf,
  sentenceOf,
  warning,
  type Problem,
} from '../../support/problem';
import { count, listed } from '../../support/text';
import { ForgeClient } from '../forge/client';
import { isReleasePull } from '../pull-request/route';
import { Threads, type Comment, type Thread } from './threads';

/** GitLab.com takes 60 comments a minute, and GitHub 80. The first few go out at once. */
const [AT_ONCE, PAUSE_SECONDS] = [5, 1.1];
/** GitHub takes 500 an hour, and the release has to share them. */
const MAX_ON_GITHUB = 400;
/** Commits are handled in batches, so that a rate limit late in a long run does not cost all comments. */
const BATCH = 50;
/** A single failure, as on a locked issue, is skipped. This many in a row suggest that the token may not comment. */
const MAX_FAILURES_IN_A_ROW = 5;

const markOf = (tag: string): string => `<!-- release-wizard: released in ${encodeURIComponent(tag)} -->`;
const hasMarkOf = ({ body }: Comment, tag: string): boolean => body?.includes(markOf(tag)) ?? false;

export const comment: StepRunner<CommentStep> = {
  async run(context) {
    const { step, progress } = context;
    const problems: Problem[] = [];
    const done: string[] = [];
    try {
      await commentOnAll(context, done, problems);
    } catch (error) {
      problems.unshift(...failuresOf(error));
    }
    if (done.length > 0) progress.notice(`Commented on ${listed(done, 10)}.`);
    const [first, ...others] = problems;
    if (!first) return;
    const more = others.length > 0 ? ` ${count(others.length, 'other request')} failed too.` : '';
    const again = ['release-wizard publish', ...Object.keys(step.links), '--no-publish'].join(' ');
    progress.warn(
      warning('not-commented', `Some comments are missing. ${sentenceOf(first)}${more}`, `To add them, run ${again}`),
    );
  },
};

function failuresOf(error: unknown): readonly Problem[] {
  if (error instanceof ProblemError && error.kind === 'cancelled') throw error;
  return problemsOf(error) ?? [{ code: 'system-error', message: errorMessage(error), fix: '' }];
}

/** Adds to `done` and `problems` as it goes. Throws if there is no use in going on. */
async function commentOnAll(context: StepContext<CommentStep>, done: string[], problems: Problem[]): Promise<void> {
  const {
    repository: { env },
    step,
    host,
    progress,
  } = context;
  const { forge, timeoutSeconds, links } = step;
  if (!forge) throw failure('unknown-forge', 'The forge is not known.', 'Set "forge" in the config.');
  // A GitLab job's own token may not comment.
  const client =
    tokenFor(forge.url, env) &&
    ForgeClient.open(forge, env, {
      timeoutSeconds,
      signal: host.signal,
      onOutput: progress.output,
      sparesRequests: true,
    });
  if (!client)
    throw failure(
      'no-forge-token',
      `There is no token for ${forge.url}.`,
      `Set ${tokenAdvice(forge.type, forge.url, env)}.`,
    );
  const threads = new Threads(client);

  const commentOn = async (thread: Thread, all: readonly string[]): Promise<void> => {
    if (thread.kind === 'issue' && !(await threads.isClosed(thread.number))) return;
    const before = await threads.comments(thread);
    const tags = all.filter((tag) => !before.some((each) => hasMarkOf(each, tag)));
    if (tags.length === 0) return;
    if (forge.type === 'github' && done.length >= MAX_ON_GITHUB)
      throw failure(
        'rate-limited',
        `GitHub takes only so many comments an hour, and ${done.length} were made.`,
        'Wait an hour.',
      );
    if (forge.type !== 'gitea' && done.length >= AT_ONCE) await client.wait(PAUSE_SECONDS);
    // In a code span, the @ of a scoped name mentions nobody.
    const names = tags.map((tag) => `[\`${tag}\`](${links[tag]})`);
    const own = await threads.add(
      thread,
      `Released in ${listed(names, names.length)}.\n\n${tags.map(markOf).join('\n')}`,
    );
    // Another job may have done the same at the same moment. The earlier comment stays.
    const earlier = (await threads.comments(thread)).filter(({ id }) => id < own.id);
    if (tags.every((tag) => earlier.some((each) => hasMarkOf(each, tag)))) await threads.delete(thread, own);
    else done.push(threads.nameOf(thread));
  };

  let failuresInARow = 0;
  for (let start = 0; start < step.commits.length; start += BATCH) {
    for (const { thread, tags } of await threadsOf(threads, step, step.commits.slice(start, start + BATCH))) {
      try {
        await commentOn(thread, unique(tags));
        failuresInARow = 0;
      } catch (error) {
        const found = failuresOf(error);
        if (found.some(({ code }) => code !== 'forge-refused') || ++failuresInARow === MAX_FAILURES_IN_A_ROW)
          throw error;
        problems.push(...found);
      }
    }
  }
}

/** The pull requests of these commits, then the issues that either names, each with the tags that ship it. */
async function threadsOf(
  threads: Threads,
  { releaseBranch }: CommentStep,
  commits: CommentStep['commits'],
): Promise<{ thread: Thread; tags: string[] }[]> {
  const found = new Map<string, { thread: Thread; tags: string[] }>();
  const add = (thread: Thread, tags: readonly string[]): void =>
    void cached(found, threads.nameOf(thread), () => ({ thread, tags: [] })).tags.push(...tags);
  const closedBy = new Map<number, Promise<number[]>>();
  for (const { oid, tags, issues, isInMerge } of commits) {
    for (const pull of isInMerge ? [] : await threads.pullsOf(oid)) {
      if (isReleasePull({ releaseBranch }, pull)) continue;
      add({ kind: 'pull', number: pull.number }, tags);
      for (const number of await cached(closedBy, pull.number, () => threads.issuesOf(pull)))
        add({ kind: 'issue', number }, tags);
    }
    for (const number of issues) add({ kind: 'issue', number }, tags);
  }
  return [...found.values()];
}
