// A rule is a guess at how a project releases. Each is proposed with the releases that support it, and judged here.
import type { VersionSite } from '../detectors/detector';
import type { Conventions, LearnedRule } from '../project/project';
import type { Release } from '../releases/release';

/** How many hits each kind of rule needs, and after how many one miss is forgiven. */
const THRESHOLDS = {
  /** `npm install lantern@1.2.0` went from one release's version to the next. */
  line: { hits: 1, forgivingAt: 2 },
  /** The same, where it may be chance: a dependency in a manifest can also go from 1.1.0 to 1.2.0. */
  'possible coincidence': { hits: 2, forgivingAt: 2 },
  /** A new line is a copy of lines that move. Each of those is a hit. */
  copy: { hits: 2 },
  'copy that names the package': { hits: 1 },
  'holds the release date': { hits: 2 },
  'rises by one': { hits: 2 },
  /** IS_RELEASE is 1 in releases, and 0 between them. */
  'marks a release': { hits: 1 },
  'stands still': { hits: 1 },
  /** A lock entry or a second manifest catches up only after the tag. */
  'always left behind': { hits: 2 },
  spelling: { hits: 1 },
  'gains a line': { hits: 2 },
  /** AppStream's releases, a WordPress readme.txt or debian/changelog. */
  'gains an entry': { hits: 1, forgivingAt: 2 },
  /** "Release 1.2.0" fits any release. Other subjects, such as "1.2.0: dark mode", may fit only one. */
  'generic subject': { hits: 1 },
  subject: { hits: 2, forgivingAt: 2 },
  'tag message': { hits: 2 },
  'sign-off': { hits: 1 },
  trailers: { hits: 2 },
  'after the release': { hits: 1 },
  'under Unreleased': { hits: 1 },
};

export interface Rule extends LearnedRule {
  kind: keyof typeof THRESHOLDS;
  /** What it adds to the conventions. `dropped` are detected sites that must not move. */
  effect: Partial<Conventions> & { dropped?: VersionSite[] };
}

export type Evidence = Pick<Rule, 'hits' | 'misses'>;

export function holds({ kind, hits, misses = [] }: Rule): boolean {
  const threshold: { hits: number; forgivingAt?: number } = THRESHOLDS[kind];
  return hits.length >= threshold.hits && misses.length <= (hits.length >= (threshold.forgivingAt ?? Infinity) ? 1 : 0);
}

/** Tests each release, newest first. Undefined counts as neither, and only misses after the latest hit count. */
export function tally<Item extends { to: Release }>(
  items: readonly Item[],
  test: (item: Item, index: number) => boolean | undefined,
): Evidence {
  const results = items.map(test);
  const latestHit = results.indexOf(true);
  return {
    hits: items.filter((_, index) => results[index]).map(({ to }) => to),
    misses: items.filter((_, index) => results[index] === false && index < latestHit).map(({ to }) => to),
  };
}
