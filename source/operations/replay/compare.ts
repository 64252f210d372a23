// Compares a planned edit of a file with the maintainers' own.
import { withoutDate } from '../../conventions/messages';
import { lineChanges } from '../../formats/lines';
import { replaceSpans } from '../../formats/span';
import { versionsIn } from '../../formats/versions-in-text';
import { groupBy } from '../../support/collections';

export interface DifferingLine {
  path: string;
  /** In the file as the release left it, or would have. */
  line: number;
  text: string;
}

export interface Comparison {
  /** How many lines the maintainers moved to the version. */
  moved: number;
  /** Those of them that the plan leaves alone. */
  missed: DifferingLine[];
  /** Lines that the plan changes, and the maintainers did not. */
  wrong: DifferingLine[];
}

/** The items that are left after each of `others` has cancelled one with its text. Dates do not count. */
function without<Item extends { text: string }>(items: readonly Item[], others: readonly Item[]): Item[] {
  const available = groupBy(others, ({ text }) => withoutDate(text));
  return items.filter(({ text }) => available.get(withoutDate(text))?.pop() === undefined);
}

export function compareEdits(
  path: string,
  versions: readonly string[],
  before: string,
  theirs: string,
  ours = before,
): Comparison {
  // Git may store other line ends than the work tree has.
  const [old = [], ...edited] = [before, theirs, ours].map((text) => text.split(/\r?\n/));
  const [real = [], planned = []] = edited.map((lines) => {
    let shift = 0;
    return lineChanges(old, lines).flatMap(({ start, end, lines: added }) => {
      const first = start + shift + 1;
      shift += added.length - (end - start);
      return added.map((text, index) => ({ path, line: first + index, text, replaced: old.slice(start, end) }));
    });
  });
  const holdsVersion = (line: string): boolean =>
    versionsIn(line, versions).some(({ text }) => versions.includes(text));
  const shapeOf = (line: string): string =>
    withoutDate(
      replaceSpans(
        line,
        versionsIn(line, versions).map((span) => ({ ...span, text: '' })),
      ),
    );
  const moved = real.filter(
    ({ text, replaced }) =>
      holdsVersion(text) && replaced.some((line) => !holdsVersion(line) && shapeOf(line) === shapeOf(text)),
  );
  // A list's new entry replaces nothing, and its words are bound to differ.
  const changed = planned.filter(({ replaced }) => replaced.length > 0);
  const shown = (lines: typeof real): DifferingLine[] =>
    lines.map(({ line, text }) => ({ path, line, text: text.trim() }));
  return { moved: moved.length, missed: shown(without(moved, planned)), wrong: shown(without(changed, real)) };
}
