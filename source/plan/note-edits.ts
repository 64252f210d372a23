// Applies what the user did to single entries of the notes: to the changes, or to the text if people wrote it.
import { gatheredNotes } from '../changelog/changelog';
import { markupOf, type Markup } from '../changelog/headings';
import { editBlocks, noteBlocks } from '../changelog/note-blocks';
import type { PackageHistory } from '../changes/ledger';
import type { Change } from '../commits/change';
import { latestFor, pluck } from '../support/collections';
import type { Choices, EntryEdit, NoteEdits } from './context';
import type { NextRelease } from './releases';

/** Notes that do not come from the changes alone. */
export interface WrittenNotes {
  text: string;
  markup: Markup;
}

interface UneditedNotes {
  changes: Change[];
  written?: WrittenNotes;
}

export interface Notes {
  changes: Change[];
  /** Absent if the notes are generated from `changes`. */
  written?: string;
  /** `written`, if the user has changed it. */
  edited?: string;
}

const NO_EDITS: NoteEdits = {};

export function noteEditsOf({ notes }: Choices, name: string): NoteEdits {
  return (Object.hasOwn(notes, name) && notes[name]) || NO_EDITS;
}

/** Identifies a change by its text, so that an edit survives a rebase, or a correction of the commit's type. */
export const changeKey = ({ scope = '', description }: Change): string => `${scope}: ${description}`;

/** Entries with the same text are told apart by their order. */
export function blockKeys(blocks: readonly { text: string }[]): string[] {
  const seen = new Map<string, number>();
  return blocks.map(({ text }) => `${seen.set(text, (seen.get(text) ?? 0) + 1).get(text)} ${text}`);
}

/** An entry's text for the user to reword. It includes what breaks, as the notes do. */
export function wordsOf({ description, breaking }: Change): string {
  return breaking && breaking !== description ? `${description}: ${breaking}` : description;
}

const unedited = latestFor<UneditedNotes>();

/** The notes before any entry is edited. */
export function uneditedNotes(release: NextRelease, history: PackageHistory, { text }: NoteEdits): UneditedNotes {
  return unedited(release, [history, text], () => readNotes(release, history, text));
}

function readNotes(release: NextRelease, history: PackageHistory, text: string | undefined): UneditedNotes {
  const { changelog } = history;
  const fresh = new Set(pluck(history.changes, 'source'));
  const changes = release.changes.map((change) => ({
    ...change,
    isPrereleased: change.kind === 'commit' && !fresh.has(change.source),
  }));
  const gathered = changelog && gatheredNotes(changelog, release.version.text, changes);
  const markup = changelog && gathered !== undefined ? markupOf(changelog) : 'markdown';
  const written = text ?? gathered;
  return { changes, written: written === undefined ? undefined : { text: written, markup } };
}

export function editedNotes(release: NextRelease, history: PackageHistory, edits: NoteEdits): Notes {
  const { entries = {}, added = [] } = edits;
  const { changes, written } = uneditedNotes(release, history, edits);
  const additions = added.flatMap(({ text, section }) => (section === false ? [] : { text, section }));
  if (!written) {
    const own = additions.map(({ text, section }): Change => ({
      source: '',
      kind: 'note',
      description: text,
      section: section || undefined,
    }));
    return { changes: [...changes.map((change) => withEdit(change, entries[changeKey(change)])), ...own] };
  }
  const { text, markup } = written;
  const ofBlocks =
    Object.keys(entries).length > 0 ? blockKeys(noteBlocks(text, markup)).map((key) => entries[key]) : [];
  if (additions.length === 0 && !ofBlocks.some(Boolean)) return { changes, written: text, edited: edits.text };
  const edited = editBlocks(text, markup, ofBlocks, additions);
  return { changes, written: edited, edited };
}

function withEdit(change: Change, { text, section }: EntryEdit = {}): Change {
  const { description, subject, breaking } = change;
  const worded =
    text === undefined
      ? change
      : {
          ...change,
          description: text,
          rewordedFrom: description,
          subject: subject?.replace(description, () => text),
          breaking: breaking && text,
          // Otherwise it would be printed in the changelog's form for updates.
          update: undefined,
        };
  if (section === undefined) return worded;
  // A breaking change always goes under "Breaking changes". To move it, fold what breaks into its text.
  return { ...worded, description: wordsOf(worded), rewordedFrom: description, section, breaking: undefined };
}
