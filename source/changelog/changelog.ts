// Puts a release's section into a changelog. Every edit is a span, so all else stays as it is.
import type { Change } from '../commits/change';
import { withText, type SourceFile } from '../files/project-files';
import { lineEnding, replaceSpans, type Replacement } from '../formats/span';
import { formatDate } from '../support/dates';
import { LETTERS } from '../support/text';
import { DEFAULT_FORM } from './entry-form';
import { isBlank, markupOf, printHeading, type Marking, type Markup } from './headings';
import { dateBesideVersion, dated, modelFor, releasedSections, restamp, titleAfter, type Stamp } from './imitate';
import { withoutMisplaced } from './late-entries';
import { contentsLine, linkDefinitions, renumberedLinks } from './links';
import { DEFAULT_STYLE, learnStyle, type NotesStyle } from './notes-style';
import {
  LINK_DEFINITION,
  outlineOf,
  ownSection,
  sectionOf,
  textOf,
  unreleasedSection,
  type Changelog,
  type Outline,
  type Section,
} from './outline';
import { restyle } from './restyle';
import { composeNotes } from './section-notes';
import type { UpdateForm } from './update-form';
import { notesIn, writtenNotes } from './written-notes';

export interface ChangelogEntry extends Stamp {
  changes: readonly Change[];
  /** Notes that the user wrote in the wizard. They replace any others. */
  notes?: string;
  /** The text to leave under Unreleased, or false to remove that heading. Default: an empty Unreleased section. */
  unreleased?: string | false;
}

/** The new section's parts, in the file's style. */
interface Parts {
  title: string;
  marking: Marking;
  /** The heading, with the anchor above it and the date line under it. */
  head: string;
  /** The blank lines after the head, and between sections. */
  gap: string;
  separator: string;
}

export const TITLES: Record<Markup, string> = { markdown: '# Changelog\n', rst: 'Changelog\n=========\n', plain: '' };
const MARKINGS: Record<Markup, Marking> = {
  markdown: { prefix: '## ' },
  rst: { prefix: '', underline: '-' },
  plain: { prefix: '' },
};

/** The changelog with the release's section in it. An empty file becomes a new changelog. */
export function updateChangelog(changelog: Changelog, entry: ChangelogEntry): string {
  const file = renumbered(withoutMisplaced(changelog), entry);
  const ending = /\r\n?|\n/.exec(file.text)?.[0] ?? '\n';
  const original = file.text || (file.byBump ? `# ${file.byBump.title}\n` : TITLES[markupOf(file)]);
  // Add a missing final newline for now, so that inserting at the end needs no special case.
  const lacksFinalNewline = /[^\r\n]/.test(original.slice(-1));
  const outline = outlineOf(withText(file, lacksFinalNewline ? original + ending : original));
  const existing = sectionOf(outline, entry.version);
  const unreleased = unreleasedSection(outline, entry.version);
  const released = releasedSections(outline).filter((section) => section !== existing);
  const parts = sectionParts(outline, released, unreleased, entry);

  const written = notesIn(outline, existing) ?? notesIn(outline, unreleased);
  const notes =
    entry.notes === undefined
      ? composeNotes(outline, entry.version, entry.changes, parts.marking)?.text
      : written === undefined
        ? restyle(entry.notes, outline, released, parts.marking)
        : entry.notes;
  const edits = existing
    ? completeExisting(outline, existing, unreleased, released, parts, notes, entry)
    : unreleased
      ? releaseUnreleased(outline, unreleased, parts, notes, entry)
      : [insertSection(outline, released, parts, notes ?? '')];
  const all = [
    ...edits,
    ...contentsLine(outline, released, entry),
    ...linkDefinitions(outline, parts.title, released, entry),
  ];
  const text = replaceSpans(
    outline.text,
    all.map((edit) => ({
      ...edit,
      text: edit.text.replace(/\r\n?|\n/g, endingAt(outline.text, edit.start) ?? ending),
    })),
  );
  return lacksFinalNewline ? text.replace(/(\r\n?|\n)$/, '') : text;
}

/** Notes that were written under 1.4.3, which was never released, become those of 1.5.0. */
function renumbered(file: Changelog, stamp: Stamp): Changelog {
  const outline = outlineOf(file);
  const section = ownSection(outline, stamp.version);
  if (!section?.version || section === sectionOf(outline, stamp.version)) return file;
  const { first, heading, version } = section;
  const anchor = restamp(textOf(outline, { first, after: heading.first }), version.text, stamp);
  const head = anchor + printHeading(heading, restamp(heading.title, version.text, stamp), heading.title);
  const edit = replacing(outline, first, heading.after, head.replaceAll('\n', lineEnding(file.text)));
  return withText(file, replaceSpans(file.text, [edit, ...renumberedLinks(outline, version.text, stamp)]));
}

