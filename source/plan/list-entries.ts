// The entries that a release adds to lists such as AppStream's, a WordPress readme.txt or debian/changelog.
import { writtenNotes } from '../changelog/written-notes';
import { lineEnding } from '../formats/span';
import { personFor } from '../git/identity';
import type { ListEntry, Project } from '../project/project';
import { capitalized, printable } from '../support/text';
import { isStable } from '../version/scheme';
import type { EditBuilder } from './edit-builder';
import type { PackageRelease } from './package-release';

/** These notes are shown in app stores, so they have only what people wrote for users, and features and fixes. */
function notesFor({ editedNotes, history, version, changes }: PackageRelease): string[] {
  const written = editedNotes ?? (history.changelog && writtenNotes(history.changelog, version.text));
  const notes =
    written?.replace(/^#.*|^.+\n[-=~^]{3,}$/gm, '\n').split(/^\s*[-*+] |\n\s*\n/m) ??
    changes
      .filter(({ section }) => section !== false)
      .filter(({ kind, type }) => /^(change-file|fragment|note)$/.test(kind) || /^(feat|fix|perf)$/.test(type ?? ''))
      .map(({ description }) => capitalized(description));
  return notes.map((note) => printable(note).replace(/\s+/g, ' ').trim()).filter(Boolean);
}

/** A list that the maintainers have filled in already is left as it is. */
function dueEntries({ conventions: { entries = [] }, version }: PackageRelease): ListEntry[] {
  return entries.filter(
    ({ isStableOnly, versions }) => (!isStableOnly || isStable(version)) && !versions.includes(version.text),
  );
}

export function addListEntries(
  draft: EditBuilder,
  { files, repository, date }: Project,
  release: PackageRelease,
): void {
  const person = personFor('committer', repository);
  const author = person && `${person.name} <${person.email}>`;
  // The project's date is shifted to the local time, and these formats want the real one.
  const time = repository.env.SOURCE_DATE_EPOCH ? date : new Date(date.getTime() + date.getTimezoneOffset() * 60_000);
  for (const { path, start, reason, write } of dueEntries(release)) {
    const text = write({ values: release.values, notes: notesFor(release), time, author }).replaceAll(
      '\n',
      lineEnding(files.readAny(path)?.text ?? ''),
    );
    draft.replace({ path, start, end: start, text: '', reason }, text);
  }
}

/** The files whose earlier entries say what changed, while the new one will not. */
export function listsWithoutNotes(release: PackageRelease): string[] {
  const paths = dueEntries(release).flatMap(({ path, needsNotes }) => (needsNotes ? [path] : []));
  return paths.length > 0 && notesFor(release).length === 0 ? paths : [];
}
