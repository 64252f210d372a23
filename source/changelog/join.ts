// Joins the files of a changelog that has one for each version.
import { withText, type SourceFile } from '../files/project-files';
import { lineEnding, replaceSpans } from '../formats/span';
import type { Scheme } from '../version/scheme';
import { outlineOf, sectionOf, type Section, type SplitChangelog } from './outline';

/** Inserts the sections that the file lacks, in version order. Existing sections are not touched. */
export function withSections(file: SourceFile, sections: SplitChangelog['sections'], scheme: Scheme): string {
  const ending = lineEnding(file.text);
  const outline = outlineOf(withText(file, file.text.trim() && file.text.trimEnd() + ending));
  const { lines, text: whole, isOldestFirst } = outline;
  const offsetOf = (line: number): number => lines[line]?.start ?? whole.length;
  const inOrder = <T>(newestFirst: readonly T[]): readonly T[] =>
    isOldestFirst ? newestFirst.toReversed() : newestFirst;
  const present = inOrder(outline.sections);
  const last = present.at(-1);
  const end = last ? offsetOf(last.body.after) : whole.length;
  const insertions = inOrder(sections.filter(({ version }) => !sectionOf(outline, version))).map(
    ({ version, text }, index) => {
      const own = scheme.parse(version);
      const follows = (section: Section): boolean => {
        const other = scheme.parse(section.version?.text ?? '');
        return Boolean(own && other && scheme.compare(own, other) > 0 !== isOldestFirst);
      };
      const next = present.find(follows);
      const start = next ? offsetOf(next.first) : end;
      const spaced = next ? `${text}\n\n` : `${start > 0 || index > 0 ? '\n' : ''}${text}\n`;
      return { start, end: start, text: spaced.replaceAll('\n', ending) };
    },
  );
  return insertions.length > 0 ? replaceSpans(whole, insertions) : file.text;
}
