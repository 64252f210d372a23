// An entry that a merge put into a released section belongs to the next release.
import { wholeEntry } from '../../changelog/entries';
import { keyOf, lateEntries, sectionWith, type LateEntry } from '../../changelog/late-entries';
import { outlineOf, type Changelog } from '../../changelog/outline';
import { levelOfTitle } from '../../commits/categories';
import type { Change } from '../../commits/change';
import { orNothing, type TextReader } from '../../git/old-texts';
import type { Commit } from '../../git/types';
import type { Package, Project } from '../../project/project';
import { internalKindOf } from '../../support/path-kind';
import { warning, type Warning } from '../../support/problem';
import { count, printable, shortOid } from '../../support/text';
import type { WrittenChanges } from './written-changes';

/** How many of the commits that changed the file are searched for the one that wrote an entry. */
const MAX_EDITS = 100;

/**
 * The commit that wrote an entry shows what was meant. If it has the entry under Unreleased, the entry moves. A squash
 * or a rebase leaves no such commit, so an entry that came along with code is only named. Any other edit was on purpose.
 */
export async function withMisplaced(
  { repository, head }: Project,
  { last }: Package,
  written: WrittenChanges,
  textAt: TextReader,
): Promise<WrittenChanges> {
  const { changelog } = written;
  if (!changelog?.text || !last || last.tag.commit === head.commit) return written;
  const { path } = changelog;
  const tagged = await textAt(last.tag.commit, path);
  const late = tagged === undefined || tagged === changelog.text ? [] : lateEntries(changelog, tagged);
  if (late.length === 0) return written;

  const since = await orNothing(
    repository.reader.log({ from: head.commit, exclude: [last.tag.commit], withFiles: true }),
  );
  const edits = await Promise.all(
    since
      .filter(({ files }) => files.includes(path))
      .reverse()
      .slice(0, MAX_EDITS)
      // Without the tags, which the commit's author could not know of.
      .map(async (commit) => ({
        commit,
        file: { path, encoding: changelog.encoding, text: (await textAt(commit.oid, path)) ?? '' },
      })),
  );
  const moved: LateEntry[] = [];
  const doubtful: (LateEntry & { commit: Commit })[] = [];
  for (const entry of late) {
    const origin = edits.find(({ file }) => sectionWith(file, entry));
    if (!origin) continue;
    const others = origin.commit.files.filter((other) => other !== path);
    if (sectionWith(origin.file, entry)?.isPending) moved.push(entry);
    else if (entry.isAddition && others.length > 0 && !internalKindOf(others))
      doubtful.push({ ...entry, commit: origin.commit });
  }
  return {
    ...written,
    changelog: { ...changelog, misplaced: moved.map(({ version, entry }) => ({ version, key: keyOf(entry) })) },
    changes: [...written.changes, ...moved.map((entry) => changeOf(changelog, entry))],
    warnings: [...written.warnings, ...doubts(path, doubtful)],
  };
}

/** It counts like a news fragment: as a note that was written for this release. */
function changeOf(changelog: Changelog, { version, group: { title }, entry }: LateEntry): Change {
  const reason = `${changelog.path} has an entry${title ? ` under "${title}"` : ''} that a merge put into the section of ${version}`;
  return {
    source: changelog.path,
    kind: 'fragment',
    description: printable(wholeEntry(outlineOf(changelog), entry)),
    section: title,
    level: levelOfTitle(title ?? '') ?? 'patch',
    reason,
  };
}

function doubts(path: string, [first, ...others]: readonly (LateEntry & { commit: Commit })[]): Warning[] {
  if (!first) return [];
  const line = first.entry.first + 1;
  const more =
    others.length > 0 ? ` So ${others.length > 1 ? 'were' : 'was'} ${count(others.length, 'more line')}.` : '';
  const message = `${path}:${line} is in the section of ${first.version}, but was added after its tag, with the code of ${shortOid(first.commit.oid)}.${more}`;
  return [
    warning('misplaced-entry', message, 'If it tells of this release, move it under Unreleased.', { path, line }),
  ];
}
