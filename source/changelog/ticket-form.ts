// How a changelog names and links issues and the tickets of outside trackers.
import { TICKET, type Ticket } from '../commits/tickets';
import { groupBy, isDefined, pluck } from '../support/collections';
import { ANY, habitOf } from '../support/habit';
import { referencesIn } from './references';

/** The words around a list of tickets at the end of an entry, as in `, closes #1 #2` or ` (fixes #1, #2)`. */
interface TicketList {
  before: string;
  separator: string;
  after: string;
  isLinked: boolean;
}

export interface TicketForm {
  /** By an id's prefix, such as `#` or `BOAT-`: a link with `\0` in place of the number. */
  links: Map<string, string>;
  /** The prefixes that are not linked within an entry's text. */
  bare: Set<string>;
  /** The outside trackers' prefixes that the file uses. Others are ignored, since "UTF-8" looks like a ticket too. */
  keys: Set<string>;
  closed?: TicketList;
  mentioned?: TicketList;
}

export const NO_TICKETS: TicketForm = { links: new Map(), bare: new Set(), keys: new Set() };

const LINK = new RegExp(
  String.raw`\[[\x60*]*(${TICKET})[\x60*]*\]\(([^\s)]+)\)|\x60(${TICKET}) <([^\s>]+)>\x60_+`,
  'g',
);
const ITEM = String.raw`(?:\[[^\]]*\]\([^\s)]+\)|${TICKET})`;
const LIST = new RegExp(
  String.raw`(, | \()((?:closes|fixes|resolves)|refs|references):? (${ITEM}(?:(,? )${ITEM})*)(\)?)`,
  'i',
);
/** Code spans and URLs are matched only to skip them. */
const IN_WORDS = new RegExp(String.raw`\x60[^\x60]*\x60|https?://\S+|(${TICKET})`, 'g');
const ON_FORGE = /^(.*\(https?:\/\/[^/]+\/)[^\s)]+?(\/(?:-\/)?(?:issues|pull)\/\0\))$/;

