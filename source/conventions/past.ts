// Reads the last releases. The number of git calls does not grow with the number of packages.
import { withoutPullRequest } from '../commits/message';
import { CommitRanges } from '../commits/ranges';
import { isReleaseSubject } from '../commits/release-subject';
import type { SourceFile } from '../files/project-files';
import { overlaps, type Span } from '../formats/span';
import { versionsIn } from '../formats/versions-in-text';
import { nearCommitsIn } from '../git/near-commits';
import { batchedTexts, orNothing, type TextReader } from '../git/old-texts';
import type { Commit } from '../git/types';
import { packageAt } from '../project/layout/configured-layout';
import { sitesOfLagging } from '../project/moving-members';
import { sharingVersion } from '../project/pins';
import type { Package, Project } from '../project/project';
import {
  currentVersions,
  releasesUpToLast,
  seriesPattern,
  transitionsOf,
  type Transition,
} from '../project/transitions';
import { valueIn } from '../project/version-in-file';
import { RECENT, type Release } from '../releases/release';
import { cached, groupBy, once, pluck, sole, unique } from '../support/collections';
import { dirOf, joinPath } from '../support/paths';
import { firstLine, lineUpTo } from '../support/text';
import type { Version } from '../version/scheme';
import { candidateReader } from './candidates';

/** What something was before and after each of the observed releases, newest first. Undefined where it was absent. */
export type Timeline<Value> = (Transition & { before?: Value; after?: Value })[];

export interface Place {
  path: string;
  start: number;
}

/** A commit that says that it makes a release. */
export interface ReleaseCommit {
  release: Release;
  commit: Commit;
  /** Its subject says nothing else. */
  isOnlyRelease: boolean;
}

/** The evidence from which one package's rules are learned. */
export interface Past {
  project: Project;
  pkg: Package;
  last: Release;
  /** The last release and those below it. */
  releases: readonly Release[];
  transitions: readonly Transition[];
  /** The versions that a line may hold now. */
  versions: readonly Version[];
  /** The package's own files that changed in those releases or since. */
  changed: readonly string[];
  /**
   * The changed files that may contain its version. `candidates` are its own, `anywhere` those of the whole repository.
   */
  candidates: readonly SourceFile[];
  anywhere: readonly SourceFile[];
  /** The tagged commit and a few before it, since a tag may be on a merge. */
  commitsUpTo: (release: Release) => Commit[];
  /** The commits that made the recent releases, where they can be found. Newest first. */
  releaseCommits: readonly ReleaseCommit[];
  /** The commits right after the last stable release, if the package is at a development version. */
  followUps: Commit[];
  /** False for a lightweight tag. */
  tagMessageOf: (release: Release) => string | false;
  textAt: TextReader;
  /** Finds a place of today's file at a release, and returns the rest of that line. */
  valueAt: (release: Release, place: Place) => Promise<string | undefined>;
  /** Whether a file is in another package's folder. */
  isForeign: (path: string) => boolean;
  isManifest: (path: string) => boolean;
  /** Whether the config lists a file under "files". */
  isListed: (path: string) => boolean;
  /** Whether a detector or the config already accounts for a span. */
  isTaken: (path: string, span: Span) => boolean;
}

/** One release is too few to learn from. Up to this many files are still searched, for the "Left alone" warning. */
const MAX_FILES_WITHOUT_PAST = 300;

