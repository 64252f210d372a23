// The entries of a package's notes, as the preview lets the user reword, add, move and drop them.
import { styleOf } from '../changelog/changelog';
import { noteBlocks } from '../changelog/note-blocks';
import { groupChanges, titleOfTopic } from '../changelog/notes';
import { changelogFor, outlineOf, sectionOf, textOf } from '../changelog/outline';
import { topicOfTitle } from '../changelog/topics';
import type { CheckedPlan } from '../checks/check-plan';
import type { Choices, EntryEdit, NoteEdits, ReleaseContext } from '../plan/context';
import { tagMessage } from '../plan/messages';
import { historyOf } from '../plan/next-version';
import { blockKeys, changeKey, noteEditsOf, uneditedNotes, wordsOf } from '../plan/note-edits';
import { editsOf, stepsOf } from '../plan/plan';
import { pluck, unique, uniqueBy } from '../support/collections';
import { placeholdersIn } from '../support/placeholders';
import { releasesFor, withKey } from './choices';

export { noteEditsOf };

export interface NoteEntry {
  /** A number is the index of an entry that the user added. */
  key: string | number;
  scope?: string;
  text: string;
  /** Absent if it is not in the notes. Empty in a list that has no title. */
  section?: string;
  /** The entry before any edit. */
  usual?: Pick<NoteEntry, 'text' | 'section'>;
}

export interface NoteEntries {
  /** In an order that no edit changes. */
  entries: NoteEntry[];
  /** Where an entry can go. */
  sections: string[];
  /** The section for an entry that has none yet. */
  spareSection: string;
  /** The notes have no titles, unless the user moves an entry under one. */
  isFlat: boolean;
}

/** The entries before any is edited. `text` is the whole notes, if the user has written them. */
export function usualEntries(
  context: ReleaseContext,
  bumps: Choices['bumps'],
  name: string,
  text: string | undefined,
): NoteEntries {
  const release = releasesFor(context, bumps).find(({ package: pkg }) => pkg.name === name);
  if (!release) return { entries: [], sections: [], spareSection: '', isFlat: true };
  const history = historyOf(context, release.package);
  const { changes, written } = uneditedNotes(release, history, { text });
  const style = styleOf(history.changelog, 'markdown');
  const common = (['breaking', 'feat', 'fix', 'change'] as const).map((topic) => titleOfTopic(topic, style));
  const sectionsWith = (used: string[]): string[] =>
    unique([...(style.isByLevel ? [] : common), ...used, ...style.titles.filter(topicOfTitle)]);
  if (written) {
    const blocks = noteBlocks(written.text, written.markup);
    const keys = blockKeys(blocks);
    const entries = blocks.map(({ text: own, section }, index) => ({ key: keys[index] ?? '', text: own, section }));
    const used = unique(pluck(blocks, 'section'));
    return { entries, sections: unique([...used, ...sectionsWith([])]), spareSection: used[0] ?? '', isFlat: false };
  }
  const groups = groupChanges(changes, style);
  const titles = new Map(groups.flatMap(({ title, changes: own }) => own.map((change) => [change, title] as const)));
  const entries = unique([...titles.keys(), ...changes])
    .filter(({ kind, description }) => kind !== 'changelog' && kind !== 'manifest' && description !== '')
    .map((change) => ({
      key: changeKey(change),
      scope: change.scope,
      text: wordsOf(change),
      section: titles.get(change),
    }));
  return {
    entries: uniqueBy(entries, ({ key }) => key),
    sections: sectionsWith(pluck(groups, 'title')),
    spareSection: style.isByLevel ? 'Patch Changes' : titleOfTopic('change', style),
    isFlat: Boolean(style.isFlat),
  };
}

export function editedEntries({ entries }: NoteEntries, { entries: edits = {}, added = [] }: NoteEdits): NoteEntry[] {
  const placed = (section: string | false | undefined): string | undefined => (section === false ? undefined : section);
  return [
    ...entries.map((entry) => {
      const { text = entry.text, section = entry.section } = edits[entry.key] ?? {};
      return { ...entry, text, section: placed(section), usual: entry };
    }),
    ...added.map(({ text, section }, key) => ({ key, text, section: placed(section) })),
  ];
}

function withNoteEdits(choices: Choices, name: string, change: (edits: NoteEdits) => NoteEdits): Partial<Choices> {
  return { notes: withKey(choices.notes, name, change(noteEditsOf(choices, name))) };
}

/** An edit that puts an entry back as it was is forgotten. */
export function withEntryEdit(
  choices: Choices,
  name: string,
  { key, usual }: NoteEntry,
  edit: EntryEdit,
): Partial<Choices> {
  return withNoteEdits(choices, name, (edits) => {
    if (typeof key === 'number')
      return { ...edits, added: edits.added?.map((own, index) => (index === key ? { ...own, ...edit } : own)) };
    const { text, section } = { ...edits.entries?.[key], ...edit };
    const left = {
      ...(text !== undefined && text !== usual?.text && { text }),
      ...(section !== undefined && section !== (usual?.section ?? false) && { section }),
    };
    return { ...edits, entries: withKey(edits.entries, key, Object.keys(left).length > 0 ? left : undefined) };
  });
}

export function withAddedEntry(choices: Choices, name: string, entry: Required<EntryEdit>): Partial<Choices> {
  return withNoteEdits(choices, name, (edits) => ({ ...edits, added: [...(edits.added ?? []), entry] }));
}

/** The editor was given the notes with all edits in them, so its text replaces those. Undefined starts afresh. */
export function withNotesText(choices: Choices, name: string, text: string | undefined): Partial<Choices> {
  return withNoteEdits(choices, name, () => (text === undefined ? {} : { text }));
}

/** Where a package's notes go in this plan, and how they read in the first of those places. */
export function notesInPlan(
  { project }: ReleaseContext,
  { plan, releases = [] }: CheckedPlan,
  name: string,
): { places: string[]; text: string } {
  const release = releases.find(({ package: pkg }) => pkg.name === name);
  if (!release) return { places: [], text: '' };
  const { history, version, tag, conventions, notes, values } = release;
  const edits = editsOf(plan);
  const changelog = changelogFor(history.changelog, version);
  const after = edits.find(({ path }) => path === changelog?.path)?.after;
  const outline = changelog && after ? outlineOf({ ...changelog, text: after }) : undefined;
  const section = outline && sectionOf(outline, version.text);

  const [tagStep] = stepsOf(plan, 'tag');
  const probe = { ...release, values: { ...values, notes: '\ufffc' } };
  const isInTag = tagStep?.tags.some((own) => own.name === tag) && tagMessage(project.config, probe, tagStep.sign);
  const lists = (conventions.entries ?? []).filter(
    ({ path, needsNotes }) => needsNotes && edits.some((own) => own.path === path),
  );
  const places = [
    section && changelog?.path,
    ...pluck(lists, 'path'),
    stepsOf(plan, 'commit').length > 0 &&
      placeholdersIn(project.config.commitMessage ?? '').some((used) => used.name === 'notes') &&
      "the commit's message",
    typeof isInTag === 'string' && isInTag.includes('\ufffc') && "the tag's message",
    stepsOf(plan, 'pull-request').length > 0 && 'the pull request',
    stepsOf(plan, 'forge-release').some((step) => step.release.tag === tag) && 'the forge release',
  ].filter((place) => typeof place === 'string');
  const text = outline && section ? textOf(outline, { first: section.first, after: section.body.after }) : notes;
  return { places, text: text.trimEnd() };
}
