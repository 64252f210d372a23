// The kinds of change that notes tell apart, and what changelogs call them.
import type { Change } from '../commits/change';
import { cached } from '../support/collections';
import { LETTERS } from '../support/text';

interface TopicNames {
  title: string;
  /** What a file may call it. */
  synonyms: RegExp;
  /** Listed only in a file that lists such changes. */
  isInternal?: boolean;
}

const named = (title: string, synonyms: string, isInternal = false): TopicNames => ({
  title,
  synonyms: new RegExp(`^(?:${synonyms})$`, 'i'),
  isInternal,
});

/** In the order that notes use if there is no changelog to imitate. */
export const TOPICS = {
  breaking: named('Breaking changes', 'breaking( changes?)?|(backwards?[- ])?incompatible changes'),
  feat: named('Features', 'add(ed|itions)|new|(new )?features?|feat|enhancements?'),
  fix: named('Fixes', 'fix(ed|es)?|bug ?fix(es)?|bugs( fixed)?'),
  perf: named('Performance', 'perf|performance( improvements?)?'),
  revert: named('Reverts', 'reverts?'),
  removal: named('Removed', 'removed|removals'),
  change: named('Changes', "changed|changes|(other|what's) change[ds]|others?|improve(d|ments)|updated"),
  deps: named('Dependencies', 'dep(s|endencies)|dependency (updates?|upgrades?)'),
  docs: named('Documentation', 'docs?|documentation( changes| updates)?', true),
  style: named('Styles', 'styles?|styling', true),
  chore: named('Chores', '(miscellaneous )?(chores?|tasks)|misc(ellaneous)?|maintenance|internal|housekeeping', true),
  refactor: named('Refactoring', '(code )?refactor(s|ing|ed)?', true),
  test: named('Tests', 'tests?|testing', true),
  build: named('Build', 'build( system| process updates)?', true),
  ci: named('CI', 'ci(/cd)?|continuous integration', true),
};
export type Topic = keyof typeof TOPICS;
export const TOPIC_NAMES = Object.keys(TOPICS) as Topic[];

/** The titles of well-known formats, for a topic that a file in such a format has not had yet. */
export const FORMAT_TITLES = {
  keepAChangelog: {
    feat: 'Added',
    fix: 'Fixed',
    perf: 'Changed',
    revert: 'Changed',
    change: 'Changed',
    deps: 'Changed',
  },
  conventional: { breaking: 'BREAKING CHANGES', fix: 'Bug Fixes', perf: 'Performance Improvements' },
} satisfies Record<string, Partial<Record<Topic, string>>>;

const FIRST_TO_LAST_LETTER = new RegExp(`[${LETTERS}](.*[${LETTERS}])?`, 's');
const topicsByTitle = new Map<string, Topic | undefined>();

export function topicOfTitle(title: string): Topic | undefined {
  return cached(topicsByTitle, title, () => {
    // ":bug: Fixes:" is "Fixes".
    const words = FIRST_TO_LAST_LETTER.exec(title.replace(/:\w+:/g, ' '))?.[0] ?? '';
    return TOPIC_NAMES.find((topic) => TOPICS[topic].synonyms.test(words));
  });
}

export function topicOf({ breaking, kind, type, category }: Change): Topic {
  if (breaking) return 'breaking';
  if (kind === 'dependency') return 'deps';
  return TOPIC_NAMES.find((topic) => topic === (type ?? category)) ?? 'change';
}
