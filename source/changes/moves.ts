// Finds the folders that packages have been moved from, since their commits there still count.

import type { FoundManifest } from '../detectors/detector';
import type { TextReader } from '../git/old-texts';
import type { Commit } from '../git/types';
import { declaresName } from '../project/layout/renames';
import type { Package, Project } from '../project/project';
import { sole } from '../support/collections';
import { baseOf, dirOf, isWithin, joinPath, relativeTo } from '../support/paths';
import type { Member } from './members';

export interface Move {
  /** Absent for a member that is not released itself. */
  package?: Package;
  /** Its folder today. */
  to: string;
  from: string;
  /** The commit that moved it. */
  commit: string;
}

/** `commits` are newest first. Git is asked only about a commit whose files look like a move. */
export async function findMoves(
  { packages, manifests, files }: Pick<Project, 'packages' | 'manifests' | 'files'>,
  members: readonly Member[],
  commits: readonly Commit[],
  textAt: TextReader,
): Promise<Move[]> {
  const located = [
    ...packages.map((pkg) => ({ pkg, home: pkg.dir, among: pkg.manifests })),
    ...members.map(({ dir }) => ({ pkg: undefined, home: dir, among: manifests })),
  ].flatMap(({ pkg, home, among }) => {
    const manifest = among.find(({ dir, path }) => dir === home && dirOf(path) === dir);
    return manifest ? [{ pkg, manifest }] : [];
  });
  const names = new Set(located.map(({ manifest }) => baseOf(manifest.path)));
  const isGone = (path: string): boolean => !files.isTracked(path);
  // A release commit changes many manifests too, but removes none of the packages' files.
  const suspects = commits.filter(
    (commit) => commit.files.some((path) => names.has(baseOf(path))) && commit.files.some(isGone),
  );

  const movesOf = async (
    pkg: Package | undefined,
    manifest: FoundManifest,
    dir: string,
    older: readonly Commit[],
  ): Promise<Move[]> => {
    const base = baseOf(manifest.path);
    const path = joinPath(dir, base);
    const commit = older.findLast((suspect) => suspect.files.includes(path));
    const [parent] = commit?.parents ?? [];
    if (!commit || parent === undefined) return [];
    const changed = new Set(commit.files);
    const own = commit.files.filter((file) => isWithin(dir, file)).map((file) => relativeTo(dir, file));
    const sources = commit.files
      .filter((file) => baseOf(file) === base && file !== path)
      .map(dirOf)
      .filter(
        (from) =>
          manifest.name ?? own.some((file) => changed.has(joinPath(from, file)) && isGone(joinPath(from, file))),
      );
    if (sources.length === 0) return [];
    // Another package may have left this folder in the same commit.
    const wasAt = async (folder: string): Promise<boolean> => {
      const text = await textAt(parent, joinPath(folder, base));
      return text !== undefined && (manifest.name === undefined || declaresName(text, manifest.name));
    };
    if (await wasAt(dir)) return [];
    const matches = await Promise.all(sources.map(wasAt));
    const from = sole(sources.filter((_, index) => matches[index]));
    if (from === undefined) return [];
    const before = await movesOf(pkg, manifest, from, older.slice(older.indexOf(commit) + 1));
    return [{ package: pkg, to: manifest.dir, from, commit: commit.oid }, ...before];
  };
  return (await Promise.all(located.map(({ pkg, manifest }) => movesOf(pkg, manifest, manifest.dir, suspects)))).flat();
}
