import type { Tag } from '../git/types';
import { firstWhere, groupBy, memoized } from '../support/collections';
import { fill, literal, placeholdersIn } from '../support/placeholders';
import { parseAny } from '../version/detect-scheme';
import { compareNumbers } from '../version/parts';
import { RECENT, TAGS_AT_A_TIME } from './release';

export const DEFAULT_TAG_FORMAT = 'v${version}';

/** The tags that share a prefix before the version, such as `v` or `oar@`. Newest first. */
export interface TagFamily {
  prefix: string;
  format: string;
  tags: (Tag & { versionText: string })[];
}

/** Most recently used first. */
export const tagFamilies = memoized((tags: readonly Tag[]): TagFamily[] => {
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
});

export function isPlainPrefix(prefix: string): boolean {
  return /^v?$/.test(prefix);
}

const numbersOf = (tag: TagFamily['tags'][number] | undefined): readonly number[] =>
  (tag && parseAny(tag.versionText)?.release) ?? [];

export const YEAR = 365 * 86_400_000;

/**
 * Picks the tag family of the project's own releases. Among those that pass `isOwn`, it is the one with a tag for the
 * version in the files, else the one with the highest version. Another family wins if it continues the numbering:
 * `release-1.5.0` after `v1.4.0` does, but `nightly-2026.3.1`, or the old tags of a removed package, do not.
 */
export function leadingFamily(
  families: readonly TagFamily[],
  isOwn: (family: TagFamily) => boolean,
  current: string | undefined,
): TagFamily | undefined {
  const timeOf = ({ tags }: TagFamily): number => tags[0]?.date.getTime() ?? 0;
  const owned = families.filter(isOwn);
  const [latest] = owned;
  if (!latest) return families.find(({ prefix }) => !/nightly|backup|snapshot/i.test(prefix));
  // Sort by version, not date: the newest tag may be a backport that uses an older tag format.
  const [highest = latest] = owned
    .filter((family) => timeOf(latest) - timeOf(family) < YEAR)
    .sort((a, b) => compareNumbers(numbersOf(b.tags[0]), numbersOf(a.tags[0])));
  const highestNumbers = numbersOf(highest.tags[0]);
  const inFiles = current === undefined ? undefined : parseAny(current)?.release;
  const successor = families.find((family) => {
    const since = family.tags.filter(({ date }) => date.getTime() >= timeOf(highest));
    const [major = Infinity] = numbersOf(since.at(-1));
    const latestNumbers = numbersOf(since[0]);
    const isPastFiles = inFiles !== undefined && compareNumbers(latestNumbers, inFiles) > 0;
    return !isPastFiles && major <= (highestNumbers[0] ?? 0) + 1 && compareNumbers(latestNumbers, highestNumbers) > 0;
  });
  const hasCurrent = ({ tags }: TagFamily): boolean => tags.some(({ versionText }) => versionText === current);
  return (successor ? [successor, ...owned] : owned).find(hasCurrent) ?? successor ?? highest;
}

/** Finds the tags that match a whole format, without a pass over every tag for each package. */
export class TagIndex {
  private readonly sorted: Tag[];

  constructor(tags: readonly Tag[]) {
    this.sorted = tags.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  }

  matching(format: string, name: string): { tag: Tag; versionText: string }[] {
    const affixes = affixesOf(format, name);
    const [prefix] = affixes;
    const matches = [];
    for (
      let at = firstWhere(this.sorted, ({ name: other }) => other >= prefix), tag = this.sorted[at];
      tag?.name.startsWith(prefix);
      tag = this.sorted[++at]
    ) {
      const versionText = textBetween(tag.name, affixes);
      if (versionText !== undefined) matches.push({ tag, versionText });
    }
    return matches;
  }
}

function affixesOf(format: string, name: string): [prefix: string, suffix: string] {
  const [prefix = '', suffix = ''] = fill(format, { name, version: '\0' }).split('\0');
  return [prefix, suffix];
}

function textBetween(tag: string, [prefix, suffix]: [string, string]): string | undefined {
  const text = tag.slice(prefix.length, tag.length - suffix.length);
  return tag.startsWith(prefix) && tag.endsWith(suffix) && /^\d/.test(text) ? text : undefined;
}

/** The version in a tag's name. Undefined if it is not in the format of the package with this name. */
export const versionTextIn = (tag: string, format: string, name: string): string | undefined =>
  textBetween(tag, affixesOf(format, name));

export function hasNamePlaceholder(format: string): boolean {
  return placeholdersIn(format).some(({ name }) => name === 'name');
}

export const stemOf = ({ prefix }: TagFamily): string => prefix.replace(/[@/_-]?v?$/, '');

/**
 * The latest tags, if they are out of order, as with 3.5.1 after 3.6.0-rc.1. Releases then come from several branches.
 */
export function tagsOfSeveralBranches(tags: readonly Tag[]): Tag[] {
  const latest = tagFamilies(tags)[0]?.tags.slice(0, TAGS_AT_A_TIME) ?? [];
  const numbers = latest.slice(0, 2 * RECENT).map(numbersOf);
  return numbers.some((own, index) => compareNumbers(numbers[index + 1] ?? own, own) > 0) ? latest : [];
}
