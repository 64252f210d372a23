// A slot is a place in a file that holds a version. It is identified by the text around it, not by its offset, so that
// it can be found in the same file at another release.
import { overlaps, replaceSpans, type Span } from '../formats/span';
import { dateIn, versionsIn, type TextSpan, type WrittenDate } from '../formats/versions-in-text';
import { groupBy, memoized, pluck, unique } from '../support/collections';
import { LONGEST_LINE, wordsIn } from '../support/text';

export interface Slot extends TextSpan {
  /** The version's index on its line, plus that line with all versions, any date and a final comma removed. */
  shape: string;
  /** `shape` plus the shape of the line above, to tell identical lines apart. */
  context: string;
  line: TextSpan;
  above: string;
  /** The text before it on its line. */
  lead: string;
  /** The numbers of `(1, 4, 2)`, or of VERSION_MAJOR, VERSION_MINOR and VERSION_PATCH. `text` joins them with dots. */
  parts?: TextSpan[];
  /** For numbers on lines of their own: the constants beside them, such as VERSION_IS_RELEASE. */
  flags?: TextSpan[];
  /** A date on its line. */
  date?: WrittenDate;
}

export const DEVELOPMENT = /dev|snapshot|pre$|wip/i;
const TUPLE = /(?<![\d.]|\d, ?)(\d+), ?(\d+), ?(\d+)(?![\d.])/dg;
const PARTS = [/^major/i, /^minor/i, /^(patch|micro|tiny|teeny|bugfix|revision|release)/i];
const CONSTANT =
  /^(.{0,80}?)(major|minor|patch|micro|tiny|teeny|bugfix|revision|is_?release|release|suffix|extra)\w*(?:["']?: ?[a-z]\w*)?[ \t:=>"'(]+?(?:(\d+|true|false)\b|"([\w.-]*)"|'([\w.-]*)')/dgim;

export const maySplit = (text: string): boolean => /major\w*\W{1,40}(\w+ = )?\d/i.test(text) && /minor/i.test(text);

const spanIn = (text: string, [start, end] = [0, 0]): TextSpan => ({ start, end, text: text.slice(start, end) });
const joined = (parts: TextSpan[]): TextSpan & Pick<Slot, 'parts'> => ({
  start: parts[0]?.start ?? 0,
  end: parts.at(-1)?.end ?? 0,
  text: pluck(parts, 'text').join('.'),
  parts,
});

function versionsOf(line: string, known: readonly string[]): (TextSpan & Pick<Slot, 'parts'>)[] {
  const tuples = [...line.matchAll(TUPLE)].map(({ indices = [] }) =>
    joined(indices.slice(1).map((range) => spanIn(line, range))),
  );
  const all = [...versionsIn(line, known), ...tuples].sort((a, b) => a.start - b.start);
  return all.filter(({ start }, index) => start >= (all[index - 1]?.end ?? 0));
}

function shapeOf(line: string, versions: readonly TextSpan[]): string {
  const shape = replaceSpans(
    line,
    versions.map((version) => ({ ...version, text: '\0' })),
  );
  return shape
    .replace(dateIn(shape)?.text ?? '', '')
    .replace(/\s+/g, ' ')
    .replace(/^ |,? ?$/g, '');
}

export const offsetsOf = (text: string, pattern: RegExp): number[] =>
  [...text.matchAll(new RegExp(pattern, `${pattern.flags}g`))].map(({ index }) => index);

/** Where `series` matches on a line that has `name`, or else early on the next line. */
export function namedOffsets(text: string, name: RegExp, series: RegExp): number[] {
  return offsetsOf(text, name).flatMap((index) => {
    const from = Math.max(0, index - LONGEST_LINE);
    const start = from + text.slice(from, index).lastIndexOf('\n') + 1;
    const [, line = '', gap = '', next = ''] =
      /(.*)(\s*\n)?(.*)/.exec(text.slice(start, start + 2 * LONGEST_LINE)) ?? [];
    if (series.test(line)) return [index];
    const column = next.search(series);
    return column >= 0 && column <= 40 ? [start + line.length + gap.length] : [];
  });
}

/** Only the lines at `offsets` (in ascending order) are parsed, so a lock file costs little. */
export function slotsIn(text: string, offsets: readonly number[], known: readonly string[]): Slot[] {
  const slots: Slot[] = [];
  let end = 0;
  for (const index of offsets) {
    if (index < end) continue;
    const start = text.lastIndexOf('\n', index) + 1;
    end = text.indexOf('\n', index) + 1 || text.length;
    const line = spanIn(text, [start, end]);
    const earlier = text.slice(Math.max(0, start - LONGEST_LINE), start).trimEnd();
    const above = earlier.slice(earlier.lastIndexOf('\n') + 1);
    if (line.text.length > LONGEST_LINE) continue;
    const placed = <Found extends Span>(span: Found): Found => ({
      ...span,
      start: start + span.start,
      end: start + span.end,
    });
    const versions = versionsOf(line.text, known);
    const [lineShape, aboveShape] = [shapeOf(line.text, versions), shapeOf(above, versionsOf(above, known))];
    const written = dateIn(line.text);
    const date = written && !versions.some((version) => overlaps(version, written)) ? placed(written) : undefined;
    versions.forEach((version, position) => {
      const shape = `${position} ${lineShape}`;
      const [lead, parts] = [line.text.slice(0, version.start), version.parts?.map(placed)];
      slots.push({ ...placed(version), parts, date, shape, context: `${shape}\n${aboveShape}`, line, above, lead });
    });
  }
  return slots;
}

/** Versions kept as one number a line. Constants belong together if they start alike, as with `#define VERSION_`. */
export function splitSlots(text: string): Slot[] {
  if (!maySplit(text)) return [];
  const constants = [...text.matchAll(CONSTANT)].map(({ 1: family = '', 2: word = '', indices }) => ({
    ...spanIn(text, indices?.[3] ?? indices?.[4] ?? indices?.[5]),
    family: family.trim(),
    word,
  }));
  return [...groupBy(constants, ({ family }) => family)].flatMap(([shape, family]) => {
    const found = PARTS.map((words) => family.filter(({ word, text }) => words.test(word) && /^\d+$/.test(text)));
    if (!found.every(({ length }, index) => length === 1 || (index === 2 && length === 0))) return [];
    const version = joined(found.flat());
    const flags = family.filter((constant) => !version.parts?.includes(constant));
    return [{ ...version, flags, shape, context: shape, line: version, above: '', lead: '' }];
  });
}

/**
 * Finds a slot of `now` in the file at two earlier releases. Undefined unless all lines of its shape went from one
 * version to one other. So a list that gained 1.3.0 but kept 1.2.0 proves nothing. Nor does a line that cannot be told
 * apart from a neighbour with another version.
 */
export function slotBeforeAndAfter(slot: Slot, now: Slot[], before: Slot[], after: Slot[]): [Slot, Slot] | undefined {
  for (const key of ['shape', 'context'] as const) {
    // Ignore a second copy of the line for development builds, such as one with 1.3.0-SNAPSHOT.
    const [current = [], old = [], later = []] = [now, before, after].map((slots) =>
      alike(slots, slot, key).filter(({ text }) => DEVELOPMENT.test(slot.text) || !DEVELOPMENT.test(text)),
    );
    const [[first], [second]] = [old, later];
    if (!first || !second || current.length > Math.min(old.length, later.length)) continue;
    if ([current, old, later].some((slots) => slots.some(({ text }) => text !== slots[0]?.text))) continue;
    return alike(after, slot).some(({ text }) => text === first.text) ? undefined : [first, second];
  }
  if (alike(after, slot).length > 0) return undefined;
  const earlier = after.find((other) => alike(now, other).length === 0 && isRewording(slot, other));
  return earlier && slotBeforeAndAfter(earlier, after, before, after);
}

const indexes = {
  shape: memoized((slots: Slot[]) => groupBy(slots, ({ shape }) => shape)),
  context: memoized((slots: Slot[]) => groupBy(slots, ({ context }) => context)),
};

/** The slots with the same shape or context. */
export function alike(slots: Slot[], slot: Slot, key: keyof typeof indexes = 'shape'): Slot[] {
  return indexes[key](slots).get(slot[key]) ?? [];
}

/** "Get lantern 1.4.2 here" is a rewording of "Download lantern 1.4.2": they share a third of the shorter's words. */
function isRewording(...slots: [Slot, Slot]): boolean {
  const [these = [], those = []] = slots.map(({ shape }) => unique(wordsIn(shape)).filter(({ length }) => length >= 3));
  const shared = these.filter((word) => those.includes(word)).length;
  // A range that gains a version, as in `^1.4|^2.0`, is a different line, not a rewording.
  const hasSameVersions = new Set(slots.map(({ shape }) => shape.split('\0').length)).size === 1;
  return (
    hasSameVersions &&
    !slots.some(({ parts }) => parts) &&
    shared > 0 &&
    shared * 3 >= Math.min(these.length, those.length)
  );
}
