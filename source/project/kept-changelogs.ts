// Which changelogs a project keeps: those that its last releases wrote to, whatever they are called.
import { listFormatOf } from '../changelog/list-formats';
import { numbersOf, outlineOf, sectionOf, textOf } from '../changelog/outline';
import type { SourceFile } from '../files/project-files';
import { versionsIn } from '../formats/versions-in-text';
import { orNothing } from '../git/old-texts';
import { RECENT, type Release } from '../releases/release';
import { cached, groupBy, memoized, pluck, unique } from '../support/collections';
import { isIgnoredPath, isProse } from '../support/path-kind';
import { dirOf } from '../support/paths';
import { compareNumbers } from '../version/parts';
import { isStable } from '../version/scheme';
import { changelogsIn } from './find-changelog';
import { packageAt } from './layout/configured-layout';
import type { Package, Project } from './project';

import { readText } from '../files/read-text';
import { releasesUpToLast, transitionsOf } from './transitions';

/** A changelog of one of the manifests that share a package's version. */
export interface MemberChangelog {
  dir: string;
  names: string[];
  file: SourceFile;
  /** It got a section in each of the last releases, so it gets one even if the member has not changed. */
  isAlwaysWritten: boolean;
}

/** A page with more above its first section, such as a README, is about something else. */
const MAX_INTRO_LINES = 25;

const has = (file: SourceFile, { version }: Release): boolean => sectionOf(outlineOf(file), version.text) !== undefined;

/** A quick filter for `has`: if this is false, so is that. */
const mentions = ({ text }: SourceFile, { version }: Release): boolean =>
  versionsIn(text).some((other) => compareNumbers(numbersOf(other.text), numbersOf(version.text)) === 0);

const isLearned = ({ config }: Project, { settings, last }: Package): boolean =>
  config.learn !== false &&
  last !== undefined &&
  typeof settings.changelog !== 'string' &&
  settings.changelog !== false;

/** Corrects the changelogs that were found by name. `hasNotes` says whether a package has unreleased change files. */
export async function keptChangelogs(
  project: Project,
  named: ReadonlyMap<Package, SourceFile | undefined>,
  hasNotes: (pkg: Package) => boolean,
): Promise<Map<Package, SourceFile | undefined>> {
  const doubtful = [...named].flatMap(([pkg, file]) =>
    pkg.last && isLearned(project, pkg) && !(file && (has(file, pkg.last) || hasWaitingText(file)))
      ? { pkg, file, last: pkg.last }
      : [],
  );
  const near = await orNothing(
    project.repository.reader.commitsNear(unique(doubtful.map(({ last }) => last.tag.commit))),
  );
  const written = groupBy(
    unique(near.flatMap(({ files }) => files)).filter(
      (path) => isProse(path) && !listFormatOf(path) && !isIgnoredPath(path, project.cwd) && !project.isExcluded(path),
    ),
    (path) => packageAt(project.packages, dirOf(path)),
  );
  const kept = new Map(named);
  for (const { pkg, file, last } of doubtful) {
    const releases = releasesUpToLast(project, pkg);
    const ofMembers = new Set(memberChangelogs(project, pkg).map((member) => member.file.path));
    const used = (written.get(pkg) ?? [])
      .flatMap((path) => (ofMembers.has(path) ? [] : (readText(project.files, path) ?? [])))
      .filter((other) => mentions(other, last) && (outlineOf(other).sections[0]?.first ?? Infinity) <= MAX_INTRO_LINES)
      // One heading with a version is not enough: it must have the last two releases.
      .find((other) => releases.length > 1 && releases.slice(0, 2).every((release) => has(other, release)));
    const isAsked = pkg.settings.changelog === true || hasNotes(pkg);
    if (used || (file && !isAsked && isAbandoned(file, releases))) kept.set(pkg, used);
  }
  return kept;
}

function hasWaitingText(file: SourceFile): boolean {
  const outline = outlineOf(file);
  return outline.sections.some(({ isPending, body }) => isPending && /^\s*[-*+] /m.test(textOf(outline, body)));
}

/**
 * Whether a changelog is no longer maintained: none of the last stable releases wrote to it, not even the last x.y.0.
 */
function isAbandoned(file: SourceFile, releases: readonly Release[]): boolean {
  const stable = releases.filter(({ version }) => isStable(version));
  const recent = pluck(transitionsOf(stable), 'to');
  const [newest] = outlineOf(file).sections.filter(({ isPending }) => !isPending);
  const isOld = ({ version }: Release): boolean =>
    compareNumbers(numbersOf(newest?.version?.text ?? ''), version.release) < 0;
  return (
    newest?.version !== undefined &&
    recent.length >= RECENT &&
    recent.every((release) => !has(file, release)) &&
    recent.slice(0, RECENT).every(isOld)
  );
}

const members = memoized((_: Project) => new Map<Package, MemberChangelog[]>());

/** The changelogs in members' folders that have a section for one of the last releases. */
export function memberChangelogs(project: Project, pkg: Package): MemberChangelog[] {
  return cached(members(project), pkg, () => {
    const folders = groupBy(pkg.manifests, ({ dir }) => dir);
    if (folders.size < 2 || !isLearned(project, pkg)) return [];
    const releases = releasesUpToLast(project, pkg);
    // A member that moves only when it has changed may have had its last section long ago.
    const mayLag = project.config.moveMembers === 'changed';
    const recent = mayLag ? pkg.releases : releases.slice(0, RECENT);
    return [...folders].flatMap(([dir, manifests]) => {
      const file = (dir === pkg.dir ? [] : changelogsIn(project.files, dir))
        .flatMap((path) => (project.isExcluded(path) ? [] : (readText(project.files, path) ?? [])))
        .find((other) => recent.some((release) => has(other, release)));
      if (!file) return [];
      const isAlwaysWritten = mayLag || (recent.length > 1 && recent.every((release) => has(file, release)));
      return { dir, names: manifests.flatMap(({ name }) => name ?? []), file, isAlwaysWritten };
    });
  });
}
