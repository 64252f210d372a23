// Problems and warnings, with advice that names the wizard's keys in place of flags.
import type { Problem, ProblemAction } from '../../support/problem';
import type { ProblemCode } from '../../support/problem-codes';
import { colored, type Row, type Span } from './row';
import { wrapMessage } from './text';

/** The other actions are items of a menu, or rows of a list. */
export const ACTION_KEYS = {
  'show-diff': { key: 'd', hint: 'diff', help: 'see the diff' },
  'leave-dirty-out': { key: 'l', hint: 'leave out', help: 'leave them out of the release' },
  pull: { key: 'u', hint: 'pull', help: 'pull them' },
  'fetch-tags': { key: 't', hint: 'fetch tags', help: 'fetch the missing tags' },
  'no-push': { key: 'o', hint: 'no push', help: 'release without pushing' },
  force: { key: 'f', hint: 'let it pass', help: 'let it pass' },
} satisfies Partial<Record<ProblemAction, { key: string; hint: string; help: string }>>;

export type KeyedAction = keyof typeof ACTION_KEYS;

export const keyedActions = ({ actions = [] }: Problem): KeyedAction[] =>
  actions.filter((action): action is KeyedAction => action in ACTION_KEYS);

/** Replaces a problem's own fix where that names a flag or a command, since the wizard uses keys. */
const ADVICE: Partial<Record<ProblemCode, string>> = {
  'below-latest': 'Choose a higher version. For a backport to npm, give this branch a "distTag" under "branches".',
  'branch-exists': 'Delete that branch, or switch its step off with space on Confirm.',
  'branch-not-allowed': 'Switch to an allowed branch, then press r.',
  'behind-remote': '',
  'bump-not-allowed': 'Choose an allowed bump.',
  'checks-failing': 'Fix them or run them again, then press r.',
  'dirty-tree': 'Commit or stash them, then press r.',
  'ignored-package': 'Deselect it, or take it out of "ignore" or "privatePackages".',
  'immutable-release': 'Go on without those files, or switch that step off with space.',
  'major-too-high': 'Choose a lower version.',
  'missing-tags': '',
  'mixed-edits': 'Commit or stash those edits, and check again.',
  'no-drafts': 'Take "draft" out of the config, or switch that step off with space.',
  'nothing-to-merge': 'Press p: this release pushes only its tag, which a protected branch allows.',
  'outside-range': 'Choose a version in that range, or release from another branch.',
  'remote-unreachable': "Check your connection, your credentials and the remote's URL, then press r.",
  'skips-versions': 'Choose the next major, minor or patch version.',
  'stable-on-channel': 'Choose a pre-release, or release from a stable branch.',
  'step-needed': 'Switch that on again with space, or press p to release directly.',
  'tag-exists': 'Choose another version.',
  'unclear-push': 'Switch the tag and the push off with space, push for review, and tag it once it has landed.',
  'version-not-forward': 'Choose a higher version.',
  'version-withdrawn': 'Choose a higher version.',
  'work-in-progress': 'Squash or reword them, then press r.',
};

/** The same for warnings. If one is shown as a problem, `adviceFor` adds that strict mode or the config made it one. */
const WARNING_ADVICE: Partial<Record<ProblemCode, string>> = {
  'below-notes': 'Choose a higher version, or press c on Bump or Preview to correct that change.',
  'doubtful-bump': 'Choose another version, or press c on Bump or Preview to correct that change.',
  'empty-notes': 'Press n on Preview to add an entry.',
  'new-tag-family': 'To release it alone, deselect the others.',
  'no-access': 'Set "publishConfig": { "access": … } in its package.json, then press r.',
  'release-held': 'Merge the new pull request, which corrects that.',
  'topic-branch': 'For a pre-release, choose one on Bump.',
  'uncounted-changes': 'Select their packages on Bump, or press c there to see why.',
};

const BY_ACTION: Partial<Record<ProblemAction, string>> = {
  'pull-request': 'If the branch is protected, open a pull request instead.',
  'fetch-tags': 'If it was never released, type that version on Bump.',
  'undo-and-pull': 'Someone else has pushed.',
  'take-in': 'To update it too, press space on its row in Preview.',
  force: 'Correct that by hand, then press r.',
};

function adviceFor(problem: Problem, isWarning: boolean): string {
  const { code, fix, actions = [] } = problem;
  const offered = keyedActions(problem).map((action) => `${ACTION_KEYS[action].key} to ${ACTION_KEYS[action].help}`);
  const own = ADVICE[code] ?? WARNING_ADVICE[code] ?? (actions[0] && BY_ACTION[actions[0]]) ?? fix;
  const isFatal = !isWarning && (code in WARNING_ADVICE || actions.includes('take-in') || code === 'missing-tag');
  return [
    own,
    isFatal && 'The config or strict mode makes this warning an error.',
    offered.length > 0 && `Press ${offered.join(', or ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Without `hasKeys`, the problem's own fix is shown: it is about what a key has just failed to do. */
export function noticeRows(problem: Problem, isWarning: boolean, columns: number, { hasKeys = true } = {}): Row[] {
  const paragraph = (text: string, mark: Span | string, color?: Span['color']): Row[] =>
    wrapMessage(text, columns - 2).map((line, index) => [index === 0 ? mark : '  ', colored(color, line)]);
  const advice = hasKeys ? adviceFor(problem, isWarning) : problem.fix;
  return isWarning
    ? paragraph(`${problem.message} ${advice}`, colored('yellow', '! '))
    : [...paragraph(problem.message, colored('red', '✖ ')), ...paragraph(advice, '  ', 'cyan')];
}
