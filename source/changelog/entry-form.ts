// How a changelog writes one entry, learned from those that it has.
import type { Change } from '../commits/change';
import { parseHeader } from '../commits/header';
import { withoutPullRequest } from '../commits/message';
import { isDefined, mostCommon, unique } from '../support/collections';
import { capitalized, startsLower, startsUpper, wordsIn } from '../support/text';
import { ESCAPES } from './escape';
import type { Markup } from './headings';
import { authorOf, fillReferences, issueLinkIn, splitReferences, type Field, type References } from './references';

export interface EntryForm extends References {
  /** What stands before and after a scope, as in `**hull:** `. */
  scope: [before: string, after: string];
  /** Entries are whole subjects, with their type or emoji. */
  isWholeSubject?: boolean;
  isCapitalized?: boolean;
  endsWithPeriod?: boolean;
  /** Links a number in the text, such as `#12`. */
  linkIssue?: (number: string) => string;
  /** Entries end with the issues that their commit names, as in `, closes #12`. */
  namesIssues?: boolean;
  /** What starts the entry of a breaking change that stands among the others. */
  breakingMark?: string;
}

export const DEFAULT_FORM: EntryForm = {
  lead: '',
  tail: ' ({commit|\x007\x00|})',
  fields: ['commit'],
  scope: ['', ': '],
};

