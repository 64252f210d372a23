// Learns from a package's last releases how its next one is to be made.
import { outlineOf, unreleasedSection } from '../changelog/outline';
import { unreleasedAfter } from '../changelog/written-notes';
import type { FoundManifest } from '../detectors/detector';
import type { Tag, TagDetails } from '../git/types';
import type { Release } from '../history/releases';
import { groupBy, isDefined, unique } from '../support/collections';
import { ancestorsOf, dirOf, isWithin } from '../support/paths';
import { collecting } from '../support/problem';
import { listed } from '../support/text';
import { LISTED } from './entry-sites';
import { findChangelog } from './find-changelog';
import { isLikely, readCandidates } from './learning/candidates';
import { membersLeftBehind, spelledAsReleased } from './learning/members';
import { Past } from './learning/past';
import { learnPostRelease } from './learning/post-release';
import { trackingLines, type Study, type Tracked } from './learning/tracking';
import { RECENT, releasesUpToLast, transitionsOf, type Transition } from './learning/transitions';
import { learnCommitMessage, tagMessageOf } from './learning/wording';
import type { Conventions, Package, Project } from './project';
import { exclusionOf } from './workplace';

/** Up to this many packages are studied in depth. Of more, only the last release is read, and only in their own folders. */
const FEW = 4;
/** Of many packages, those are studied that were released in the same commits as most others. */
const MOST_OCCASIONS = 4;

/** What the packages that are learned together share. */
interface Lesson {
  project: Project;
  past: Past;
  depth: number;
  /** The package whose folder holds a file. */
  ownerOf: (path: string) => Package | undefined;
  /** The paths that differ between two commits, as far as they may concern a package. */
  changed: (from: string, to: string, found: Package) => Promise<string[]>;
  takenIn: Study['takenIn'];
  isManifest: Study['isManifest'];
}

/** Learns how each of the packages was released before. */
export async function learnConventions(
  project: Project,
  packages: readonly Package[],
): Promise<Map<Package, Conventions>> {
  const learned = new Map(
    packages.map((found): [Package, Conventions] => [found, { sites: found.sites, mentions: [] }]),
  );
  if (project.config.learn === false) return learned;
  const releasesOf = new Map(packages.map((found) => [found, releasesUpToLast(project, found)]));
  const occasionOf = (found: Package): string =>
    String(
      releasesOf
        .get(found)
        ?.slice(0, 2)
        .map(({ tag }) => tag.commit),
    );
  const studied = [
    ...groupBy(
      packages.filter(({ last }) => last),
      occasionOf,
    ).values(),
  ]
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_OCCASIONS)
    .flat();
  const lesson = await lessonFor(project, packages.length <= FEW ? RECENT : 1);
  const [details, studies] = await Promise.all([
    readTags(
      project,
      [...releasesOf.values()].flatMap((releases) => (releases.length > 1 ? releases.slice(0, 2) : [])),
    ),
    Promise.all(
      studied.map(async (found) => ({ found, ...(await study(lesson, found, releasesOf.get(found) ?? [])) })),
    ),
  ]);

  for (const { found, conventions } of studies) learned.set(found, conventions);
  for (const [found, conventions] of learned) {
    const releases = releasesOf.get(found) ?? [];
    conventions.tagMessage = tagMessageOf(
      releases,
      releases.slice(0, 2).map(({ tag }) => details.get(tag)),
    );
  }
  // However many packages there are, this is said once.
  const left = unique(studies.flatMap((result) => result.left));
  if (left.length > 0) {
    const [holds, it] = left.length > 1 ? ['hold', 'them'] : ['holds', 'it'];
    const version = studies.length > 1 ? 'a released version' : studies[0]?.found.last?.version.text;
    studies[0]?.conventions.mentions.push(
      `Left alone: ${listed(left)} ${holds} ${version}, but the last releases give no reason to change ${it}. To move ${it}, use "files" in the config.`,
    );
  }
  return learned;
}

async function readTags(
  { repository }: Project,
  releases: readonly Release[],
): Promise<Map<Tag, TagDetails | undefined>> {
  const annotated = releases.map(({ tag }) => tag).filter(({ oid, commit }) => oid !== commit);
  const details = await repository.reader.tagDetails(annotated);
  return new Map(annotated.map((tag, index) => [tag, details[index]]));
}

