// Entries that came into a released section after its tag. A branch wrote them under Unreleased, a release put its
// heading above those lines, and git merged the two without a conflict.
import { withText } from '../files/project-files';
import { replaceSpans } from '../formats/span';
import { groupsIn, wordsOf, type Entry, type Group } from './entries';
import { isBlank } from './headings';
import { outlineOf, sectionOf, type Changelog, type Outline, type Section } from './outline';

export interface LateEntry {
  /** As its section's heading has it. */
  version: string;
  group: Group;
  entry: Entry;
  /** No entry that the section had is gone, so this one is not just another wording of one. */
  isAddition: boolean;
}

/** A branch seldom waits for longer than this many releases. */
const SECTIONS_READ = 10;

/** Wrapping an entry anew or changing its markup does not make it another. */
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

/** The section in which another text of the file has the entry: the one for the same version, or a pending one. */
export function sectionWith(file: Changelog, { version, entry }: LateEntry): Section | undefined {
  const outline = outlineOf(file);
  const own = sectionOf(outline, version);
  return outline.sections.find(
    (section) => (section.isPending || section === own) && keysIn(outline, section).includes(keyOf(entry)),
  );
}

/** The file without its `misplaced` entries, and without the subheadings that only they stood under. */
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
