// What a changelog's earlier sections show: which changes it lists, under which titles, and in what form.
import { categoryOf } from '../commits/categories';
import { parseHeader } from '../commits/header';
import { cached, memoized, mostCommon, pluck, unique } from '../support/collections';
import { LETTERS } from '../support/text';
import { DEFAULT_FORM, learnEntryForm, type EntryForm } from './entry-form';
import { isBlank, printHeading, type Heading, type Marking } from './headings';
import type { Outline, Section } from './outline';
import { splitReferences } from './references';
import { FORMAT_TITLES, TOPIC_NAMES, topicOfTitle, type Topic } from './topics';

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
  /** A breaking change is listed under its type, and what it breaks is told apart from that. */
  tellsBreaksApart?: boolean;
}

export const DEFAULT_STYLE: NotesStyle = { form: DEFAULT_FORM, titles: [], otherTitles: {}, topics: new Set() };

/** The entries under one subheading, or under none. */
interface Group {
  title?: string;
  /** For a title that is no heading, such as `**Fixed**`: its line, with `\0` in place of the title. */
  label?: string;
  /** The index of its first line. */
  first: number;
  bullet?: string;
  entries: string[];
  /** Blank lines stand between its entries. */
  isLoose?: boolean;
}

const BULLET = /^\s*[-*+•] +/;
const LABEL = /^(\s*(?:[-*+] +)?[*_]*)([^*_:]{3,30}?)(:?[*_]*:?)\s*$/;
const PUNCTUATION = new RegExp(`[^${LETTERS}0-9 ]+`, 'g');
const MAX_LABEL_LENGTH = 60;
const SECTIONS_READ = 20;
const MAX_ENTRIES = 150;
const MAX_ENTRY_LENGTH = 1000;

function groupsIn({ lines }: Outline, { body, subheadings }: Section): Group[] {
  let group: Group = { first: body.first, entries: [] };
  const groups = [group];
  let isOpen = false;
  for (let at = body.first; at < body.after; at++) {
    const text = lines[at]?.text.slice(0, MAX_ENTRY_LENGTH) ?? '';
    const heading = subheadings.find(({ first }) => first === at);
    const { 1: before, 2: label, 3: after } = (text.length <= MAX_LABEL_LENGTH && LABEL.exec(text)) || [];
    const bullet = BULLET.exec(text)?.[0];
    const wasOpen: boolean = isOpen;
    isOpen = false;
    if (heading) {
      groups.push((group = { title: heading.title, first: at, entries: [] }));
      at = heading.after - 1;
    } else if (label && topicOfTitle(label) && (!bullet || /^\s/.test(lines[at + 1]?.text ?? ''))) {
      groups.push((group = { title: label, label: `${before}\0${after}`, first: at, entries: [] }));
    } else if (bullet && bullet.search(/\S/) <= (group.bullet ?? bullet).search(/\S/)) {
      if (group.entries.length === 1) group.isLoose = isBlank(lines[at - 1]);
      group.bullet ??= bullet;
      group.entries.push(text.slice(bullet.length).trimEnd());
      isOpen = true;
    } else if (wasOpen && !bullet && text.trim() !== '') {
      group.entries.push(`${group.entries.pop()} ${text.trim()}`.slice(0, MAX_ENTRY_LENGTH));
      isOpen = true;
    }
  }
  return groups.filter(({ entries }) => entries.length > 0);
}

function recentGroups(outline: Outline, released: readonly Section[]): Group[][] {
  return released
    .slice(0, SECTIONS_READ)
    .map((section) => groupsIn(outline, section))
    .filter((groups) => groups.length > 0);
}

const stylesOf = memoized((_: Outline) => new Map<string, NotesStyle>());

/** A plan asks several times, for the changelog and for each copy of the notes. */
export function learnStyle(outline: Outline, released: readonly Section[]): NotesStyle {
  return cached(stylesOf(outline), pluck(released, 'first').join(), () => readStyle(outline, released));
}

function readStyle(outline: Outline, released: readonly Section[]): NotesStyle {
  const sections = recentGroups(outline, released);
  const groups = sections.flat();
  const isBreaking = ({ title = '' }: Group): boolean => topicOfTitle(title) === 'breaking';
  // Lists of people are no changes.
  const listing = groups.filter(
    (group) => !isBreaking(group) && !/contributors|committers|authors|thank/i.test(group.title ?? ''),
  );
  const entries = listing.flatMap((group) => group.entries).slice(0, MAX_ENTRIES);
  const form = learnEntryForm(entries);
  const titles = inOrder([
    ...sections.map((own) => own.flatMap(({ title }) => title ?? [])),
    ...released.map(({ subheadings }) => pluck(subheadings, 'title')),
  ]);
  const keepsAChangelog =
    titles.some((title) => /^(Added|Fixed|Changed)$/.test(title)) || outline.text.includes('keepachangelog.com');
  const isGenerated = form.fields.includes('commit');
  const isFlat =
    form !== DEFAULT_FORM &&
    sections
      .slice(0, 3)
      .flat()
      .every(({ title }) => title === undefined);
  const lists = (isGenerated ? listing : [])
    .filter((group) => group.entries.length > 1)
    .map((group) => group.entries.slice(0, 10).map((entry) => sortKey(entry.slice(0, 100))));
  return {
    form,
    titles,
    otherTitles: keepsAChangelog
      ? FORMAT_TITLES.keepAChangelog
      : form.tail.includes('/commit/')
        ? FORMAT_TITLES.conventional
        : {},
    topics: topicsListed(sections.slice(0, isGenerated ? undefined : 10).flat()),
    isFlat,
    isByLevel: /^(Major|Minor|Patch) Changes$/.test(groups[0]?.title ?? ''),
    isSorted:
      lists.flat().length > 4 &&
      lists.filter((keys) => keys.join() === keys.toSorted().join()).length > lists.length * 0.7,
    tellsBreaksApart:
      isGenerated &&
      groups.some((group) => isBreaking(group) && !splitReferences(group.entries[0] ?? '').fields.includes('commit')),
  };
}

