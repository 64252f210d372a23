// Finds the releases of many tags in few requests.
import type { Repository } from '../../git/types';
import { cacheFor } from '../../support/collections';
import { isNotFound, type ForgeClient } from './client';

export interface Asset {
  id: number;
  name: string;
  size?: number;
  /** GitHub's. An upload that broke off is left in another state than `uploaded`. */
  state?: string;
  digest?: string | null;
}

/** As much of a release as is read here. GitLab's has links for assets, and no id. */
export interface ReleaseOnForge {
  id?: number;
  tag_name: string;
  body?: string | null;
  description?: string | null;
  draft?: boolean;
  /** GitHub's. Its files and its tag can never change. */
  immutable?: boolean;
  target_commitish?: string;
  html_url?: string;
  upload_url?: string;
  assets?: Asset[] | { links: Asset[] };
}

/** Of each tag: the published release first, then its drafts, oldest first. GitHub takes any number of drafts. */
export type Releases = Map<string, ReleaseOnForge[]>;

/** A draft can only be found in the list, where the newest releases come first. */
const MIN_LISTED = 300;
/** Up to this many tags are asked for by name first, since a page of the list is large. */
const FEW = 2;

export const isRelease = ({ tag_name }: Partial<ReleaseOnForge>): boolean => typeof tag_name === 'string';

export async function readReleases(client: ForgeClient, tags: readonly string[]): Promise<Releases> {
  const found: Releases = new Map(tags.map((tag) => [tag, []]));
  const unpublished = new Set(tags);
  const add = (release: ReleaseOnForge): void => {
    found.get(release.tag_name)?.push(release);
    if (!release.draft) unpublished.delete(release.tag_name);
  };
  const isGitLab = client.site.type === 'gitlab';
  const askByName = async (): Promise<void> => {
    // Forges ask for one request at a time.
    for (const tag of [...unpublished]) {
      const { data } = await client.send<ReleaseOnForge>({
        action: `look for the release ${tag}`,
        path: `/releases/${isGitLab ? '' : 'tags/'}${encodeURIComponent(tag)}`,
        accepts: isRelease,
        expected: isNotFound,
      });
      // A forge may ignore case, or know the tag by another spelling.
      if (data) add({ ...data, tag_name: tag });
    }
  };
  /** Stops once more pages would cost more than asking for each tag. True if nothing can have been missed. */
  const readList = async (): Promise<boolean> => {
    let [pages, seen] = [0, 0];
    for await (const { items, isLast } of client.pages<ReleaseOnForge>('list the releases', '/releases', isRelease)) {
      items.forEach(add);
      [pages, seen] = [pages + 1, seen + items.length];
      if (unpublished.size === 0) break;
      if (!isLast && seen >= MIN_LISTED && pages >= unpublished.size) return false;
    }
    return true;
  };

  if (tags.length <= FEW) {
    await askByName();
    if (unpublished.size > 0 && !isGitLab) await readList();
  } else if (!(await readList())) await askByName();
  for (const releases of found.values())
    releases.sort((a, b) => Number(a.draft ?? false) - Number(b.draft ?? false) || (a.id ?? 0) - (b.id ?? 0));
  return found;
}

export async function findRelease(client: ForgeClient, tag: string): Promise<ReleaseOnForge | undefined> {
  return (await readReleases(client, [tag])).get(tag)?.[0];
}

const answers = cacheFor<Releases>();

/** What this run has read so far, so that its plan and its steps share one reading. */
export const releasesSeen = (repository: Repository, client: ForgeClient): Releases =>
  answers(repository, client.url, () => new Map());

/** Reads those of the tags' releases that this run has not seen yet. */
export async function releasesOf(
  repository: Repository,
  client: ForgeClient,
  tags: readonly string[],
): Promise<Releases> {
  const seen = releasesSeen(repository, client);
  const unseen = tags.filter((tag) => !seen.has(tag));
  for (const [tag, releases] of await readReleases(client, unseen)) seen.set(tag, releases);
  return seen;
}
