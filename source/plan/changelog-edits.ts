// The edits that put a release's section into its changelog files.
import { sectionText, updateChangelog, type ChangelogEntry } from '../changelog/changelog';
import { withSections } from '../changelog/join';
import { outlineOf, sectionOf, unreleasedSection, type Changelog, type SplitChangelog } from '../changelog/outline';
import { releasedNotes } from '../changelog/written-notes';
import { withTags } from '../changes/sources/changelog-tags';
import { withText } from '../files/project-files';
import { lineEnding } from '../formats/span';
import { isTagged } from '../project/package-version';
import type { Project } from '../project/project';
import { latestFor } from '../support/collections';
import { fill } from '../support/placeholders';
import { isStable } from '../version/scheme';
import type { EditBuilder } from './edit-builder';
import type { PackageRelease } from './package-release';

const changelogs = latestFor<string>();

export function addSection(draft: EditBuilder, { date }: Project, release: PackageRelease): void {
  const { package: pkg, history, version, tag, changes, editedNotes, conventions } = release;
  const { changelog } = history;
  // A section with a tag is never rewritten, not even by a second release of its version.
  if (!changelog || (isTagged(pkg, version) && sectionOf(outlineOf(changelog), version.text))) return;
  const since = (isStable(version) ? pkg.lastStable : undefined) ?? pkg.last;
  const previous = since && { version: since.version.text, tag: since.tag.name };
  const entry = {
    version: version.text,
    tag,
    previous,
    date,
    changes,
    notes: editedNotes,
    unreleased: conventions.unreleased,
  };
  if (changelog.split) return addVersionFile(draft, release, changelog, changelog.split, entry);
  draft.rewrite(changelog.path, `the notes of ${version.text}`, (text) =>
    changelogs(release, [text], () => updateChangelog(withTags(withText(changelog, text), pkg), entry)),
  );
  if (history.releaseFile && isStable(version))
    draft.rewrite(history.releaseFile(version.text), `the notes of ${version.text}`, () =>
      sectionText(changelog, entry),
    );
}

/** The section is made as if for the joined files, and then goes into a file of its own. */
function addVersionFile(
  draft: EditBuilder,
  release: PackageRelease,
  changelog: Changelog,
  { pathOf, sections, isHeadless, joined }: SplitChangelog,
  entry: ChangelogEntry,
): void {
  const { package: pkg, version } = release;
  const reason = `the notes of ${version.text}`;
  const path = pathOf(version.text);
  const updated = withText(changelog, updateChangelog(changelog, entry));
  const section = sectionText(changelog, entry);
  draft.rewrite(path, reason, (text) => {
    const own = { ...changelog, path, text };
    if (sectionOf(outlineOf(own), version.text)) return updateChangelog(own, entry);
    if (text.trim() && entry.notes === undefined) return text;
    return text.trim() || isHeadless ? `${releasedNotes(updated, version.text) ?? ''}\n` : section;
  });
  // If the newest file was a draft for a version that is never released, its notes are now this release's. Delete it.
  const newest = pkg.scheme.parse(sections[0]?.version ?? '');
  const [had, has] = [changelog, updated].map((file) => newest && sectionOf(outlineOf(file), newest.text));
  if (newest && had && !has && !isTagged(pkg, newest)) draft.rewrite(pathOf(newest.text), reason, () => null);
  if (joined)
    draft.rewrite(joined.path, reason, (text) =>
      withSections(withText(joined, text), [{ version: version.text, text: section.trimEnd() }], pkg.scheme),
    );
}

/** Puts a heading such as R's "(development version)" back above the release's section. */
export function reopenChangelog(
  draft: EditBuilder,
  { history: { changelog }, conventions, version, nextDevelopment }: PackageRelease,
): void {
  const { postReleaseHeading } = conventions;
  if (!changelog || changelog.split || !postReleaseHeading || !nextDevelopment) return;
  draft.rewrite(changelog.path, 'the heading for the next changes', (text) => {
    const outline = outlineOf({ ...changelog, text });
    const start = outline.lines[sectionOf(outline, version.text)?.first ?? -1]?.start;
    if (start === undefined || outline.isOldestFirst || unreleasedSection(outline)) return text;
    const heading = `${fill(postReleaseHeading, nextDevelopment.values)}\n`.replace(/\r?\n/g, lineEnding(text));
    return text.slice(0, start) + heading + text.slice(start);
  });
}
