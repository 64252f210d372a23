import type { GitReader, Tag } from '../git/types';
import { unique } from '../support/collections';
import { isStable, type Scheme, type Version } from '../version/scheme';

export interface Release {
  version: Version;
  tag: Tag;
}

interface LastReleases {
  /** The highest release that HEAD reaches. */
  last?: Release;
  lastStable?: Release;
}

/** Highest first. `v1.2.0` comes before a moving tag `v1.2`. */
export function releasesOf(tags: readonly { tag: Tag; versionText: string }[], scheme: Scheme): Release[] {
  return tags
    .flatMap(({ tag, versionText }) => {
      const version = scheme.parse(versionText);
      return version ? [{ version, tag }] : [];
    })
    .sort((a, b) => scheme.compare(b.version, a.version) || b.version.text.length - a.version.text.length);
}

/**
 * Finds each package's last releases that are reachable from `head`. Checking an old tag walks history back to it, so
 * the highest tags are tried first, for all packages at once.
 */
export async function findLastReleases(
  reader: GitReader,
  head: string,
  packages: readonly (readonly Release[])[],
): Promise<LastReleases[]> {
  const isReached = new Map<string, boolean>();
  const searches = packages.flatMap((releases) => [releases, releases.filter(({ version }) => isStable(version))]);
  // Once a release is known to be reachable, lower ones need no check.
  const uncheckedIn = (releases: readonly Release[]): Release[] => {
    const reached = releases.findIndex(({ tag }) => isReached.get(tag.commit));
    return releases.slice(0, reached === -1 ? undefined : reached).filter(({ tag }) => !isReached.has(tag.commit));
  };
  for (const width of [1, 4, 16, 64, 256, Infinity]) {
    const commits = unique(
      searches.flatMap((releases) =>
        uncheckedIn(releases)
          .slice(0, width)
          .map(({ tag }) => tag.commit),
      ),
    );
    if (commits.length === 0) break;
    const reached = await reader.reachable(commits, head);
    for (const commit of commits) isReached.set(commit, reached.has(commit));
  }
  const highestReached = searches.map((releases) => releases.find(({ tag }) => isReached.get(tag.commit)));
  return packages.map((_, index) => ({ last: highestReached[index * 2], lastStable: highestReached[index * 2 + 1] }));
}

/** How many of the latest releases count as recent, and are compared one by one. */
export const RECENT = 3;

/** How many of the latest tags git is asked about in one walk. Each older one makes the walk longer. */
export const TAGS_AT_A_TIME = 16;
