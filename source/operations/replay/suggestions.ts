// Suggests config that would have reproduced past releases exactly, where today's plan still needs it.
import { posix } from 'node:path';

import { withDatePlaceholder } from '../../conventions/messages';
import type { VersionSite } from '../../detectors/detector';
import { readText } from '../../files/read-text';
import { overlaps } from '../../formats/span';
import { versionsIn } from '../../formats/versions-in-text';
import { packageAt } from '../../project/layout/configured-layout';
import { namesOf } from '../../project/package-version';
import type { Conventions, Package, Project } from '../../project/project';
import { sitesOfEntry } from '../../project/sites/configured-files';
import { valuesAt } from '../../project/sites/site-pattern';
import { groupBy, isDefined, pluck, sole, unique } from '../../support/collections';
import { isLockFile } from '../../support/path-kind';
import { dirOf, joinPath } from '../../support/paths';
import { literal } from '../../support/placeholders';
import type { Problem } from '../../support/problem';
import { isSameVersion } from '../../version/detect-scheme';
import type { DifferingLine } from './compare';
import { attempting, type Replay } from './replay';

interface Entry {
  path: string;
  /** Absent for a manifest or a lock file, where a detector knows the place. */
  pattern?: string;
}

export interface Suggestion {
  /** Null for `exclude`, which is set for the whole repository. */
  package: string | null;
  /** Paths start from the config's folder, or for an entry of "packages" from that package's. */
  config: { files: Entry[] } | { exclude: string[] };
}

export interface Suggestions {
  /** The config to add. `mends` and `unmended` are fields of `explain --json`. */
  mends: Suggestion[];
  /** The files in which the last release differs, and which neither the next plan nor a suggestion gets right. */
  unmended: string[];
}

/** How many lines above its version a lock entry may have the package's name. */
const ENTRY_LINES = 8;

const relative = (dir: string, path: string): string => posix.relative(`/${dir}`, `/${path}`);

export async function suggestConfig(
  project: Project,
  replays: readonly Replay[],
  learned: ReadonlyMap<Package, Conventions>,
): Promise<Suggestions> {
  const moving = [...learned].flatMap(([pkg, { sites, leftEntries = [] }]) => [
    ...sites,
    ...pkg.pins.flatMap((pin) => pin.sites).filter((site) => !leftEntries.includes(site)),
  ]);
  const suggestions: Suggestion[] = [];
  const fixed = new Set<string>();
  for (const pkg of learned.keys()) {
    const files = new Map<string, Entry>();
    for (const { releases, missed } of replays) {
      const version = releases.find((release) => release.package === pkg.name)?.version;
      const entries = missed.flatMap((line) =>
        version && isAbout(project, pkg, line, releases) ? (entryFor(project, pkg, line, version) ?? []) : [],
      );
      for (const [key, same] of groupBy(entries, (entry) => JSON.stringify(entry)))
        if (!files.has(key) && (await isUseful(project, pkg, same, moving))) files.set(key, same[0]);
    }
    for (const { path } of files.values()) fixed.add(joinPath(pkg.settingsDir, path));
    if (files.size > 0) suggestions.push({ package: pkg.name, config: { files: [...files.values()] } });
  }

  // Only the last release counts, since lines left unchanged earlier are already learned. The file that defines the
  // version is never excluded.
  const [last] = replays;
  const isMoving = (path: string): boolean => moving.some((site) => site.path === path);
  const wrong = unique(pluck(last?.wrong ?? [], 'path')).filter(isMoving);
  const exclude = wrong.filter(
    (path) =>
      !last?.movedFiles.includes(path) &&
      !project.packages.some(
        ({ definition, sites }) =>
          definition?.path === path || sites.some((site) => site.isListed && site.path === path),
      ),
  );
  if (exclude.length > 0)
    suggestions.push({ package: null, config: { exclude: exclude.map((path) => relative(project.dir, path)) } });
  const missed = unique(pluck(last?.missed ?? [], 'path')).filter(
    (path) => !isMoving(path) && project.files.isTracked(path),
  );
  return {
    mends: suggestions,
    unmended: unique([...missed, ...wrong]).filter((path) => !fixed.has(path) && !exclude.includes(path)),
  };
}

/** A line is about the package whose version it has. If that leaves several or none, its folder decides. */
function isAbout(project: Project, pkg: Package, { path, text }: DifferingLine, releases: Replay['releases']): boolean {
  const release = sole(releases) ?? sole(releases.filter(({ version }) => text.includes(version)));
  return release ? release.package === pkg.name : packageAt(project.packages, dirOf(path)) === pkg;
}

function entryFor(project: Project, pkg: Package, { path, text }: DifferingLine, version: string): Entry | undefined {
  const entry = { path: relative(pkg.settingsDir, path) };
  const isOnLine = (site?: VersionSite): boolean => {
    if (site?.path !== path) return false;
    const before = project.files.peek(path).slice(0, site.start);
    return text.startsWith(before.slice(before.lastIndexOf('\n') + 1).trimStart());
  };
  // Listing a manifest takes its lock entries along. A lock file's entry is found by the package that it is for.
  if (project.manifests.some(({ definition }) => isOnLine(definition)) || pkg.sites.some(isOnLine)) return entry;
  const patternOf = (lines: string, held: string): string =>
    withDatePlaceholder(literal(lines).replaceAll(held, '$${version}'));
  if (!text.includes(version)) return undefined;
  if (!isLockFile(path)) return { ...entry, pattern: patternOf(text, version) };
  const current = pkg.current?.text ?? version;
  const lines = lockEntry(readText(project.files, path)?.text ?? '', text.replaceAll(version, current), namesOf(pkg));
  return lines === undefined ? undefined : { ...entry, pattern: patternOf(lines, current) };
}

/** A lock file's lines from the package's name to its version, since `version = "1.2.0"` alone could be any package's. */
function lockEntry(lock: string, versionLine: string, names: readonly string[]): string | undefined {
  const lines = lock.split(/\r?\n/);
  const isNamed = (line: string): boolean => line.split(/[^\w@/.-]+/).some((word) => names.includes(word));
  for (const [end, line] of lines.entries()) {
    if (line.trim() !== versionLine) continue;
    const near = lines.slice(Math.max(0, end - ENTRY_LINES), end + 1);
    const start = near.findLastIndex(isNamed);
    const entry = start < 0 ? [] : near.slice(start);
    if (entry.length > 0 && entry.slice(0, -1).every((above) => versionsIn(above).length === 0))
      return entry.join('\n').trim();
  }
  return undefined;
}

/**
 * Tests an entry on today's files. It must match a current version that the plan leaves alone, and no more lines than
 * were missed.
 */
async function isUseful(
  project: Project,
  pkg: Package,
  missed: readonly [Entry, ...Entry[]],
  moving: readonly VersionSite[],
): Promise<boolean> {
  const [entry] = missed;
  const versions = [pkg.current, pkg.last?.version, pkg.lastStable?.version].filter(isDefined);
  const known = versions.map((version) => valuesAt(pkg, version, project.date));
  const problems: Problem[] = [];
  const sites = await attempting(problems, () =>
    sitesOfEntry(entry, pkg, { ...project, problems, warnings: [] }, known, pkg),
  );
  const gained = (sites ?? []).filter(
    (site) => !moving.some((other) => other.path === site.path && overlaps(other, site)),
  );
  return (
    problems.length === 0 &&
    gained.some(({ text }) =>
      versions.some((version) => text.includes(version.text) || isSameVersion(text, version.text)),
    ) &&
    (entry.pattern === undefined || gained.length <= missed.length)
  );
}
