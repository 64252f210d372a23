// Finds entries that were added to a released section after its tag. That happens when a branch adds one under
// Unreleased, a release puts its heading above those lines, and git merges the two without a conflict.
import { withText } from '../files/project-files';
import { replaceSpans } from '../formats/span';
import { groupsIn, wordsOf, type Entry, type Group } from './entries';
import { isBlank } from './headings';
import { outlineOf, sectionOf, type Changelog, type Outline, type Section } from './outline';

export interface LateEntry {
  /** Spelled as in its section's heading. */
  version: string;
  group: Group;
  entry: Entry;
  /** The section still has all its old entries, so this one is new, and not a rewording. */
  isAddition: boolean;
}

/** A branch seldom waits for longer than this many releases. */
const SECTIONS_READ = 10;

/** Identifies an entry, even after it is rewrapped or its markup changes. */
export const keyOf = ({ text }: Entry): string => wordsOf(text).replaceAll(' ', '');

const keysIn = (outline: Outline, section: Section): string[] =>
  groupsIn(outline, section).flatMap(({ entries }) => entries.map(keyOf));

/** The entries that the released sections have now, and did not have in `tagged`, the file's text at the last tag. */
export function lateEntries(file: Changelog, tagged: string): LateEntry[] {
  const outline = outlineOf(file);
  const released = outline.sections.filter(({ isPending }) => !isPending).slice(0, SECTIONS_READ);
  const changed = released.filter(
    ({ first, body }) =>
      !tagged.includes(file.text.slice(outline.lines[first]?.start, outline.lines[body.after - 1]?.end)),
  );
  if (changed.length === 0) return [];
  const then = outlineOf(withText(file, tagged));
  return changed.flatMap((section) => {
    const version = section.version?.text ?? '';
    const old = sectionOf(then, version);
    // Some projects write the section after the tag.
    if (!old) return [];
    const known = new Set(
      then.sections.filter((other) => other === old || other.isPending).flatMap((other) => keysIn(then, other)),
    );
    const kept = new Set(keysIn(outline, section));
    const isAddition = keysIn(then, old).every((key) => kept.has(key));
    return groupsIn(outline, section).flatMap((group) =>
      group.entries.filter((entry) => !known.has(keyOf(entry))).map((entry) => ({ version, group, entry, isAddition })),
    );
  });
}

/**
 * Where the entry is in another revision of the file: under Unreleased, in its version's released section, or in both.
 */
export function placesOf(file: Changelog, { version, entry }: LateEntry): { isPending: boolean; isReleased: boolean } {
  const outline = outlineOf(file);
  const own = sectionOf(outline, version);
  const having = outline.sections.filter(
    (section) => (section.isPending || section === own) && keysIn(outline, section).includes(keyOf(entry)),
  );
  return {
    isPending: having.some(({ isPending }) => isPending),
    isReleased: having.some(({ isPending }) => !isPending),
  };
}

/** The file without its `misplaced` entries, and without the subheadings that this leaves empty. */
export function withoutMisplaced(file: Changelog): Changelog {
  const { misplaced = [] } = file;
  if (misplaced.length === 0) return file;
  const outline = outlineOf(file);
  const { lines } = outline;
  const dropped = new Set<number>();
  const drop = (first: number, after: number): void => {
    // If a blank line follows, the blank lines above would double it.
    if (isBlank(lines[after])) while (isBlank(lines[first - 1])) first--;
    for (let at = first; at < after; at++) dropped.add(at);
  };
  for (const section of outline.sections) {
    const keys = misplaced.filter(({ version }) => version === section.version?.text).map(({ key }) => key);
    for (const { first, title, entries } of keys.length > 0 ? groupsIn(outline, section) : []) {
      const gone = entries.filter((entry) => keys.includes(keyOf(entry)));
      for (const entry of gone) drop(entry.first, entry.after);
      const intro = lines.slice(first + 1, entries[0]?.first).some(({ text }) => /\w/.test(text));
      if (title !== undefined && gone.length === entries.length && !intro) drop(first, gone.at(-1)?.after ?? first);
    }
  }
  const spans = lines.filter((_, at) => dropped.has(at)).map((line) => ({ ...line, text: '' }));
  return { ...file, text: replaceSpans(file.text, spans), misplaced: [] };
}
