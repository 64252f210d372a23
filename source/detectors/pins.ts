import type { SourceFile } from '../files/project-files';
import { FormatError, type DataNode } from '../formats/node';
import { isDefined, once } from '../support/collections';
import type { Checksum, Pin, PinSite, RangeMove, VersionSite } from './detector';
import { isWide, rangesFor } from './ranges';
import { siteAt } from './sites';

/** Loads semver's `satisfies`, for ranges in npm's syntax. */
export const loadSatisfies = once(async () => (await import('semver/functions/satisfies')).default);

interface Requirement extends Omit<Pin, 'accepts' | 'range' | 'sites'> {
  range: string;
  /** The range's own site, followed by its copies. If the first is missing, the range cannot be updated. */
  sites: readonly (PinSite | undefined)[];
  satisfies: (version: string, range: string) => boolean;
}

/** The pin for a requirement in any ecosystem. A rewritten range counts only if the ecosystem's own rules accept it. */
export function rangePin({ range, sites, satisfies, ...rest }: Requirement): Pin {
  const rewrite = (version: string): string | undefined =>
    sites[0] && rangesFor(range, version).find((candidate) => satisfies(version, candidate));
  return {
    ...rest,
    moves: rest.moves ?? (isWide(range) ? 'never' : 'current'),
    sites: sites[0] ? sites.filter(isDefined) : [],
    range: { text: range, rewrite },
    accepts: (version) => satisfies(version, range),
  };
}

/** The site of a scalar that is a range, or that ends in this one, as `workspace:^1.2.0` does. */
export function rangeSite(
  file: SourceFile,
  { span }: Pick<DataNode, 'span'>,
  range: string,
  reason: string,
): VersionSite | undefined {
  const site = span && siteAt(file, { start: span.end - range.length, end: span.end }, reason);
  return span && site?.text === range && site.start >= span.start ? site : undefined;
}

/** A local package's entry in a lock file that is not its own. */
export function lockPin(target: Pin['target'], sites: readonly (VersionSite | undefined)[]): Pin {
  return { target, sites: sites.filter(isDefined), accepts: () => true, isDevelopment: true, moves: 'lock' };
}

/** The new range at a site that several pins share. It moves if one of them does. */
export function firstMoved(moves: readonly [RangeMove, ...RangeMove[]]): string {
  return (moves.find(({ from, to }) => from !== to) ?? moves[0]).to;
}

/** Empty if a file that it covers cannot be parsed, which is reported elsewhere. */
export function checksumValues(checksum: Checksum, textOf: (path: string) => string): string[] {
  try {
    return checksum.compute(textOf);
  } catch (error) {
    if (error instanceof FormatError) return [];
    throw error;
  }
}
