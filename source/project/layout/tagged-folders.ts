// Folders that are packages by their tags alone, as api/ is with `api/1.2.3`.
import { basename } from 'node:path';
import type { FoundManifest } from '../../detectors/detector';
import type { ProjectFiles } from '../../files/project-files';
import type { Tag } from '../../git/types';
import { stemOf, YEAR, type TagFamily } from '../../releases/tag-format';
import { groupBy, pluck, sole, unique, uniqueBy } from '../../support/collections';
import { isIgnoredPath } from '../../support/path-kind';
import { ancestorsOf, baseOf, dirOf } from '../../support/paths';
import type { Checkout } from '../project';

/** These tag prefixes say nothing about folders: `release/1.2` does not make release/ a package. */
const GENERIC = /^(v|ver|versions?|rel|releases?|builds?|tags?|stable|nightly|debian|upstream|src|lib)$/i;

/** By folder. `families` are those that no manifest claims. */
export function taggedFolders(
  families: readonly TagFamily[],
  { checkout, files, tags }: { checkout: Checkout; files: ProjectFiles; tags: readonly Tag[] },
  manifests: readonly FoundManifest[],
): Map<string, TagFamily> {
  const ownNames = [
    basename(checkout.repository.root),
    ...manifests.flatMap(({ dir, name }) => (dir === '' && name ? baseOf(name) : [])),
  ];
  const newest = tags.reduce((time, { date }) => Math.max(time, date.getTime()), 0);
  const candidates = families.filter((family) => {
    const stem = stemOf(family);
    const isInUse = newest - (family.tags[0]?.date.getTime() ?? 0) < YEAR;
    return (
      stem !== '' &&
      isInUse &&
      !GENERIC.test(stem) &&
      !ownNames.some((name) => name.toLowerCase() === stem.toLowerCase())
    );
  });
  if (candidates.length === 0) return new Map();

  const folders = unique(unique(files.tracked.map(dirOf)).flatMap(ancestorsOf));
  const byName = groupBy(
    folders.filter((dir) => dir.split('/').length <= 2),
    baseOf,
  );
  const taken = new Set(pluck(manifests, 'dir'));
  const found = candidates.flatMap((family): [string, TagFamily][] => {
    const stem = stemOf(family);
    const dir = folders.includes(stem) ? stem : sole(byName.get(stem) ?? []);
    return dir === undefined || taken.has(dir) || isIgnoredPath(`${dir}/file`, checkout.cwd) ? [] : [[dir, family]];
  });
  const byDir = uniqueBy(found, ([dir]) => dir);
  // `lantern-1.2` beside lantern/ is how a single project tags. Only two such folders, or `api/1.2`, show a monorepo.
  const isPlausible = ({ prefix, tags: own }: TagFamily): boolean =>
    (byDir.length > 1 || /\/v?$/.test(prefix)) &&
    (byDir.length > 1 ||
      families.length > 1 ||
      !manifests.some(({ dir, definition }) => dir === '' && definition?.text === own[0]?.versionText));
  return new Map(byDir.filter(([, family]) => isPlausible(family)));
}
