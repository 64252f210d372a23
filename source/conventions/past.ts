// Observes the last releases. Git is asked the same few questions however many packages there are.
import { CommitRanges } from '../commits/ranges';
import type { SourceFile } from '../files/project-files';
import { overlaps, type Span } from '../formats/span';
import { batchedTexts, orNothing, type TextReader } from '../git/old-texts';
import { NEAR_COMMITS, type Commit } from '../git/types';
import { packageAt } from '../project/layout/configured-layout';
import { sharingVersion } from '../project/pins';
import type { Package, Project } from '../project/project';
import { RECENT, type Release } from '../releases/release';
import { cached, groupBy, once, pluck, sole, unique } from '../support/collections';
import { dirOf, joinPath } from '../support/paths';
import type { Version } from '../version/scheme';
import { candidateReader, isLikely } from './candidates';
import { currentVersions, releasesUpToLast, seriesPattern, transitionsOf, type Transition } from './transitions';

/** What something was before and after each of the observed releases, newest first. Undefined where it was absent. */
export type Timeline<Value> = (Transition & { before?: Value; after?: Value })[];

export interface Place {
  path: string;
  start: number;
}

/** What the rules for one package are proposed from. */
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
  /** The changed files that may hold its version: its own, and those of the whole repository. */
  candidates: readonly SourceFile[];
  anywhere: readonly SourceFile[];
  /** The tagged commit and a few before it, since a tag may be on a merge. */
  commitsUpTo: (release: Release) => Commit[];
  /** The commits right after the last stable release, if the package is at a development version. */
  followUps: Commit[];
  /** False for a lightweight tag. */
  tagMessageOf: (release: Release) => string | false;
  textAt: TextReader;
  /** Whether a file is in another package's folder. */
  isForeign: (path: string) => boolean;
  isManifest: (path: string) => boolean;
  /** Whether the config lists a file under "files". */
  isListed: (path: string) => boolean;
  /** Whether a detector or the config already accounts for a span. */
  isTaken: (path: string, span: Span) => boolean;
}

/** One release is too few to learn from, but so many likely files can still be named in the "Left alone" warning. */
const MAX_FILES_WITHOUT_PAST = 50;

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
  // The audit log names every version, and gets its line without being learned.
  const auditLog = project.config.auditLog && joinPath(project.dir, project.config.auditLog);
  const isObserved = (path: string): boolean => path !== auditLog && !project.isExcluded(path);
  const changed = pluck(changes, 'path').filter(isObserved);
  const changedByOwner = groupBy(changed, ownerOf);
  const likely = once(() => files.tracked.filter((path) => isLikely(path) && isObserved(path)));
  const likelyByOwner = once(() => groupBy(likely(), ownerOf));
  const candidatesAmong = candidateReader(project, seriesPattern(observed.flatMap(({ versions }) => versions)));
  const anywhere = candidatesAmong(changed);

  const taken = groupBy(
    project.packages.flatMap(({ sites, pins }) => [...sites, ...pins.flatMap((pin) => pin.sites)]),
    ({ path }) => path,
  );
  const listed = new Set(
    project.packages.flatMap(({ sites }) => sites.flatMap(({ path, isListed }) => (isListed ? path : []))),
  );
  const manifests = new Set(project.packages.flatMap((pkg) => pluck(pkg.manifests, 'path')));
  const messages = new Map(annotated.map((tag, index) => [tag, details[index]?.message ?? '']));
  const byOid = new Map(commits.map((commit) => [commit.oid, commit]));
  const parentOf = (commit: Commit | undefined, nth: number): Commit | undefined =>
    byOid.get(commit?.parents[nth - 1] ?? '');
  const textAt = batchedTexts(reader);
  return observed.map((own): Past => {
    const { pkg, transitions } = own;
    const stable = pkg.current?.dev && pkg.lastStable?.tag.commit;
    return {
      ...own,
      changed: changedByOwner.get(pkg) ?? [],
      candidates:
        transitions.length > 0
          ? candidatesAmong(changedByOwner.get(pkg))
          : candidatesAmong(likelyByOwner().get(pkg), MAX_FILES_WITHOUT_PAST),
      anywhere: transitions.length > 0 ? anywhere : [],
      commitsUpTo: ({ tag }) => NEAR_COMMITS.flatMap((steps) => steps.reduce(parentOf, byOid.get(tag.commit)) ?? []),
      followUps:
        stable && since ? since.between(head.commit, [stable]).filter(({ parents }) => parents.join() === stable) : [],
      tagMessageOf: ({ tag }) => messages.get(tag) ?? false,
      textAt,
      isForeign: (path) => ownerOf(path) !== pkg,
      isManifest: (path) => manifests.has(path),
      isListed: (path) => listed.has(path),
      isTaken: (path, span) => taken.get(path)?.some((site) => overlaps(site, span)) ?? false,
    };
  });
}

/** A file's timeline, as `read` sees it. */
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
  const before = project.files.readAny(path)?.text.slice(0, start) ?? '';
  return before.slice(before.lastIndexOf('\n') + 1);
}

/** The recent timeline of a place: the rest of the one line that starts as its line does. */
export async function valuesAt(past: Past, place: Place): Promise<Timeline<string>> {
  const lead = `\n${leadOf(past, place)}`;
  const timeline = await timelineOf(past, place.path, (text) => {
    const [, ...rests] = `\n${text.trimEnd()}`.split(lead);
    return rests.length === 1 ? /^.*/.exec(rests[0] ?? '')?.[0] : undefined;
  });
  return timeline.slice(0, RECENT);
}