/** In a file with mixed line ends, new lines end as their neighbour does. */
function endingAt(text: string, offset: number): string | undefined {
  const next = /\r\n?|\n/g;
  next.lastIndex = offset;
  return next.exec(text)?.[0];
}

function sectionParts(
  outline: Outline,
  released: readonly Section[],
  unreleased: Section | undefined,
  stamp: Stamp,
): Parts {
  const { lines, markup } = outline;
  const model = modelFor(released, stamp.version);
  if (!model?.version) {
    const isLinked =
      /^\[[^\]]*\]$/.test(unreleased?.heading.title ?? '') || outline.text.includes('keepachangelog.com');
    const date = formatDate(stamp.date);
    const title = outline.isByBump
      ? stamp.version
      : isLinked
        ? `[${stamp.version}] - ${date}`
        : `${stamp.version} (${date})`;
    const marking = (unreleased ?? released[0])?.heading ?? MARKINGS[markup];
    return { title, marking, head: printHeading(marking, title), gap: '\n', separator: '\n' };
  }
  const { heading, first, dateLine, body, version } = model;
  const title = titleAfter(model, released, stamp);
  const copy = (from: number, after: number): string =>
    restamp(textOf(outline, { first: from, after }), version.text, stamp, dateLinesOf(outline, released));
  const head =
    copy(first, heading.first) +
    printHeading(heading, title, heading.title) +
    (dateLine === undefined ? '' : copy(heading.after, dateLine + 1));
  const blanksBefore = (index: number): string =>
    '\n'.repeat(index - 1 - lines.findLastIndex((line, at) => at < index && !isBlank(line)));
  const below = released[outline.isOldestFirst ? 0 : 1];
  return {
    title,
    marking: heading,
    head,
    gap: body.first < body.after ? blanksBefore(body.first) : '\n',
    separator: below ? blanksBefore(below.first) : '\n',
  };
}

function dateLinesOf({ lines }: Outline, sections: readonly Section[]): string[] {
  return sections.flatMap(({ dateLine, lacksDate }) =>
    dateLine === undefined || lacksDate ? [] : (lines[dateLine]?.text ?? []),
  );
}

function replacing({ lines, text: whole }: Outline, first: number, after: number, text: string): Replacement {
  return { start: lines[first]?.start ?? whole.length, end: lines[after]?.start ?? whole.length, text };
}

const afterHead = ({ heading, dateLine }: Section): number => (dateLine === undefined ? heading.after : dateLine + 1);
const bodyText = ({ gap }: Parts, notes: string): string => (notes.trim() ? `${gap}${notes.trimEnd()}\n` : '');

function replaceBody(outline: Outline, section: Section, parts: Parts, notes: string | undefined): Replacement[] {
  return notes === undefined
    ? []
    : [replacing(outline, afterHead(section), section.body.after, bodyText(parts, notes))];
}

/** If the changelog already has a section for this version, fills in its date, and its notes if it has none. */
function completeExisting(
  outline: Outline,
  existing: Section,
  unreleased: Section | undefined,
  released: readonly Section[],
  parts: Parts,
  notes: string | undefined,
  stamp: Stamp,
): Replacement[] {
  const { heading, dateLine, version } = existing;
  const titles = released.filter(({ lacksDate }) => !lacksDate).map((section) => section.heading.title);
  const usualDate = dateBesideVersion(parts.title, titles)?.text;
  const isBare = existing.isPending || !new RegExp(`[${LETTERS}0-9]`).test(heading.title.slice(version?.end));
  const title =
    dated(heading.title, stamp, titles) ??
    (dateLine !== undefined || (!usualDate && !existing.isPending)
      ? heading.title
      : isBare
        ? parts.title
        : `${heading.title} - ${usualDate}`);
  const usualDateLine = dateLinesOf(outline, released)
    .slice(0, 1)
    .map((line) => dated(line, stamp, dateLinesOf(outline, released)))[0];
  const ownLine =
    dateLine === undefined ? undefined : (usualDateLine ?? dated(outline.lines[dateLine]?.text ?? '', stamp, []));
  const newLine = dateLine === undefined && usualDateLine !== undefined ? `\n${usualDateLine}\n` : '';
  const notesSource =
    notesIn(outline, existing) === undefined &&
    unreleased !== existing &&
    notesIn(outline, unreleased) !== undefined &&
    unreleased;
  return [
    ...(title === heading.title && !newLine
      ? []
      : [replacing(outline, heading.first, heading.after, printHeading(heading, title, heading.title) + newLine)]),
    ...(dateLine !== undefined && ownLine ? [replacing(outline, dateLine, dateLine + 1, `${ownLine}\n`)] : []),
    ...replaceBody(outline, existing, parts, notes ?? (notesSource ? textOf(outline, notesSource.body) : undefined)),
    ...(notesSource ? replaceBody(outline, notesSource, parts, '') : []),
  ];
}