/** The past of each package that has been released. */
export async function observe(project: Project, packages: readonly Package[]): Promise<Past[]> {
  const { repository, head, files } = project;
  const { reader } = repository;
  const observed = packages.flatMap((pkg) => {
    const { last } = pkg;
    const releases = releasesUpToLast(project, pkg);
    const transitions = transitionsOf(releases);
    const versions = [...currentVersions(pkg), ...transitions.map(({ to }) => to.version)];
    return last ? [{ project, pkg, last, releases, transitions, versions: [...versions, last.version] }] : [];
  });
  const recentTags = observed.flatMap(({ releases }) => pluck(releases.slice(0, RECENT), 'tag'));
  const annotated = recentTags.filter(({ oid, commit }) => oid !== commit);
  const oldest = unique(observed.flatMap(({ transitions }) => transitions.at(-1)?.from.tag.commit ?? []));
  const opened = observed.flatMap(({ pkg }) => (pkg.current?.dev && pkg.lastStable?.tag.commit) || []);
  const [changes, commits, details, since] = await Promise.all([
    reader
      .commonAncestor(oldest)
      .then((base = oldest[0]) => (base ? orNothing(reader.changes(base, head.commit)) : [])),
    orNothing(reader.commitsNear(unique(pluck(recentTags, 'commit')))),
    reader.tagDetails(annotated),
    opened.length > 0 ? CommitRanges.read(reader, head.commit, opened, [], false) : undefined,
  ]);

  // If the crates of a workspace share one version, a README at the root may show it.
  const lead = sole(sharingVersion(project.packages))?.[0];
  const owners = new Map<string, Package | undefined>();
  const ownerOf = (path: string): Package | undefined =>
    cached(owners, dirOf(path), () => packageAt(project.packages, dirOf(path)) ?? lead);
  // The audit log lists every version, but has its own step, so no rule is learned for it.
  const auditLog = project.config.auditLog && joinPath(project.dir, project.config.auditLog);
  const isObserved = (path: string): boolean => path !== auditLog && !project.isExcluded(path);
  const changed = pluck(changes, 'path').filter(isObserved);
  const changedByOwner = groupBy(changed, ownerOf);
  const trackedByOwner = once(() => groupBy(files.tracked.filter(isObserved), ownerOf));
  const share = Math.max(5, Math.floor(MAX_FILES_WITHOUT_PAST / project.packages.length));
  const candidatesAmong = candidateReader(project, seriesPattern(observed.flatMap(({ versions }) => versions)));
  const anywhere = candidatesAmong(changed);

  const taken = groupBy(
    project.packages.flatMap((pkg) => [
      ...pkg.sites,
      ...pkg.pins.flatMap((pin) => pin.sites),
      ...(project.config.moveMembers === 'changed' ? sitesOfLagging(pkg) : []),
    ]),
    ({ path }) => path,
  );
  const listed = new Set(
    project.packages.flatMap(({ sites }) => sites.flatMap(({ path, isListed }) => (isListed ? path : []))),
  );
  const manifests = new Set(project.packages.flatMap((pkg) => pluck(pkg.manifests, 'path')));
  const messages = new Map(annotated.map((tag, index) => [tag, details[index]?.message ?? '']));
  const byOid = new Map(commits.map((commit) => [commit.oid, commit]));
  const textAt = batchedTexts(reader);
  return observed.map((own): Past => {
    const { pkg, transitions } = own;
    const stable = pkg.current?.dev && pkg.lastStable?.tag.commit;
    const commitsUpTo = ({ tag }: Release): Commit[] => nearCommitsIn(byOid, tag.commit);
    return {
      ...own,
      changed: changedByOwner.get(pkg) ?? [],
      candidates:
        transitions.length > 0
          ? candidatesAmong(changedByOwner.get(pkg))
          : candidatesAmong(pkg.settings.files ? [] : trackedByOwner().get(pkg), share),
      anywhere: transitions.length > 0 ? anywhere : [],
      commitsUpTo,
      releaseCommits: own.releases
        .slice(0, RECENT)
        .flatMap((release) => releaseCommitAmong(commitsUpTo(release), release, pkg)),
      followUps:
        stable && since ? since.between(head.commit, [stable]).filter(({ parents }) => parents.join() === stable) : [],
      tagMessageOf: ({ tag }) => messages.get(tag) ?? false,
      textAt,
      valueAt: async ({ tag }, place) =>
        valueIn(await textAt(tag.commit, place.path), files.readAny(place.path)?.text ?? '', place.start),
      isForeign: (path) => ownerOf(path) !== pkg,
      isManifest: (path) => manifests.has(path),
      isListed: (path) => listed.has(path),
      isTaken: (path, span) => taken.get(path)?.some((site) => overlaps(site, span)) ?? false,
    };
  });
}

/** The tagged commit, or a merged one, may say just "Version Packages". One further back must name the version. */
function releaseCommitAmong(near: readonly Commit[], release: Release, { name }: Package): ReleaseCommit[] {
  const { text } = release.version;
  return near
    .filter(({ parents }) => parents.length === 1)
    .flatMap((commit, index) => {
      const subject = withoutPullRequest(firstLine(commit.message));
      const named = pluck(versionsIn(subject, [text]), 'text');
      const isOnlyRelease = isReleaseSubject(subject, name, [text]);
      const isOwn = named.includes(text) || (index === 0 && isOnlyRelease && named.length === 0);
      return isOwn ? [{ release, commit, isOnlyRelease }] : [];
    })
    .slice(0, 1);
}

/** What `read` finds in a file before and after each release. */
export function timelineOf<Value>(
  { transitions, textAt }: Past,
  path: string,
  read: (text: string) => Value | undefined,
): Promise<Timeline<Value>> {
  const values = new Map<string, Value | undefined>();
  const valueAt = async ({ tag }: Release): Promise<Value | undefined> => {
    const text = await textAt(tag.commit, path);
    return text === undefined ? undefined : cached(values, text, () => read(text));
  };
  return Promise.all(
    transitions.map(async ({ from, to }) => {
      const [before, after] = await Promise.all([valueAt(from), valueAt(to)]);
      return { from, to, before, after };
    }),
  );
}

/** The text before a place on its line. */
export function leadOf({ project }: Past, { path, start }: Place): string {
  return lineUpTo(project.files.readAny(path)?.text ?? '', start);
}

/** The rest of a place's line before and after each recent release. */
export function valuesAt({ transitions, valueAt }: Past, place: Place): Promise<Timeline<string>> {
  return Promise.all(
    transitions.slice(0, RECENT).map(async ({ from, to }) => {
      const [before, after] = await Promise.all([valueAt(from, place), valueAt(to, place)]);
      return { from, to, before, after };
    }),
  );
}
