// How a changelog writes one entry, learned from those that it has.
import type { Change } from '../commits/change';
import { parseHeader } from '../commits/header';
import { withoutPullRequest } from '../commits/message';
import { ticketsIn } from '../commits/tickets';
import { isDefined, unique } from '../support/collections';
import { ANY, habitOf, type Evidence } from '../support/habit';
import { capitalized, startsLower, startsUpper, wordsIn } from '../support/text';
import { ESCAPES } from './escape';
import type { Markup } from './headings';
import { authorOf, FIELDS, fillReferences, splitReferences, type Field, type References } from './references';
import {
  isKnownKey,
  learnTicketForm,
  NO_TICKETS,
  printTicketLists,
  ticketLink,
  withoutTicketList,
  withTicketLinks,
  type TicketForm,
} from './ticket-form';

export interface EntryForm extends References {
  /** What stands before and after a scope, as in `**hull:** `. */
  scope: [before: string, after: string];
  /** Entries are whole subjects, with their type or emoji. */
  isWholeSubject?: boolean;
  isCapitalized?: boolean;
  endsWithPeriod?: boolean;
  tickets: TicketForm;
  /** The references for a commit with no pull request, if entries link a pull request or a commit but never both. */
  withoutPull?: References;
  /** The label that starts a breaking change's entry, such as `[**breaking**] `, if those have no subheading. */
  breakingMark?: string;
}

export const DEFAULT_FORM: EntryForm = {
  lead: '',
  tail: ' ({commit|\x007\x00|})',
  fields: ['commit'],
  scope: ['', ': '],
  tickets: NO_TICKETS,
};

