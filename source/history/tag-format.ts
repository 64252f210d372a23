import type { Tag } from '../git/types';
import { groupBy } from '../support/collections';
import { fill, literal, placeholdersIn } from '../support/placeholders';
import { parseAny } from '../version/detect-scheme';
import { compareNumbers } from '../version/parts';

export const DEFAULT_TAG_FORMAT = 'v${version}';

/** The tags that have one prefix before their version, newest first. */
export interface TagFamily {
  prefix: string;
  format: string;
  tags: (Tag & { versionText: string })[];
}

/** Most recently used first. */
export function tagFamilies(tags: readonly Tag[]): TagFamily[] {
  const versioned = tags
    .toSorted((a, b) => b.date.getTime() - a.date.getTime())
    .flatMap((tag) => {
      const start = [...tag.name.matchAll(/(?<![\d.])\d+\.\d/g)].find(({ index }) =>
        parseAny(tag.name.slice(index)),
      )?.index;
      return start === undefined ? [] : [{ ...tag, versionText: tag.name.slice(start) }];
    });
  const byPrefix = groupBy(versioned, ({ name, versionText }) => name.slice(0, -versionText.length));
  return [...byPrefix].map(([prefix, members]) => ({ prefix, format: `${literal(prefix)}\${version}`, tags: members }));
}

export function isPlainPrefix(prefix: string): boolean {
  return /^v?$/.test(prefix);
}

/**
 * The family that the project's own releases are tagged in: the latest that `isOwn`, unless another has carried on
 * from where that one stopped. Tags of nightly builds, or of a package that is gone, do neither.
 */
export function leadingFamily(
  families: readonly TagFamily[],
  isOwn: (family: TagFamily) => boolean,
): TagFamily | undefined {
  const own = families.find(isOwn);
  if (!own) return families.find(({ prefix }) => !/nightly|backup|snapshot/i.test(prefix));
  const [latest] = own.tags;
  const reached = latest && parseAny(latest.versionText)?.release;
  const carriesOn = ({ tags }: TagFamily): boolean => {
    const first = tags.at(-1);
    const next = first && parseAny(first.versionText)?.release;
    if (!latest || !reached || !next || first.date < latest.date) return false;
    return compareNumbers(next, reached) > 0 && (next[0] ?? 0) <= (reached[0] ?? 0) + 1;
  };
  return families.find((family) => family !== own && carriesOn(family)) ?? own;
}

/** Finds the tags that match a whole format, without a pass over every tag for each package. */
export class TagIndex {
  private readonly sorted: Tag[];

  constructor(tags: readonly Tag[]) {
    this.sorted = tags.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  }

  matching(format: string, name: string): { tag: Tag; versionText: string }[] {
    const [prefix = '', suffix = ''] = fill(format, { name, version: '\0' }).split('\0');
    const found = [];
    for (
      let at = this.firstFrom(prefix), tag = this.sorted[at];
      tag?.name.startsWith(prefix);
      tag = this.sorted[++at]
    ) {
      const versionText = tag.name.slice(prefix.length, tag.name.length - suffix.length);
      if (tag.name.endsWith(suffix) && /^\d/.test(versionText)) found.push({ tag, versionText });
    }
    return found;
  }

  private firstFrom(prefix: string): number {
    let [low, high] = [0, this.sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.sorted[middle]?.name ?? '') < prefix) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export function namesPackage(format: string): boolean {
  return placeholdersIn(format).some(({ name }) => name === 'name');
}
