// Strips what a forge or a bot added to a commit's message, leaving the author's own words.
import type { Commit } from '../git/types';
import { memoized } from '../support/collections';
import { firstLine, printable } from '../support/text';
import { isDependencyUpdate } from './categories';

export interface CommitMessage {
  /** For a merge, the title of its pull request. Empty if it has none. */
  subject: string;
  /** Without quotations. */
  body: string;
  /** The number of the pull request that it came with. */
  pullRequest?: string;
}

/** A subject that a forge wrote. Without a `title` in it, the title is the body's first line. */
const FORGE_SUBJECTS = [
  // Azure DevOps; Bitbucket Data Center
  /^(?:Merged PR |Pull request #)(?<number>\d+): *(?<title>.*)/,
  // Gitea and Forgejo
  /^Merge pull request '(?<title>.*)' \(#(?<number>\d+)\) from /,
  // GitHub; Bitbucket Data Center; Azure DevOps
  /^Merge pull request #?(?<number>\d+) (?:from|in) /,
  // Bitbucket Cloud
  /^Merged in \S+ \(pull request #(?<number>\d+)\)/,
  // GitLab, and git itself
  /^Merged? (?:(?:remote-tracking )?branch(?:es)?|tag|commit) '/,
];
const MERGE_REQUEST = /^See merge request \S*!(\d+)/m;
const TRAILING_NUMBER = / \(#(\d+)\)$/;
const QUOTATIONS = /<(details|blockquote)\b(?:[^]*<\/\1>|[^]*)|<!--[^]*?-->|^ *(`{3,}|~{3,})[^]*?^ *\2|^ *>.*/gim;
const BOT =
  /\[bot\]|^(?:dependabot|renovate|greenkeeper|snyk|pyup|depfu|weblate|github[- ]actions)\b|[- _]bot(?: <|$)/i;

export const messageOf = memoized(unwrap);

function unwrap(commit: Commit): CommitMessage {
  const text = printable(commit.message).trim();
  let subject = firstLine(text);
  let body = text.slice(subject.length).trim();
  const forge = FORGE_SUBJECTS.map((pattern) => pattern.exec(subject)).find(Boolean);
  if (forge) {
    const isTitleInBody =
      forge.groups?.title === undefined && !/^(#|Conflicts:|See merge request|\S+-by:|\* )/.test(body);
    subject = forge.groups?.title ?? (isTitleInBody ? firstLine(body) : '');
    if (isTitleInBody) body = body.slice(subject.length).trim();
  }
  subject = subject.trim();
  return {
    subject,
    // The body of a bot's update is the other project's release notes, whose "BREAKING CHANGE" is not ours.
    body: isBot(commit.author) && isDependencyUpdate(subject) ? '' : withoutQuotations(body),
    pullRequest: forge?.groups?.number ?? MERGE_REQUEST.exec(body)?.[1] ?? TRAILING_NUMBER.exec(subject)?.[1],
  };
}

export function isBot(author = ''): boolean {
  return BOT.test(author);
}

/** A subject without the ` (#12)` that a squash adds. */
export function withoutPullRequest(subject: string): string {
  return subject.replace(TRAILING_NUMBER, '');
}

export const withoutQuotations = (body: string): string =>
  /[<>]|```|~~~/.test(body) ? body.replace(QUOTATIONS, '') : body;

export const hasBreakFooter = (commit: Commit): boolean => /^BREAKING[ -]CHANGES?[:：]/m.test(messageOf(commit).body);