/** The latest entries decide, since projects change their tools. Older ones only show what is rare, such as a scope. */
const RECENT_ENTRIES = 12;
const CLOSES = /, closes \[.*/;
const BREAKING_MARK = /(?<=^(?:\*\(.*?\)\* )?)[[*_]+breaking(?: change)?[\]*_:]+ /i;
const SCOPE = /^([*_`[(]+)[\w@/., -]{1,40}?((?::[*_`]+|[*_`]+:|[\])][*_]*:?|[*_]+ -) )/;

/** `entries` are without their bullets, newest first. */
export function learnEntryForm(entries: readonly string[]): EntryForm {
  const split = entries.map((entry) => splitReferences(entry.replace(CLOSES, '').replace(BREAKING_MARK, '')));
  // Once a tool writes the file, what people wrote before it is no model.
  const byHand = split.findIndex(
    ({ fields, lead, tail }) => !fields.includes('commit') || !(lead + tail).includes(']('),
  );
  const all =
    byHand > 0 && split.slice(byHand, byHand + 3).every(({ fields }) => !fields.includes('commit'))
      ? split.slice(0, byHand)
      : split;
  // A lone "First release." shows no form.
  if (all.length < 2 && !all[0]?.fields.length) return DEFAULT_FORM;
  const recent = all.slice(0, RECENT_ENTRIES);
  const share = (test: (entry: (typeof all)[number]) => boolean): number => recent.filter(test).length / recent.length;
  const isUsual = (field: Field): boolean => share(({ fields }) => fields.includes(field)) >= 0.5;

  // The model has each usual reference once. One with a pull request is best, since that is left out where there is none.
  const candidates = all.filter(
    ({ fields, lead, tail }) =>
      isBalanced(lead) &&
      isBalanced(tail) &&
      unique(fields).length === fields.length &&
      fields.every((field) => field === 'pull' || isUsual(field)),
  );
  const richest = Math.max(0, ...candidates.map(({ fields }) => fields.length));
  const models = candidates.filter(({ fields }) => fields.length === richest).slice(0, RECENT_ENTRIES);
  const shapeOf = ({ lead, tail }: References): string => `${lead}\n${tail}`;
  const shape = mostCommon(models.map(shapeOf));
  const { lead = '', tail = '', fields = [] } = models.find((model) => shapeOf(model) === shape) ?? {};

  const commitUrl = /\]\(([^\s()]+)\/commit\//.exec(tail)?.[1];
  const having = (pattern: RegExp): number =>
    entries.slice(0, all.length).filter((entry) => pattern.test(entry)).length;
  const hasBareNumbers = having(/\(#\d+\)/) > having(/\[#\d+\]\(/);
  const scopes = all.map(({ text }) => SCOPE.exec(text)?.slice(1, 3).join('\n')).filter(isDefined);
  const [before = commitUrl ? '**' : '', after = commitUrl ? ':** ' : ': '] = mostCommon(scopes)?.split('\n') ?? [];
  const wordsOf = (text: string): string => text.replace(SCOPE, '');
  return {
    lead,
    tail,
    fields,
    scope: [before, after],
    isWholeSubject: share(({ text }) => parseHeader(text).type !== undefined) >= 0.5,
    // Tools copy the subject as it is, so a few capitals may be chance.
    isCapitalized:
      (!commitUrl || recent.length >= RECENT_ENTRIES / 2) &&
      share(({ text }) => startsLower(wordsOf(text))) < 0.05 &&
      share(({ text }) => startsUpper(wordsOf(text))) > 0.5,
    endsWithPeriod: share((entry) => (entry.text + entry.tail).endsWith('.') || entry.text.endsWith('.')) >= 0.7,
    linkIssue: hasBareNumbers
      ? undefined
      : (issueLinkIn(entries.join('\n')) ??
        (commitUrl ? (number) => `[#${number}](${commitUrl}/issues/${number})` : undefined)),
    breakingMark: entries.map((entry) => BREAKING_MARK.exec(entry)?.[0]).find(isDefined),
    namesIssues: entries.some((entry) => CLOSES.test(entry)),
  };
}

/** An entry without its bullet. */
export function printEntry(change: Change, form: EntryForm, markup: Markup): string {
  const { kind, description, source } = change;
  // A change file's note was written as markup. A commit's subject was not.
  const isWritten = kind === 'change-file' || kind === 'fragment';
  if (kind === 'fragment' || (isWritten && form === DEFAULT_FORM)) return indented(description);
  const escape = ESCAPES[markup];
  const { name, handle } = authorOf(change);
  const pull = form.fields.includes('pull') ? pullRequestOf(change, form) : undefined;
  const values = { pull, commit: kind === 'commit' ? source : change.commit, handle, name: name && escape(name) };
  const lead = fillReferences(form.lead, values).replace(/^[\s:–—-]+/, '');
  const tail = fillReferences(form.tail, values);
  if (isWritten) return indented(lead + description.replace(/$/m, () => tail.replace(/\.$/, '')));

  const whole = form.isWholeSubject ? change.subject : undefined;
  const { scope, breaking } = change;
  let words = whole ?? description;
  if (pull !== undefined) words = withoutPullRequest(words);
  if (breaking && breaking !== description && !form.breakingMark) words += `: ${breaking}`;
  // "iOS" and "snake_case" keep their spelling.
  if (form.isCapitalized && whole === undefined && words.split(/\s/, 1)[0] === wordsIn(words)[0])
    words = capitalized(words);
  if (tail.endsWith('.')) words = words.replace(/\.$/, '');
  else if (form.endsWithPeriod && !/[.!?]$/.test(words)) words += '.';

  const prefix = scope && whole === undefined ? form.scope[0] + escape(scope) + form.scope[1] : '';
  const linkIssue = markup === 'markdown' ? form.linkIssue : undefined;
  const text = escape(words).replace(/`[^`]*`|(?<![\w/\\])#(\d+)\b/g, (match, number?: string) =>
    number && linkIssue ? linkIssue(number) : match,
  );
  const named = (change.subject ?? '').match(/(?<=#)\d+/g) ?? ([] as string[]);
  const issues =
    form.namesIssues && linkIssue
      ? (change.issues ?? []).filter((number) => !named.includes(number)).map(linkIssue)
      : [];
  const mark = (breaking && whole === undefined && form.breakingMark) || '';
  return `${lead}${prefix}${mark}${text}${tail}${issues.length > 0 ? `, closes ${issues.join(' ')}` : ''}`;
}

/** A file that links each commit takes the number from the subject, and not from the merge that brought the commit in. */
function pullRequestOf({ pullRequest, subject, kind }: Change, { fields }: EntryForm): string | undefined {
  return kind === 'commit' && fields.includes('commit') && !subject?.endsWith(`(#${pullRequest})`)
    ? undefined
    : pullRequest;
}

function indented(text: string): string {
  return text.replace(/\n(?=.)/g, '\n  ');
}

function isBalanced(template: string): boolean {
  return template.match(/[([]/g)?.length === template.match(/[)\]]/g)?.length;
}
