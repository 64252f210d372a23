// The references around an entry's text: its pull request, its commit and its author.
import type { Change } from '../commits/change';
import { replaceSpans } from '../formats/span';
import { pluck } from '../support/collections';
import { LETTERS, OTHER_LETTERS } from '../support/text';

export type Field = 'pull' | 'commit' | 'handle' | 'name';

/** An entry's references, before and after its text, as templates for `fillReferences`. */
export interface References {
  lead: string;
  tail: string;
  fields: Field[];
}

const URL = String.raw`\([^\s)]+\)`;
const HASH = String.raw`(?=[a-f]*\d)[0-9a-f]{7,40}`;
const NAME_PART = `[A-Z${OTHER_LETTERS}][${LETTERS}.'-]+`;
const NAME = `${NAME_PART}(?: ${NAME_PART}){1,2}`;
const PATTERNS: Record<Field, string> = {
  commit: String.raw`\[\x60?${HASH}\x60?\]${URL}|\x60${HASH}\x60|(?<![\w/#.-])${HASH}(?![\w/])`,
  pull: String.raw`\[(?:PR ?|GH-?)?\\?[#!]?\d+\]${URL}|\x60#?\d+ <\S+>\x60_+|:\w+:\x60\d+\x60|https?:[^\s()]+/(?:pull|merge_requests)/\d+|\[#\d+\]|(?<![\w&])[#!]\d+\b`,
  handle: String.raw`\[@?[\w-]+\]\(https://[^/\s]+/[\w-]+\)|\[@[\w-]+\]|(?<![\w\x60])@[\w-]+(?![\w/-])`,
  name: String.raw`(?<=\bby |\()${NAME}(?=\)|$| \()`,
};
const FIELDS = Object.keys(PATTERNS) as Field[];
const REFERENCE = new RegExp(FIELDS.map((field) => `(${PATTERNS[field]})`).join('|'), 'g');
const WORD = String.raw`\b(?:by|in|see|via|thanks(?: to)?|props|PR)\b`;
const GLUE = String.raw`(?:[\s()[\],.;:!–—-]|${WORD})`;
const ONLY_GLUE = new RegExp(`^${GLUE}*$`, 'i');
const OPENING = new RegExp(String.raw`(?:[\s([,–—-]|${WORD}:?){0,12}$`, 'i');
const GAP = new RegExp(String.raw`[,;]? *(?:[–—-] +)?(?:${WORD}:? +)?\0!?`, 'gi');
const CLOSING = /^[)\]!:]* *(?:[–—-] +)?/;

/** Splits `[#7](url) Plug the leak (1a2b3c4)` into its text and the references on either side. */
export function splitReferences(entry: string): References & { text: string } {
  const found = [...entry.matchAll(REFERENCE)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    field: FIELDS[match.slice(1).findIndex(Boolean)] ?? 'pull',
  }));
  let [start, end] = [0, entry.length];
  const outer: typeof found = [];
  for (const reference of found) {
    if (!ONLY_GLUE.test(entry.slice(start, reference.start))) break;
    outer.push(reference);
    start = reference.end;
  }
  if (start > 0) start += CLOSING.exec(entry.slice(start))?.[0].length ?? 0;
  for (const reference of found.slice(outer.length).reverse()) {
    if (!ONLY_GLUE.test(entry.slice(reference.end, end))) break;
    outer.push(reference);
    end = reference.start;
  }
  if (end < entry.length) end -= OPENING.exec(entry.slice(start, end))?.[0].length ?? 0;
  const templateOf = (from: number, to: number): string =>
    replaceSpans(
      entry.slice(from, to),
      outer
        .filter((reference) => reference.start >= from && reference.end <= to)
        .map(({ field, ...span }) => ({
          start: span.start - from,
          end: span.end - from,
          text: `{${field}|${generalize(field, entry.slice(span.start, span.end))}|}`,
        })),
    );
  const fields = pluck(outer, 'field');
  return { lead: templateOf(0, start), text: entry.slice(start, end), tail: templateOf(end, entry.length), fields };
}

/** Puts `\0` in place of the value, in a link's label and in its address. For a commit's id, its length follows. */
function generalize(field: Field, reference: string): string {
  // A link such as [#7] needs a definition elsewhere in the file, which a new entry would not have.
  const text = reference.replace(/^\[([#@][\w-]+)\]$/, '$1');
  if (field === 'name') return '\0';
  if (field === 'commit')
    return text.replace(/(?<=^\W*)[0-9a-f]{7,40}|(?<=[/=])[0-9a-f]{7,40}(?=\)$)/g, (id) => `\0${id.length}\0`);
  const value = field === 'pull' ? /(?<=^[^\d/]*)\d+|\d+(?=\/?(\)|>`_+)?$)/g : /(?<=^\[?@?)\w[\w-]*|[\w-]+(?=\)$)/g;
  return text.replace(value, '\0');
}

/** The first link to a pull request or an issue in a text, as a function from a number to such a link. */
export function issueLinkIn(text: string): ((number: string) => string) | undefined {
  const link = /\[#\d+\]\([^\s)]+\/\d+\)/.exec(text)?.[0];
  return link === undefined ? undefined : (number) => generalize('pull', link).replaceAll('\0', number);
}

/** A forge's name for an author is known only from an address that the forge gave out. */
export function authorOf({ author = '' }: Change): Pick<Record<Field, string | undefined>, 'handle' | 'name'> {
  return {
    handle: /<(?:\d+[+-])?([\w-]+)@users\.noreply\./.exec(author)?.[1],
    name: author.replace(/ *<.*/, '') || undefined,
  };
}

/** A reference with no value goes, along with its brackets or the word before it. */
export function fillReferences(template: string, values: Partial<Record<Field, string>>): string {
  return template
    .replace(/\{(pull|commit|handle|name)\|(.*?)\|\}/g, (_, field: Field, form: string) => {
      const value = values[field];
      if (value === undefined) return '\0';
      return form.replace(/\0(?:(\d+)\0)?/g, (_mark, length?: string) => value.slice(0, Number(length ?? Infinity)));
    })
    .replace(/(?<=[([])(?:[\w ]*\0[,;]? *)+/g, '')
    .replace(GAP, '')
    .replace(/ *(?:\(\)|\[\])/g, '');
}
