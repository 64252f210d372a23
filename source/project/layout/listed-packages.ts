// The `packages` key: from its entries to packages.
import type { PackageEntry } from '../../config/schema';
import type { FoundManifest } from '../../detectors/detector';
import type { ProjectFiles } from '../../files/project-files';
import { DEFAULT_TAG_FORMAT, tagFamilies } from '../../releases/tag-format';
import { groupBy, pluck, sole, unique } from '../../support/collections';
import { globMatcher, isGlob, pathMatcher } from '../../support/globs';
import { ancestorsOf, dirOf, joinPath } from '../../support/paths';
import { usageError, warning, type Warning } from '../../support/problem';
import type { PackageLayout } from '../project';
import { INDEPENDENT_TAG_FORMAT, nameOf } from './detect-layout';
import type { LayoutInput } from './input';
import { sortByAuthority } from './manifest-versions';
import { familyFinder } from './tag-owners';

export function listedPackages(entries: readonly PackageEntry[], input: LayoutInput): PackageLayout[] {
  const { checkout, files, manifests, tags } = input;
  const byDir = groupBy(manifests, ({ dir }) => dir);
  const families = tagFamilies(tags);
  const familyFor = familyFinder(families);
  const folders = new Set(unique(files.tracked.map(dirOf)).flatMap(ancestorsOf));

  const sharersOf = sharedFolders(entries, checkout.dir);
  const isShared = (dir: string): boolean => sharersOf(dir).length > 0;

  const layouts = entries.flatMap(({ path, name: givenName, watch = [], ...settings }) => {
    const pattern = joinPath(checkout.dir, path);
    const dirs = isGlob(pattern)
      ? [...byDir.keys()].filter(globMatcher([pattern]))
      : [pattern].filter((dir) => folders.has(dir));
    if (dirs.length === 0) {
      throw usageError(
        'no-package',
        `"${path}" under "packages" matches no ${isGlob(pattern) ? 'package' : 'tracked folder'}.`,
        'Correct the path in the config.',
      );
    }
    return dirs.map((dir): PackageLayout => {
      const sharers = isGlob(pattern) || givenName === undefined ? [] : sharersOf(dir);
      const sharing = sharers.length > 0;
      const inFolder = sortByAuthority(byDir.get(dir) ?? []);
      const own = inFolder.filter((manifest) => !sharing || ownerOf(manifest, sharers)?.name === givenName);
      const isMain = dir === '' && !sharing;
      const name = givenName ?? nameOf(own, dir, checkout.repository.root);
      const plain = isMain
        ? (families.find(({ prefix }) => /^v?$/.test(prefix))?.format ?? DEFAULT_TAG_FORMAT)
        : INDEPENDENT_TAG_FORMAT;
      const tagFormat =
        own.find((manifest) => manifest.tagFormat)?.tagFormat ?? familyFor(sharing ? '' : dir, [name])?.format ?? plain;
      return {
        name,
        dir,
        manifests: own,
        tagFormat,
        isMain,
        reason: 'it is listed under "packages"',
        // Their versions would be mixed up in one changelog.
        settings: sharing ? { changelog: false, ...settings } : settings,
        settingsDir: dir,
        watch: watch.map((glob) => watchedPath(glob, dir, input)),
        warnings: watch
          .filter((glob) => !glob.startsWith('!') && !matchesFile(files, watchedPath(glob, dir, input)))
          .map((glob) => unmatchedWatch(name, glob)),
      };
    });
  });
  // An entry for one package may refine a glob above it.
  const named = new Set(pluck(entries, 'name'));
  const kept = layouts.filter(({ dir, name }) => !isShared(dir) || named.has(name));
  return [
    ...new Map(
      kept.map((layout) => [isShared(layout.dir) ? `${layout.dir}\0${layout.name}` : layout.dir, layout]),
    ).values(),
  ];
}

/** Entries for one folder are packages of their own if they give different names. */
function sharedFolders(entries: readonly PackageEntry[], configDir: string): (dir: string) => PackageEntry[] {
  const named = groupBy(
    entries.filter(({ name }) => name !== undefined),
    ({ path }) => joinPath(configDir, path),
  );
  return (dir) => {
    const sharers = named.get(dir) ?? [];
    return unique(pluck(sharers, 'name')).length > 1 ? sharers : [];
  };
}

/**
 * If entries share a folder, a manifest belongs to the one that lists it under "files", else to the one with its name,
 * else to the only one that has neither "files" nor "versionCommand".
 */
function ownerOf({ dir, path, name }: FoundManifest, sharers: readonly PackageEntry[]): PackageEntry | undefined {
  return (
    sharers.find(({ files }) => files?.some((entry) => joinPath(dir, entry.path) === path)) ??
    sharers.find((entry) => entry.name === name) ??
    sole(sharers.filter(({ files, versionCommand }) => !files && !versionCommand))
  );
}

/** A `watch` path starts from the config's folder, or if it finds nothing there, from the package's: `../api`. */
function watchedPath(glob: string, dir: string, { checkout, files }: LayoutInput): string {
  const [fromConfig, fromPackage] = [joinPath(checkout.dir, glob) || '**', joinPath(dir, glob) || '**'];
  return glob.startsWith('!') || matchesFile(files, fromConfig) || !matchesFile(files, fromPackage)
    ? fromConfig
    : fromPackage;
}

function matchesFile(files: ProjectFiles, path: string): boolean {
  return files.memo(`watch ${path}`, () => files.tracked.some(pathMatcher([path])));
}

function unmatchedWatch(name: string, glob: string): Warning {
  const message = `${name} watches "${glob}", which matches no tracked file.`;
  return warning('unmatched-watch', message, 'Correct it under "packages" in the config.');
}