/** Tools that sort entries go by scope, and then by text. */
export function sortKey(entry: string): string {
  return entry.replace(PUNCTUATION, '').toLowerCase();
}

/** A topic counts if it has a subheading, or if two entries elsewhere read like it. */
function topicsListed(groups: readonly Group[]): Set<Topic> {
  const ofEntries = groups
    .filter(({ title }) => !/^(feat|fix)$/.test(topicOfTitle(title ?? '') ?? ''))
    .flatMap(({ entries }) => entries.slice(0, MAX_ENTRIES))
    .map((entry) => splitReferences(entry).text)
    .map(
      (text) =>
        parseHeader(text).type ?? categoryOf(text, []) ?? (/\b(CI|GitHub Actions)\b/.test(text) ? 'ci' : undefined),
    );
  return new Set([
    ...groups.flatMap(({ title = '' }) => topicOfTitle(title) ?? []),
    ...TOPIC_NAMES.filter((topic) => ofEntries.filter((other) => other === topic).length > 1),
  ]);
}

/** Merges the orders of several sections. Titles that never met go in the usual order. */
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

/** Converts `###` headings and `-` bullets to the file's own style. `marking` is that of the release's heading. */
export function restyle(notes: string, outline: Outline, released: readonly Section[], marking: Marking): string {
  const { lines } = outline;
  const sections = recentGroups(outline, released);
  const firsts = sections.slice(0, 5).flatMap((groups) => groups.slice(0, 1));
  const models = released.flatMap(({ subheadings }) => subheadings.slice(0, 1));
  const hasParts = /^#### /m.test(notes);
  const model = (hasParts ? undefined : models.find(({ title }) => topicOfTitle(title))) ?? models[0];
  const subheading = model ?? markingBelow(marking, outline);
  const lower =
    released.flatMap(({ subheadings }) => subheadings).find(({ level }) => model && level > model.level) ??
    (subheading && markingBelow(subheading, outline));
  const labelled = firsts[0]?.label === undefined ? undefined : firsts[0];
  const bullet = labelled?.bullet ?? mostCommon(pluck(firsts, 'bullet')) ?? '- ';
  const afterTitle = labelled ? labelled.first + 1 : model?.after;
  const gap = afterTitle !== undefined && !isBlank(lines[afterTitle]) ? '' : '\n';
  const second = sections.find((groups) => groups[1]?.title !== undefined)?.[1];
  const groupGap = second
    ? second.first - 1 - lines.findLastIndex((line, at) => at < second.first && !isBlank(line))
    : 1;
  const isLoose = mostCommon(
    sections
      .flat()
      .slice(0, 10)
      .flatMap((group) => group.isLoose ?? []),
  );

  const titleLine = (marks: string, title: string): string => {
    const own = marks === '###' ? subheading : lower;
    if (labelled?.label) return `${labelled.label.replace('\0', () => title)}\n${gap}`;
    return own ? printHeading(own, title) + gap : `${/^\s*/.exec(bullet)?.[0] ?? ''}${title}:\n\n`;
  };
  return notes
    .replace(/(?<=[^\n])\n(?=- )/g, isLoose ? '\n\n' : '\n')
    .replace(/(?<!^###.*)\n\n(?=####? )/gm, '\n'.repeat(Math.max(groupGap, outline.markup === 'rst' ? 1 : 0) + 1))
    .replace(/^(####?) (.*)\n\n|^- |^ {2}/gm, (match, marks?: string, title?: string) =>
      marks ? titleLine(marks, title ?? '') : match === '- ' ? bullet : bullet.replace(/\S/, ' '),
    );
}

function markingBelow({ prefix, underline }: Marking, { markup, headings }: Outline): Marking | undefined {
  const marks = prefix.trim();
  if (markup === 'markdown') return { prefix: `${marks ? `${marks}#`.slice(0, 6) : '###'} ` };
  if (markup === 'plain') return undefined;
  const isUsed = (rule: string): boolean => headings.some((heading: Heading) => heading.underline?.startsWith(rule));
  return {
    prefix: '',
    underline: ['~', '^', '"', '+'].find((rule) => !isUsed(rule) && !underline?.startsWith(rule)) ?? "'",
  };
}
