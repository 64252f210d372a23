// If a hook writes the release's section too, ours is removed, so that the version has only one.
import { withText, type SourceFile } from '../files/project-files';
import { lineEnding, replaceSpans, type Replacement } from '../formats/span';
import { wordsOf } from './entries';
import { isBlank } from './headings';
import { mergeNotes } from './merge-notes';
import { LINK_DEFINITION, outlineOf, sectionsOf, textOf, type Outline, type Section } from './outline';
import { notesIn } from './written-notes';

const wordsIn = (outline: Outline, { first, body }: Section): string =>
  wordsOf(textOf(outline, { first, after: body.after })).replaceAll(' ', '');

/**
 * The hook's text without our section, or undefined if the hook has added none. `planned` is the file as we wrote it.
 * `keepsNotes` merges our notes into the hook's. That is for handwritten notes, whose source the release deletes.
 */
export function withoutOurSection(
  planned: SourceFile,
  text: string,
  version: string,
  keepsNotes: boolean,
): string | undefined {
  const [before, after] = [outlineOf(planned), outlineOf(withText(planned, text))];
  const [written, ...others] = sectionsOf(before, version);
  const sections = sectionsOf(after, version);
  if (!written || others.length > 0 || sections.length < 2) return undefined;
  // If the text does not identify ours, take the older one: a generator adds its section as the newest.
  const ours = sections.findLast((section) => wordsIn(after, section) === wordsIn(before, written)) ?? sections.at(-1);
  const theirs = sections.find((section) => section !== ours);
  if (!ours || !theirs) return undefined;

  const { lines } = after;
  const span = (first: number, end: number, replacement = ''): Replacement => ({
    start: lines[first]?.start ?? text.length,
    end: lines[end]?.start ?? text.length,
    text: replacement.replaceAll('\n', lineEnding(text)),
  });
  const next = lines.findIndex((line, at) => at >= ours.body.after && !isBlank(line));
  const edits = [
    next === -1
      ? span(lines.findLastIndex((line, at) => at < ours.first && !isBlank(line)) + 1, ours.body.after)
      : span(ours.first, next),
  ];
  const [ourNotes, theirNotes] = [notesIn(after, ours), notesIn(after, theirs)];
  // A hook that only renames Unreleased gets an empty section, since we have moved the notes out. Give them back.
  if (ourNotes !== undefined && (keepsNotes || theirNotes === undefined)) {
    const notes = mergeNotes([ourNotes, theirNotes ?? ''], after.markup);
    const { first, after: end } = theirs.body;
    edits.push(span(first, end, `${first === end ? '\n' : ''}${notes}\n`));
  }
  const definitions = lines.filter((line) => LINK_DEFINITION.exec(line.text)?.[1]?.replace(/^v/, '') === version);
  const own = definitions.length > 1 && definitions.findLast((line) => planned.text.includes(line.text));
  if (own && edits.every(({ start, end }) => own.end <= start || own.start >= end)) edits.push({ ...own, text: '' });
  return replaceSpans(text, edits);
}
