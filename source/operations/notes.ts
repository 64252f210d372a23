// The notes of the coming release, or of a past one.
import { styleOf } from '../changelog/changelog';
import { renderNotes } from '../changelog/notes';
import { releasedNotes } from '../changelog/written-notes';
import { readPastChanges } from '../changes/past';
import { changesOf } from '../changes/row';
import type { ReleaseContext, ReleaseOptions } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { describeReleases } from '../plan/package-release';
import { releasesNamed, selectPackages } from '../plan/select-packages';
import type { Package } from '../project/project';
import { type Release } from '../releases/release';
import { ProblemError, usageError, type Problem } from '../support/problem';
import { printable } from '../support/text';
import { looksLikeBump } from '../version/bump';
import { nextReleases, readQueryContext } from './read-context';

export interface ReleaseNotes {
  package: string;
  version: string;
  tag: string;
  /** In Markdown. */
  notes: string;
  isReleased: boolean;
}

/** `bump` may also be a released version, or its tag. Empty if there is nothing to release. */
export async function readNotes(options: ReleaseOptions): Promise<ReleaseNotes[]> {
  const context = await readQueryContext(options);
  const { project } = context;
  const { bump = 'auto' } = options;
  const past = releasesNamed(project, selectPackages(project, options.packages), bump);
  if (past.length > 0)
    return (await pastNotes(context, past)).map(({ problems, ...notes }) => {
      if (problems.length > 0) throw new ProblemError('refused', problems);
      return notes;
    });

  const unknown = usageError(
    'unknown-release',
    `There is no release ${bump}.`,
    'Run release-wizard tag list to see the releases, or git fetch --tags.',
  );
  if (!looksLikeBump(bump)) throw unknown;
  const upcoming = nextReleases(context);
  const isPast = upcoming.some(
    ({ package: { last, scheme }, version }) => last && scheme.compare(version, last.version) < 0,
  );
  if (isPast && /^v?\d/.test(bump)) throw unknown;
  return (await describeReleases(context, upcoming)).map(({ package: pkg, version, tag, notes }) => ({
    package: pkg.name,
    version: version.text,
    tag,
    notes,
    isReleased: false,
  }));
}

/** Each release's notes from the changelog, or else generated from its commits, which a shallow clone may lack. */
export async function pastNotes(
  context: ReleaseContext,
  releases: readonly { package: Package; release: Release }[],
): Promise<(ReleaseNotes & { problems: Problem[] })[]> {
  const known = releases.map((each) => {
    const { changelog } = historyOf(context, each.package);
    return { ...each, changelog, written: changelog && releasedNotes(changelog, each.release.version.text) };
  });
  const past = await readPastChanges(
    context.project,
    known.filter(({ written }) => written === undefined),
  );
  return known.map(({ package: pkg, release, changelog, written }) => {
    const { rows = [], isCutOff } = past.get(release) ?? {};
    const notes = written ?? renderNotes(changesOf(rows), 'markdown', styleOf(changelog, 'markdown'));
    const message = `This clone is shallow, and lacks commits of ${release.tag.name}.`;
    return {
      package: pkg.name,
      version: release.version.text,
      tag: release.tag.name,
      notes: isCutOff ? '' : printable(notes),
      isReleased: true,
      problems: isCutOff ? [{ code: 'shallow-history', message, fix: 'Run git fetch --unshallow --tags.' }] : [],
    };
  });
}
