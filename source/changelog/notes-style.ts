// What a changelog's earlier sections show: which changes it lists, under which titles, and in what form.
import { categoryOf } from '../commits/categories';
import { parseHeader } from '../commits/header';
import { cached, memoized, once, pluck, unique } from '../support/collections';
import { habitOf } from '../support/habit';
import { groupsIn, isPeopleTitle, wholeEntry, wordsOf, type Group } from './entries';
import { DEFAULT_FORM, learnEntryForm, type EntryForm } from './entry-form';
import type { Outline, Section } from './outline';
import { learnPeopleForm, type PeopleForm } from './people';
import { splitReferences } from './references';
import { FORMAT_TITLES, TOPIC_NAMES, topicOfTitle, TOPICS, type Topic } from './topics';
import { changesetsForm, findEmptyNote, findUpdateForm, updateFormOf, type UpdateForm } from './update-form';

export interface NotesStyle {
  form: EntryForm;
  /** The file's subheadings, in the order in which it puts them. */
  titles: string[];
  /** Titles for the topics that the file has no subheading for. */
  otherTitles: Partial<Record<Topic, string>>;
  /** The topics that it has entries of. */
  topics: Set<Topic>;
  /** One list with no subheadings. */
  isFlat?: boolean;
  /** Subheadings name the bump, as Changesets' "Patch Changes" does. */
  isByLevel?: boolean;
  isSorted?: boolean;
  /** A breaking change is listed twice: the commit under its type, and what it breaks under "Breaking changes". */
  tellsBreaksApart?: boolean;
  people?: PeopleForm;
  /** How it lists updated packages of the same repository. Few releases have any, so it is looked up on demand. */
  updates?: (name: string) => UpdateForm | undefined;
  /** What it says of a release with no changes, such as "Version bump only". */
  emptyNote?: () => string | undefined;
}

export const DEFAULT_STYLE: NotesStyle = { form: DEFAULT_FORM, titles: [], otherTitles: {}, topics: new Set() };

const BY_BUMP_STYLE: NotesStyle = {
  ...DEFAULT_STYLE,
  form: { ...DEFAULT_FORM, lead: '{commit|\x007\x00: |}', tail: '' },
  isByLevel: true,
  updates: () => changesetsForm(),
};

const SECTIONS_READ = 20;
const MAX_ENTRIES = 150;

export function recentGroups(outline: Outline, released: readonly Section[]): Group[][] {
  return released
    .slice(0, SECTIONS_READ)
    .map((section) => groupsIn(outline, section))
    .filter((groups) => groups.length > 0);
}

const stylesOf = memoized((_: Outline) => new Map<string, NotesStyle>());

/** A plan asks several times, for the changelog and for each copy of the notes. */
export function learnStyle(outline: Outline, released: readonly Section[]): NotesStyle {
  if (outline.isByBump && released.length === 0) return { ...BY_BUMP_STYLE, emptyNote: () => outline.emptyNote };
  return cached(stylesOf(outline), pluck(released, 'first').join(), () => readStyle(outline, released));
}

const isBreaking = ({ title = '' }: Group): boolean => topicOfTitle(title) === 'breaking';

