// Differences that several tools share. Each is named and not followed, since following it would hide a break or end a pre-release unasked.
import { pluck, unique } from '../../support/collections';
import { warning, type Warning } from '../../support/problem';
import { listed } from '../../support/text';
import type { Review, ReviewedRelease } from './translator';

export const allOf =
  (...reviews: (Review | false)[]): Review =>
  (releases, run) =>
    reviews.flatMap((review) => (review ? review(releases, run) : []));

/** One warning for all the releases that `concerns` picks. */
export const naming =
  (concerns: (release: ReviewedRelease) => boolean, say: (names: string) => string, fix: string): Review =>
  (releases) => {
    const names = pluck(releases.filter(concerns), 'name');
    return names.length > 0 ? [warning('other-tool', say(listed(names, 20)), fix)] : [];
  };

/** For the releases whose every break is one that the tool does not take for a break. */
export const missedBreaks =
  (tool: string, isMissed: (commit: ReviewedRelease['breaks'][number]) => boolean, why: string): Review =>
  (releases): Warning[] => {
    const missed = releases.flatMap(({ breaks }) => (breaks.every(isMissed) ? breaks : []));
    const subjects = unique(missed.map(({ subject }) => `"${subject}"`));
    const message = `${listed(subjects)} counts as breaking here. ${tool} would not count it, since ${why}.`;
    return subjects.length > 0
      ? [warning('other-tool', message, 'If it breaks nothing, correct it under "commitOverrides".')]
      : [];
  };

export const angularBreaks = (tool: string): Review =>
  missedBreaks(tool, ({ hasFooter }) => !hasFooter, 'the angular preset reads only a BREAKING CHANGE footer');

export const endsPrereleases = (tool: string): Review =>
  naming(
    ({ staysPrerelease }) => staysPrerelease,
    (names) => `${tool} would make the pre-release of ${names} stable. Here another pre-release follows it.`,
    'To make it stable, run release-wizard release.',
  );