const prefixOf = (id: string): string => id.replace(/\d+$/, '');
const isKey = (id: string): boolean => /^[A-Z][A-Z\d]+[-#]/.test(id);

/** An entry without the list of tickets at its end. */
export function withoutTicketList(entry: string): string {
  return entry.replace(LIST, (whole, opening: string, _word, _items, _separator, closing: string) =>
    opening === ', ' ? closing : closing ? '' : whole,
  );
}

function linksIn(text: string): { prefix: string; link: string }[] {
  return [...text.matchAll(LINK)].flatMap(({ 0: whole, 1: markdown, 3: rst }) => {
    const id = markdown ?? rst ?? '';
    const number = id.slice(prefixOf(id).length);
    // The number must be in the label and end the URL. Other links, such as to a comment, cannot be imitated.
    const [label = '', address = ''] = whole.split(/(?=\]\(| <)/);
    const general = address.replace(/(?<!\d)\d+(?=\/?[)>][`_]*$)/, (last) => (last === number ? '\0' : last));
    const link = label.replace(id, () => `${prefixOf(id)}\0`) + general;
    // Some tools label BOAT-2 as #2.
    const key = /\b[A-Z][A-Z\d]+-(?=\0)/.exec(general)?.[0];
    return general === address ? [] : { prefix: key ?? prefixOf(id), link };
  });
}

/** `entries` are newest first. `repositoryUrl` is where the file's links to commits lead. */
export function learnTicketForm(entries: readonly string[], repositoryUrl: string | undefined): TicketForm {
  const found = entries.flatMap(linksIn);
  const links = new Map([...groupBy(found, ({ prefix }) => prefix)].map(([prefix, [{ link }]]) => [prefix, link]));
  if (repositoryUrl && !links.has('#')) links.set('#', `[#\0](${repositoryUrl}/issues/\0)`);

  const uses = entries.map(withoutTicketList).flatMap((entry) => [
    ...linksIn(entry).map(({ prefix }) => ({ prefix, isLinked: true })),
    ...[...entry.replace(LINK, '').matchAll(IN_WORDS)].flatMap(({ 1: id, index, input }) =>
      // Of bare issue numbers, only a squash's "(#12)" counts: tools treat that consistently, unlike one in
      // mid-sentence.
      id && (isKey(id) || input.includes(`(${id})`, index - 1)) ? { prefix: prefixOf(id), isLinked: false } : [],
    ),
  ]);
  const bare = [...groupBy(uses, ({ prefix }) => prefix)]
    .filter(([, own]) => habitOf(own, ({ isLinked }) => isLinked, { ...ANY, latest: Infinity })?.value === false)
    .map(([prefix]) => prefix);

  const all = entries.map((entry) => {
    const match = LIST.exec(entry);
    const { 0: whole, 1: opening, 2: word = '', 3: items = '', 4: separator, 5: closing } = match ?? [];
    if (whole === undefined || (opening !== ', ' && !closing)) return undefined;
    const before = whole.slice(0, whole.indexOf(items));
    const followsCommit = referencesIn(entry.slice(0, match?.index)).at(-1)?.field === 'commit';
    return { closes: !/^ref/i.test(word), items, before, separator, after: opening === ', ' ? '' : ')', followsCommit };
  });
  // A list after the commit's id was made by a tool. Elsewhere it may be part of the subject, unless most entries have
  // one.
  const isUsual = habitOf(all, (list) => list !== undefined)?.value;
  const lists = all.filter(isDefined).filter(({ followsCommit }) => followsCommit || isUsual);
  const listOf = (closes: boolean): TicketList | undefined => {
    const own = lists.filter((list) => list.closes === closes);
    const separator = habitOf(own, (list) => list.separator, ANY)?.value;
    const [model] = own;
    return (
      model && { ...model, separator: separator ?? (model.after ? ', ' : ' '), isLinked: model.items.includes('](') }
    );
  };
  const listed = lists.flatMap(({ items }) => [...items.matchAll(IN_WORDS)].flatMap(([, id]) => id ?? []));
  const keys = new Set([...pluck(found, 'prefix'), ...listed.map(prefixOf)].filter(isKey));
  return { links, bare: new Set(bare), keys, closed: listOf(true), mentioned: listOf(false) };
}

/** Undefined if the file shows no link for such an id. */
export function ticketLink(id: string, { links }: TicketForm): string | undefined {
  const prefix = prefixOf(id);
  const [, site, path] = (prefix.includes('/') && ON_FORGE.exec(links.get('#') ?? '')) || [];
  const link = links.get(prefix) ?? (site && `${site.replace('#', prefix)}${prefix.slice(0, -1)}${path}`);
  return link?.replaceAll('\0', id.slice(prefix.length));
}

export function withTicketLinks(words: string, form: TicketForm): string {
  return words.replace(
    IN_WORDS,
    (match, id?: string) => (id && !form.bare.has(prefixOf(id)) && ticketLink(id, form)) || match,
  );
}

/** Whether a ticket belongs to an outside tracker that this file uses. */
export const isKnownKey = (id: string, { keys }: TicketForm): boolean => keys.has(prefixOf(id));

/** The end of an entry. A ticket that is only mentioned is never said to be closed. */
export function printTicketLists(tickets: readonly Ticket[], form: TicketForm): string {
  const known = tickets.filter(({ id }) => !isKey(id) || isKnownKey(id, form));
  const print = (list: TicketList | undefined, own: readonly Ticket[]): string => {
    if (!list || own.length === 0) return '';
    const items = own.map(({ id }) => (list.isLinked && ticketLink(id, form)) || id);
    return list.before + items.join(list.separator) + list.after;
  };
  const closed = form.closed ? known.filter(({ isClosed }) => isClosed) : [];
  return (
    print(form.closed, closed) +
    print(
      form.mentioned,
      known.filter((ticket) => !closed.includes(ticket)),
    )
  );
}