/** The text under Unreleased stays where it is, and gets the release's heading. */
function releaseUnreleased(
  outline: Outline,
  section: Section,
  parts: Parts,
  notes: string | undefined,
  { unreleased: remainder }: ChangelogEntry,
): Replacement[] {
  const { heading, body, version } = section;
  const replacesHeading =
    version !== undefined ||
    /development version/i.test(heading.title) ||
    (remainder === false && !heading.title.startsWith('['));
  const newBody = replaceBody(outline, section, parts, notes);
  if (replacesHeading) return [replacing(outline, section.first, afterHead(section), parts.head), ...newBody];
  if (notesIn(outline, section) === undefined) {
    const isJoined = body.after < outline.lines.length && !isBlank(outline.lines[body.after]);
    const text = `${parts.separator}${parts.head}${bodyText(parts, notes ?? '')}${isJoined ? parts.separator : ''}`;
    return [replacing(outline, body.after, body.after, text)];
  }
  const at = afterHead(section);
  return [replacing(outline, at, at, `${bodyText(parts, remainder || '')}${parts.separator}${parts.head}`), ...newBody];
}

function insertSection(outline: Outline, released: readonly Section[], parts: Parts, notes: string): Replacement {
  const { lines, headings, isOldestFirst } = outline;
  const section = parts.head + bodyText(parts, notes);
  // A section that was written in advance for a later version stays on top.
  const newest = released.find((other) => other !== outline.draft) ?? released[0];
  if (newest && !isOldestFirst) return replacing(outline, newest.first, newest.first, section + parts.separator);
  const end = lines.findLastIndex((line) => !isBlank(line) && !LINK_DEFINITION.test(line.text)) + 1;
  // towncrier and scriv mark the place.
  const marker = newest
    ? -1
    : lines.findIndex(({ text }) => /towncrier release notes start|scriv-insert-here/.test(text));
  if (marker !== -1) return replacing(outline, marker + 1, marker + 1, `\n${section}`);
  const [title, other] = headings;
  // If there is no earlier release, the section goes under the file's title and intro.
  const next = newest ? undefined : outline.markup === 'markdown' && title && title.level > 1 ? title : other;
  if (next) return replacing(outline, next.first, next.first, section + parts.separator);
  const at = newest?.body.after ?? end;
  return replacing(outline, at, at, `${at > 0 ? parts.separator : ''}${section}`);
}

/** The changelog's style, for notes outside it. Its links are kept only if both it and those notes are Markdown. */
export function styleOf(file: SourceFile | undefined, markup: Markup): NotesStyle {
  if (!file) return DEFAULT_STYLE;
  const outline = outlineOf(file);
  const style = learnStyle(outline, releasedSections(outline));
  if (outline.markup === 'markdown' && markup === 'markdown') return style;
  const people = style.people && { ...style.people, template: '\x01', known: [] };
  const updates = (name: string): UpdateForm | undefined => {
    const form = style.updates?.(name);
    return form && { ...form, cause: undefined };
  };
  return { ...style, form: DEFAULT_FORM, isFlat: false, people, updates };
}

/** The notes of a coming release, if people wrote any of them: under Unreleased, or for its pre-releases. */
export function gatheredNotes(file: SourceFile, version: string, changes: readonly Change[]): string | undefined {
  const outline = outlineOf(file);
  const marking = modelFor(releasedSections(outline), version)?.heading ?? MARKINGS[outline.markup];
  const composed = composeNotes(outline, version, changes, marking);
  return composed?.isGenerated ? undefined : (composed?.text ?? writtenNotes(file, version));
}

/** The release's section alone, with its heading. */
export function sectionText(file: SourceFile, entry: ChangelogEntry): string {
  const outline = outlineOf({ ...file, text: updateChangelog(file, entry) });
  const section = sectionOf(outline, entry.version);
  return section ? textOf(outline, { first: section.first, after: section.body.after }) : '';
}
