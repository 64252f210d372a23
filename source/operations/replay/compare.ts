// Compares a planned edit of a file with the maintainers' own.
import { withoutDate } from '../../conventions/messages';
import { lineChanges } from '../../formats/lines';
import { replaceSpans } from '../../formats/span';
import { versionsIn } from '../../formats/versions-in-text';
import { groupBy } from '../../support/collections';
import { isSameVersion } from '../../version/detect-scheme';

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

export interface FileComparison extends Comparison {
  path: string;
  /** The maintainers changed more than versions in it. */
  hasOtherEdits: boolean;
}

export interface Versions {
  /** Those that the release brought. */
  released: readonly string[];
  /** All that a line may hold, so that one such as 2.0.0-2 is read whole. */
  known: readonly string[];
}

/** Removes one item for each of `others` with the same text. Dates in the text are ignored. */
function without<Item extends { text: string }>(items: readonly Item[], others: readonly Item[]): Item[] {
  const available = groupBy(others, ({ text }) => withoutDate(text));
  return items.filter(({ text }) => available.get(withoutDate(text))?.pop() === undefined);
}

export function compareEdits(
  path: string,
  { released, known }: Versions,
  before: string,
  theirs: string,
  ours = before,
): FileComparison {
  // Git may store other line ends than the work tree has.
  const [old = [], ...edited] = [before, theirs, ours].map((text) => text.split(/\r?\n/));
  const hunks = edited.map((lines) => lineChanges(old, lines));
  const [real = [], planned = []] = hunks.map((changes) => {
    let shift = 0;
    return changes.flatMap(({ start, end, lines: added }) => {
      const first = start + shift + 1;
      shift += added.length - (end - start);
      return added.map((text, index) => ({ path, line: first + index, text, replaced: old.slice(start, end) }));
    });
  });
  const holdsVersion = (line: string): boolean =>
    versionsIn(line, known).some(({ text }) => released.some((version) => isSameVersion(text, version)));
  const shapeOf = (line: string): string =>
    withoutDate(
      replaceSpans(
        line,
        versionsIn(line, known).map((span) => ({ ...span, text: '' })),
      ),
    );
  const isMoved = ({ text, replaced }: (typeof real)[number]): boolean =>
    holdsVersion(text) && replaced.some((line) => !holdsVersion(line) && shapeOf(line) === shapeOf(text));
  // Added lines, such as a new entry in a list of releases, are not compared: their wording always differs.
  const changed = planned.filter(({ replaced }) => replaced.length > 0);
  const missed = without(real.filter(isMoved), planned);
  // A line that both changed alike has moved too, such as `MINOR = 3`.
  const others = without(real, changed).filter((line) => !isMoved(line));
  const moved = real.length - others.length;
  const removed = (hunks[0] ?? []).reduce((sum, { start, end }) => sum + end - start, 0);
  const gainsEntry = planned.length > changed.length;
  const shown = (lines: typeof real): DifferingLine[] =>
    lines.map(({ line, text }) => ({ path, line, text: text.trim() }));
  return {
    path,
    moved,
    missed: shown(missed),
    wrong: shown(without(changed, real)),
    hasOtherEdits: !gainsEntry && (others.length > 0 || removed > moved),
  };
}
