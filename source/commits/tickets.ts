// The issues and tickets that a commit's message names.
import { uniqueBy } from '../support/collections';

export interface Ticket {
  /** `#12`, `yard/skiff#12`, or the key of an outside tracker, such as `BOAT-12`. */
  id: string;
  /** The message says "Closes", "Fixes" or "Resolves" before it. Otherwise it is only mentioned. */
  isClosed: boolean;
}

/** Regular expression source for a ticket's id. */
export const TICKET = String.raw`(?<![\w/&\\-])(?:(?:[\w.-]+/[\w.-]+)?#|[A-Z][A-Z\d]+-)\d+\b`;

const ANY_TICKET = new RegExp(TICKET, 'g');
const CLOSING = new RegExp(
  String.raw`\b(?:clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)):? +(?:issues? +)?((?:${TICKET}(?:[, ]|and )*)+)`,
  'gi',
);

export function ticketsIn(text: string): Ticket[] {
  const idsIn = (part: string): string[] => part.match(ANY_TICKET) ?? [];
  const ids = idsIn(text);
  const closed = ids.length > 0 ? [...text.matchAll(CLOSING)].flatMap(([, list = '']) => idsIn(list)) : [];
  return uniqueBy(ids, (id) => id).map((id) => ({ id, isClosed: closed.includes(id) }));
}
