// An entry that a merge put into a released section belongs to the next release.
import { wholeEntry } from '../../changelog/entries';
import { keyOf, lateEntries, placesOf, type LateEntry } from '../../changelog/late-entries';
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
 * If a commit wrote the entry under Unreleased and no commit put it where it is now, a merge did, so the entry is
 * moved. A squash or a rebase hides that evidence, so an entry that came with code only gets a warning. Any other edit
 * is taken as deliberate.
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
  // Read without `withTags`: the commit's author did not know of later tags.
  const fileOf = async (commit = head.commit): Promise<Changelog> => ({
    path,
    encoding: changelog.encoding,
    text: (await textAt(commit, path)) ?? '',
  });
  const edits = await Promise.all(
    since
      .filter(({ files }) => files.includes(path))
      .slice(0, MAX_EDITS)
      .map(async (commit) => {
        const [before, after] = await Promise.all([fileOf(commit.parents[0]), fileOf(commit.oid)]);
        return { commit, before, after };
      }),
  );
  const committed = await fileOf();
  const moved: LateEntry[] = [];
  const doubtful: (LateEntry & { commit: Commit })[] = [];
  for (const entry of late) {
    const isReleased = (file: Changelog): boolean => placesOf(file, entry).isReleased;
    const placing = edits.find(({ before, after }) => isReleased(after) && !isReleased(before));
    const wasPending = edits.some(({ after }) => placesOf(after, entry).isPending);
    const others = placing?.commit.files.filter((other) => other !== path) ?? [];
    // The user may have put it there in an edit that is not committed yet.
    const isCommitted = isReleased(committed) || changelog.tagged?.includes(entry.version);
    if (!placing && wasPending && isCommitted) moved.push(entry);
    else if (placing && !wasPending && entry.isAddition && others.length > 0 && !internalKindOf(others))
      doubtful.push({ ...entry, commit: placing.commit });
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
  const more = others.length > 0 ? ` The same goes for ${count(others.length, 'more line')}.` : '';
  const message = `${path}:${line} is in the section of ${first.version}, but was added after its tag, with the code of ${shortOid(first.commit.oid)}.${more}`;
  return [
    warning('misplaced-entry', message, 'If it belongs to this release, move it under Unreleased.', { path, line }),
  ];
}
