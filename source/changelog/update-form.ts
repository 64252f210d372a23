// How a changelog words two special entries: "other packages of the repository were updated" and "nothing changed".
import type { Change } from '../commits/change';
import { replaceSpans } from '../formats/span';
import { versionsIn } from '../formats/versions-in-text';
import { unique, uniqueBy } from '../support/collections';
import { habitOf } from '../support/habit';
import { escapeRegExp } from '../support/text';
import { BULLET, groupsIn, wholeEntry } from './entries';
import { textOf, type Outline, type Section } from './outline';
import { fillReferences, referencesIn, referenceTemplate, splitReferences } from './references';

export interface UpdateForm {
  /** The subheading that such entries stand under. */
  title?: string;
  /** What stands before the items, if they share one entry. `\0` marks where it refers to the packages' changes. */
  head?: string;
  /** How it refers to one such change, for `fillReferences`. */
  cause?: string;
  /** One package, with `{name}`, `{from}` and `{to}`. */
  item: string;
  /** Between the items of one entry. */
  separator?: string;
}

/** As Changesets writes it. `commit` is how the file's other entries refer to a commit. */
export function changesetsForm(commit = '{commit|\x007\x00|}'): UpdateForm {
  const head = `Updated dependencies [\0]${commit.includes('](') ? ':' : ''}\n`;
  return { head, cause: commit, item: '- {name}@{to}', separator: '\n' };
}

const HEAD = /^(updated? dependencies|dependencies updated|.*\b(workspace|local) (dependencies|packages)\b)/i;
const NAME = /@?[a-z][\w./-]*\w/gi;
const VERB = /^(updat|upgrad|bump)(e|ed|es|s|ing)?$/i;
const FILLER = /^(dependency|to|from|version|the|was)$/i;
const BUMP_ONLY = /\bversion (bump|update) only\b|^No significant changes\.$/i;
const NOTHING_CHANGED =
  /\bno (\S+ ){0,2}changes\b|\b(synchroni[sz]e|align)\w* .*\bversions?\b|^\W*(version bump|bump(ed)? (the )?version)\W*$/i;

/** Turns "oar bumped from 1.0.0 to 1.0.1" into a template for `item`. Undefined for a line that says more than that. */
function itemOf(line: string, needsVerb: boolean): string | undefined {
  const versions = versionsIn(line);
  if (versions.length === 0 || versions.length > 2) return undefined;
  const marked = replaceSpans(
    line,
    versions.map((span, index) => ({ ...span, text: index === versions.length - 1 ? '\x02' : '\x01' })),
  );
  const words = [...marked.matchAll(NAME)];
  const [name, ...others] = words.filter(([word]) => !VERB.test(word) && !FILLER.test(word));
  if (!name || others.length > 0 || (needsVerb && !words.some(([word]) => VERB.test(word)))) return undefined;
  return replaceSpans(marked, [{ start: name.index, end: name.index + name[0].length, text: '{name}' }])
    .replace('from *', 'from {from}')
    .replace('\x01', '{from}')
    .replace('\x02', '{to}');
}

/** The form of an entry that only lists updated packages. Undefined for any other. */
export function updateFormOf(entry: string): UpdateForm | undefined {
  const [first = '', ...below] = entry.split('\n');
  if (!HEAD.test(first)) {
    // An entry with references is a commit's, such as a bot's update.
    const isBare = below.length === 0 && first.length < 120 && splitReferences(first).fields.length === 0;
    const item = isBare ? itemOf(first, !/^\S+@\d\S*$/.test(first)) : undefined;
    return item === undefined ? undefined : { item };
  }
  const references = referencesIn(first);
  const [start, end] = [references[0]?.start, references.at(-1)?.end];
  const head = start === undefined ? first.replace('[]', '[\0]') : `${first.slice(0, start)}\0${first.slice(end)}`;
  const cause = references[0] && referenceTemplate(first, references[0]);
  if (below.length === 0) {
    const names = /^(.*\b(?:workspace|local) \w+: )[\w@/., -]+$/.exec(first)?.[1];
    // Changesets repeats its line for each change, and lists the packages under the last.
    return names
      ? { head: names, item: '{name}', separator: ', ' }
      : head.includes('[\0]')
        ? { ...changesetsForm(), head: `${head}\n`, cause }
        : undefined;
  }
  const item = itemOf(below.find((line) => versionsIn(line).length > 0) ?? '', false);
  // release-please puts the kind of dependency on a line in between. We never list development dependencies.
  const kind = /^(\s*[-*+] )\w*dependencies$/i.exec(below[0] ?? '')?.[1];
  return item === undefined
    ? undefined
    : { head: `${head}\n${kind ? `${kind}dependencies\n` : ''}`, cause, item, separator: '\n' };
}