async function lessonFor(project: Project, depth: number): Promise<Lesson> {
  const { packages, repository, files } = project;
  const past = new Past(repository.reader);
  const isExcluded = await exclusionOf(project);
  const byDir = new Map(packages.map((found) => [found.dir, found]));
  const main = packages.find(({ isMain }) => isMain);
  const ownerOf: Lesson['ownerOf'] = (path) =>
    ancestorsOf(dirOf(path))
      .map((dir) => byDir.get(dir))
      .find(isDefined) ?? main;
  const taken = groupBy(
    packages.flatMap(({ sites, pins }) => [...sites, ...pins.flatMap((pin) => pin.sites)]),
    ({ path }) => path,
  );
  const manifests = new Set(packages.flatMap((found) => found.manifests.map(({ path }) => path)));
  return {
    project,
    past,
    depth,
    ownerOf,
    async changed(from, to, found) {
      const changes = await past.changes(from, to);
      const byOwner = (): Map<Package | undefined, string[]> =>
        files.memo(`changed ${from} ${to}`, () => groupBy(changes.keys(), ownerOf));
      return (depth === RECENT ? [...changes.keys()] : (byOwner().get(found) ?? [])).filter(
        (path) => !isExcluded(path),
      );
    },
    takenIn: (path) => taken.get(path) ?? [],
    isManifest: (path) => manifests.has(path),
  };
}

async function study(
  lesson: Lesson,
  found: Package,
  releases: readonly Release[],
): Promise<{ conventions: Conventions; left: string[] }> {
  const { project, past, depth } = lesson;
  const transitions = transitionsOf(releases, depth);
  const [tracked, own, standing, commitMessage, following, unreleased] = await Promise.all([
    track(lesson, found, releases, transitions),
    spelledAsReleased(project, found, past),
    membersLeftBehind(project, found, transitions.slice(0, depth), past),
    project.config.commitMessage === undefined ? learnCommitMessage(past, releases, found.name, depth) : undefined,
    learnPostRelease(project, found, past),
    learnUnreleased(project, found, past),
  ]);
  const keyOf = ({ path, start }: { path: string; start: number }): string => `${path}:${start}`;
  const sitesOf = ({ definition, references = [] }: FoundManifest): string[] =>
    [...(definition ? [definition] : []), ...references].map(keyOf);
  // What the config lists moves, whatever history shows.
  const configured = new Set(own.filter(({ reason }) => reason === LISTED).map(({ path }) => path));
  const leftBehind = standing.filter(({ definition }) => !configured.has(definition?.path ?? ''));
  const staying = new Set(leftBehind.flatMap(sitesOf));
  const sites = [...own.filter((site) => !staying.has(keyOf(site))), ...tracked.sites];
  return {
    conventions: { sites, leftBehind, commitMessage, ...following, unreleased, mentions: [] },
    left: [...unique(leftBehind.map(({ path }) => path)), ...tracked.left],
  };
}

async function track(
  lesson: Lesson,
  found: Package,
  releases: readonly Release[],
  transitions: readonly Transition[],
): Promise<Tracked> {
  const { project, depth, changed, ownerOf } = lesson;
  const { files, head, cwd } = project;
  const oldest = transitions.slice(0, depth).at(-1);
  const paths = await Promise.all([
    oldest ? changed(oldest.from.tag.commit, head.commit, found) : depth === RECENT ? likelyFiles(project, found) : [],
    ...transitions.slice(depth).map(({ from, to }) => changed(from.tag.commit, to.tag.commit, found)),
  ]);
  const isForeign = (path: string): boolean => ownerOf(path) !== found;
  return trackingLines(
    { ...lesson, found, releases, transitions, cwd, isForeign },
    readCandidates(files, new Set(paths.flat()), cwd),
  );
}

/** With one release there is nothing to learn, but these may be worth a mention. */
function likelyFiles({ files }: Project, { dir }: Package): string[] {
  return files.tracked
    .filter((path) => isWithin(dir, path) && isLikely(path))
    .sort((a, b) => a.length - b.length)
    .slice(0, 50);
}

async function learnUnreleased(project: Project, found: Package, past: Past): Promise<Conventions['unreleased']> {
  const file = await collecting([], () => findChangelog(project, found));
  if (!file || !found.last || !unreleasedSection(outlineOf(file))) return undefined;
  const text = await past.textAt(found.last.tag.commit, file.path);
  return text === undefined ? undefined : unreleasedAfter({ ...file, text }, found.last.version.text);
}