/** The latest entries decide, since projects change their tools. Older ones only show what is rare, such as a scope. */
const RECENT_ENTRIES = 12;
const BREAKING_MARK = /(?<=^(?:\*\(.*?\)\* )?)[[*_]+breaking(?: change)?[\]*_:]+ /i;
const SCOPE = /^([*_`[(]+)[\w@/., -]{1,40}?((?::[*_`]+|[*_`]+:|[\])][*_]*:?|[*_]+ -) )/;

/** `entries` are without their bullets, newest first. */
export function learnEntryForm(entries: readonly string[]): EntryForm {
  const split = entries.map((entry) => splitReferences(withoutTicketList(entry).replace(BREAKING_MARK, '')));
  // If a tool now writes the entries, ignore the older ones that were written by hand.
  const byHand = split.findIndex(
    ({ fields, lead, tail }) => !fields.includes('commit') || !(lead + tail).includes(']('),
  );
  const all =
    byHand > 0 && split.slice(byHand, byHand + 3).every(({ fields }) => !fields.includes('commit'))
      ? split.slice(0, byHand)
      : split;
  // A single entry such as "First release." is too little to learn from.
  if (all.length < 2 && !all[0]?.fields.length) return DEFAULT_FORM;
  type Split = (typeof all)[number];
  const usual = <Value>(
    observe: (entry: Split) => Value | undefined,
    evidence?: Partial<Evidence>,
  ): Value | undefined => habitOf(all, observe, { ...ANY, latest: RECENT_ENTRIES, ...evidence })?.value;
  const atLeastHalf = (test: (entry: Split) => boolean): boolean => usual(test, { share: 0.5 }) !== false;
  const usualFields = FIELDS.filter((field) => atLeastHalf(({ fields }) => fields.includes(field)));

  // Imitate an entry that has each usual reference once. Prefer one with a pull request or a ticket: a reference can be
  // dropped from the template, but not added.
  const isModel = ({ fields, lead, tail }: Split, allowed: readonly Field[]): boolean =>
    isBalanced(lead) &&
    isBalanced(tail) &&
    unique(fields).length === fields.length &&
    fields.every((field) => allowed.includes(field));
  const modelWith = (allowed: readonly Field[]): References | undefined => {
    const candidates = new Set(all.filter((entry) => isModel(entry, allowed)));
    const richness = ({ fields }: Split): number => fields.length + (fields.includes('pull') ? 0.5 : 0);
    const richest = Math.max(...[...candidates].map(richness));
    const shapeOf = (entry: Split): string | undefined =>
      candidates.has(entry) && richness(entry) === richest ? `${entry.lead}\n${entry.tail}` : undefined;
    const shape = usual(shapeOf);
    return shape === undefined ? undefined : all.find((entry) => shapeOf(entry) === shape);
  };
  const isEitherOr =
    !all.some(({ fields }) => fields.includes('pull') && fields.includes('commit')) &&
    usual(({ fields }) => (fields.includes('pull') ? undefined : fields.includes('commit')));
  const { lead = '', tail = '', fields = [] } = modelWith([...usualFields, 'pull', 'ticket']) ?? {};
  const others = usualFields.filter((field) => field !== 'pull');

  const commitUrl = /\]\(([^\s()]+)\/commit\//.exec(tail)?.[1];
  const scope = usual(({ text }) => SCOPE.exec(text)?.slice(1, 3).join('\n'), { latest: Infinity });
  const [before = commitUrl ? '**' : '', after = commitUrl ? ':** ' : ': '] = scope?.split('\n') ?? [];
  const isUpper = (words: string): boolean | undefined =>
    startsUpper(words) || (startsLower(words) ? false : undefined);
  return {
    lead,
    tail,
    fields,
    withoutPull: isEitherOr && fields.includes('pull') ? modelWith([...others, 'commit', 'ticket']) : undefined,
    scope: [before, after],
    isWholeSubject: atLeastHalf(({ text }) => parseHeader(text).type !== undefined),
    // Tools copy the subject as it is, so a few capitals may be chance.
    isCapitalized: usual(({ text }) => isUpper(text.replace(SCOPE, '')), {
      share: 0.95,
      times: commitUrl ? RECENT_ENTRIES / 2 : 1,
    }),
    endsWithPeriod: usual((entry) => (entry.text + entry.tail).endsWith('.') || entry.text.endsWith('.'), {
      share: 0.69,
    }),
    tickets: learnTicketForm(entries, commitUrl),
    breakingMark: entries.map((entry) => BREAKING_MARK.exec(entry)?.[0]).find(isDefined),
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
  const whole = form.isWholeSubject ? change.subject : undefined;
  // A tag's message has no links.
  const tickets = markup === 'plain' ? NO_TICKETS : form.tickets;
  const shown = ticketsIn(whole ?? `${change.scope ?? ''} ${description}`).map(({ id }) => id);
  const otherTickets = (change.tickets ?? []).filter(({ id }) => !shown.includes(id) && id !== `#${pull}`);
  const references = (pull === undefined && form.withoutPull) || form;
  const ticket = references.fields.includes('ticket')
    ? otherTickets.find(({ id }) => isKnownKey(id, tickets))
    : undefined;
  const values = {
    pull,
    ticket: ticket && ticketLink(ticket.id, tickets),
    commit: kind === 'commit' ? source : change.commit,
    handle,
    name: name && escape(name),
  };
  const lead = fillReferences(references.lead, values).replace(/^[\s:–—-]+/, '');
  const tail = fillReferences(references.tail, values);
  if (isWritten)
    return indented(lead + description.replace(tail.includes('\n') ? /$/ : /$/m, () => tail.replace(/\.$/, '')));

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
  const text = withTicketLinks(escape(words), tickets);
  const lists = printTicketLists(
    otherTickets.filter((other) => other !== ticket),
    tickets,
  );
  const mark = (breaking && whole === undefined && form.breakingMark) || '';
  return indented(`${lead}${prefix}${mark}${text}${tail}${lists}`);
}

/**
 * If entries link their commit, only a "(#12)" in the subject counts, not the number of the merge that brought it in.
 */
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
