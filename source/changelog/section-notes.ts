// What goes under a release's heading: written notes, generated ones, or both.
import type { Change } from '../commits/change';
import { withoutPullRequest } from '../commits/message';
import { isDefined, pluck } from '../support/collections';
import { firstLine } from '../support/text';
import { compareNumbers } from '../version/parts';
import { groupsIn, isPeopleTitle, wholeEntry, wordsOf } from './entries';
import type { Marking } from './headings';
import { releasedSections } from './imitate';
import { mergeNotes } from './merge-notes';
import { renderEntries, renderNotes } from './notes';
import { learnStyle } from './notes-style';
import { numbersOf, ownSection, unreleasedSection, type Outline, type Section } from './outline';
import { splitReferences } from './references';
import { restyle } from './restyle';
import { withoutTicketList } from './ticket-form';
import { saysNothing, updateFormOf } from './update-form';
import { notesIn } from './written-notes';

/**
 * The section's text in the file's style. Undefined if the notes already in the file need no change. Handwritten notes
 * replace the commits' entries. Change files are still added, since the release deletes them.
 */
export function composeNotes(
  outline: Outline,
  version: string,
  changes: readonly Change[],
  marking: Marking,
): { text: string; isGenerated: boolean } | undefined {
  if (outline.proposed) return { text: outline.proposed.notes, isGenerated: false };
  const existing = ownSection(outline, version);
  const released = releasedSections(outline).filter((section) => section !== existing);
  const own = notesIn(outline, existing);
  const written = own ?? notesIn(outline, unreleasedSection(outline, version));
  const generate = (some: readonly Change[], render = renderEntries): string =>
    restyle(render(some, outline.markup, learnStyle(outline, released)), outline, released, marking);

  const prereleases = own === undefined ? prereleasesOf(released, version) : [];
  const earlier = prereleases
    .flatMap((section) => notesIn(outline, section) ?? [])
    .filter((notes) => !saysNothing(notes));
  if (written === undefined && !prereleases.some((section) => hasWrittenEntry(outline, section, changes)))
    return { text: generate(changes, renderNotes), isGenerated: true };
  const writtenText = [written, ...earlier].join('\n');
  const missing = changes.filter(({ kind, description, isPrereleased }) =>
    kind === 'change-file' || kind === 'fragment'
      ? !writtenText.includes(firstLine(description))
      : written === undefined && !isPrereleased,
  );
  const texts = [...earlier.toReversed(), written, missing.length > 0 ? generate(missing) : ''].filter(
    (text) => text !== undefined && text !== '',
  );
  return texts.length === 1 && written !== undefined
    ? undefined
    : { text: mergeNotes(texts.filter(isDefined), outline.markup), isGenerated: false };
}

/** The sections of 1.5.0-rc.1 and 1.5.0-rc.0, for 1.5.0. */
function prereleasesOf(released: readonly Section[], version: string): Section[] {
  const isPrerelease = (text = ''): boolean => /^[\d.]+[-a-z]/i.test(text) && !/^[\d.]+post/.test(text);
  if (isPrerelease(version)) return [];
  const stable = released.findIndex(
    ({ heading, version: written }) => !isPrerelease(heading.title.slice(written?.start)),
  );
  return released
    .slice(0, stable === -1 ? undefined : stable)
    .filter((section) => compareNumbers(numbersOf(section.version?.text ?? ''), numbersOf(version)) <= 0);
}

/** A tool may add a few words to a change's text, such as a label or a name. */
const MAX_ADDED_WORDS = 3;

/** Whether some entry repeats none of the changes, or says more than it, and so must have been written by hand. */
function hasWrittenEntry(outline: Outline, section: Section, changes: readonly Change[]): boolean {
  const notes = notesIn(outline, section);
  if (notes === undefined || saysNothing(notes)) return false;
  const known = changes.flatMap(({ description, rewordedFrom = description, subject, breaking }) => {
    const start = wordsOf(withoutPullRequest(firstLine(rewordedFrom))).slice(0, 30);
    return start ? { start, whole: wordsOf([description, rewordedFrom, subject, breaking].join(' ')) } : [];
  });
  const isGenerated = (text: string): boolean => {
    const entry = wordsOf(text);
    const words = wordsOf(splitReferences(withoutTicketList(text)).text).split(' ');
    return known.some(
      ({ start, whole }) =>
        entry.includes(start) && words.filter((word) => !whole.includes(word)).length <= MAX_ADDED_WORDS,
    );
  };
  const groups = groupsIn(outline, section);
  if (groups.length === 0) {
    const words = wordsOf(notes);
    return !known.some(({ start }) => words.includes(start));
  }
  const entries = groups
    .filter(({ title }) => !isPeopleTitle(title))
    .flatMap((group) => group.entries)
    .filter((entry) => !entry.text.startsWith('Update ') && !updateFormOf(wholeEntry(outline, entry)));
  return !pluck(entries, 'text').every(isGenerated);
}
