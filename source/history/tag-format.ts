import type { Tag } from '../git/types';
import { groupBy } from '../support/collections';
import { fill, literal, placeholdersIn } from '../support/placeholders';
import { parseAny } from '../version/detect-scheme';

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
