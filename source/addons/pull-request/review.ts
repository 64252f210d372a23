// Checks a merged pull request before it is tagged: did it account for all its changes, and do the files agree on its
// version?
import { wordsOf } from '../../changelog/entries';
import { newestWrittenVersion, releasedNotes } from '../../changelog/written-notes';
import { changesOf, type Row } from '../../changes/row';
import { driftedSites, findMismatches } from '../../checks/version-sites';
import type { Change } from '../../commits/change';
import { withoutPullRequest } from '../../commits/message';
import { tagRef } from '../../git/ref-name';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { pluck, unique } from '../../support/collections';
import { warning, type Problem, type Warning } from '../../support/problem';
import { firstLine, listed } from '../../support/text';
import { isSameVersion } from '../../version/detect-scheme';
import type { Earlier } from './carry';
import type { MergedRelease } from './merged';
import type { RemoteSide } from './remote-side';
import { proposedVersion, trailersOf } from './trailers';
import { callingForMore, rowsAfter, rowsOfRelease } from './unseen';

export interface Review {
  warnings: Warning[];
  /** Set if the merge must not be tagged. It holds what the correcting pull request starts from. */
  correction?: { earlier: Earlier[]; mismatches: Problem[] };
}

interface Findings {
  /**
   * Merged changes that the pull request did not account for. `higher` need a higher version; `unannounced` are from
   * the base branch.
   */
  higher: Change[];
  unannounced: Change[];
  mismatches: Problem[];
  earlier: Earlier;
}

export async function reviewMerged(context: ReleaseContext, merged: MergedRelease, side: RemoteSide): Promise<Review> {
  const findings = await Promise.all(merged.releases.map((release) => findingsOf(context, merged, release, side)));
  const tags = listed(pluck(merged.releases, 'tag'));
  const quoted = (changes: readonly Change[]): string =>
    listed(unique(changes.map(({ description }) => `"${firstLine(description)}"`)));
  const higher = findings.flatMap((each) => each.higher);
  const mismatches = findings.flatMap((each) => each.mismatches);
  const { force, bump } = context.options;
  const isTagged = merged.releases.every(({ tag }) => context.remote?.refs?.has(tagRef(tag)));
  const isForced = Boolean(force) || merged.releases.some(({ version }) => isSameVersion(version.text, bump));

  if (!isForced && !isTagged && higher.length + mismatches.length > 0) {
    const causes = [
      ...(higher.length > 0
        ? [`It was merged without having seen ${quoted(higher)}, which calls for a higher version.`]
        : []),
      ...pluck(mismatches, 'message'),
    ];
    const message = `The pull request for ${tags} is merged, but nothing was tagged. ${causes.join(' ')}`;
    const fix = 'Merge the new pull request, which corrects that. To tag it as it is, pass --force.';
    const warnings = [warning('release-held', message, fix)];
    return { warnings, correction: { earlier: pluck(findings, 'earlier'), mismatches } };
  }
  const unannounced = [...higher, ...findings.flatMap((each) => each.unannounced)];
  const message = `The pull request was out of date when it was merged. ${tags} also holds ${quoted(unannounced)}, which did not count for its version or its changelog.`;
  return {
    warnings: [
      ...(unannounced.length > 0 ? [warning('stale-pull-request', message, 'Add that to the changelog.')] : []),
      ...mismatches.map((problem) => ({ ...problem, code: 'version-mismatch' as const })),
    ],
  };
}

async function findingsOf(
  context: ReleaseContext,
  merged: MergedRelease,
  release: PackageRelease,
  side: RemoteSide,
): Promise<Findings> {
  const { package: pkg, version, history } = release;
  const rows = rowsOfRelease(context, pkg, version).filter(
    ({ commit }) => commit?.oid !== merged.merge.oid && !(commit && trailersOf(commit.message)),
  );
  const later = new Set((await rowsAfter(context, rows, merged.commit)) ?? []);
  const inTag = (some: readonly Row[]): Row[] => some.filter((row) => !later.has(row));
  const { changelog } = history;
  const proposed = proposedVersion(pkg, merged.trailers?.tags ?? [])?.version;

  // The changelog's newest section is this release's, whatever number it has been left with.
  const newest = changelog && pkg.scheme.parse(newestWrittenVersion(changelog) ?? '');
  const hasOwn = changelog !== undefined && releasedNotes(changelog, version.text) !== undefined;
  const isOpen = newest && (!pkg.last || pkg.scheme.compare(newest, pkg.last.version) > 0);
  const section = !hasOwn && isOpen && !isSameVersion(newest.text, version.text) ? newest.text : version.text;
  const notes = changelog && releasedNotes(changelog, section);

  const known = merged.trailers && (await rowsAfter(context, rows, merged.trailers.from));
  const unseen = known ?? (await unmentioned(rows, [notes, merged.merge.message], merged, side, release));
  const mismatches = [
    ...siteMismatches(context, release, [proposed?.text, section, pkg.last?.version.text]),
    ...(changelog && section !== version.text
      ? [
          {
            code: 'version-mismatch' as const,
            message: `${changelog.path} has the notes under ${section}, and the version is ${version.text}.`,
            fix: 'Correct that heading.',
            path: changelog.path,
          },
        ]
      : []),
  ];
  const ofBase = new Set(inTag(known ?? []));
  for (const row of (await rowsAfter(context, [...ofBase], merged.merge.parents[0] ?? merged.commit)) ?? [])
    ofBase.delete(row);
  return {
    higher: callingForMore(pkg, version, inTag(unseen)),
    // A reviewer's own commits on the release branch need no warning.
    unannounced: changesOf([...ofBase]).filter(({ level }) => level),
    mismatches,
    earlier: {
      package: pkg,
      version,
      reason: 'its merged pull request needs a correction',
      ...(changelog && notes !== undefined && { notes, section }),
      tags: [...(merged.trailers?.tags ?? []), ...pluck(merged.releases, 'tag')],
      unseen: unique([...unseen, ...later]),
    },
  };
}

/**
 * A squash may have dropped the trailers. A change then counts as known if the notes or the pull request's text mention
 * it.
 */
async function unmentioned(
  rows: readonly Row[],
  texts: readonly (string | undefined)[],
  { merge }: MergedRelease,
  side: RemoteSide,
  { package: pkg, version }: PackageRelease,
): Promise<Row[]> {
  const without = (some: readonly Row[], text = ''): Row[] => {
    const told = wordsOf(text);
    const isTold = (description: string): boolean => told.includes(wordsOf(withoutPullRequest(firstLine(description))));
    return some.filter(({ changes }) => changes.some(({ level, description }) => level && !isTold(description)));
  };
  const left = without(rows, texts.join('\n'));
  if (callingForMore(pkg, version, left).length === 0) return left;
  return without(left, (await side.merged()).find(({ mergeCommit }) => mergeCommit === merge.oid)?.body);
}

/** The places that still have the version that was proposed, or the last one. Any other drift is older than the merge. */
function siteMismatches(
  context: ReleaseContext,
  { package: pkg, conventions }: PackageRelease,
  stale: readonly (string | undefined)[],
): Problem[] {
  const { project } = context;
  if (!pkg.definition) return [];
  const drifted = driftedSites(project, pkg).filter(({ text }) => text !== pkg.last?.version.text);
  const sites = [...conventions.sites, ...drifted].filter(({ path }) => !project.isExcluded(path));
  return findMismatches(context, pkg, sites)
    .filter(({ site }) => stale.some((text) => isSameVersion(site.text, text)))
    .map(({ problem }) => problem);
}
