// The notes of the coming release, or of a past one.
import { releasedNotes } from '../changelog/changelog';
import { renderNotes } from '../changelog/notes';
import { commitOwnership } from '../changes/read-histories';
import { changesOf } from '../commits/change';
import { shallowCommits } from '../git/git-dir';
import type { ReleaseContext, ReleaseOptions } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { describeReleases } from '../plan/package-release';
import { releasesNamed, selectPackages } from '../plan/select-packages';
import type { Package } from '../project/project';
import { findLastReleases, type Release } from '../releases/release';
import { refusal, usageError } from '../support/problem';
import { printable } from '../support/text';
import { looksLikeBump } from '../version/bump';
import { isStable } from '../version/scheme';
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
  if (past.length > 0) return Promise.all(past.map(({ package: pkg, release }) => pastNotes(context, pkg, release)));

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

/** What the changelog says of it, or else what its commits do. */
export async function pastNotes(context: ReleaseContext, pkg: Package, release: Release): Promise<ReleaseNotes> {
  const { changelog } = historyOf(context, pkg);
  const version = release.version.text;
  const notes = (changelog && releasedNotes(changelog, version)) ?? (await notesFromCommits(context, pkg, release));
  return { package: pkg.name, version, tag: release.tag.name, notes: printable(notes), isReleased: true };
}

async function notesFromCommits({ project }: ReleaseContext, pkg: Package, { version, tag }: Release): Promise<string> {
  const { repository, packages, config } = project;
  // A moving tag such as v1.2 may be on the same commit.
  const earlier = pkg.releases.filter(
    (other) => pkg.scheme.compare(other.version, version) < 0 && other.tag.commit !== tag.commit,
  );
  const [before] = await findLastReleases(repository.reader, tag.commit, [earlier]);
  const since = isStable(version) ? before?.lastStable : before?.last;
  const [commits, belongsTo] = await Promise.all([
    repository.reader.log({
      from: tag.commit,
      exclude: since ? [since.tag.commit] : [],
      // Paths tell which plain commits are internal. For a first release they would take too long to read.
      withFiles: packages.length > 1 || since !== undefined,
    }),
    commitOwnership(project),
  ]);
  const shallow = shallowCommits(repository);
  if (commits.some(({ oid }) => shallow.has(oid)))
    throw refusal(
      'shallow-history',
      `This clone is shallow, and lacks commits of ${tag.name}.`,
      'Run git fetch --unshallow --tags.',
    );
  return renderNotes(
    changesOf(
      commits.filter((commit) => belongsTo(commit, pkg)),
      config,
    ),
    'markdown',
  );
}
