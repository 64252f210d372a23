// The references around an entry's text: its pull request, its commit and its author.
import type { Change } from '../commits/change';
import { replaceSpans, type Span } from '../formats/span';
import { pluck } from '../support/collections';
import { LETTERS, OTHER_LETTERS } from '../support/text';

/** A `ticket` is a link into an outside tracker. */
export type Field = 'pull' | 'ticket' | 'commit' | 'handle' | 'name';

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
/** A link's label may be a code span, or bold. */
const link = (label: string, url = URL): string => String.raw`\[[\x60*]{0,2}${label}[\x60*]{0,2}\]${url}`;
const HANDLE = String.raw`${link(String.raw`@?[\w-]+`, String.raw`\(https://[^/\s]+/[\w-]+\)`)}|\[@[\w-]+\]|(?<![\w\x60])@[\w-]+(?:\[bot\])?(?![\w/-])`;
const PATTERNS: Record<Field, string> = {
  commit: String.raw`${link(HASH)}|\x60${HASH}\x60|(?<![\w/#.-])${HASH}(?![\w/])`,
  pull: String.raw`${link(String.raw`(?:PR ?|GH-?)?\\?[#!]?\d+`)}|\x60#?\d+ <\S+>\x60_+|:\w+:\x60\d+\x60|https?:[^\s()]+/(?:pull|merge_requests)/\d+|\[#\d+\]|\x60[#!]\d+\x60|(?<![\w&])[#!]\d+\b`,
  ticket: String.raw`${link(String.raw`[A-Z][A-Z\d]+[-#]\d+`)}|\x60[A-Z][A-Z\d]+-\d+ <\S+>\x60_+`,
  handle: HANDLE,
  name: String.raw`(?<=\bby |\()${NAME}(?=\)|$| \()`,
};
export const FIELDS = Object.keys(PATTERNS) as Field[];
const REFERENCE = new RegExp(FIELDS.map((field) => `(${PATTERNS[field]})`).join('|'), 'g');
const WORD = String.raw`\b(?:(?:submitted |contributed )?by|in|see|via|thanks(?: to)?|props|PR)\b`;
const GLUE = String.raw`(?:[\s()[\],.;:!–—-]|${WORD})`;
const ONLY_GLUE = new RegExp(`^${GLUE}*$`, 'i');
const OPENING = new RegExp(String.raw`(?:[\s([,–—-]|${WORD}:?){0,12}$`, 'i');
const GAP = new RegExp(String.raw`[,;]? *(?:[–—-] +)?(?:${WORD}:? +)?\0!?`, 'gi');
/** The number in "Plug the leak. Fixes #7" is part of the text. */
const BEFORE_ISSUE = /\b(fix(e[sd])?|close[sd]?|resolve[sd]?|issue) $/i;
const CLOSING = /^[)\]!:]* *(?:[–—-] +)?/;

type Reference = Span & { field: Field };

export function referencesIn(text: string): Reference[] {
  return [...text.matchAll(REFERENCE)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    field: FIELDS[match.slice(1).findIndex(Boolean)] ?? 'pull',
  }));
}

/** A reference as a template for `fillReferences`. */
export function referenceTemplate(text: string, { start, end, field }: Reference): string {
  return `{${field}|${generalize(field, text.slice(start, end))}|}`;
}

const VALUES = { commit: /[0-9a-f]{7,40}/, pull: /^[^\d/]*(\d+)|(\d+)$/, handle: /[\w-]+(?:\[bot\])?/ };

/** The commits' ids, the pull requests' numbers or the handles that a text refers to. */
export function valuesIn(text: string, wanted: keyof typeof VALUES): string[] {
  return referencesIn(text)
    .filter(({ field }) => field === wanted)
    .flatMap(({ start, end }) => VALUES[wanted].exec(text.slice(start, end))?.findLast(Boolean) ?? []);
}

/** Splits `[#7](url) Plug the leak (1a2b3c4)` into its text and the references on either side. */
export function splitReferences(entry: string): References & { text: string } {
  const found = referencesIn(entry);
  let [start, end] = [0, entry.length];
  const outer: typeof found = [];
  for (const reference of found) {
    if (!ONLY_GLUE.test(entry.slice(start, reference.start))) break;
    outer.push(reference);
    start = reference.end;
  }
  if (start > 0) start += CLOSING.exec(entry.slice(start))?.[0].length ?? 0;
  for (const reference of found.slice(outer.length).reverse()) {
    if (!ONLY_GLUE.test(entry.slice(reference.end, end)) || BEFORE_ISSUE.test(entry.slice(0, reference.start))) break;
    outer.push(reference);
    end = reference.start;
  }
  if (end < entry.length) end -= OPENING.exec(entry.slice(start, end))?.[0].length ?? 0;
  const templateOf = (from: number, to: number): string =>
    replaceSpans(
      entry.slice(from, to),
      outer
        .filter((reference) => reference.start >= from && reference.end <= to)
        .map((span) => ({ start: span.start - from, end: span.end - from, text: referenceTemplate(entry, span) })),
    );
  const fields = pluck(outer, 'field');
  return { lead: templateOf(0, start), text: entry.slice(start, end), tail: templateOf(end, entry.length), fields };
}

/** Puts `\0` in place of the value, in a link's label and in its address. For a commit's id, its length follows. */
function generalize(field: Field, reference: string): string {
  // A link such as [#7] needs a definition elsewhere in the file, which a new entry would not have.
  const text = reference.replace(/^\[([#@][\w-]+)\]$/, '$1');
  if (field === 'name' || field === 'ticket') return '\0';
  if (field === 'commit')
    return text.replace(/(?<=^\W*)[0-9a-f]{7,40}|(?<=[/=])[0-9a-f]{7,40}(?=\)$)/g, (id) => `\0${id.length}\0`);
  const value =
    field === 'pull' ? /(?<=^[^\d/]*)\d+|\d+(?=\/?(\)|>`_+)?$)/g : /(?<=^[[`*]*@?)\w[\w-]*(?:\[bot\])?|[\w-]+(?=\)$)/g;
  return text.replace(value, '\0');
}

/** The author's handle on the forge comes from a noreply address, or from earlier entries. */
export function authorOf({ author = '', handle }: Change): Pick<Record<Field, string | undefined>, 'handle' | 'name'> {
  return {
    handle: /<(?:\d+[+-])?([\w-]+(?:\[bot\])?)@users\.noreply\./.exec(author)?.[1] ?? handle,
    name: author.replace(/ *<.*/, '') || undefined,
  };
}

/** Fills in a template. A reference with no value is removed, along with its brackets or the word before it. */
export function fillReferences(template: string, values: Partial<Record<Field, string>>): string {
  return template
    .replace(/\{(pull|ticket|commit|handle|name)\|(.*?)\|\}/g, (_, field: Field, form: string) => {
      const value = values[field];
      if (value === undefined) return '\0';
      return form.replace(/\0(?:(\d+)\0)?/g, (_mark, length?: string) => value.slice(0, Number(length ?? Infinity)));
    })
    .replace(/(?<=[([])(?:[\w ]*\0[,;]? *)+/g, '')
    .replace(GAP, '')
    .replace(/\n +|\n$/, (gap) => (gap.length > 1 ? '\n' : ''))
    .replace(/ *(?:\(\)|\[\])/g, '');
}
