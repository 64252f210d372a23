// The list of people that ends each section of some changelogs.
import type { Change } from '../commits/change';
import { isBot } from '../commits/message';
import { replaceSpans } from '../formats/span';
import { pluck, unique, uniqueBy } from '../support/collections';
import { ANY, habitOf } from '../support/habit';
import { isPeopleTitle, type Group } from './entries';
import { ESCAPES } from './escape';
import type { Markup } from './headings';
import { authorOf, fillReferences, referencesIn, referenceTemplate, valuesIn } from './references';

export interface PeopleForm {
  /** With `\0` in place of their number, as in "Committers: 2". */
  title: string;
  /** For `fillReferences`, with `\x01` for the name and `\x02` for the address. */
  template: string;
  /** The people in earlier lists. Their lines are reused as they are. */
  known: Person[];
  bullet: string;
  listsBots: boolean;
  isSorted: boolean;
}

interface Person {
  line: string;
  name?: string;
  handle?: string;
  template: string;
}

const ADDRESS = /(?<=[<(])[^\s<>()@[\]]+@[^\s<>()]+(?=[>)])/;
const LINKED_NAME = /^\[([^\]@]+ [^\]]+)\]\((https:\/\/[^/\s]+\/)([\w-]+)\)$/;
const MAX_NAME_WORDS = 4;

/** Undefined for a line that says more than who somebody is, such as "@ann made their first contribution". */
function personIn(line: string): Person | undefined {
  const [, linked, site, handle] = LINKED_NAME.exec(line) ?? [];
  if (linked) return { line, name: linked, handle, template: `{handle|[\x01](${site}\0)|}` };
  const reference = referencesIn(line).find(({ field }) => field === 'handle');
  const marked = replaceSpans(line, reference ? [{ ...reference, text: '\0' }] : []).replace(ADDRESS, '\x02');
  // eslint-disable-next-line no-control-regex
  const [, name = '', rest] = /^([^\0\x02<(]*?)( *[<(]?[\0\x02][\0\x02<>() ]*)?$/.exec(marked) ?? [];
  if ((!name && !rest) || name.split(' ').length > MAX_NAME_WORDS) return undefined;
  const template =
    (name && '\x01') + (rest ?? '').replace('\0', () => (reference ? referenceTemplate(line, reference) : ''));
  return { line, name: name || undefined, handle: valuesIn(line, 'handle')[0], template };
}

/** `sections` are newest first. A list is continued only if most sections have it, and it is not just for newcomers. */
export function learnPeopleForm(sections: readonly (readonly Group[])[]): PeopleForm | undefined {
  const listIn = (groups: readonly Group[]): Group | undefined =>
    groups.find(
      ({ title = '', entries }) =>
        isPeopleTitle(title) && !/\b(new|first)\b/i.test(title) && entries.every(({ text }) => personIn(text)),
    );
  const title = habitOf(sections, (groups) => listIn(groups)?.title?.replace(/\d+/, '\0') ?? false, {
    times: Math.min(2, sections.length),
  })?.value;
  if (!title) return undefined;
  const lists = sections.map((groups) => pluck(listIn(groups)?.entries ?? [], 'text'));
  const known = lists.flat().flatMap((line) => personIn(line) ?? []);
  const template = habitOf(known, (person) => (isBot(person.line) ? undefined : person.template), {
    ...ANY,
    latest: 20,
  });
  const isSorted = habitOf(lists, (lines) => (lines.length > 1 ? lines.join() === sorted(lines).join() : undefined));
  return {
    title,
    template: template?.value ?? '\x01',
    known,
    bullet: sections.map((groups) => listIn(groups)?.bullet?.trimStart()).find(Boolean) ?? '- ',
    listsBots: known.some(({ line }) => isBot(line)),
    isSorted: isSorted?.value ?? false,
  };
}

const sorted = (lines: readonly string[]): string[] => lines.toSorted((a, b) => a.localeCompare(b, 'en'));

/** The authors of the changes under the file's title, or nothing if there are none. */
export function printPeople(changes: readonly Change[], form: PeopleForm, markup: Markup): string {
  const authored = changes.filter(({ author }) => author && (form.listsBots || !isBot(author)));
  const lines = uniqueBy(authored, (change) => authorOf(change).name).map((change) => {
    const { name = '', handle } = authorOf(change);
    const person = form.known.find((other) => other.name === name || (handle !== undefined && other.handle === handle));
    if (person) return person.line;
    // Somebody whose handle is not known is still named.
    return (fillReferences(form.template, { handle }).trim() || '\x01')
      .replace('\x01', () => ESCAPES[markup](name))
      .replace('\x02', () => /<(.*)>/.exec(change.author ?? '')?.[1] ?? '');
  });
  const listed = unique(form.isSorted ? sorted(lines) : lines).map((line) => form.bullet + line);
  return listed.length > 0 ? `### ${form.title.replace('\0', String(listed.length))}\n\n${listed.join('\n')}` : '';
}
