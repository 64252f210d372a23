import type { SourceFile } from '../files/project-files';
import { lineEnding } from '../formats/span';
import type { Change } from '../history/changes';
import { formatDate } from '../support/dates';
import { escapeRegExp } from '../support/text';
import { renderNotes } from './notes';

export interface ChangelogEntry {
  version: string;
  tag: string;
  previous?: { version: string; tag: string };
  date: Date;
  changes: readonly Change[];
  /** Notes that the user wrote in the wizard. They replace any others. */
  notes?: string;
}

const UNRELEASED = /^## +\[?unreleased\]?.*$/im;

function sectionAt(text: string, heading: RegExp): { start: number; bodyStart: number; end: number } | undefined {
  const match = heading.exec(text);
  if (!match) return undefined;
  const bodyStart = match.index + match[0].length;
  const length = text.slice(bodyStart).search(/^## /m);
  return { start: match.index, bodyStart, end: length === -1 ? text.length : bodyStart + length };
}

const headingFor = (version: string): RegExp => new RegExp(`^## +\\[?v?${escapeRegExp(version)}(?![\\w.-]).*$`, 'm');

/** The text under a version's heading. */
export function releasedNotes({ text }: SourceFile, version: string): string | undefined {
  const section = sectionAt(text, headingFor(version));
  return (section && text.slice(section.bodyStart, section.end).trim()) || undefined;
}

/** What the maintainers have written for a coming release: under its own heading, or else under Unreleased. */
export function writtenNotes(file: SourceFile, version?: string): string | undefined {
  const section = sectionAt(file.text, UNRELEASED);
  return (
    (version && releasedNotes(file, version)) ||
    (section && file.text.slice(section.bodyStart, section.end).trim()) ||
    undefined
  );
}

/** What the headings under Unreleased call for. */
export function unreleasedChanges(file: SourceFile): Change[] {
  const notes = writtenNotes(file);
  if (notes === undefined) return [];
  const level = /^#+ *(breaking|removed)/im.test(notes)
    ? 'major'
    : /^#+ *(added|features)/im.test(notes)
      ? 'minor'
      : 'patch';
  return [{ source: file.path, kind: 'changelog', description: `Unreleased section of ${file.path}`, level }];
}

/** The changelog with the release's section in it. An empty file becomes a new changelog. */
export function updateChangelog(file: SourceFile, entry: ChangelogEntry): string {
  const text = file.text || '# Changelog\n';
  const own = sectionAt(text, headingFor(entry.version)) ?? sectionAt(text, UNRELEASED);
  const first = text.search(/^## /m);
  const { start, end } = own ?? { start: first === -1 ? text.length : first, end: first === -1 ? text.length : first };
  const notes = entry.notes ?? writtenNotes(file, entry.version) ?? renderNotes(entry.changes, 'markdown');
  const section = `${start === text.length ? '\n' : ''}## ${entry.version} (${formatDate(entry.date)})\n${notes && `\n${notes}\n`}${end < text.length ? '\n' : ''}`;
  return text.slice(0, start) + section.replace(/\r?\n/g, lineEnding(text)) + text.slice(end);
}