/**
 * The newest such entry is the model. They are rare, so all of the file is searched. A line such as "Update MSRV to 1.85"
 * looks like one, so it counts only if it is about this very package, or stands under a title for dependencies.
 */
export function findUpdateForm(outline: Outline, released: readonly Section[], name: string): UpdateForm | undefined {
  const own = new RegExp(`(?<![\\w/-])${escapeRegExp(name)}(?![\\w/-])`);
  for (const section of released)
    for (const { title, entries } of groupsIn(outline, section))
      for (const entry of entries) {
        const form = /updat|upgrad|bump/i.test(entry.text) ? updateFormOf(wholeEntry(outline, entry)) : undefined;
        if (form && (form.head !== undefined || own.test(entry.text) || /dependenc/i.test(title ?? '')))
          return { ...form, title };
      }
  return undefined;
}

/** The entries for these updates, without bullets. */
export function printUpdates(changes: readonly Change[], { head, cause, item, separator }: UpdateForm): string[] {
  const updates = changes.flatMap(({ update }) => update ?? []);
  const items = updates.map((update) =>
    item.replace(/\{(name|from|to)\}/g, (_, key: 'name' | 'from' | 'to') => update[key] ?? '*'),
  );
  if (head === undefined || items.length === 0) return items;
  const changeFiles = uniqueBy(
    updates.flatMap((update) => update.causes),
    ({ source }) => source,
  );
  const causes = changeFiles.map(({ commit, pullRequest }) =>
    fillReferences(cause ?? '', { commit, pull: pullRequest }),
  );
  const headFor = (references: string): string =>
    references ? head.replace('\0', () => references) : head.replace(/ *(\([^()]*\0\)|\[\0\]|\0)/, '');
  const list = items.join(separator);
  // Changesets' plain form repeats its head for each change file, and has only the list where there is none.
  const isPlain =
    head === changesetsForm().head && cause && (causes.length > 0 || updates.every(({ isUnchanged }) => isUnchanged));
  const heads = isPlain ? causes.map(headFor) : [headFor(unique(causes.filter(Boolean)).join(', '))];
  const last = heads.length > 0 ? `${heads.at(-1)}${list}` : list.slice('- '.length);
  return [...heads.slice(0, -1).map((text) => text.trimEnd()), last.replace(/\n/g, '\n  ')];
}

/** Whether notes are one line that says that nothing has changed, such as "Version bump only for package oar". */
export function saysNothing(notes: string): boolean {
  return !notes.includes('\n') && notes.length < 200 && (BUMP_ONLY.test(notes) || NOTHING_CHANGED.test(notes));
}

/** What the file says of a release with no changes: a tool's fixed line, or another that it has used twice. */
export function findEmptyNote(outline: Outline, released: readonly Section[]): string | undefined {
  const notes = released
    .filter(({ body }) => body.after === body.first + 1)
    .map(({ body }) => textOf(outline, body).trim().replace(BULLET, '- '))
    // A line that names a version fits only that release.
    .filter((line) => saysNothing(line) && versionsIn(line).length === 0);
  return notes.find((line) => BUMP_ONLY.test(line)) ?? habitOf(notes, (line) => line)?.value;
}
