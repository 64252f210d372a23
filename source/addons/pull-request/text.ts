// The title and the body of a release pull request.
import type { PlannedRelease } from '../../plan/plan';
import type { PullRequestText } from '../../plan/step';
import { disarmSkipCi } from '../../support/skip-ci';
import { firstLine } from '../../support/text';
import { cutMarkdown, replaceInProse, withoutMentions } from '../forge/markdown';

const MAX_TITLE_LENGTH = 240;
const INTRO = 'Merging this releases the versions below. release-wizard keeps it up to date, and rewrites this text.';
const CUT_NOTE = '\n\n… The rest is too long for a pull request. The changed files have all of it.';
/** GitLab runs a line such as `/merge`. */
const QUICK_ACTION = /(?<=^ *)\/(?=[a-z])/;

export function pullRequestText(
  message: string,
  releases: readonly PlannedRelease[],
  limit = Infinity,
): PullRequestText {
  const code = (text: string): string => `\`${text.replace(/[`|]/g, ' ')}\``;
  const table = [
    '| Package | From | To |',
    '| --- | --- | --- |',
    ...releases.map(({ package: name, from, to }) => `| ${code(name)} | ${from ?? ''} | ${to} |`),
  ];
  const sections = releases.flatMap(({ tag, notes }) =>
    notes.trim() ? [`## ${code(tag)}`, disarmed(notes.trim())] : [],
  );
  return {
    title: [...firstLine(message)].slice(0, MAX_TITLE_LENGTH).join(''),
    body: cutMarkdown([INTRO, table.join('\n'), ...sections].join('\n\n'), limit, CUT_NOTE),
  };
}

/** A squash may take this text for its message, so `[skip ci]` is disarmed even in code. */
function disarmed(notes: string): string {
  return disarmSkipCi(replaceInProse(withoutMentions(notes), QUICK_ACTION, '\\/'));
}
