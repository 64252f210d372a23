// Picks the past releases to learn from.
import { RECENT, releasesOf, type Release } from '../releases/release';
import { isPlainPrefix, TagIndex } from '../releases/tag-format';
import { isDefined, pluck, unique, uniqueBy } from '../support/collections';
import { seriesOf } from '../version/parts';
import { isStable, type Version } from '../version/scheme';
import type { Package, Project } from './project';

/** One release, and the one before it. */
export interface Transition {
  from: Release;
  to: Release;
}

/** Releases further back than this are ignored. */
const MAX_RELEASES = 40;

export const isMinor = (version: Version): boolean => (version.release[2] ?? 0) === 0;

/** Finds `1.4` and `1, 4` for any 1.4.x among the versions, and `1.5`, since work on it may have begun. */
export function seriesPattern(versions: readonly Version[]): RegExp {
  const series = versions.flatMap((version) => [
    seriesOf(version.text),
    `${version.release[0]}.${(version.release[1] ?? 0) + 1}`,
  ]);
  // A pattern that starts with a digit is found much faster than one that starts by looking behind.
  const sources = unique(series).map((text) => text.replaceAll('.', '[.,] ?').replace(/^\d/, '$&(?<![\\d.]\\d)'));
  return new RegExp(`(?:${sources.join('|')})(?!\\d)`);
}

/** The last release and those below it, highest first. */
export function releasesUpToLast({ tags }: Project, pkg: Package): Release[] {
  const { last, scheme, tagFormat, name, isMain } = pkg;
  if (!last) return [];
  const below = (releases: Release[]): Release[] =>
    releases.filter(({ version }) => scheme.compare(version, last.version) < 0);
  let earlier = pkg.releases.slice(pkg.releases.indexOf(last) + 1).slice(0, MAX_RELEASES);
  // Include tags in the other spelling, in case the project recently went from `1.2.0` to `v1.3.0` or back.
  const prefix = tagFormat.replace('${version}', '');
  if (isMain && isPlainPrefix(prefix)) {
    const since = earlier[RECENT]?.tag.date.getTime() ?? 0;
    const recent = new TagIndex(tags.filter(({ date }) => date.getTime() >= since));
    earlier = [...earlier, ...releasesOf(recent.matching(prefix ? '${version}' : 'v${version}', name), scheme)];
  }
  const sorted = below(earlier).sort((a, b) => scheme.compare(b.version, a.version));
  // Drop a moving tag such as v1.4, which points at the same commit as a release.
  return uniqueBy([last, ...sorted], ({ tag }) => tag.commit);
}

/** The last three transitions, plus the latest to a stable release and the latest to an x.y.0. Newest first. */
export function transitionsOf(releases: readonly Release[]): Transition[] {
  const all = releases.flatMap((to, index) => {
    const from = releases[index + 1];
    return from ? [{ from, to }] : [];
  });
  const stable = all.filter(({ to }) => isStable(to.version));
  const toMinor = stable.find(({ to }) => isMinor(to.version));
  return unique([...all.slice(0, RECENT), stable[0], toMinor].filter(isDefined));
}

/** The current version, and the next few tags in the last release's series: they may be on an unmerged branch. */
export function currentVersions({ current, releases, last }: Package): Version[] {
  const above = last ? pluck(releases.slice(0, releases.indexOf(last)).slice(-RECENT), 'version') : [];
  return [current, ...above.filter((version) => last && seriesOf(version.text) === seriesOf(last.version.text))].filter(
    isDefined,
  );
}