function readStyle(outline: Outline, released: readonly Section[]): NotesStyle {
  const withPeople = recentGroups(outline, released);
  const sections = withPeople.map((own) => own.filter(({ title }) => !isPeopleTitle(title)));
  const groups = sections.flat();
  const listing = groups.filter((group) => !isBreaking(group));
  // The lines for updated packages have a form of their own.
  const entries = listing
    .flatMap((group) => group.entries)
    .slice(0, MAX_ENTRIES)
    .filter((entry) => !/depend|packages|^\S+@\d/i.test(entry.text) || !updateFormOf(wholeEntry(outline, entry)));
  const form = learnEntryForm(pluck(entries, 'text'));
  const titles = inOrder([
    ...sections.map((own) => own.flatMap(({ title }) => title ?? [])),
    ...released.map(({ subheadings }) => pluck(subheadings, 'title')),
  ]).filter((title) => !isPeopleTitle(title));
  const keepsAChangelog =
    titles.some((title) => /^(Added|Fixed|Changed)$/.test(title)) || outline.text.includes('keepachangelog.com');
  const isGenerated = form.fields.includes('commit');
  const isFlat =
    form !== DEFAULT_FORM &&
    sections
      .slice(0, 3)
      .flat()
      .every(({ title }) => title === undefined);
  const isByLevel = /^(Major|Minor|Patch) Changes$/.test(groups[0]?.title ?? '');
  const isInOrder = ({ entries: own }: Group): boolean | undefined => {
    const keys = own.slice(0, 10).map(({ text }) => wordsOf(text.slice(0, 100)));
    return keys.length > 1 ? keys.join() === keys.toSorted().join() : undefined;
  };
  const sorting = isGenerated ? habitOf(listing, isInOrder, { latest: Infinity, times: 1, share: 0.7 }) : undefined;
  // Two short lists may be in order by chance.
  const sortable = listing.flatMap((group) => (group.entries.length > 1 ? group.entries : []));
  const updates = new Map<string, UpdateForm | undefined>();
  const all = outline.sections.filter(({ isPending }) => !isPending);
  return {
    form,
    titles,
    otherTitles: keepsAChangelog
      ? FORMAT_TITLES.keepAChangelog
      : form.tail.includes('/commit/')
        ? FORMAT_TITLES.conventional
        : {},
    topics: topicsListed(sections.slice(0, isGenerated ? undefined : 10)),
    isFlat,
    isByLevel,
    isSorted: sorting?.value === true && sortable.length > 4,
    tellsBreaksApart:
      isGenerated &&
      groups.some(
        (group) => isBreaking(group) && !splitReferences(group.entries[0]?.text ?? '').fields.includes('commit'),
      ),
    people: learnPeopleForm(withPeople),
    updates: (name) =>
      cached(updates, name, () => {
        const found = findUpdateForm(outline, all, name);
        const commit = /\{commit\|.*?\|\}/.exec(form.lead + form.tail)?.[0];
        return isByLevel && !found?.cause ? changesetsForm(commit) : found;
      }),
    emptyNote: once(() => outline.emptyNote ?? findEmptyNote(outline, all)),
  };
}

/** A topic counts if it has a subheading, or if two entries elsewhere read like it. */
function topicsListed(sections: readonly (readonly Group[])[]): Set<Topic> {
  const groups = sections.flatMap((own) => own.filter((group) => !isException(group, own)));
  const ofEntries = groups
    .filter(({ title }) => !/^(feat|fix)$/.test(topicOfTitle(title ?? '') ?? ''))
    .flatMap(({ entries }) => entries.slice(0, MAX_ENTRIES))
    .map((entry) => splitReferences(entry.text).text)
    .map(
      (text) =>
        parseHeader(text).type ?? categoryOf(text, []) ?? (/\b(CI|GitHub Actions)\b/.test(text) ? 'ci' : undefined),
    );
  return new Set([
    ...groups.flatMap(({ title = '' }) => topicOfTitle(title) ?? []),
    ...TOPIC_NAMES.filter((topic) => ofEntries.filter((other) => other === topic).length > 1),
  ]);
}

/**
 * A tool that hides chores still lists a breaking one, or "release 1.2.0". Those do not show that chores are listed.
 */
function isException({ title = '', entries }: Group, section: readonly Group[]): boolean {
  const topic = topicOfTitle(title);
  const breaks = section.filter(isBreaking).flatMap((group) => group.entries).length;
  const ordinary = entries.filter(({ text }) => !/^(\S+ )?release v?\d+\.\d/i.test(text));
  return topic !== undefined && TOPICS[topic].isInternal === true && ordinary.length <= breaks;
}

/** Merges the title orders of several sections. Two titles that never share a section go in the default order. */
function inOrder(lists: readonly string[][]): string[] {
  const order: string[] = [];
  const rankOf = (title: string): number => TOPIC_NAMES.indexOf(topicOfTitle(title) ?? 'change');
  const comesBefore = (a: string, b: string): boolean => {
    const both = lists.find((list) => list.includes(a) && list.includes(b));
    return both ? both.indexOf(a) < both.indexOf(b) : rankOf(a) < rankOf(b);
  };
  for (const title of unique(lists.flat()).slice(0, 40)) {
    const at = order.findIndex((other) => comesBefore(title, other));
    order.splice(at === -1 ? order.length : at, 0, title);
  }
  return order;
}
