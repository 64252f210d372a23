// Which commit brought a version. This goes by the files' content, since another commit may change the same files.

import { isMerge } from '../commits/merges';
import type { VersionSite } from '../detectors/detector';
import type { ProjectFiles } from '../files/project-files';
import type { TextReader } from '../git/old-texts';
import type { Commit } from '../git/types';
import { versionCounter } from '../project/version-in-file';
import { isDefined, uniqueBy } from '../support/collections';

export interface VersionCommit {
  commit: Commit;
  /** The file was there before, with another version. */
  isBump: boolean;
}

/** Those of the commits that put the version at one of the sites, in their order. */
export async function findVersionCommits(
  { files, textAt }: { files: ProjectFiles; textAt: TextReader },
  commits: readonly Commit[],
  sites: readonly (Pick<VersionSite, 'path' | 'start'> & { formerPath?: string })[],
  version: string,
): Promise<VersionCommit[]> {
  const counters = sites.map((site) => ({ path: site.formerPath ?? site.path, countIn: versionCounter(files, site) }));
  const found = commits.flatMap((commit) =>
    counters
      // A merge lists no files.
      .filter(({ path }) => isMerge(commit) || commit.files.includes(path))
      .map(async ({ path, countIn }): Promise<VersionCommit | undefined> => {
        const [parent] = commit.parents;
        const [before, after] = await Promise.all([parent && textAt(parent, path), textAt(commit.oid, path)]);
        return countIn(after, version) > countIn(before, version)
          ? { commit, isBump: before !== undefined }
          : undefined;
      }),
  );
  return uniqueBy((await Promise.all(found)).filter(isDefined), ({ commit }) => commit);
}
