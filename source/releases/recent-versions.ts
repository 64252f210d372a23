import type { GitReader } from '../git/types';
import { pluck } from '../support/collections';
import { parseAny } from '../version/detect-scheme';
import { compareNumbers, versionKey } from '../version/parts';
import type { Version } from '../version/scheme';
import { RECENT, TAGS_AT_A_TIME } from './release';
import type { TagFamily } from './tag-format';

/**
 * The versions of this branch's latest releases, newest first. On main at 3.5.41, a newer v3.6.0-rc.1 from another
 * branch is skipped. To save time, git is asked only about tags that are newer or higher than the version in the files.
 */
export async function recentVersions(
  reader: GitReader,
  { tags }: TagFamily,
  inFiles: readonly Version[],
): Promise<Version[]> {
  const held = new Set(inFiles.map(versionKey));
  const isAboveFiles = ({ release }: Version): boolean =>
    inFiles.length > 0 && inFiles.every((own) => compareNumbers(release, own.release) > 0);
  const texts = new Set(pluck(inFiles, 'text'));
  const newerThanFiles = tags.findIndex(({ versionText }) => texts.has(versionText));
  const { commit: head = '' } = await reader.head();
  const recent: Version[] = [];
  for (let at = 0; at < tags.length && recent.length < RECENT; at += TAGS_AT_A_TIME) {
    const batch = tags.slice(at, at + TAGS_AT_A_TIME).flatMap(({ versionText, commit }, index) => {
      const version = parseAny(versionText);
      if (!version) return [];
      const isDoubtful = !held.has(versionKey(version)) && (at + index < newerThanFiles || isAboveFiles(version));
      return { version, commit, isDoubtful };
    });
    const doubtful = batch.slice(0, RECENT).some(({ isDoubtful }) => isDoubtful)
      ? batch.filter(({ isDoubtful }) => isDoubtful)
      : [];

    const reached = await reader.reachable(pluck(doubtful, 'commit'), head);
    recent.push(
      ...batch.flatMap(({ version, commit, isDoubtful }) => (!isDoubtful || reached.has(commit) ? version : [])),
    );
  }
  return recent.slice(0, RECENT);
}
