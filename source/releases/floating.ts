// Tags such as v1 and v1.4, which follow the highest stable release of their series.
import { unique } from '../support/collections';
import { escapeRegExp } from '../support/text';
import { compareNumbers } from '../version/parts';
import { isStable, type Version } from '../version/scheme';

export interface FloatingTag {
  name: string;
  part: 'major' | 'minor';
  /** The release's tag, in three parts: "v", [1, 4, 2] and "". */
  prefix: string;
  numbers: readonly number[];
  suffix: string;
}

const LENGTHS = { major: 1, minor: 2 };

/** The floating tags that a release would move. A pre-release moves none. */
export function floatingTagsOf(tag: string, version: Version, parts: readonly FloatingTag['part'][]): FloatingTag[] {
  const at = tag.lastIndexOf(version.text);
  const written = /^\d+(\.\d+)*/.exec(version.text)?.[0].split('.') ?? [];
  if (at === -1 || !isStable(version)) return [];
  const [prefix, suffix] = [tag.slice(0, at), tag.slice(at + version.text.length)];
  return unique(parts)
    .filter((part) => LENGTHS[part] < written.length)
    .map((part) => {
      const name = prefix + written.slice(0, LENGTHS[part]).join('.') + suffix;
      return { name, part, prefix, numbers: written.map(Number), suffix };
    });
}

/** A stable release among `tags` that is higher, and in the same series. The floating tag belongs to that one. */
export function higherInSeries(
  { name, prefix, numbers, suffix }: FloatingTag,
  tags: readonly string[],
): string | undefined {
  const series = name.slice(prefix.length, name.length - suffix.length);
  const pattern = new RegExp(
    `^${escapeRegExp(prefix)}(${escapeRegExp(series)}(?:\\.\\d+)+)(?:\\+[\\w.-]+)?${escapeRegExp(suffix)}$`,
  );
  return tags.find((tag) => {
    const other = pattern.exec(tag)?.[1]?.split('.').map(Number) ?? [];
    // A shorter one, such as v1.5, is a floating tag itself.
    return other.length >= numbers.length && compareNumbers(other, numbers) > 0;
  });
}
